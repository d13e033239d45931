//! What the environment may choose.

use std::env;

use crate::{Error, KernelChoice, Result};

const KERNEL: &str = "ANONCREDS_KERNEL";
const KERNEL_NAMES: &str = r#""auto", "ifma", "avx2", "portable" or "openssl""#;
const TABLE_CACHE: &str = "ANONCREDS_TABLE_CACHE_MB";
const DEFAULT_CACHE_MEGABYTES: usize = 64;

/// How powers modulo an issuer's n are computed. No setting changes a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Which multiplication to use.
    pub kernel: KernelChoice,
    /// The most memory that cached tables may take.
    pub cache_bytes: usize,
}

impl Settings {
    /// Reads `ANONCREDS_KERNEL` and `ANONCREDS_TABLE_CACHE_MB`. An empty variable counts as unset.
    pub fn from_environment() -> Result<Self> {
        let read = |name| env::var_os(name).unwrap_or_default().to_string_lossy().into_owned();
        Self::parse(&read(KERNEL), &read(TABLE_CACHE))
    }

    fn parse(kernel: &str, megabytes: &str) -> Result<Self> {
        let kernel = match kernel {
            "" | "auto" => KernelChoice::Fastest,
            "ifma" => KernelChoice::Ifma,
            "avx2" => KernelChoice::Avx2,
            "portable" | "openssl" => KernelChoice::OpenSsl,
            _ => return Err(Error::Setting { name: KERNEL, expected: KERNEL_NAMES }),
        };
        if !kernel.is_available() {
            return Err(Error::Setting { name: KERNEL, expected: "a kernel that this processor has" });
        }
        let megabytes =
            if megabytes.is_empty() { Some(DEFAULT_CACHE_MEGABYTES) } else { megabytes.parse().ok() };
        let cache_bytes = megabytes
            .and_then(|megabytes| megabytes.checked_mul(1 << 20))
            .ok_or(Error::Setting { name: TABLE_CACHE, expected: "a whole number of megabytes" })?;
        Ok(Self { kernel, cache_bytes })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_setting() {
        let parsed = |kernel, megabytes| Settings::parse(kernel, megabytes).unwrap();
        assert_eq!(parsed("", ""), Settings { kernel: KernelChoice::Fastest, cache_bytes: 64 << 20 });
        assert_eq!(parsed("auto", "3"), Settings { kernel: KernelChoice::Fastest, cache_bytes: 3 << 20 });
        assert_eq!(parsed("openssl", "0"), Settings { kernel: KernelChoice::OpenSsl, cache_bytes: 0 });
    }

    #[test]
    fn takes_a_kernel_by_name_only_where_it_can_run() {
        let names =
            [("ifma", KernelChoice::Ifma), ("avx2", KernelChoice::Avx2), ("portable", KernelChoice::OpenSsl)];
        for (name, choice) in names {
            let parsed = Settings::parse(name, "").ok().map(|settings| settings.kernel);
            assert_eq!(parsed, KernelChoice::available().contains(&choice).then_some(choice));
        }
    }

    #[test]
    fn names_the_variable_that_it_cannot_read() {
        let message = |kernel, megabytes| Settings::parse(kernel, megabytes).unwrap_err().to_string();
        assert!(message("sse", "").starts_with(KERNEL));
        for megabytes in ["-1", "1.5", "64MB", "18446744073709551615"] {
            assert!(message("", megabytes).starts_with(TABLE_CACHE));
        }
    }
}

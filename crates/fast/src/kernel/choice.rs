//! The kernels, and which of them this processor can run.

use super::self_check::ifma_passes;

/// Which multiplication to use. A kernel hands a modulus that is too long for it to the next one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KernelChoice {
    /// The first of the others that the processor has.
    Fastest,
    /// AVX-512 with its 52-bit multiplication, for moduli of up to 2077 bits.
    Ifma,
    /// AVX2, for moduli of up to 2070 bits.
    Avx2,
    /// The portable kernel, which is OpenSSL's multiplication wherever OpenSSL has assembly for it.
    OpenSsl,
}

impl KernelChoice {
    /// The kernels that this processor can run, fastest first.
    pub fn available() -> Vec<Self> {
        [Self::Ifma, Self::Avx2, Self::OpenSsl].into_iter().filter(|choice| choice.is_available()).collect()
    }

    pub(crate) fn is_available(self) -> bool {
        match self {
            Self::Ifma => self.uses_ifma() && ifma_passes(),
            Self::Avx2 => self.uses_avx2(),
            Self::Fastest | Self::OpenSsl => true,
        }
    }

    /// Whether the choice allows AVX-512F and IFMA, and the processor has both.
    pub(crate) fn uses_ifma(self) -> bool {
        match self {
            // This crate's unit tests have a model of the instructions to fall back on.
            Self::Ifma => has_ifma() || cfg!(all(test, target_arch = "x86_64")),
            Self::Fastest => has_ifma() && ifma_passes(),
            Self::Avx2 | Self::OpenSsl => false,
        }
    }

    /// Whether the choice allows AVX2, and the processor has it.
    pub(crate) fn uses_avx2(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        if self != Self::OpenSsl {
            return is_x86_feature_detected!("avx2");
        }
        false
    }
}

pub(super) fn has_ifma() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

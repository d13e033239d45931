//! Starts the addon's own OpenSSL, apart from the machine's.

use std::ffi::{c_int, c_void};
use std::ptr;

/// The machine's file is written for another OpenSSL: it can ask for FIPS, or name a library to load.
const NO_LOAD_CONFIG: u64 = 0x80;
/// Otherwise OpenSSL frees its state when the process exits, under threads that are still working.
const NO_ATEXIT: u64 = 0x8_0000;

/// Must come before any other use of OpenSSL, which keeps the choices of whoever starts it first.
#[allow(unsafe_code, reason = "the openssl crate starts OpenSSL only with its own options")]
pub fn init() {
    unsafe extern "C" {
        fn OPENSSL_init_crypto(options: u64, settings: *const c_void) -> c_int;
    }
    // SAFETY: the function takes null for its settings, and may be called again and from any thread.
    unsafe { OPENSSL_init_crypto(NO_LOAD_CONFIG | NO_ATEXIT, ptr::null()) };
    openssl::init();
}

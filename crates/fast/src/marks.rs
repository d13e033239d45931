//! Tells valgrind which memory is secret.
//!
//! Valgrind reports each branch and address that depends on memory that it holds to be undefined. Outside it, a
//! mark is a few instructions that change nothing, so the build that is checked is the build that ships.

#![allow(unsafe_code)]

use crypto_bigint::Choice;

/// Memcheck's request numbers.
const MAKE_UNDEFINED: usize = 0x4d43_0001;
const MAKE_DEFINED: usize = 0x4d43_0002;

/// From here on, nothing may branch on the value's own bytes, or on anything computed from them.
pub fn conceal<T: ?Sized>(value: &mut T) {
    request(MAKE_UNDEFINED, value);
}

/// From here on, the value's own bytes may be known.
pub fn declassify<T: ?Sized>(value: &mut T) {
    request(MAKE_DEFINED, value);
}

pub(crate) fn concealed<T>(mut value: T) -> T {
    conceal(&mut value);
    value
}

pub(crate) fn declassified<T>(mut value: T) -> T {
    declassify(&mut value);
    value
}

/// A condition on secrets that the caller will learn anyway, since it decides whether the work fails.
pub fn verdict(condition: Choice) -> bool {
    declassified(condition.to_u8()) == 1
}

#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn request<T: ?Sized>(number: usize, value: &mut T) {
    let length = size_of_val(value);
    let arguments = [number, std::ptr::from_mut(value).expose_provenance(), length, 0, 0, 0];
    // SAFETY: the rotations add up to 128 bits and the exchange is of a register with itself, so only the flags
    // change. Valgrind knows the sequence, reads the six arguments, and answers in rdx.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") arguments.as_ptr(), inout("rdx") 0usize => _, out("rdi") _, options(nostack),
        );
    }
}

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
fn request<T: ?Sized>(_: usize, _: &mut T) {}

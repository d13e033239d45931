//! OpenSSL's Montgomery multiplication, which the `openssl` crate does not expose.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::ptr::NonNull;

use foreign_types::ForeignType;
use openssl::bn::{BigNum, BigNumContext, BigNumRef};
use openssl::error::ErrorStack;
use openssl_sys::{BIGNUM, BN_CTX, BN_MONT_CTX};

use super::Kernel;
use crate::Result;

/// OpenSSL's assembly is much faster on a multiple of four 64-bit words.
const FAST_STRIDE_BITS: i32 = 256;
/// A `BIGNUM`, the pointer to it, and the allocator's headers.
const RESIDUE_OVERHEAD_BYTES: usize = 80;

// SAFETY: these are the declarations in OpenSSL's bn.h, and openssl-sys links the library.
unsafe extern "C" {
    safe fn BN_MONT_CTX_new() -> *mut BN_MONT_CTX;
    fn BN_MONT_CTX_free(montgomery: *mut BN_MONT_CTX);
    fn BN_MONT_CTX_set(montgomery: *mut BN_MONT_CTX, modulus: *const BIGNUM, scratch: *mut BN_CTX) -> c_int;
    fn BN_to_montgomery(
        result: *mut BIGNUM,
        value: *const BIGNUM,
        montgomery: *mut BN_MONT_CTX,
        scratch: *mut BN_CTX,
    ) -> c_int;
    fn BN_mod_mul_montgomery(
        result: *mut BIGNUM,
        left: *const BIGNUM,
        right: *const BIGNUM,
        montgomery: *mut BN_MONT_CTX,
        scratch: *mut BN_CTX,
    ) -> c_int;
}

/// Works modulo an odd multiple of n that fills a whole number of OpenSSL's fast strides.
pub struct Portable {
    modulus: BigNum,
    padded_bits: i32,
    montgomery: NonNull<BN_MONT_CTX>,
    scratch: BigNumContext,
}

impl Portable {
    pub fn new(modulus: &BigNumRef) -> Result<Self> {
        let mut scratch = BigNumContext::new()?;
        let spare_bits = (-modulus.num_bits()).rem_euclid(FAST_STRIDE_BITS);
        let mut factor = BigNum::from_u32(1)?;
        factor.set_bit((spare_bits - 1).max(0))?;
        let mut padded = BigNum::new()?;
        padded.checked_mul(modulus, &factor, &mut scratch)?;

        let kernel = Self {
            modulus: modulus.to_owned()?,
            padded_bits: modulus.num_bits() + spare_bits,
            scratch,
            montgomery: NonNull::new(BN_MONT_CTX_new()).ok_or_else(ErrorStack::get)?,
        };
        // SAFETY: all three pointers are live and used by no one else; OpenSSL copies the modulus.
        check(unsafe {
            BN_MONT_CTX_set(kernel.montgomery.as_ptr(), padded.as_ptr(), kernel.scratch.as_ptr())
        })?;
        Ok(kernel)
    }

    /// Multiplies `value` by `by`, or by itself.
    fn multiply_in_place(&mut self, value: &mut BigNum, by: Option<&BigNum>) -> Result<()> {
        let (value, by) = (value.as_ptr(), by.unwrap_or(value).as_ptr());
        // SAFETY: the pointers are live, the result and scratch space are borrowed exclusively, and OpenSSL lets
        // the result be either operand.
        check(unsafe {
            BN_mod_mul_montgomery(value, value, by, self.montgomery.as_ptr(), self.scratch.as_ptr())
        })
    }
}

impl Kernel for Portable {
    type Residue = BigNum;

    fn enter(&mut self, value: &BigNumRef) -> Result<BigNum> {
        let (mut reduced, residue) = (BigNum::new()?, BigNum::new()?);
        reduced.nnmod(value, &self.modulus, &mut self.scratch)?;
        // SAFETY: the pointers are live, and the result and scratch space are used by no one else.
        check(unsafe {
            BN_to_montgomery(
                residue.as_ptr(),
                reduced.as_ptr(),
                self.montgomery.as_ptr(),
                self.scratch.as_ptr(),
            )
        })?;
        Ok(residue)
    }

    fn leave(&mut self, value: &BigNum) -> Result<BigNum> {
        let (mut plain, mut reduced) = (BigNum::from_u32(1)?, BigNum::new()?);
        self.multiply(&mut plain, value)?;
        reduced.nnmod(&plain, &self.modulus, &mut self.scratch)?;
        Ok(reduced)
    }

    fn copy(&self, value: &BigNum) -> Result<BigNum> {
        Ok(BigNumRef::to_owned(value)?)
    }

    fn multiply(&mut self, value: &mut BigNum, by: &BigNum) -> Result<()> {
        self.multiply_in_place(value, Some(by))
    }

    fn square(&mut self, value: &mut BigNum) -> Result<()> {
        self.multiply_in_place(value, None)
    }

    fn residue_bytes(&self) -> usize {
        self.padded_bits as usize / 8 + RESIDUE_OVERHEAD_BYTES
    }
}

impl Drop for Portable {
    fn drop(&mut self) {
        // SAFETY: the context came from `BN_MONT_CTX_new`, and this is its only owner.
        unsafe { BN_MONT_CTX_free(self.montgomery.as_ptr()) }
    }
}

fn check(status: c_int) -> Result<()> {
    if status == 1 { Ok(()) } else { Err(ErrorStack::get().into()) }
}

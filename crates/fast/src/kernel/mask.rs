//! Words of all ones or all zeros, which stand in for conditions on secrets.
//!
//! A compiler that can see that a word has only two values may turn its uses back into branches, so every mask
//! passes through [`opaque`].

#![allow(unsafe_code)]

/// The same word, of which the compiler then knows nothing.
#[inline(always)]
pub fn opaque(mut word: u64) -> u64 {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the assembly is only a comment.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) word, options(pure, nomem, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    {
        word = std::hint::black_box(word);
    }
    word
}

/// All ones for 1, and zero for 0.
#[inline(always)]
pub fn from_bit(bit: u64) -> u64 {
    opaque(bit.wrapping_neg())
}

/// All ones if the words are equal.
#[inline(always)]
pub fn equal(left: u64, right: u64) -> u64 {
    let difference = opaque(left ^ right);
    from_bit((!difference & difference.wrapping_sub(1)) >> 63)
}

/// `chosen` where the mask is all ones, and `otherwise` where it is zero.
#[inline(always)]
pub fn choose(mask: u64, chosen: u64, otherwise: u64) -> u64 {
    otherwise ^ (mask & (chosen ^ otherwise))
}

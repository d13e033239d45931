//! The length in bits of every secret and mask.
//!
//! The maker of a key may know every logarithm in its group, so a response must hide its secret statistically:
//! each mask is at least [`MARGIN`] bits longer than the challenge times the secret.

/// A challenge is a SHA-256 hash.
pub const CHALLENGE: usize = 256;
/// A response is within 2^−80 of one that says nothing.
pub const MARGIN: usize = 80;

/// The magnitude of an attribute, the link secret and m₂.
pub const M: usize = 256;
/// v′, and each r that blinds a power of S.
pub const BLINDING: usize = 2128;
/// e is 2^596 + e′.
pub const E_START: usize = 596;
/// e′.
pub const E_PRIME: usize = 119;
/// The issuer's v″, whose top bit is set.
pub const V_PRIME_PRIME: usize = 2724;
/// v = v′ + v″. Holders take a v″ of one bit more than issuers make, and the sum can carry.
pub const V: usize = V_PRIME_PRIME + 2;
/// v where v′ has the specification's 3152 bits, which no deployed agent uses.
pub const LONG_V: usize = 3153;
/// Δ, the distance from a 32-bit value to its bound.
pub const DELTA: usize = 32;
/// Each uᵢ, where Δ = ∑ uᵢ².
pub const U: usize = DELTA / 2;

/// The mask of an attribute, whose sign doubles its range, and of the link secret and m₂.
pub const M_TILDE: usize = mask_for(M + 1);
/// The mask of v′, and of each r of a predicate.
pub const BLINDING_TILDE: usize = mask_for(BLINDING);
/// The mask of v − e·r, whose magnitude is below 2^2725 + 2^2128 once a holder has accepted v″. One more bit would
/// take the response past what version 0.1 of this library verifies.
pub const V_TILDE: usize = mask_for(V_PRIME_PRIME + 1);
/// The mask of e′. Verifiers take no longer one.
pub const E_TILDE: usize = 456;
/// The mask of each uᵢ.
pub const U_TILDE: usize = 592;
/// The mask of α = rΔ − ∑ uᵢrᵢ.
pub const ALPHA_TILDE: usize = 2787;

const _: () = assert!(
    E_TILDE >= mask_for(E_PRIME) && U_TILDE >= mask_for(U) && ALPHA_TILDE >= mask_for(BLINDING + U + 3)
);

/// The shortest mask for a secret whose range has this many bits.
pub const fn mask_for(secret: usize) -> usize {
    secret + CHALLENGE + MARGIN
}

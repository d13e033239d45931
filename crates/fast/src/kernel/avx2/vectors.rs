//! The kernel's inner loops.
//!
//! A product is summed in 64-bit columns, with carries left to the end. Limbs are below 2^28 + 2^9, and a column
//! gets at most 76 products from multiplying and 76 from reducing, so it stays below 2^63.3.

use std::arch::x86_64::*;
use std::mem::transmute;

pub const LIMBS: usize = 76;
pub const LIMB_BITS: i32 = 28;
pub const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;

const LANES: usize = 4;
const BLOCKS: usize = LIMBS / LANES;

/// Lowest first.
pub type Limbs = [u32; LIMBS];

/// One vector for each of the four rows that are summed together.
type Rows = [__m256i; LANES];
/// A number moved up by 0, 1, 2 and 3 limbs: lane `l` of `[v][s]` is limb `4v + l − s`.
type Shifted = [Rows; BLOCKS + 1];
type Columns = [__m256i; 2 * BLOCKS];

/// A modulus N, held as N + 1, whose two lowest limbs are zero.
pub struct Modulus {
    shifted: Shifted,
    third_limb: u64,
    fourth_limb: u64,
    /// Room for the operand, so that no call has to clear its own.
    operand: Shifted,
}

impl Modulus {
    #[target_feature(enable = "avx2")]
    pub fn from_successor(limbs: &Limbs) -> Self {
        let operand = [[_mm256_setzero_si256(); LANES]; BLOCKS + 1];
        let mut shifted = operand;
        shift(limbs, &mut shifted);
        Self { shifted, third_limb: limbs[2].into(), fourth_limb: limbs[3].into(), operand }
    }

    #[target_feature(enable = "avx2")]
    pub fn multiply(&mut self, value: &mut Limbs, by: &Limbs) {
        shift(value, &mut self.operand);
        let shifted = &self.operand;
        let mut columns = [_mm256_setzero_si256(); 2 * BLOCKS];
        for (block, limbs) in by.as_chunks::<LANES>().0.iter().enumerate() {
            add_rows(&mut columns[block..], &broadcast(limbs), shifted);
        }
        self.reduce(&mut columns, value);
    }

    /// Takes each product of two different limbs once, doubled.
    #[target_feature(enable = "avx2")]
    pub fn square(&mut self, value: &mut Limbs) {
        // Where a row crosses the diagonal, its limb counts zero times (a shift by 64), once, and then twice.
        let (early, late) = (_mm256_setr_epi64x(0, 1, 1, 1), _mm256_setr_epi64x(64, 64, 0, 1));
        let zero = _mm256_setzero_si256();
        shift(value, &mut self.operand);
        let shifted = &self.operand;
        let mut columns = [zero; 2 * BLOCKS];
        for (block, limbs) in value.as_chunks::<LANES>().0.iter().enumerate() {
            let [a, b, c, d] = limbs;
            let once = [widen(*a), widen(*b), widen(*c), widen(*d)];
            let twice = [widen(2 * a), widen(2 * b), widen(2 * c), widen(2 * d)];
            let first = [_mm256_sllv_epi64(once[0], early), _mm256_sllv_epi64(once[1], late), zero, zero];
            let second =
                [twice[0], twice[1], _mm256_sllv_epi64(once[2], early), _mm256_sllv_epi64(once[3], late)];
            add_products(&mut columns[2 * block], &first, &shifted[block]);
            add_products(&mut columns[2 * block + 1], &second, &shifted[block + 1]);
            add_rows(&mut columns[2 * block + 2..], &twice, &shifted[block + 2..]);
        }
        self.reduce(&mut columns, value);
    }

    /// Adds the multiple of N that clears the low half of the columns, and keeps the high half.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn reduce(&self, columns: &mut Columns, result: &mut Limbs) {
        let mut carry = 0;
        let mut quotient = self.quotient(columns[0], &mut carry);
        for block in 0..BLOCKS {
            let rows = quotient;
            add_products(&mut columns[block + 1], &rows, &self.shifted[1]);
            // Starting on the next quotient now hides its latency behind the rest of these rows.
            if block + 1 < BLOCKS {
                quotient = self.quotient(columns[block + 1], &mut carry);
            }
            add_rows(&mut columns[block + 2..], &rows, &self.shifted[2..]);
        }
        columns[BLOCKS] = _mm256_add_epi64(columns[BLOCKS], _mm256_setr_epi64x(carry as i64, 0, 0, 0));
        narrow(&columns[BLOCKS..], result);
    }

    /// The next four limbs of the multiple. Adding q·N is adding q·(N + 1) and dropping q from its column.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn quotient(&self, columns: __m256i, carry: &mut u64) -> Rows {
        // SAFETY: both types are 32 bytes, and any bits are valid in either.
        let [a, b, c, d] = unsafe { transmute::<__m256i, [u64; LANES]>(columns) };
        let mut take = |column: u64| {
            let sum = column + *carry;
            *carry = sum >> LIMB_BITS;
            sum & LIMB_MASK
        };
        let first = take(a);
        let second = take(b);
        let third = take(c + first * self.third_limb);
        let fourth = take(d + first * self.fourth_limb + second * self.third_limb);
        broadcast(&[first as u32, second as u32, third as u32, fourth as u32])
    }
}

/// Asks for each 64-byte line that the limbs touch.
#[target_feature(enable = "avx2")]
#[allow(unused_unsafe, reason = "the oldest supported compiler needs it")]
pub fn prefetch(limbs: &Limbs) {
    for at in [0, 16, 32, 48, 64, LIMBS - 1] {
        // SAFETY: it is only a hint, and the address is a live limb's.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(&limbs[at]).cast()) };
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn add_rows(columns: &mut [__m256i], rows: &Rows, shifted: &[Rows]) {
    for (column, factors) in columns[..shifted.len()].iter_mut().zip(shifted) {
        add_products(column, rows, factors);
    }
}

/// Adds four products of the low halves of lanes.
#[target_feature(enable = "avx2")]
#[inline]
fn add_products(column: &mut __m256i, rows: &Rows, factors: &Rows) {
    let product = |row: usize| _mm256_mul_epu32(rows[row], factors[row]);
    let sum =
        _mm256_add_epi64(_mm256_add_epi64(product(0), product(1)), _mm256_add_epi64(product(2), product(3)));
    *column = _mm256_add_epi64(*column, sum);
}

/// A limb in the low half of every lane. The high halves hold it too, and multiplying ignores them.
#[target_feature(enable = "avx2")]
#[inline]
fn widen(limb: u32) -> __m256i {
    _mm256_set1_epi32(limb as i32)
}

#[target_feature(enable = "avx2")]
#[inline]
fn broadcast(&[a, b, c, d]: &[u32; LANES]) -> Rows {
    [widen(a), widen(b), widen(c), widen(d)]
}

#[target_feature(enable = "avx2")]
#[inline]
fn shift(limbs: &Limbs, shifted: &mut Shifted) {
    let spread = |block, below| {
        [
            _mm256_cvtepu32_epi64(block),
            _mm256_cvtepu32_epi64(_mm_alignr_epi8::<12>(block, below)),
            _mm256_cvtepu32_epi64(_mm_alignr_epi8::<8>(block, below)),
            _mm256_cvtepu32_epi64(_mm_alignr_epi8::<4>(block, below)),
        ]
    };
    let mut below = _mm_setzero_si128();
    for (rows, &block) in shifted.iter_mut().zip(limbs.as_chunks::<LANES>().0) {
        // SAFETY: both types are 16 bytes, and any bits are valid in either.
        let block = unsafe { transmute::<[u32; LANES], __m128i>(block) };
        *rows = spread(block, below);
        below = block;
    }
    shifted[BLOCKS] = spread(_mm_setzero_si128(), below);
}

/// Carries twice, which brings every column below 2^28 + 2^9. The value is below R, so nothing leaves the top.
#[target_feature(enable = "avx2")]
#[inline]
fn narrow(columns: &[__m256i], limbs: &mut Limbs) {
    let (mut first, mut second) = (_mm256_setzero_si256(), _mm256_setzero_si256());
    for (&column, limbs) in columns.iter().zip(limbs.as_chunks_mut::<LANES>().0) {
        let column = carry(carry(column, &mut first), &mut second);
        let packed = _mm256_permutevar8x32_epi32(column, _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0));
        // SAFETY: both types are 16 bytes, and any bits are valid in either.
        *limbs = unsafe { transmute::<__m128i, [u32; LANES]>(_mm256_castsi256_si128(packed)) };
    }
}

/// Moves what is over 28 bits up one lane. The lowest lane of `pending` takes it from one vector to the next.
#[target_feature(enable = "avx2")]
#[inline]
fn carry(column: __m256i, pending: &mut __m256i) -> __m256i {
    let rotated = _mm256_permute4x64_epi64::<0b10_01_00_11>(_mm256_srli_epi64::<LIMB_BITS>(column));
    let incoming = _mm256_blend_epi32::<0b11>(rotated, *pending);
    *pending = rotated;
    _mm256_add_epi64(_mm256_and_si256(column, _mm256_set1_epi64x(LIMB_MASK as i64)), incoming)
}

//! The kernel's inner loops.
//!
//! A product is summed in 64-bit columns, with carries left to the end. Limbs are below 2^28 + 2^9, and a column
//! gets at most 76 products from multiplying and 76 from reducing, so it stays below 2^63.3.

use std::arch::x86_64::*;
use std::mem::{MaybeUninit, transmute};

use zeroize::Zeroize;

pub const LIMB_BITS: i32 = 28;
const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;
pub const LANES: usize = 4;

/// Lowest first.
pub type Limbs<const V: usize> = [[u32; LANES]; V];

/// One vector for each of the four rows that are summed together.
type Rows = [__m256i; LANES];
/// A number moved up by 0, 1, 2 and 3 limbs: lane `l` of `[v][s]` is limb `4v + l − s`.
type Shifted<const W: usize> = [Rows; W];
type Columns<const V: usize> = [[__m256i; V]; 2];

/// A loop over a constant range within 0..20, written out.
macro_rules! unrolled {
    ($at:ident in $range:expr => $body:block) => {
        unrolled!($at, $range, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19)
    };
    ($at:ident, $range:expr, $body:block, $($each:literal)*) => {$(
        let $at = std::convert::identity($each);
        if $range.contains(&$at) $body
    )*};
}

/// A modulus N, held as N + 1, whose two lowest limbs are zero.
pub struct Modulus<const V: usize, const W: usize> {
    shifted: Shifted<W>,
    third_limb: u64,
    fourth_limb: u64,
}

impl<const V: usize, const W: usize> Modulus<V, W> {
    #[target_feature(enable = "avx2")]
    pub fn from_successor(limbs: &Limbs<V>) -> Self {
        let shifted = *shift(limbs, &mut MaybeUninit::uninit());
        Self { shifted, third_limb: limbs[0][2].into(), fourth_limb: limbs[0][3].into() }
    }

    /// Each pass over the columns adds four rows of the product, and the four of the multiple of N that the pass
    /// before it found.
    #[target_feature(enable = "avx2")]
    pub fn multiply(&self, value: &mut Limbs<V>, by: &Limbs<V>) {
        let mut room = MaybeUninit::uninit();
        let shifted = shift::<V, W>(value, &mut room);
        let mut halves = [[_mm256_setzero_si256(); V]; 2];
        let columns = halves.as_flattened_mut();
        let (mut carry, mut quotient) = (0, [_mm256_setzero_si256(); LANES]);
        for (block, limbs) in by.iter().enumerate() {
            let (rows, earlier, columns) = (broadcast(limbs), quotient, &mut columns[block..][..W]);
            let (shifted, modulus) = (in_memory(shifted), in_memory(&self.shifted));
            add_products(&mut columns[0], &rows, &shifted[0]);
            add_products(&mut columns[0], &earlier, &modulus[1]);
            quotient = self.quotient(columns[0], &mut carry);
            unrolled!(at in 1..V => {
                let mut column = columns[at];
                add_products(&mut column, &rows, &shifted[at]);
                add_products(&mut column, &earlier, &modulus[at + 1]);
                columns[at] = column;
            });
            add_products(&mut columns[V], &rows, &shifted[V]);
        }
        add_rows(&mut columns[V..], &quotient, &self.shifted[1..]);
        narrow(&mut columns[V..], carry, value);
    }

    /// Takes each product of two different limbs once, doubled.
    #[target_feature(enable = "avx2")]
    pub fn square(&self, value: &mut Limbs<V>) {
        // Where a row crosses the diagonal, its limb counts zero times (a shift by 64), once, and then twice.
        let (early, late) = (_mm256_setr_epi64x(0, 1, 1, 1), _mm256_setr_epi64x(64, 64, 0, 1));
        let zero = _mm256_setzero_si256();
        let mut room = MaybeUninit::uninit();
        let shifted = shift::<V, W>(value, &mut room);
        let mut halves = [[zero; V]; 2];
        let columns = halves.as_flattened_mut();
        for (block, limbs) in value.iter().enumerate() {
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
        self.reduce(&mut halves, value);
    }

    /// Adds the multiple of N that clears the low half of the columns, and keeps the high half.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn reduce(&self, halves: &mut Columns<V>, result: &mut Limbs<V>) {
        let columns = halves.as_flattened_mut();
        let mut carry = 0;
        let mut quotient = self.quotient(columns[0], &mut carry);
        for block in 0..V {
            let rows = quotient;
            add_products(&mut columns[block + 1], &rows, &self.shifted[1]);
            // Starting on the next quotient now hides its latency behind the rest of these rows.
            if block + 1 < V {
                quotient = self.quotient(columns[block + 1], &mut carry);
            }
            let (columns, modulus) = (&mut columns[block..][..W], in_memory(&self.shifted));
            unrolled!(at in 2..W => { add_products(&mut columns[at], &rows, &modulus[at]) });
        }
        narrow(&mut columns[V..], carry, result);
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

impl<const V: usize, const W: usize> Drop for Modulus<V, W> {
    fn drop(&mut self) {
        self.shifted.zeroize();
        self.third_limb.zeroize();
        self.fourth_limb.zeroize();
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

/// Keeps the compiler from lifting a pass's loads out of the loop. They do not fit the registers, so it would copy
/// them all to the stack.
#[inline(always)]
fn in_memory<const W: usize>(shifted: &Shifted<W>) -> &Shifted<W> {
    let mut pointer = std::ptr::from_ref(shifted);
    // SAFETY: the assembly is only a comment, so the pointer is still the reference's.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) pointer, options(nostack, preserves_flags));
        &*pointer
    }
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

/// Fills room that the caller has not had to clear.
#[target_feature(enable = "avx2")]
#[inline]
fn shift<'a, const V: usize, const W: usize>(
    limbs: &Limbs<V>,
    room: &'a mut MaybeUninit<Shifted<W>>,
) -> &'a Shifted<W> {
    const { assert!(W == V + 1 && W <= 20) };
    // SAFETY: an array that may be uninitialised has the layout of an array of such elements.
    let shifted = unsafe { &mut *room.as_mut_ptr().cast::<[MaybeUninit<Rows>; W]>() };
    let spread = |block, below| {
        [
            _mm256_cvtepu32_epi64(block),
            _mm256_cvtepu32_epi64(_mm_alignr_epi8::<12>(block, below)),
            _mm256_cvtepu32_epi64(_mm_alignr_epi8::<8>(block, below)),
            _mm256_cvtepu32_epi64(_mm_alignr_epi8::<4>(block, below)),
        ]
    };
    let mut below = _mm_setzero_si128();
    for (rows, &block) in shifted.iter_mut().zip(limbs) {
        // SAFETY: both types are 16 bytes, and any bits are valid in either.
        let block = unsafe { transmute::<[u32; LANES], __m128i>(block) };
        rows.write(spread(block, below));
        below = block;
    }
    shifted[V].write(spread(_mm_setzero_si128(), below));
    // SAFETY: all V + 1 elements were written.
    unsafe { room.assume_init_ref() }
}

/// Carries twice, which brings every column below 2^28 + 2^9. The value is below R, so nothing leaves the top.
#[target_feature(enable = "avx2")]
#[inline]
fn narrow<const V: usize>(columns: &mut [__m256i], from_below: u64, limbs: &mut Limbs<V>) {
    columns[0] = _mm256_add_epi64(columns[0], _mm256_setr_epi64x(from_below as i64, 0, 0, 0));
    let (mut first, mut second) = (_mm256_setzero_si256(), _mm256_setzero_si256());
    for (&column, limbs) in columns.iter().zip(limbs) {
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

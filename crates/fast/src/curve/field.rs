//! Branch-free arithmetic modulo a prime below 2^254, which replaces arkworks' own under all of its types.
//!
//! The generic code branches on carries. That leaks, and the mispredictions cost a third of a pairing's time.

use ark_ff::{BigInt, Field, Fp2, Fp2Config, Fp256, MontBackend, MontConfig};

use crate::kernel::mask;

pub type Element<C> = Fp256<MontBackend<C, 4>>;
type Limbs = [u64; 4];

/// Describes a prime field to arkworks, with this file's arithmetic.
macro_rules! prime_field {
    ($config:ident, modulus: $modulus:literal, generator: $generator:literal, root_of_unity: $root:literal) => {
        pub struct $config;

        impl ark_ff::MontConfig<4> for $config {
            const MODULUS: ark_ff::BigInt<4> = ark_ff::BigInt!($modulus);
            const GENERATOR: field::Element<Self> = ark_ff::MontFp!($generator);
            const TWO_ADIC_ROOT_OF_UNITY: field::Element<Self> = ark_ff::MontFp!($root);

            #[inline(always)]
            fn add_assign(a: &mut field::Element<Self>, b: &field::Element<Self>) {
                a.0.0 = field::add::<Self>(a.0.0, b.0.0);
            }

            #[inline(always)]
            fn sub_assign(a: &mut field::Element<Self>, b: &field::Element<Self>) {
                a.0.0 = field::subtract::<Self>(a.0.0, b.0.0);
            }

            #[inline(always)]
            fn double_in_place(a: &mut field::Element<Self>) {
                a.0.0 = field::add::<Self>(a.0.0, a.0.0);
            }

            #[inline(always)]
            fn neg_in_place(a: &mut field::Element<Self>) {
                a.0.0 = field::subtract::<Self>([0; 4], a.0.0);
            }

            #[inline(always)]
            fn mul_assign(a: &mut field::Element<Self>, b: &field::Element<Self>) {
                *a = field::sum_of_products(std::array::from_ref(a), std::array::from_ref(b));
            }

            #[inline(always)]
            fn square_in_place(a: &mut field::Element<Self>) {
                *a = field::sum_of_products(std::array::from_ref(a), std::array::from_ref(a));
            }

            #[inline(always)]
            fn sum_of_products<const N: usize>(
                a: &[field::Element<Self>; N],
                b: &[field::Element<Self>; N],
            ) -> field::Element<Self> {
                field::sum_of_products(a, b)
            }

            fn inverse(a: &field::Element<Self>) -> Option<field::Element<Self>> {
                (field::Masked::zero_mask(a) == 0).then(|| field::Masked::inverse_or_zero(a))
            }
        }
    };
}
pub(super) use prime_field;

/// What constant-time code needs in place of comparisons and of `Option`.
pub trait Masked: Field {
    /// All ones if this is zero.
    fn zero_mask(&self) -> u64;

    /// Becomes `other` if the mask is all ones.
    fn replace_if(&mut self, mask: u64, other: &Self);

    /// The inverse, or zero for zero.
    fn inverse_or_zero(&self) -> Self;
}

impl<C: MontConfig<4>> Masked for Element<C> {
    #[inline]
    fn zero_mask(&self) -> u64 {
        mask::equal(self.0.0.iter().fold(0, |any, limb| any | limb), 0)
    }

    #[inline]
    fn replace_if(&mut self, mask: u64, other: &Self) {
        self.0.0 = std::array::from_fn(|at| mask::choose(mask, other.0.0[at], self.0.0[at]));
    }

    /// By Fermat's theorem, so that the steps follow the modulus alone.
    fn inverse_or_zero(&self) -> Self {
        self.pow(subtract_limbs(C::MODULUS.0, [2, 0, 0, 0]).0)
    }
}

impl<C: Fp2Config<Fp: Masked>> Masked for Fp2<C> {
    #[inline]
    fn zero_mask(&self) -> u64 {
        self.c0.zero_mask() & self.c1.zero_mask()
    }

    #[inline]
    fn replace_if(&mut self, mask: u64, other: &Self) {
        self.c0.replace_if(mask, &other.c0);
        self.c1.replace_if(mask, &other.c1);
    }

    fn inverse_or_zero(&self) -> Self {
        let scale = self.norm().inverse_or_zero();
        Self::new(self.c0 * scale, -self.c1 * scale)
    }
}

/// Reduces a number of any length, given as words from the lowest.
pub fn from_words<C: MontConfig<4>>(words: &[u64]) -> Element<C> {
    // This is 2^256 in Montgomery's form, and also the factor that takes a plain number into that form.
    let radix = Element::<C>::new_unchecked(C::R2);
    words.chunks(4).rev().fold(Element::<C>::new_unchecked(BigInt([0; 4])), |high, chunk| {
        let plain = BigInt(std::array::from_fn(|at| chunk.get(at).copied().unwrap_or(0)));
        // One reduction for both products would not do: `plain` is unreduced, so their sum can be too great for it.
        sum_of_products(&[radix], &[high]) + sum_of_products(&[radix], &[Element::<C>::new_unchecked(plain)])
    })
}

#[inline(always)]
pub fn add<C: MontConfig<4>>(a: Limbs, b: Limbs) -> Limbs {
    subtract::<C>(add_limbs(a, b), C::MODULUS.0)
}

/// a − b, plus the modulus if that is negative.
#[inline(always)]
pub fn subtract<C: MontConfig<4>>(a: Limbs, b: Limbs) -> Limbs {
    let (difference, borrow) = subtract_limbs(a, b);
    let negative = mask::from_bit(borrow.into());
    let [p0, p1, p2, p3] = C::MODULUS.0;
    // Hiding each word keeps the compiler from masking between the additions, which would break their carry chain.
    let masked = |limb: u64| mask::opaque(limb & negative);
    add_limbs(difference, [masked(p0), masked(p1), masked(p2), masked(p3)])
}

/// Σ aᵢ·bᵢ / 2^256 with one reduction. The sum may be anything below 2^256 times the modulus.
#[inline(always)]
pub fn sum_of_products<C: MontConfig<4>, const N: usize>(
    a: &[Element<C>; N],
    b: &[Element<C>; N],
) -> Element<C> {
    #[cfg(target_arch = "x86_64")]
    if let Some(adx) = super::adx::Adx::detect() {
        return sum_by_rows(a, b, |sum, limbs, factor| adx.add_row(sum, limbs, factor));
    }
    sum_by_rows(a, b, add_row)
}

#[inline(never)]
fn sum_by_rows<C: MontConfig<4>, const N: usize>(
    a: &[Element<C>; N],
    b: &[Element<C>; N],
    add_row: impl Fn(&mut [u64; 5], &Limbs, u64),
) -> Element<C> {
    assert!(N <= 3, "a longer sum could overflow");
    let mut sum = [0; 5];
    for at in 0..4 {
        for term in 0..N {
            add_row(&mut sum, &a[term].0.0, b[term].0.0[at]);
        }
        let quotient = sum[0].wrapping_mul(C::INV);
        add_row(&mut sum, &C::MODULUS.0, quotient);
        sum = [sum[1], sum[2], sum[3], sum[4], 0];
    }
    Element::<C>::new_unchecked(BigInt(subtract::<C>([sum[0], sum[1], sum[2], sum[3]], C::MODULUS.0)))
}

#[inline(always)]
fn add_row(sum: &mut [u64; 5], limbs: &Limbs, factor: u64) {
    let mut carry = 0;
    for at in 0..4 {
        let wide = u128::from(limbs[at]) * u128::from(factor) + u128::from(sum[at]) + u128::from(carry);
        (sum[at], carry) = (wide as u64, (wide >> 64) as u64);
    }
    sum[4] += carry;
}

#[inline(always)]
fn add_limbs(mut a: Limbs, b: Limbs) -> Limbs {
    let mut carry = false;
    for at in 0..4 {
        let (partial, first) = a[at].overflowing_add(b[at]);
        let (sum, second) = partial.overflowing_add(carry.into());
        (a[at], carry) = (sum, first | second);
    }
    a
}

#[inline(always)]
fn subtract_limbs(mut a: Limbs, b: Limbs) -> (Limbs, bool) {
    let mut borrow = false;
    for at in 0..4 {
        let (partial, first) = a[at].overflowing_sub(b[at]);
        let (difference, second) = partial.overflowing_sub(borrow.into());
        (a[at], borrow) = (difference, first | second);
    }
    (a, borrow)
}

#[cfg(test)]
mod tests {
    use ark_ff::{AdditiveGroup, FftField, PrimeField};
    use openssl::bn::{BigNum, BigNumContext};
    use rand::{RngCore, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::super::params::{FqConfig, FrConfig};
    use super::*;
    use crate::kernel::words;

    #[test]
    fn both_fields_match_openssl() {
        compare::<FqConfig>();
        compare::<FrConfig>();
    }

    fn compare<C: MontConfig<4>>() {
        let integer = |number: &[u64]| BigNum::from_slice(&words::to_bytes(number)).unwrap();
        let modulus = integer(&C::MODULUS.0);
        let check = |value: Element<C>, unreduced: BigNum| {
            let mut expected = BigNum::new().unwrap();
            expected.nnmod(&unreduced, &modulus, &mut BigNumContext::new().unwrap()).unwrap();
            assert_eq!(integer(&value.into_bigint().0), expected);
            assert!(value.0 < C::MODULUS);
        };
        let mut generator = ChaCha8Rng::seed_from_u64(1);
        // Carries depend on the stored limbs, so these edges are set in that form.
        let edges = [[0; 4], [1, 0, 0, 0], [!0, 0, 0, 0], [!0, !0, !0, 0], [0, 0, 0, 1]];
        let edges = edges.map(|limbs| Element::<C>::new_unchecked(BigInt(limbs)));
        let mut values = [edges, edges.map(|edge| -edge)].concat();
        for length in 0..14 {
            for number in [vec![!0; length], (0..length).map(|_| generator.next_u64()).collect()] {
                check(from_words(&number), integer(&number));
                values.push(from_words(&number));
            }
        }
        for _ in 0..2000 {
            let number = [(); 10].map(|()| generator.next_u64());
            check(from_words(&number), integer(&number));
        }
        for (&a, &b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (left, right) = (integer(&a.into_bigint().0), integer(&b.into_bigint().0));
            check(a + b, &left + &right);
            check(a - b, &left - &right);
            check(a * b, &left * &right);
            check(sum_of_products(&[a, b], &[b, b]), &(&left + &right) * &right);
            check(sum_by_rows(&[a, b], &[b, b], add_row), &(&left + &right) * &right);
            check(-a.double().square(), &(&left * &left) * &-BigNum::from_u32(4).unwrap());
        }
        for value in values {
            assert_eq!(value * value.inverse_or_zero(), u64::from(value != Element::<C>::ZERO).into());
        }
        let minus_one = Element::<C>::TWO_ADIC_ROOT_OF_UNITY.pow([1 << (Element::<C>::TWO_ADICITY - 1)]);
        assert_eq!(minus_one, -Element::<C>::ONE);
    }

    #[test]
    fn both_fields_stay_reduced_on_many_operands_with_extreme_limbs() {
        compare_stored::<FqConfig>();
        compare_stored::<FrConfig>();
    }

    /// Works on the stored limbs, so that no conversion can hide a result that is not reduced.
    fn compare_stored<C: MontConfig<4>>() {
        let integer = |number: &[u64]| BigNum::from_slice(&words::to_bytes(number)).unwrap();
        let (modulus, mut generator) = (integer(&C::MODULUS.0), ChaCha8Rng::seed_from_u64(2));
        let check = |value: Element<C>, shift: i32, expected: BigNum| {
            assert!(value.0 < C::MODULUS);
            assert_eq!((&(&(&integer(&value.0.0) << shift) - &expected) % &modulus).num_bits(), 0);
        };
        let mut limbs = || {
            C::MODULUS.0.map(|limb| {
                let any = generator.next_u64();
                [0, 1, !0, limb, limb - 1, any, any, any][generator.next_u32() as usize % 8]
            })
        };
        for _ in 0..20_000 {
            let [a, b, c] = [(); 3].map(|()| {
                let mut drawn = std::iter::repeat_with(&mut limbs).map(BigInt);
                Element::<C>::new_unchecked(drawn.find(|number| *number < C::MODULUS).unwrap())
            });
            let [x, y, z] = [a, b, c].map(|value| integer(&value.0.0));
            check(a + b, 0, &x + &y);
            check(a - b, 0, &x - &y);
            check(a.double(), 0, &x + &x);
            check(-a, 0, -&x);
            check(a * b, 256, &x * &y);
            check(a.square(), 256, &x * &x);
            check(sum_by_rows(&[a], &[b], add_row), 256, &x * &y);
            check(sum_of_products(&[a, b], &[b, c]), 256, &y * &(&x + &z));
            check(sum_of_products(&[a, b, c], &[b, c, c]), 256, &(&y * &(&x + &z)) + &(&z * &z));
            let long = [limbs(), limbs()].concat();
            check(from_words(&long), 0, &integer(&long) << 256);
        }
    }
}

//! Δ as a sum of four squares, in the same steps for every Δ.
//!
//! Write Δ = 4^k · d, where 4 does not divide d. One of the two greatest squares a² ≤ d leaves a rest that is 1 or
//! 2 modulo 4, and so a sum of three squares (Legendre), and that is below 2^18. The greatest of those three holds
//! at least a third of the rest, which leaves few candidates b². For each, a walk looks for the last two.

use zeroize::Zeroizing;

use super::{Secret, sizes};
use crate::kernel::mask::{choose, equal, from_bit};

/// b is from √(rest / 3) to √rest, and 2^9 · (1 − 1/√3) < 217.
const CANDIDATES: usize = 224;
/// The ends of a walk start √(rest − b²) apart, and √(2^18 · 2/3) < 419.
const WALK_STEPS: usize = 419;

/// u₀ to u₃, where Δ = ∑ uᵢ². Δ has 32 bits.
pub fn four_squares(delta: &Secret) -> [Secret; 4] {
    Zeroizing::new(roots(delta.words()[0])).map(|root| Secret::from_words(&[root], sizes::U))
}

fn roots(delta: u64) -> [u64; 4] {
    let (mut d, mut scale) = (delta, 1);
    for _ in 1..sizes::U {
        let divisible = equal(d & 3, 0);
        (d, scale) = (choose(divisible, d >> 2, d), choose(divisible, scale << 1, scale));
    }
    // a is odd exactly if d is 3 modulo 4.
    let greatest = square_root(d);
    let a = greatest - ((greatest ^ (d & d >> 1)) & 1);
    let [b, c, e] = three_roots(d - a * a);
    [a, b, c, e].map(|root| root * scale)
}

/// Each candidate's walk keeps low² + high² − (rest − b²), raises low while that is negative, and lowers high
/// while it is positive. A root x is held as the odd number by which its square changes next.
fn three_roots(rest: u64) -> [u64; 3] {
    let greatest = square_root(rest);
    let candidate = |at: usize| {
        let b = greatest.wrapping_sub(at as u64);
        b & !from_bit(b >> 63)
    };
    let mut walks = Zeroizing::new([[0i32; CANDIDATES]; 3]);
    let [excess, rise, fall] = &mut *walks;
    for at in 0..CANDIDATES {
        let target = rest - candidate(at) * candidate(at);
        let high = square_root(target);
        (excess[at], rise[at], fall[at]) =
            ((high * high).wrapping_sub(target) as i32, 1, 2 * high as i32 - 1);
    }
    for _ in 0..WALK_STEPS {
        for at in 0..CANDIDATES {
            let (under, over) = (excess[at] >> 31, -excess[at] >> 31);
            excess[at] += (rise[at] & under) - (fall[at] & over);
            rise[at] += 2 & under;
            fall[at] -= 2 & over;
        }
    }
    (0..CANDIDATES).fold([0; 3], |found, at| {
        let (low, high) = ((rise[at] - 1) >> 1, (fall[at] + 1) >> 1);
        let is_solution = equal(excess[at] as u64, 0) & !from_bit(high as u64 >> 63);
        let solution = [candidate(at), low as u64, high as u64];
        std::array::from_fn(|root| choose(is_solution, solution[root], found[root]))
    })
}

/// ⌊√x⌋ for an x of 32 bits.
fn square_root(x: u64) -> u64 {
    (0..sizes::U).rev().fold(0, |root, bit| {
        let trial = root | 1 << bit;
        choose(from_bit(x.wrapping_sub(trial * trial) >> 63), root, trial)
    })
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn finds_four_squares() {
        let mut random = ChaCha8Rng::seed_from_u64(3);
        let near = |centre: u64| centre.saturating_sub(9)..(centre + 9).min(1 << 32);
        let deltas = (0..2000)
            .chain((0..=32).flat_map(|bits| near(1 << bits)))
            .chain((0..15).flat_map(|k| [7 << (2 * k), 2 << (2 * k), 14 << (2 * k)]))
            // Just below a square, the rest is at its greatest.
            .chain((65_400..=65_536).flat_map(|root| near(root * root)))
            .chain((0..3000).map(|_| random.r#gen::<u32>().into()));
        for delta in deltas {
            let roots = roots(delta);
            assert!(roots.iter().all(|&root| root < 1 << sizes::U), "{delta}");
            assert_eq!(roots.iter().map(|root| root * root).sum::<u64>(), delta);
        }
    }

    #[test]
    fn splits_every_rest_that_can_occur() {
        for rest in (0..1 << 18).filter(|rest| matches!(rest % 4, 1 | 2)) {
            assert_eq!(three_roots(rest).iter().map(|root| root * root).sum::<u64>(), rest);
        }
    }
}

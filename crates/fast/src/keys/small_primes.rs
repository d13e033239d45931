//! The sieve of Eratosthenes.

/// The odd primes below a limit of at most 2^32, in order.
pub fn odd_primes_below(limit: usize) -> impl Iterator<Item = u32> {
    let mut composite = vec![false; limit / 2];
    for number in (3..=limit.isqrt()).step_by(2) {
        if !composite[number / 2] {
            composite[number * number / 2..].iter_mut().step_by(number).for_each(|flag| *flag = true);
        }
    }
    (1..limit / 2).filter(move |&half| !composite[half]).map(|half| 2 * half as u32 + 1)
}

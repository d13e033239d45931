//! Milagro's BN254 (not Ethereum's), described to arkworks.
//!
//! x = −(2^62 + 2^55 + 1); y² = x³ + 2; a D-type twist; the tower i² = −1, v³ = ξ = 1 + i, w² = v.

use ark_ec::CurveConfig;
use ark_ec::bn::{BnConfig, TwistType};
use ark_ec::short_weierstrass::{Affine, SWCurveConfig};
use ark_ff::{AdditiveGroup, Field, Fp2, Fp2Config, Fp6, Fp6Config, Fp12, Fp12Config, MontFp};

use super::field::{self, prime_field};

pub type Fq = field::Element<FqConfig>;
pub type Fr = field::Element<FrConfig>;
pub type Fq2 = Fp2<Fq2Config>;
pub type Fq6 = Fp6<Fq6Config>;
pub type Fq12 = Fp12<Fq12Config>;

/// The magnitude of the curve's parameter x, which is negative.
pub const X: u64 = (1 << 62) + (1 << 55) + 1;

macro_rules! fq2 {
    ($real:literal, $imaginary:literal) => {
        Fq2::new(MontFp!($real), MontFp!($imaginary))
    };
}

prime_field!(
    FqConfig,
    modulus: "16798108731015832284940804142231733909889187121439069848933715426072753864723",
    generator: "3",
    root_of_unity: "-1"
);

prime_field!(
    FrConfig,
    modulus: "16798108731015832284940804142231733909759579603404752749028378864165570215949",
    generator: "2",
    root_of_unity: "3614272690567954931885769240797874779046395893728115949589"
);

pub struct Fq2Config;

impl Fp2Config for Fq2Config {
    type Fp = Fq;
    const NONRESIDUE: Fq = MontFp!("-1");
    const FROBENIUS_COEFF_FP2_C1: &[Fq] = &[Fq::ONE, MontFp!("-1")];

    #[inline(always)]
    fn mul_fp_by_nonresidue_in_place(value: &mut Fq) -> &mut Fq {
        value.neg_in_place()
    }

    #[inline(always)]
    fn mul_fp_by_nonresidue_and_add(y: &mut Fq, x: &Fq) {
        *y = *x - *y;
    }

    #[inline(always)]
    fn mul_fp_by_nonresidue_plus_one_and_add(y: &mut Fq, x: &Fq) {
        *y = *x;
    }

    #[inline(always)]
    fn sub_and_mul_fp_by_nonresidue(y: &mut Fq, x: &Fq) {
        *y += x;
    }
}

#[derive(Clone, Copy)]
pub struct Fq6Config;

impl Fp6Config for Fq6Config {
    type Fp2Config = Fq2Config;
    const NONRESIDUE: Fq2 = fq2!("1", "1");
    /// ξ^((p^k − 1) / 3)
    const FROBENIUS_COEFF_FP6_C1: &[Fq2] = &[
        fq2!("1", "0"),
        fq2!("0", "0x25236482400000017080eb4000000006181800000000000cd98000000000000b"),
        fq2!("0x49b36240000000024909000000000006cd80000000000007", "0"),
        fq2!("0", "1"),
        fq2!("0x25236482400000017080eb4000000006181800000000000cd98000000000000b", "0"),
        fq2!("0", "0x49b36240000000024909000000000006cd80000000000007"),
    ];
    /// ξ^(2 (p^k − 1) / 3)
    const FROBENIUS_COEFF_FP6_C2: &[Fq2] = &[
        fq2!("1", "0"),
        fq2!("0x25236482400000017080eb4000000006181800000000000cd98000000000000c", "0"),
        fq2!("0x25236482400000017080eb4000000006181800000000000cd98000000000000b", "0"),
        fq2!("0x2523648240000001ba344d80000000086121000000000013a700000000000012", "0"),
        fq2!("0x49b36240000000024909000000000006cd80000000000007", "0"),
        fq2!("0x49b36240000000024909000000000006cd80000000000008", "0"),
    ];

    #[inline(always)]
    fn mul_fp2_by_nonresidue_in_place(value: &mut Fq2) -> &mut Fq2 {
        *value = Fq2::new(value.c0 - value.c1, value.c0 + value.c1);
        value
    }
}

#[derive(Clone, Copy)]
pub struct Fq12Config;

impl Fp12Config for Fq12Config {
    type Fp6Config = Fq6Config;
    const NONRESIDUE: Fq6 = Fq6::new(Fq2::ZERO, Fq2::ONE, Fq2::ZERO);
    /// ξ^((p^k − 1) / 6)
    const FROBENIUS_COEFF_FP12_C1: &[Fq2] = &[
        fq2!("1", "0"),
        fq2!(
            "0x1b377619212e7c8cb6499b50a846953f850974924d3f77c2e17de6c06f2a6de9",
            "0x9ebee691ed1837503eab22f57b96ac8dc178b6db2c08850c582193f90d5922a"
        ),
        fq2!("0x49b36240000000024909000000000006cd80000000000008", "0"),
        fq2!(
            "0x1439ab09c60b248f398c5d77b755f92b9edc5f19d2873545be471151a747e4e",
            "0x23dfc9d1a39f4db8c69b87a8848aa075a7333a0e62d78cbf4b1b8eeae58b81c5"
        ),
        fq2!("0x49b36240000000024909000000000006cd80000000000007", "0"),
        fq2!(
            "0xb2f8919bb3235bdf7837806d32eca5b9605515f4fe8fba521668a54ab4a1078",
            "0x19f3db6884cdca43c2b0d5792cd135accb1baea0b017046e859975ab54b5ef9b"
        ),
        fq2!("0x2523648240000001ba344d80000000086121000000000013a700000000000012", "0"),
        fq2!(
            "0x9ebee691ed1837503eab22f57b96ac8dc178b6db2c08850c582193f90d5922a",
            "0x1b377619212e7c8cb6499b50a846953f850974924d3f77c2e17de6c06f2a6de9"
        ),
        fq2!("0x25236482400000017080eb4000000006181800000000000cd98000000000000b", "0"),
        fq2!(
            "0x23dfc9d1a39f4db8c69b87a8848aa075a7333a0e62d78cbf4b1b8eeae58b81c5",
            "0x1439ab09c60b248f398c5d77b755f92b9edc5f19d2873545be471151a747e4e"
        ),
        fq2!("0x25236482400000017080eb4000000006181800000000000cd98000000000000c", "0"),
        fq2!(
            "0x19f3db6884cdca43c2b0d5792cd135accb1baea0b017046e859975ab54b5ef9b",
            "0xb2f8919bb3235bdf7837806d32eca5b9605515f4fe8fba521668a54ab4a1078"
        ),
    ];
}

pub struct G1Config;

impl CurveConfig for G1Config {
    type BaseField = Fq;
    type ScalarField = Fr;
    const COFACTOR: &[u64] = &[1];
    const COFACTOR_INV: Fr = Fr::ONE;
}

impl SWCurveConfig for G1Config {
    type ZeroFlag = ();
    const COEFF_A: Fq = Fq::ZERO;
    const COEFF_B: Fq = MontFp!("2");
    const GENERATOR: Affine<Self> = Affine::new_unchecked(MontFp!("-1"), Fq::ONE);
}

pub struct G2Config;

impl CurveConfig for G2Config {
    type BaseField = Fq2;
    type ScalarField = Fr;
    const COFACTOR: &[u64] =
        &[0xad00000000000019, 0xc2a2800000000016, 0xba344d8000000008, 0x2523648240000001];
    const COFACTOR_INV: Fr = MontFp!("0x1291b241200000009366c480000000018606000000000000c17fffffffffffff");
}

impl SWCurveConfig for G2Config {
    type ZeroFlag = ();
    const COEFF_A: Fq2 = Fq2::ZERO;
    const COEFF_B: Fq2 = fq2!("1", "-1");
    const GENERATOR: Affine<Self> = Affine::new_unchecked(
        fq2!(
            "0x61a10bb519eb62feb8d8c7e8c61edb6a4648bbb4898bf0d91ee4224c803fb2b",
            "0x516aaf9ba737833310aa78c5982aa5b1f4d746bae3784b70d8c34c1e7d54cf3"
        ),
        fq2!(
            "0x21897a06baf93439a90e096698c822329bd0ae6bdbe09bd19f0e07891cd2b9a",
            "0xebb2b0e7c8b15268f6d4456f5f38d37b09006ffd739c9578a2d1aec6b3ace9b"
        ),
    );
}

pub struct Config;

impl BnConfig for Config {
    const X: &[u64] = &[X];
    const X_IS_NEGATIVE: bool = true;
    /// The bits of |6x + 2|, lowest first.
    const ATE_LOOP_COUNT: &[i8] = &{
        let mut bits = [0; 65];
        let mut at = 0;
        while at < bits.len() {
            bits[at] = ((6 * X as u128 - 2) >> at & 1) as i8;
            at += 1;
        }
        bits
    };
    const TWIST_TYPE: TwistType = TwistType::D;
    /// ξ^((p − 1) / 3)
    const TWIST_MUL_BY_Q_X: Fq2 = Fq6Config::FROBENIUS_COEFF_FP6_C1[1];
    /// ξ^((p − 1) / 2)
    const TWIST_MUL_BY_Q_Y: Fq2 = fq2!(
        "0x23dfc9d1a39f4db8c69b87a8848aa075a7333a0e62d78cbf4b1b8eeae58b81c5",
        "0x23dfc9d1a39f4db8c69b87a8848aa075a7333a0e62d78cbf4b1b8eeae58b81c5"
    );
    type Fp = Fq;
    type Fp2Config = Fq2Config;
    type Fp6Config = Fq6Config;
    type Fp12Config = Fq12Config;
    type G1Config = G1Config;
    type G2Config = G2Config;
}

//! The encodings, and the subgroup checks.

use amcl::bn254::{big::BIG, ecp::ECP, ecp2::ECP2, fp2::FP2, fp12::FP12, pair, rom};
use anoncreds_clsignatures::Accumulator;
use anoncreds_napi_fast::curve::{G1, G2, Gt, Scalar};
use openssl::bn::BigNum;
use rand::Rng;
use zeroize::Zeroize;

use crate::support::{FIELD_PRIME, ORDER, g2, hex, reference_g2, scalar, seeded};

#[test]
fn g1_reads_and_writes_as_the_reference_does() {
    let mut random = seeded(1);
    for _ in 0..50 {
        let mut theirs = pair::g1mul(&ECP::generator(), &mut big(scalar(&mut random)));
        theirs.dbl();
        theirs.neg();
        let mut bytes = [0; 128];
        theirs.tobytes(&mut bytes, false);
        let ours = G1::from_text(&theirs.to_hex()).unwrap();
        assert_eq!(ours.to_bytes(), bytes);
        assert_eq!(G1::from_bytes(&bytes), Some(ours));
        assert!(ECP::from_hex(ours.to_text()) == theirs);
    }
}

#[test]
fn g2_reads_and_writes_as_the_reference_does() {
    let mut random = seeded(2);
    for _ in 0..50 {
        let (left, right) = (reference_g2(&mut random), reference_g2(&mut random));
        let theirs = Accumulator::from(left.as_ref().sub(right.as_ref()).unwrap().neg().unwrap());
        let ours = g2(&theirs);
        assert_eq!(ours.to_bytes(), theirs.to_bytes().unwrap());
        assert_eq!(G2::from_bytes(&ours.to_bytes()), Some(ours));
        assert_eq!(Accumulator::from_string(&ours.to_text()).unwrap(), theirs);
        assert!(ours.in_subgroup() && !ours.is_identity());
    }
}

#[test]
fn gt_reads_and_writes_as_the_reference_does() {
    let mut random = seeded(3);
    let base = pair::fexp(&pair::ate(&ECP2::generator(), &ECP::generator()));
    for _ in 0..20 {
        let mut theirs = pair::gtpow(&base, &big(scalar(&mut random)));
        theirs.conj();
        let mut bytes = [0; 512];
        theirs.tobytes(&mut bytes);
        let ours = Gt::from_text(&theirs.to_hex()).unwrap();
        assert_eq!(ours.to_bytes(), bytes);
        assert_eq!(Gt::from_bytes(&bytes), Some(ours));
        assert!(FP12::from_hex(ours.to_text()) == theirs);
        assert!(ours.in_subgroup() && !ours.is_identity());
    }
    assert!(Gt::from_text(&FP12::new_int(1).to_hex()).unwrap().is_identity());
    assert_eq!(Gt::from_bytes(&[0; 512]), None);
}

#[test]
fn every_spelling_of_the_identity_is_one_value() {
    let point = reference_g2(&mut seeded(4));
    let (fresh, computed) =
        (Accumulator::new_inf().unwrap(), point.as_ref().sub(point.as_ref()).unwrap().into());
    assert_ne!(fresh.to_bytes().unwrap(), Accumulator::to_bytes(&computed).unwrap());
    for theirs in [fresh, computed] {
        assert_eq!(g2(&theirs), G2::identity());
        assert_eq!(G2::from_bytes(&theirs.to_bytes().unwrap()), Some(G2::identity()));
    }
    assert_eq!(G2::identity().to_bytes(), fresh.to_bytes().unwrap());
    assert!(Accumulator::from_string(&G2::identity().to_text()).unwrap().is_inf().unwrap());

    let mut computed = ECP::generator();
    computed.sub(&ECP::generator());
    let mut bytes = [0; 128];
    for theirs in [computed, ECP::new()] {
        theirs.tobytes(&mut bytes, false);
        assert_eq!(G1::from_text(&theirs.to_hex()), Some(G1::identity()));
        assert_eq!(G1::from_bytes(&bytes), Some(G1::identity()));
    }
    assert_eq!(G1::identity().to_bytes(), bytes);
}

#[test]
fn points_outside_the_subgroup_parse_but_are_told_apart() {
    let on_twist = (1..60).map(|x| ECP2::new_fp2(&FP2::new_int(x))).filter(|point| !point.is_infinity());
    let mut count = 0;
    for point in on_twist {
        // Multiplying by the order leaves only the part outside the subgroup.
        for theirs in [point, point.mul(&BIG::new_ints(&rom::CURVE_ORDER))] {
            assert!(!G2::from_text(&theirs.to_hex()).unwrap().in_subgroup());
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
fn cyclotomic_values_outside_the_subgroup_parse_but_are_told_apart() {
    let frobenius = FP2::new_bigs(&BIG::new_ints(&rom::FRA), &BIG::new_ints(&rom::FRB));
    let looped = pair::ate(&ECP2::generator(), &ECP::generator());
    assert_eq!(Gt::from_text(&looped.to_hex()), None);
    // The first half of a final exponentiation.
    let (mut unitary, mut inverse) = (looped, looped);
    unitary.conj();
    inverse.inverse();
    unitary.mul(&inverse);
    let mut cyclotomic = unitary;
    cyclotomic.frob(&frobenius);
    cyclotomic.frob(&frobenius);
    cyclotomic.mul(&unitary);
    assert!(!Gt::from_text(&cyclotomic.to_hex()).unwrap().in_subgroup());
}

#[test]
fn altered_bytes_are_refused() {
    let mut random = seeded(5);
    let in_g1 = crate::support::g1(&mut random).to_bytes();
    let in_g2 = reference_g2(&mut random).to_bytes().unwrap();
    for at in 0..128 {
        let (mut first, mut second, flip) = (in_g1.clone(), in_g2.clone(), 1 << random.gen_range(0..8));
        first[at] ^= flip;
        second[at] ^= flip;
        assert_eq!((G1::from_bytes(&first), G2::from_bytes(&second)), (None, None));
        assert_eq!((G1::from_bytes(&in_g1[..at]), G2::from_bytes(&in_g2[..at])), (None, None));
    }
    let x = &BigNum::from_slice(&in_g2[..32]).unwrap() + &BigNum::from_hex_str(FIELD_PRIME).unwrap();
    assert_eq!(G2::from_bytes(&[&x.to_vec(), &in_g2[32..]].concat()), None);
}

#[test]
fn malformed_text_is_refused() {
    let text = reference_g2(&mut seeded(6)).to_string().unwrap();
    let words: Vec<_> = text.split(' ').collect();
    let long = "0".repeat(73);
    for at in 0..words.len() {
        assert_eq!(G2::from_text(&words[..at].join(" ")), None);
        let for_this_word = if at % 2 == 0 { ["0", "2147483648"] } else { ["1", "0x1"] };
        for wrong in ["", "-1", "+1", "é", "g", "1 1", &long].into_iter().chain(for_this_word) {
            let mut altered = words.clone();
            altered[at] = wrong;
            assert_eq!(G2::from_text(&altered.join(" ")), None, "word {at} as {wrong:?}");
        }
    }
    assert_eq!(G2::from_text(&format!("{text} 1 0")), None);
    assert_eq!(G1::from_text("1 1 1 1 1 0"), None);
}

#[test]
fn scalars_are_reduced_and_hidden() {
    let mut random = seeded(7);
    for _ in 0..50 {
        let bytes = random.r#gen::<[u8; 32]>();
        let mut theirs = BIG::frombytes(&bytes);
        let unreduced = theirs.to_hex();
        theirs.rmod(&BIG::new_ints(&rom::CURVE_ORDER));
        let mut ours = Scalar::from_bytes(&bytes).unwrap();
        assert_eq!(ours.to_text(), theirs.to_hex());
        assert_eq!(ours.to_bytes(), hex(&theirs.to_hex()));
        assert_eq!(Scalar::from_text(&unreduced.to_lowercase()), Some(ours));
        assert_eq!(format!("{ours:?}"), "Scalar([redacted])");
        assert!(!ours.is_zero());
        ours.zeroize();
        assert!(ours.is_zero());
    }
    assert!(Scalar::from_text(ORDER).unwrap().is_zero());
    assert!(["", "-1", "1 ", &"1".repeat(73)].iter().all(|text| Scalar::from_text(text).is_none()));
    assert_eq!(Scalar::from_bytes(&[0; 33]), None);
}

fn big(scalar: Scalar) -> BIG {
    BIG::frombytes(&scalar.to_bytes())
}

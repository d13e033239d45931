//! The eleven signature schemes. A signature is the scheme's byte, then a body.

use openssl::bn::{BigNum, BigNumContext, BigNumRef};
use openssl::ec::{EcPoint, PointConversionForm};
use openssl::ecdsa::EcdsaSig;
use openssl::md::Md;
use openssl::md_ctx::MdCtx;
use openssl::pkey_ctx::{NonceType, PkeyCtx};
use openssl::sha::sha512;
use openssl::sign::{Signer, Verifier};

use crate::{Curve, Error, PrivateKey, PublicKey, Result};

/// OpenSSL's name for each scheme's digest, by scheme byte.
const DIGESTS: [&str; 11] = [
    "SHA224",
    "SHA256",
    "SHA384",
    "SHA512",
    "SHA3-224",
    "SHA3-256",
    "SHA3-384",
    "SHA3-512",
    "RIPEMD160",
    "SM3",
    "SHA512",
];
const SM2_DEFAULT_USER: &[u8] = b"1234567812345678";
/// The first of the four recovery bytes that the node's library can put before a secp256k1 pair.
const FIRST_RECOVERY_BYTE: u8 = 27;
const UNCOMPRESSED: PointConversionForm = PointConversionForm::UNCOMPRESSED;

/// A scheme fixes the digest and the family of keys; the key fixes the curve.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Scheme(u8);

impl Scheme {
    const ES256: Self = Self(1);
    const SM: Self = Self(9);
    const EDS512: Self = Self(10);

    /// The scheme that signatures mark with this byte.
    pub fn from_byte(byte: u8) -> Result<Self> {
        DIGESTS.get(usize::from(byte)).map(|_| Self(byte)).ok_or(Error::Unsupported("Unknown scheme"))
    }

    fn fits(self, curve: Curve) -> bool {
        (self == Self::SM) == (curve == Curve::Sm2) && (self == Self::EDS512) == (curve == Curve::Ed25519)
    }

    fn digest(self) -> Result<Md> {
        Ok(Md::fetch(None, DIGESTS[usize::from(self.0)], None)?)
    }

    fn hash(self, parts: &[&[u8]]) -> Result<Vec<u8>> {
        let (digest, mut context) = (self.digest()?, MdCtx::new()?);
        context.digest_init(&digest)?;
        parts.iter().try_for_each(|part| context.digest_update(part))?;
        let mut output = vec![0; digest.size()];
        context.digest_final(&mut output)?;
        Ok(output)
    }
}

/// What Ed25519 is run on. Ontology's implementations differ, so [`verify`] takes both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ed25519Input {
    /// The message, as in RFC 8032 and the node.
    Message,
    /// The message's SHA-512 digest, as in the TypeScript SDK.
    Digest,
}

/// Signs a message. ECDSA takes its nonce from RFC 6979 and gives the lower s.
pub fn sign(key: &PrivateKey, scheme: Scheme, message: &[u8], input: Ed25519Input) -> Result<Vec<u8>> {
    let curve = key.public_key().curve();
    if !scheme.fits(curve) {
        return Err(Error::Unsupported("The signature scheme does not fit the key's curve"));
    }
    let body = match scheme {
        Scheme::EDS512 => {
            let pkey = key.to_pkey()?;
            let mut signer = Signer::new_without_digest(&pkey)?;
            match input {
                Ed25519Input::Message => signer.sign_oneshot_to_vec(message)?,
                Ed25519Input::Digest => signer.sign_oneshot_to_vec(&sha512(message))?,
            }
        }
        Scheme::SM => {
            let pair = sign_digest(key, scheme, &sm2_digest(key.public_key(), SM2_DEFAULT_USER, message)?)?;
            [SM2_DEFAULT_USER, &[0], &join(curve, pair.r(), pair.s())?].concat()
        }
        _ => {
            let pair = sign_digest(key, scheme, &scheme.hash(&[message])?)?;
            let (mut order, mut context) = (BigNum::new()?, BigNumContext::new()?);
            curve.group()?.order(&mut order, &mut context)?;
            let negated = &order - pair.s();
            join(curve, pair.r(), pair.s().min(&negated))?
        }
    };
    Ok([&[scheme.0], &body[..]].concat())
}

/// Whether a signature is this key's, under this scheme. Anything malformed is simply not.
pub fn verify(key: &PublicKey, scheme: Scheme, message: &[u8], signature: &[u8]) -> bool {
    let body = match signature {
        // The node's library leaves out the scheme byte in this one case.
        _ if scheme == Scheme::ES256 && signature.len() == 64 => signature,
        [byte, body @ ..] if *byte == scheme.0 => body,
        _ => return false,
    };
    scheme.fits(key.curve()) && verify_body(key, scheme, message, body).unwrap_or(false)
}

fn verify_body(key: &PublicKey, scheme: Scheme, message: &[u8], body: &[u8]) -> Result<bool> {
    match scheme {
        Scheme::EDS512 => {
            let pkey = key.to_pkey()?;
            let holds = |input: &[u8]| Verifier::new_without_digest(&pkey)?.verify_oneshot(body, input);
            Ok(holds(message).unwrap_or(false) || holds(&sha512(message))?)
        }
        Scheme::SM => {
            let Some(end) = body.iter().position(|&byte| byte == 0) else { return Ok(false) };
            let user = if end == 0 { SM2_DEFAULT_USER } else { &body[..end] };
            verify_digest(key, &sm2_digest(key, user, message)?, &body[end + 1..])
        }
        _ if key.curve() == Curve::Secp256k1 && body.len() == 65 => {
            let (digest, pair) = (scheme.hash(&[message])?, &body[1..]);
            Ok(verify_digest(key, &digest, pair)? && body[0] == recovery_byte(key, &digest, pair)?)
        }
        _ => verify_digest(key, &scheme.hash(&[message])?, body),
    }
}

/// The byte with which a valid secp256k1 signature recovers this key. It describes R = (e·G + r·Q) / s: whether its
/// y is odd, and whether its x was reduced to give r.
fn recovery_byte(key: &PublicKey, digest: &[u8], pair: &[u8]) -> Result<u8> {
    let (key, mut context) = (key.to_ec_key()?, BigNumContext::new()?);
    let (group, mut order) = (key.group(), BigNum::new()?);
    group.order(&mut order, &mut context)?;
    let (r, s) = (BigNum::from_slice(&pair[..32])?, BigNum::from_slice(&pair[32..])?);
    let e = BigNum::from_slice(&digest[..digest.len().min(32)])?;
    let (mut inverse, mut u1, mut u2) = (BigNum::new()?, BigNum::new()?, BigNum::new()?);
    inverse.mod_inverse(&s, &order, &mut context)?;
    u1.mod_mul(&e, &inverse, &order, &mut context)?;
    u2.mod_mul(&r, &inverse, &order, &mut context)?;
    let (mut point, mut x, mut y) = (EcPoint::new(group)?, BigNum::new()?, BigNum::new()?);
    point.mul_full(group, &u1, key.public_key(), &u2, &mut context)?;
    point.affine_coordinates(group, &mut x, &mut y, &mut context)?;
    Ok(FIRST_RECOVERY_BYTE + u8::from(y.is_odd()) + 2 * u8::from(x != r))
}

/// OpenSSL picks ECDSA or SM2 by the key's curve.
fn sign_digest(key: &PrivateKey, scheme: Scheme, digest: &[u8]) -> Result<EcdsaSig> {
    let (pkey, algorithm) = (key.to_pkey()?, scheme.digest()?);
    let mut context = PkeyCtx::new(&pkey)?;
    context.sign_init()?;
    if scheme != Scheme::SM {
        context.set_signature_md(&algorithm)?;
        context.set_nonce_type(NonceType::DETERMINISTIC_K)?;
    }
    let mut der = Vec::new();
    context.sign_to_vec(digest, &mut der)?;
    Ok(EcdsaSig::from_der(&der)?)
}

fn verify_digest(key: &PublicKey, digest: &[u8], pair: &[u8]) -> Result<bool> {
    let width = key.curve().width();
    if pair.len() != 2 * width {
        return Ok(false);
    }
    let (r, s) = (BigNum::from_slice(&pair[..width])?, BigNum::from_slice(&pair[width..])?);
    let pkey = key.to_pkey()?;
    let mut context = PkeyCtx::new(&pkey)?;
    context.verify_init()?;
    Ok(context.verify(digest, &EcdsaSig::from_private_components(r, s)?.to_der()?)?)
}

fn join(curve: Curve, r: &BigNumRef, s: &BigNumRef) -> Result<Vec<u8>> {
    let width = curve.width() as i32;
    Ok([r.to_vec_padded(width)?, s.to_vec_padded(width)?].concat())
}

/// e = SM3(Z ‖ M), with Z = SM3(ENTL ‖ ID ‖ a ‖ b ‖ G ‖ P), as in GB/T 32918.2. It is computed here because
/// the `openssl` crate cannot pass a user id.
fn sm2_digest(key: &PublicKey, user: &[u8], message: &[u8]) -> Result<Vec<u8>> {
    let bits = u16::try_from(user.len() * 8).map_err(|_| Error::Malformed("The SM2 user id is too long"))?;
    let (key, mut context) = (key.to_ec_key()?, BigNumContext::new()?);
    let group = key.group();
    let (mut p, mut a, mut b) = (BigNum::new()?, BigNum::new()?, BigNum::new()?);
    group.components_gfp(&mut p, &mut a, &mut b, &mut context)?;
    let generator =
        group.generator_opt().ok_or(Error::Internal)?.to_bytes(group, UNCOMPRESSED, &mut context)?;
    let point = key.public_key().to_bytes(group, UNCOMPRESSED, &mut context)?;
    let coefficients = join(Curve::Sm2, &a, &b)?;
    let z = Scheme::SM.hash(&[&bits.to_be_bytes(), user, &coefficients, &generator[1..], &point[1..]])?;
    Scheme::SM.hash(&[&z, message])
}

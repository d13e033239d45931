//! Keys, in Ontology's encodings. A key that exists has been checked.

use anoncreds_napi_keys::edwards;
use openssl::bn::{BigNum, BigNumContext};
use openssl::ec::{EcKey, EcPoint, PointConversionForm};
use openssl::pkey::{Id, PKey, Private, Public};
use openssl::rand::rand_priv_bytes;
use zeroize::Zeroizing;

use crate::{Curve, Error, Result};

const INVALID_PUBLIC_KEY: Error = Error::Malformed("The bytes are not a public key in Ontology's encoding");

/// A point of large order on one of the curves.
#[derive(Clone)]
pub struct PublicKey {
    curve: Curve,
    /// Compressed.
    point: Vec<u8>,
}

impl PublicKey {
    /// Reads a key. P-256 may come with or without its prefix, and a point may be uncompressed.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let (curve, point) = Curve::ALL
            .into_iter()
            .find_map(|curve| Some((curve, bytes.strip_prefix(&curve.prefix())?)))
            .unwrap_or((Curve::P256, bytes));
        Self::from_point(curve, point).map_err(|_| INVALID_PUBLIC_KEY)
    }

    /// The one encoding that Ontology writes: compressed, and with a prefix on all but P-256.
    pub fn encode(&self) -> Vec<u8> {
        match self.curve {
            Curve::P256 => self.point.clone(),
            curve => [&curve.prefix()[..], &self.point].concat(),
        }
    }

    /// The key's curve.
    pub fn curve(&self) -> Curve {
        self.curve
    }

    pub(crate) fn from_point(curve: Curve, point: &[u8]) -> Result<Self> {
        if curve == Curve::Ed25519 {
            edwards::check_point(point)?;
            return Ok(Self { curve, point: point.to_vec() });
        }
        // OpenSSL would also read the point at infinity (00) and hybrid forms (06, 07).
        if !matches!(point.first(), Some(2..=4)) {
            return Err(INVALID_PUBLIC_KEY);
        }
        let (group, mut context) = (curve.group()?, BigNumContext::new()?);
        let point = EcPoint::from_bytes(&group, point, &mut context)?;
        Ok(Self { curve, point: point.to_bytes(&group, PointConversionForm::COMPRESSED, &mut context)? })
    }

    pub(crate) fn point(&self) -> &[u8] {
        &self.point
    }

    pub(crate) fn to_ec_key(&self) -> Result<EcKey<Public>> {
        let (group, mut context) = (self.curve.group()?, BigNumContext::new()?);
        let point = EcPoint::from_bytes(&group, &self.point, &mut context)?;
        Ok(EcKey::from_public_key(&group, &point)?)
    }

    pub(crate) fn to_pkey(&self) -> Result<PKey<Public>> {
        Ok(match self.curve {
            Curve::Ed25519 => PKey::public_key_from_raw_bytes(&self.point, Id::ED25519)?,
            _ => PKey::from_ec_key(self.to_ec_key()?)?,
        })
    }
}

/// A secret scalar, or an RFC 8032 seed. It is wiped on drop.
pub struct PrivateKey {
    secret: Zeroizing<Vec<u8>>,
    public: PublicKey,
}

impl PrivateKey {
    /// A new random key.
    pub fn generate(curve: Curve) -> Result<Self> {
        let mut secret = Zeroizing::new(vec![0; curve.width()]);
        loop {
            rand_priv_bytes(&mut secret)?;
            if curve == Curve::P521 {
                secret[0] &= 1;
            }
            match Self::from_secret(curve, &secret) {
                Err(Error::Malformed(_)) => continue,
                outcome => return outcome,
            }
        }
    }

    /// Reads a big-endian scalar of the curve's full width, or a seed.
    pub fn from_secret(curve: Curve, secret: &[u8]) -> Result<Self> {
        if secret.len() != curve.width() {
            return Err(Error::Malformed("The private key has the wrong length for its curve"));
        }
        let point = match curve {
            Curve::Ed25519 => PKey::private_key_from_raw_bytes(secret, Id::ED25519)?.raw_public_key()?,
            _ => public_point(curve, &to_scalar(secret)?)?,
        };
        Ok(Self { secret: Zeroizing::new(secret.to_vec()), public: PublicKey { curve, point } })
    }

    /// What [`PrivateKey::from_secret`] reads.
    pub fn export_secret(&self) -> &[u8] {
        &self.secret
    }

    /// The matching public key.
    pub fn public_key(&self) -> &PublicKey {
        &self.public
    }

    pub(crate) fn to_pkey(&self) -> Result<PKey<Private>> {
        if self.public.curve == Curve::Ed25519 {
            return Ok(PKey::private_key_from_raw_bytes(&self.secret, Id::ED25519)?);
        }
        let (public, scalar) = (self.public.to_ec_key()?, to_scalar(&self.secret)?);
        Ok(PKey::from_ec_key(EcKey::from_private_components(public.group(), &scalar, public.public_key())?)?)
    }

    /// Diffie-Hellman with a key on the same curve: the x coordinate of the shared point.
    pub(crate) fn agree(&self, other: &PublicKey) -> Result<Zeroizing<Vec<u8>>> {
        if self.public.curve == Curve::Ed25519 {
            return Ok(edwards::agree(&self.secret, &other.point)?);
        }
        // OpenSSL's ECDH interface refuses SM2 keys; this is the multiplication that it would run.
        let (other, scalar) = (other.to_ec_key()?, to_scalar(&self.secret)?);
        let (group, mut context) = (other.group(), BigNumContext::new_secure()?);
        let mut shared = EcPoint::new(group)?;
        shared.mul2(group, other.public_key(), &scalar, &mut context)?;
        let bytes = Zeroizing::new(shared.to_bytes(group, PointConversionForm::COMPRESSED, &mut context)?);
        Ok(Zeroizing::new(bytes[1..].to_vec()))
    }
}

/// A number that OpenSSL treats as secret, and wipes when it is freed.
fn to_scalar(secret: &[u8]) -> Result<BigNum> {
    let mut scalar = BigNum::new_secure()?;
    scalar.copy_from_slice(secret)?;
    scalar.set_const_time();
    Ok(scalar)
}

fn public_point(curve: Curve, scalar: &BigNum) -> Result<Vec<u8>> {
    let (group, mut context, mut bound) = (curve.group()?, BigNumContext::new_secure()?, BigNum::new()?);
    group.order(&mut bound, &mut context)?;
    if curve == Curve::Sm2 {
        // SM2 divides by the key plus one.
        bound.sub_word(1)?;
    }
    if scalar.num_bits() == 0 || *scalar >= bound {
        return Err(Error::Malformed("The private key is out of range for its curve"));
    }
    let mut point = EcPoint::new(&group)?;
    point.mul_generator2(&group, scalar, &mut context)?;
    Ok(point.to_bytes(&group, PointConversionForm::COMPRESSED, &mut context)?)
}

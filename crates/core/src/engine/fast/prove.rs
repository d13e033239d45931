//! A presentation's proof, from wire objects and back to them.

use anoncreds_napi_fast::revocation::{Commitments, Responses};
use anoncreds_napi_fast::secret::{self, Bound, Tools};

use super::revocation_key;
use super::secrets::{self, unchecked};
use crate::crypto::{
    AggregatedProof, EqualityProof, NonRevocationCommitments, NonRevocationProof, NonRevocationResponses,
    Number, PredicateProof, PrimaryProof, Proof, SubProof,
};
use crate::encoding::LINK_SECRET;
use crate::engine::{Held, Showing};
use crate::objects::LinkSecret;
use crate::{Code, Result};

pub fn prove(tools: Tools, showings: &[Showing], link_secret: &LinkSecret, nonce: &Number) -> Result<Proof> {
    let inputs = showings.iter().map(input).collect::<Result<Vec<_>>>()?;
    let proof = secret::prove(tools, &inputs, &secrets::link_secret(link_secret)?, nonce)?;
    let link_secret_hat = proof.link_secret_hat.into();
    let proofs =
        showings.iter().zip(proof.sub_proofs).map(|(showing, one)| sub_proof(showing, one, &link_secret_hat));
    Ok(Proof {
        proofs: proofs.collect::<Result<_>>()?,
        aggregated_proof: AggregatedProof { c_hash: proof.c.into(), c_list: proof.c_list },
    })
}

fn hidden_names<'a>(showing: &'a Showing) -> impl Iterator<Item = &'a str> {
    showing.credential.key.primary.attributes().filter(|name| !showing.revealed.contains(*name))
}

fn input<'a>(showing: &Showing<'a>) -> Result<secret::Showing<'a>> {
    let Held { key: public, signature, values } = showing.credential;
    let key = secrets::key(&public.primary)?;
    let bounds = showing.predicates.iter().map(|predicate| {
        Some(Bound {
            attribute: hidden_names(showing).position(|name| name == predicate.attr_name)?,
            inclusive: predicate.inclusive_bound().try_into().ok()?,
            is_upper: predicate.p_type.is_less(),
        })
    });
    let membership = showing.membership.map(|membership| -> Result<_> {
        let part =
            signature.r_credential.as_ref().ok_or_else(|| unchecked("a witness without its signature"))?;
        let (key, part) = (revocation_key(public)?, secrets::revocation_signature(part));
        Ok(secret::revocation::Membership::new(key, part, &membership.accumulator, &membership.witness))
    });
    Ok(secret::Showing {
        key,
        signature: secrets::signature(key, &signature.p_credential)
            .ok_or_else(|| Code::InvalidCredential.because("A number in the signature is out of range"))?,
        hidden: secrets::attributes(&public.primary, values, &showing.revealed)?,
        bounds: bounds
            .collect::<Option<_>>()
            .ok_or_else(|| unchecked("a predicate that cannot be proven"))?,
        membership: membership.transpose()?,
    })
}

fn sub_proof(showing: &Showing, proof: secret::SubProof, link_secret_hat: &Number) -> Result<SubProof> {
    let secret::EqualityProof { a_prime, e_hat, v_hat, m_hat, m2_hat } = proof.equality;
    let revealed = showing.revealed.iter().map(|name| {
        let (_, value) = showing.credential.values.find(name)?;
        Some((name.clone(), value.encoded.clone()))
    });
    let hidden = hidden_names(showing).zip(m_hat).map(|(name, response)| (name.into(), response.into()));
    let eq_proof = EqualityProof {
        revealed_attrs: revealed.collect::<Option<_>>().ok_or_else(|| unchecked("an unknown attribute"))?,
        a_prime: a_prime.into(),
        e: e_hat.into(),
        v: v_hat.into(),
        m: hidden.chain([(LINK_SECRET.into(), link_secret_hat.clone())]).collect(),
        m2: m2_hat.into(),
    };
    let ge_proofs =
        showing.predicates.iter().zip(proof.inequalities).map(|(&predicate, proof)| PredicateProof {
            u: proof.u_hat.map(Number::from).into(),
            r: proof.r_hat.map(Number::from).into(),
            mj: eq_proof.m[&predicate.attr_name].clone(),
            alpha: proof.alpha_hat.into(),
            t: proof.t.map(Number::from).into(),
            predicate: predicate.clone(),
        });
    Ok(SubProof {
        primary_proof: PrimaryProof { ge_proofs: ge_proofs.collect(), eq_proof },
        non_revoc_proof: proof.non_revocation.map(non_revocation_proof),
    })
}

fn non_revocation_proof((c, x): (Commitments, Responses)) -> NonRevocationProof {
    NonRevocationProof {
        x_list: NonRevocationResponses {
            rho: x.rho.into(),
            r: x.r.into(),
            r_prime: x.r_prime.into(),
            r_prime_prime: x.r_prime_prime.into(),
            r_prime_prime_prime: x.r_prime_prime_prime.into(),
            o: x.o.into(),
            o_prime: x.o_prime.into(),
            m: x.m.into(),
            m_prime: x.m_prime.into(),
            t: x.t.into(),
            t_prime: x.t_prime.into(),
            // The verifier takes the equality proof's.
            m2: None,
            s: x.s.into(),
            c: x.c.into(),
        },
        c_list: NonRevocationCommitments {
            e: c.e.into(),
            d: c.d.into(),
            a: c.a.into(),
            g: c.g.into(),
            w: c.w.into(),
            s: c.s.into(),
            u: c.u.into(),
        },
    }
}

//! Identifiers. They are opaque text, except that Indy's have a qualified and an unqualified spelling.

use std::borrow::Cow;

use crate::Result;

/// Whether two ids name one thing. A `did:indy` id equals its unqualified form, but not another network's id.
pub fn same(left: &str, right: &str) -> bool {
    left == right || unqualified(left) == right || left == unqualified(right)
}

/// The unqualified form of a `did:indy` id; any other id is returned as it is.
pub fn unqualified(id: &str) -> Cow<'_, str> {
    unqualify(id).map_or(Cow::Borrowed(id), Cow::Owned)
}

/// The DID at the start of an unqualified Indy id, or the id itself if it is a short DID. A long DID on its own
/// looks like any hash in Base58, so it counts only before Indy's mark for a kind of object.
pub fn indy_author(id: &str) -> Option<&str> {
    let mut parts = id.split(':');
    let did = parts.next()?;
    (is_short_did(did) || (is_long_did(did) && matches!(parts.next(), Some("2" | "3" | "4")))).then_some(did)
}

/// Whether it is a `did:indy` id whose DID is a whole key.
pub fn has_long_qualified_did(id: &str) -> bool {
    unqualify(id).is_some_and(|id| id.split(':').next().is_some_and(is_long_did))
}

/// A new random DID to request a credential under, if the definition's id is an unqualified Indy one. Indy's issuers
/// need a DID there, and one that was used twice would link the holder's requests.
pub fn random_prover_did(definition_id: &str) -> Result<Option<String>> {
    if !indy_author(definition_id).is_some_and(|did| definition_id[did.len()..].starts_with(":3:CL:")) {
        return Ok(None);
    }
    let mut bytes = [0; 16];
    openssl::rand::rand_bytes(&mut bytes)?;
    // Without a leading zero, 16 bytes always take 21 or 22 characters.
    bytes[0] = bytes[0].max(1);
    Ok(Some(bs58::encode(bytes).into_string()))
}

/// The network of an Indy id, which is empty if the id is unqualified.
pub fn indy_network(id: &str) -> Option<&str> {
    match id.strip_prefix("did:indy:") {
        Some(rest) => Some(rest.split('/').next()?.rsplit_once(':')?.0),
        None => indy_author(id).map(|_| ""),
    }
}

/// The Indy network that the first `did:indy` id among these names.
pub fn named_network<'a>(ids: &[&'a str]) -> Option<&'a str> {
    ids.iter().find_map(|id| indy_network(id).filter(|network| !network.is_empty()))
}

/// Whether an id can be on a network: it is not known to be on another. [`same`] cannot tell, since one
/// unqualified id equals a `did:indy` id on each network, and there the same DID can have another owner.
pub fn may_be_on(id: &str, network: Option<&str>) -> bool {
    network.zip(named_network(&[id])).is_none_or(|(network, named)| network == named)
}

/// Whether two did:web ids have one DID and one content hash. A URL has many spellings, which all resolve.
pub fn share_web_content(left: &str, right: &str) -> bool {
    web_content(left).is_some_and(|content| Some(content) == web_content(right))
}

fn web_content(id: &str) -> Option<(&str, String)> {
    let (did, query) = id.strip_prefix("did:web:")?.split_once('?')?;
    let mut pieces = query.split('%');
    let mut decoded = pieces.next()?.to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        decoded.push(u8::from_str_radix(digits, 16).ok()?.into());
        decoded.push_str(rest);
    }
    let path = decoded.split('&').find_map(|parameter| parameter.strip_prefix("relativeRef="))?;
    Some((did, path.rsplit('/').next()?.into()))
}

fn unqualify(id: &str) -> Option<String> {
    let rest = id.strip_prefix("did:indy:")?;
    let (qualified_did, path) = rest.split_once('/').map_or((rest, None), |(did, path)| (did, Some(path)));
    let did = qualified_did
        .rsplit_once(':')
        .map(|(_, did)| did)
        .filter(|did| is_short_did(did) || is_long_did(did))?;
    let Some(path) = path else { return Some(did.into()) };
    match path.strip_prefix("anoncreds/v0/")?.split('/').collect::<Vec<_>>()[..] {
        ["SCHEMA", name, version] => Some(format!("{did}:2:{name}:{version}")),
        ["CLAIM_DEF", schema, tag] => Some(format!("{did}:3:CL:{schema}:{tag}")),
        ["REV_REG_DEF", schema, definition_tag, tag] => {
            Some(format!("{did}:4:{did}:3:CL:{schema}:{definition_tag}:CL_ACCUM:{tag}"))
        }
        _ => None,
    }
}

/// The usual Indy DID: the first 16 bytes of a key.
fn is_short_did(text: &str) -> bool {
    matches!(text.len(), 21 | 22) && bs58::decode(text).into_vec().is_ok()
}

/// The older Indy DID: all 32 bytes of a key.
fn is_long_did(text: &str) -> bool {
    matches!(text.len(), 43 | 44) && bs58::decode(text).into_vec().is_ok()
}

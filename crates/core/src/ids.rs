//! Identifiers. They are opaque text, except that Indy's have a qualified and an unqualified spelling.

use std::borrow::Cow;

/// Whether two ids name one thing. A `did:indy` id equals its unqualified form, but not another network's id.
pub fn same(left: &str, right: &str) -> bool {
    left == right || unqualified(left) == right || left == unqualified(right)
}

/// The unqualified form of a `did:indy` id; any other id is returned as it is.
pub fn unqualified(id: &str) -> Cow<'_, str> {
    unqualify(id).map_or(Cow::Borrowed(id), Cow::Owned)
}

/// The DID at the start of an unqualified Indy id, or the id itself if it is such a DID.
pub fn indy_author(id: &str) -> Option<&str> {
    id.split(':').next().filter(|did| is_indy_did(did))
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
    let did = qualified_did.rsplit_once(':').map(|(_, did)| did).filter(|did| is_indy_did(did))?;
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

fn is_indy_did(text: &str) -> bool {
    matches!(text.len(), 21 | 22) && bs58::decode(text).into_vec().is_ok()
}

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::encoding::{LINK_SECRET, normalize};
use crate::error::{ensure, quote};
use crate::json::Object;
use crate::{Result, limits};

/// The names of a kind of credential's attributes.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Schema {
    pub name: String,
    pub version: String,
    pub attr_names: Vec<String>,
    pub issuer_id: String,
    /// Its place on an Indy ledger, by which old credential definitions name it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seq_no: Option<u64>,
}

impl Schema {
    /// The normalised names.
    pub fn attributes(&self) -> BTreeSet<String> {
        self.attr_names.iter().map(|name| normalize(name)).collect()
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StoredSchema {
    name: String,
    version: String,
    attr_names: Vec<String>,
    issuer_id: Option<String>,
    id: Option<String>,
    seq_no: Option<u64>,
}

impl Object for Schema {
    const NAME: &'static str = "schema";
    type Wire = StoredSchema;

    fn check(
        StoredSchema { name, version, attr_names, issuer_id, id, seq_no }: StoredSchema,
    ) -> Result<Self> {
        limits::at_most(name.len().max(version.len()), limits::NAME_BYTES, "bytes in a name")?;
        ensure!(!attr_names.is_empty(), Malformed, "It has no attributes");
        check_attribute_names(&attr_names)?;
        Ok(Self { name, version, attr_names, issuer_id: super::issuer_of(issuer_id, id.as_deref())?, seq_no })
    }
}

/// Fails unless the names can be signed side by side.
pub(super) fn check_attribute_names<'a>(
    names: impl IntoIterator<Item = &'a String, IntoIter: ExactSizeIterator>,
) -> Result<()> {
    let names = names.into_iter();
    limits::at_most(names.len(), limits::ATTRIBUTES, "attributes")?;
    let mut seen = BTreeSet::new();
    for name in names {
        limits::check_name(name, "an attribute's name")?;
        let normal = normalize(name);
        ensure!(!normal.is_empty(), Malformed, "An attribute's name is blank");
        ensure!(normal != LINK_SECRET, Malformed, "The name {} is kept for the link secret", quote(name));
        ensure!(
            seen.insert(normal),
            Malformed,
            "The attribute {} appears twice: names ignore case and spaces",
            quote(name)
        );
    }
    Ok(())
}

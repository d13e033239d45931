//! Restrictions and wallet searches. An input is the JSON.

use std::sync::LazyLock;

use anoncreds_napi_core::holder::{Summary, index_plans, parse_search};
use anoncreds_napi_core::json;
use anoncreds_napi_core::objects::{Asks, Question, Value};
use anoncreds_napi_core::restrictions::Restrictions;
use serde_json::{Value as Json, json};

use super::{Slow, unless_refused};

const DID: &str = "Th7MpTaRZVRYnPiabds81Y";

/// Credentials with their tags: Indy's ids in both spellings, and a number in two.
static WALLET: LazyLock<[(Summary, Vec<String>); 2]> = LazyLock::new(|| {
    let (issuer, path) = (format!("did:indy:test:{DID}"), format!("did:indy:test:{DID}/anoncreds/v0"));
    let qualified = [
        &issuer,
        &format!("{path}/SCHEMA/licence/1.0"),
        &format!("{path}/CLAIM_DEF/7/default"),
        &format!("{path}/REV_REG_DEF/7/default/1"),
    ];
    let unqualified = [DID, &format!("{DID}:2:licence:1.0"), &format!("{DID}:3:CL:7:default")];
    [(json!(qualified), "Ada", "3"), (json!(unqualified), "Ada L", "003")].map(|(ids, name, points)| {
        let value = |raw: &str| Value::encode(raw.into()).unwrap();
        let summary: Summary = serde_json::from_value(json!({
            "issuerId": ids[0], "schemaIssuerId": ids[0], "schemaId": ids[1], "definitionId": ids[2],
            "registryId": ids[3], "schemaName": "licence", "schemaVersion": "1.0",
            "values": { "name": value(name), "points": value(points), "Zip Code": value("00501") },
        }))
        .unwrap();
        let tags = summary.tags();
        (summary, tags)
    })
});

pub fn run(input: &[u8], _: Slow) {
    let Some(query) = unless_refused(parse_search(&String::from_utf8_lossy(input))) else { return };
    let written = json::write(&query).unwrap();
    assert_eq!(json::write(&parse_search(&written).unwrap()).unwrap(), written);

    // At the top, `{"$or": []}` restricts nothing, and a list has rules of its own.
    let object =
        serde_json::from_str(&written).ok().filter(|json: &Json| json.is_object() && !query.is_empty());
    let opposite = object.map(|json| Restrictions::try_from(json!({ "$not": json })).unwrap());
    let plans = index_plans(&query);
    let all = ["name", "points", "zipcode"].map(String::from);
    for (credential, tags) in WALLET.iter() {
        let (hidden, shown) = (meets(credential, &query, &[]), meets(credential, &query, &all));
        let found = credential.matches(&query);
        assert!(hidden || !query.is_empty(), "an empty restriction was not met");
        assert!(shown || !hidden, "hiding a value met a restriction that showing it does not");
        assert!(found || !shown, "a verifier accepts what the wallet's search does not find");
        let indexed = plans.iter().any(|plan| plan.iter().all(|tag| tags.contains(tag)));
        assert!(indexed || !found, "the index loses a match");
        if let Some(opposite) = &opposite {
            assert!(!(found && credential.matches(opposite)), "a search and its opposite both match");
            assert!(!(found && meets(credential, opposite, &[])), "hiding a value met a false restriction");
        }
    }
    // Ids apart, both credentials sign the same numbers.
    let [plain, padded] = [0, 1].map(|index| meets(&WALLET[index].0, &query, &all[1..]));
    assert!(plain == padded || written.contains("_id") || written.contains("_did"), "a spelling swayed it");
}

/// Whether a verifier would find the restrictions met, with these values revealed.
fn meets(credential: &Summary, restrictions: &Restrictions, shown: &[String]) -> bool {
    let asks = Asks::Attribute(&"name".into());
    let question = Question {
        referent: "",
        wire_referent: "",
        member_of: None,
        asks,
        restrictions: Some(restrictions),
        interval: None,
    };
    credential.obstacle(&question, shown).is_none()
}

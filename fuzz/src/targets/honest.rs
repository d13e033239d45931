//! The seeds: one object of each kind, all from one issuance and one presentation.

use std::any::Any;
use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use anoncreds_napi_core::objects::Credential;
use serde_json::Value as Json;

use super::objects::KINDS;
use super::steps::Scene;

/// An object of any kind.
pub type Parsed = Box<dyn Any + Send + Sync>;

/// The `fuzz` folder, from whichever crate this is compiled into.
pub fn folder() -> PathBuf {
    let manifest = PathBuf::from(env!("CARGO_MANIFEST_DIR"));
    manifest.ancestors().map(|above| above.join("fuzz")).find(|path| path.is_dir()).unwrap()
}

fn text(kind: &str) -> String {
    fs::read_to_string(folder().join("seeds/anoncreds-json").join(kind)).unwrap().split_off(kind.len() + 1)
}

/// The JSON of one kind's seed.
pub fn json(kind: &str) -> Json {
    serde_json::from_str(&text(kind)).unwrap()
}

/// The object of one kind.
pub fn object<T: Any>() -> &'static T {
    static OBJECTS: LazyLock<Vec<Parsed>> =
        LazyLock::new(|| KINDS.iter().map(|(kind, read)| read(&text(kind)).expect(kind)).collect());
    OBJECTS.iter().find_map(|object| object.downcast_ref()).unwrap()
}

/// The credential as its holder keeps it.
pub fn accepted() -> &'static Credential {
    static ACCEPTED: LazyLock<Credential> =
        LazyLock::new(|| Scene::HONEST.acceptance().accept(object()).unwrap());
    &ACCEPTED
}

/// The registry's tails file.
pub fn tails() -> PathBuf {
    folder().join("seeds/tails/four-entries")
}

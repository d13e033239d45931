//! Opaque, immutable native objects that the garbage collector frees.

use std::any::Any;
use std::sync::Arc;

use napi::ValueType;
use napi::bindgen_prelude::{External, Unknown};
use napi_derive::napi;

use crate::job::{Failure, Outcome};

/// What JavaScript holds. Take one as `&Handle`; call [`share`] to move its object into a job.
pub type Handle = External<Shared>;

/// An object of any type, shared between JavaScript and running jobs.
#[derive(Clone)]
pub struct Shared(Option<Arc<dyn Any + Send + Sync>>);

/// Wraps an object. `bytes`, its rough size, tells the garbage collector how much freeing it would gain.
pub fn wrap<T: Any + Send + Sync>(object: T, bytes: usize) -> Handle {
    External::new_with_size_hint(Shared(Some(Arc::new(object))), bytes)
}

/// Keeps a handle's object alive for a job, whatever becomes of the handle.
pub fn share(handle: &Handle) -> Shared {
    (**handle).clone()
}

impl Shared {
    /// The object, if it is a `T`.
    pub fn get<T: Any>(&self) -> Outcome<&T> {
        let object =
            self.0.as_ref().ok_or_else(|| Failure::new("INVALID_ARGUMENT", "The object was freed"))?;
        object.downcast_ref().ok_or_else(|| Failure::new("INVALID_ARGUMENT", "The object is of another type"))
    }
}

/// Whether a value is native, as handles are. Deno has no `util.types.isExternal` to ask.
#[napi]
pub fn is_handle(value: Unknown) -> bool {
    matches!(value.get_type(), Ok(ValueType::External))
}

/// Frees a handle's object now. Jobs that already share it are not affected.
#[napi]
pub fn release(handle: &mut Handle) {
    handle.0 = None;
}

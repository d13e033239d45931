//! Bytes for JavaScript, always copied: Electron forbids buffers that point outside its own heap.

use napi::Env;
use napi::bindgen_prelude::{BufferSlice, JsValue, ToNapiValue};
use napi::sys::{napi_env, napi_value};
use zeroize::Zeroize;

/// Becomes a `Buffer`. The native copy is wiped.
pub struct Bytes(pub Vec<u8>);

#[allow(unsafe_code, reason = "the trait's method is declared unsafe; its body here is safe code")]
impl ToNapiValue for Bytes {
    unsafe fn to_napi_value(env: napi_env, bytes: Self) -> napi::Result<napi_value> {
        Ok(BufferSlice::copy_from(&Env::from_raw(env), &bytes.0)?.raw())
    }
}

impl Drop for Bytes {
    fn drop(&mut self) {
        self.0.zeroize();
    }
}

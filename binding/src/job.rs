//! Work that JavaScript can run at once or on the pool, with one path for errors and panics.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Once};

pub use anoncreds_napi_core::Control;
use napi::bindgen_prelude::{JsValue, Object, ToNapiValue, Unknown};
use napi::{Env, Status};
use napi_derive::napi;

use crate::pool::{self, Pool};

/// An error on its way to JavaScript, where it becomes an `AnonCredsError`. It must hold no secret.
pub struct Failure {
    code: &'static str,
    message: String,
}

impl Failure {
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    /// Node-API's own errors carry only a status, so the code travels in front of the message.
    fn into_napi(self) -> napi::Error {
        napi::Error::new(Status::GenericFailure, format!("[{}] {}", self.code, self.message))
    }
}

pub type Outcome<T> = Result<T, Failure>;

type Output = Box<dyn for<'env> FnOnce(&'env Env) -> napi::Result<Unknown<'env>> + Send>;
type Work = Box<dyn FnOnce(&Control) -> Outcome<Output> + Send>;

/// Work that has not started. It owns copies of its inputs, and runs once.
#[napi]
pub struct Job {
    work: Option<Work>,
    pool: &'static Pool,
    control: Arc<Control>,
}

impl Job {
    pub fn new<T: ToNapiValue + Send + 'static>(
        work: impl FnOnce(&Control) -> Outcome<T> + Send + 'static,
    ) -> Self {
        let work: Work = Box::new(|control| {
            let value = work(control)?;
            Ok(Box::new(move |env| value.into_unknown(env)))
        });
        Self { work: Some(work), pool: &pool::COMPUTE, control: Arc::default() }
    }

    /// Marks work that can take seconds.
    pub fn lengthy(mut self) -> Self {
        self.pool = &pool::LENGTHY;
        self
    }

    /// Marks work that mostly waits for a file or a lock.
    pub fn waiting(mut self) -> Self {
        self.pool = &pool::WAITING;
        self
    }

    fn take(&mut self) -> napi::Result<Work> {
        self.work.take().ok_or_else(|| Failure::new("INTERNAL", "A job was run twice").into_napi())
    }
}

#[napi]
impl Job {
    /// Runs the work on the calling thread.
    #[napi]
    pub fn run<'env>(&mut self, env: &'env Env) -> napi::Result<Unknown<'env>> {
        guarded(self.take()?, &self.control).map_err(Failure::into_napi)?(env)
    }

    /// Runs the work on the pool.
    #[napi(ts_return_type = "Promise<unknown>")]
    pub fn start<'env>(&mut self, env: &'env Env) -> napi::Result<Object<'env>> {
        let (work, control) = (self.take()?, Arc::clone(&self.control));
        let (deferred, promise) = env.create_deferred()?;
        self.pool.submit(Box::new(move || match guarded(work, &control) {
            Ok(output) => deferred.resolve(move |env| output(&env).map(|value| value.raw())),
            Err(failure) => deferred.reject(failure.into_napi()),
        }))?;
        Ok(promise)
    }

    /// Asks the work to stop at its next step.
    #[napi]
    pub fn cancel(&self) {
        self.control.cancel();
    }

    /// How much of the work is done, from 0 to 1.
    #[napi]
    pub fn progress(&self) -> f64 {
        self.control.progress()
    }
}

// JavaScript holds a job until it settles, so an earlier drop means that its thread was terminated.
impl Drop for Job {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

fn guarded(work: Work, control: &Control) -> Outcome<Output> {
    // A panic's text can quote the data that caused it. The hook is this addon's alone.
    static SILENCE_PANICS: Once = Once::new();
    SILENCE_PANICS.call_once(|| std::panic::set_hook(Box::new(|_| {})));

    if control.is_cancelled() {
        return Err(Failure::new("ABORTED", "The operation was aborted"));
    }
    catch_unwind(AssertUnwindSafe(|| work(control))).unwrap_or_else(|_| {
        Err(Failure::new("INTERNAL", "The addon met an internal fault and stopped this call"))
    })
}

/// Lets tests show that a panic becomes an error, and that its text stays inside.
#[napi(ts_return_type = "JobOf<void>")]
pub fn panic_for_test(text: String) -> Job {
    Job::new::<()>(move |_| panic!("{text}"))
}

//! Requesting, accepting, finding and presenting credentials.

mod accept;
mod key_checks;
mod present;
mod ranges;
mod search;

pub use accept::{Acceptance, Requester, create_request};
pub use present::{Answer, Source, present};
pub use search::{Summary, describe_questions, index_plans, parse_search};

//! Requesting, accepting, finding and presenting credentials.

mod accept;
mod credential_checks;
mod key_checks;
mod obstacle;
mod present;
mod ranges;
mod search;
mod spelling;

pub use accept::{Acceptance, Requester, create_request};
pub use credential_checks::Checks;
pub(crate) use key_checks::check as check_key;
pub use obstacle::Obstacle;
pub use present::{Answer, Source, present};
pub use search::{Summary, describe_questions, index_plans, parse_search};
pub use spelling::Spelling;

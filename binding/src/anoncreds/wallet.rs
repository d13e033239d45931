//! Searching a wallet. Each `summary` is a `holder::Summary` as JSON.

use anoncreds_napi_core::holder::{self, Spelling, Summary};
use anoncreds_napi_core::json;
use anoncreds_napi_core::objects::PresentationRequest;
use napi_derive::napi;

use super::created;
use crate::handle::{Handle, share};
use crate::job::Job;

#[napi(ts_return_type = "JobOf<string[]>")]
pub fn credential_tags(summary: String) -> Job {
    Job::new(move |_| Ok(json::parse::<Summary>(&summary)?.tags()))
}

/// The text that a presentation gives for a value, which is the JSON `{ raw, encoded }`.
#[napi(ts_return_type = "JobOf<string>")]
pub fn revealed_text(value: String, keep_padding: bool) -> Job {
    Job::new(move |_| Ok(Spelling { keep_padding, ..Spelling::default() }.plain(&json::parse(&value)?)))
}

/// Gives the parsed search, and the sets of tags that narrow it.
#[napi(ts_return_type = "JobOf<[Handle, string[][]]>")]
pub fn parse_search(query: String) -> Job {
    Job::new(move |_| {
        let query = holder::parse_search(&query)?;
        let plans = holder::index_plans(&query);
        Ok((created(query), plans))
    })
}

#[napi(ts_return_type = "JobOf<boolean>")]
pub fn search_matches(query: &Handle, summary: String) -> Job {
    let query = share(query);
    Job::new(move |_| Ok(json::parse::<Summary>(&summary)?.matches(query.get()?)))
}

/// Gives a JSON list of `holder::Description`.
#[napi(ts_return_type = "JobOf<string>")]
pub fn describe_questions(request: &Handle) -> Job {
    let request = share(request);
    Job::new(move |_| Ok(json::write(&holder::describe_questions(request.get()?))?))
}

/// Gives a JSON list: for each of some questions, by position, the `holder::Obstacle` to the credential, or null.
#[napi(ts_return_type = "JobOf<string>")]
pub fn find_obstacles(request: &Handle, positions: Vec<u32>, summary: String, shown: Vec<String>) -> Job {
    let request = share(request);
    Job::new(move |_| {
        let (questions, summary) =
            (request.get::<PresentationRequest>()?.questions(), json::parse::<Summary>(&summary)?);
        let obstacles =
            positions.iter().map(|&position| summary.obstacle(&questions[position as usize], &shown));
        Ok(json::write(&obstacles.collect::<Vec<_>>())?)
    })
}

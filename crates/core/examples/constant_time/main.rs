//! Two checks that the default engine's time does not follow its secrets. Each has a control that does leak.
//!
//! - `trace KERNEL` and `trace-control NAME` are for valgrind: see `scripts/constant-time.mjs`.
//! - `time SECONDS` is a statistical test, which also covers instructions that valgrind lacks: see `bench/timing.ts`.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/engine/flow.rs"]
mod flow;
mod time;
mod trace;

use std::process::ExitCode;

fn main() -> ExitCode {
    anoncreds_napi_core::init();
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["kernels"] => trace::list_kernels(),
        ["trace", kernel] => trace::every_step(kernel),
        ["trace-control", "branch"] => trace::branch_on_a_secret(),
        ["trace-control", "power"] => trace::variable_time_power(),
        ["time", seconds] => time::every_step(seconds.parse().expect("a number of seconds")),
        _ => {
            eprintln!("Give one of: kernels, trace KERNEL, trace-control branch|power, time SECONDS");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

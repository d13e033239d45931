//! The fast engine against the reference engine. The reference crate has randomness of its own; what is proven,
//! how it is altered, and the fast engine's masks come from a seed.

mod flow;
mod frozen;
mod keys;
mod masks;
mod refusals;
mod registries;
mod roles;
mod support;
mod verdicts;

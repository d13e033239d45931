//! The fast engine against the reference engine. The reference crate makes every signature and proof, with
//! randomness of its own; what is proven and how it is altered come from a seed.

mod keys;
mod registries;
mod support;
mod verdicts;

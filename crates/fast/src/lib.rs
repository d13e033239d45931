//! Fast arithmetic whose results the reference crate can check.

pub mod curve;

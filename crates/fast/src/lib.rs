//! Fast arithmetic whose results the reference crate can check.

//! AnonCreds objects and operations.

//! SQLite and encryption at rest.

//! SQLite storage and encryption at rest.

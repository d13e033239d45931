//! BBS+ credentials.

//! BBS+ anonymous credentials on BLS12-381.

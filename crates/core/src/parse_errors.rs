//! Rewords serde's messages. They name Rust's types, and quote the value that they found, which may be a secret.

/// Says what was wanted and what kind of value was there.
pub(crate) fn in_plain_words(message: &str) -> String {
    let Some((problem, expected)) = message.rsplit_once(", expected ") else {
        let quotes_input = ["invalid type", "invalid value", "unknown variant", "unknown field"];
        let is_unsafe =
            quotes_input.iter().any(|start| message.starts_with(start)) || message.contains("untagged enum");
        return if is_unsafe { "unexpected value" } else { message }.into();
    };
    let expected = wanted(expected);
    if let Some(found) = problem.strip_prefix("invalid type: ").or(problem.strip_prefix("invalid value: ")) {
        format!("expected {expected}, but found {}", kind_of(found, problem.starts_with("invalid value")))
    } else if problem.starts_with("invalid length") {
        format!("expected {expected}, but found a list of another length")
    } else if problem.starts_with("unknown ") {
        format!("expected {expected}")
    } else {
        message.into()
    }
}

fn wanted(expected: &str) -> &str {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| expected.starts_with(prefix));
    match expected {
        "i32" => "an integer from -2147483648 to 2147483647",
        "u8" => "an integer from 0 to 255",
        "u32" => "an integer from 0 to 4294967295",
        "u64" | "usize" => "an integer that is not negative",
        "a sequence" => "a list",
        "a borrowed string" | "variant identifier" | "field identifier" => "a string",
        "unit" | "option" => "null",
        _ if starts(&["struct ", "a map", "map "]) => "an object",
        _ if starts(&["a tuple", "tuple ", "an array"]) => "a list of a fixed length",
        _ if starts(&["enum ", "internally tagged", "adjacently tagged"]) => "one of the known names",
        _ => expected,
    }
}

fn kind_of(found: &str, is_right_type: bool) -> &'static str {
    match found.split(' ').next().unwrap_or_default() {
        "integer" if is_right_type => "an integer outside that range",
        "integer" => "a number",
        "floating" => "a number that has a fraction or is too large",
        "string" | "character" if is_right_type => "another string",
        "string" | "character" => "a string",
        "boolean" => "a boolean",
        "null" | "unit" => "null",
        "sequence" => "a list",
        "map" => "an object",
        _ => "something else",
    }
}

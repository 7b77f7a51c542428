//! The diagnostics of embedded languages.

syntax::codes! {
    INVALID_REGEX = "invalid-regex", Error,
        "A regex does not compile.",
        "a.ex" => "~r/[z-a]/\n";
    UNPORTABLE_REGEX = "unportable-regex", Warning,
        "A regex compiles with only one of PCRE2 (OTP 28 and later) and PCRE (OTP 27 and earlier).",
        "a.ex" => "~r/[\\w-.]/\n";
    UNKNOWN_REGEX_MODIFIER = "unknown-regex-modifier", Warning,
        "A regex has a modifier that Elixir does not know.",
        "a.ex" => "~r/cat/g\n";
    INVALID_JSON = "invalid-json", Warning,
        "A string that is read as JSON is not JSON.",
        "a.ex" => "# lang=json\nsizes = \"[1, 2,]\"\n";
    INVALID_GRAPHQL = "invalid-graphql", Warning,
        "A string that is read as GraphQL has a syntax error.",
        "a.ex" => "# lang=graphql\nquery = \"{ hens { name }\"\n";
    INVALID_YAML = "invalid-yaml", Warning,
        "A string that is read as YAML has a syntax error.",
        "a.ex" => "# lang=yaml\nfarm = \"hens: age: 3\"\n";
    INVALID_TOML = "invalid-toml", Warning,
        "A string that is read as TOML has a syntax error.",
        "a.ex" => "# lang=toml\nfarm = \"hens = [1, 2\"\n";
    INVALID_FORMAT = "invalid-format", Warning,
        "A format string has an unknown or unfinished directive.",
        "a.ex" => "Calendar.strftime(Date.utc_today(), \"%Q\")\n";
    INVALID_DATE_TIME = "invalid-date-time", Error,
        "A `~D`, `~T`, `~N` or `~U` sigil is malformed, or names a day or a time that does not exist.",
        "a.ex" => "~D[2023-02-29]\n";
    EMBEDDED_TOO_DEEP = "embedded-too-deep", Warning,
        "Brackets in an embedded language nest more than 1,000 deep, and the deeper ones are not paired.",
        "a.ex" => "";
}

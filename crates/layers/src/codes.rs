//! The diagnostics about which language a literal has, and about the call that it is passed to.

syntax::codes! {
    UNKNOWN_LANGUAGE = "unknown-language", Warning,
        "A `# lang=` comment names no language that is known.",
        "a.ex" => "# lang=regx\nword = \"a+\"\n";
    INVALID_FRAGMENT = "invalid-fragment", Error,
        "An Ecto `fragment` has more or fewer `?`s than arguments.",
        "a.ex" => "from h in Hen, where: fragment(\"? > ?\", h.age)\n";
    INVALID_TEMPLATE_MODIFIER = "invalid-template-modifier", Error,
        "A `~H` sigil has a modifier other than `noformat`.",
        "a.ex" => "~H\"<br>\"noformt\n";
}

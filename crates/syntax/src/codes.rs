//! The diagnostic codes of Elixir's syntax.

crate::codes! {
    UNEXPECTED_CHARACTER = "unexpected-character", Error, "A character that starts no token of Elixir.",
        "a.ex" => "total = $price";
    INVALID_WHITESPACE = "invalid-whitespace", Error,
        "A non-breaking or zero-width space, or other white space that Elixir does not take.",
        "a.ex" => "total =\u{a0}1";
    BYTE_ORDER_MARK = "byte-order-mark", Error, "The file starts with a byte order mark.",
        "a.ex" => "\u{feff}total = 1";
    FORBIDDEN_CHARACTER = "forbidden-character", Error,
        "A bidirectional control or an unusual line break in a string or a comment.",
        "a.ex" => "\"page\u{c}break\"";
    CONFLICT_MARKER = "conflict-marker", Error, "The mark of an unresolved merge conflict.",
        "a.ex" => "<<<<<<< HEAD";
    INVALID_IDENTIFIER = "invalid-identifier", Error,
        "A name with a character that it may not hold, of mixed scripts, reserved or too long.",
        "a.ex" => "Café.open()";
    INVALID_NUMBER = "invalid-number", Error, "A number that runs into letters, or a float out of range.",
        "a.ex" => "timeout = 5s";
    INVALID_SIGIL = "invalid-sigil", Error, "A sigil with a bad name or delimiter.", "a.ex" => "~sql(select 1)";
    INVALID_HEREDOC = "invalid-heredoc", Error, "Text on a heredoc's opening line, or only two quotes.",
        "a.ex" => "\"\"\"Title\n\"\"\"";
    MISSING_SPACE = "missing-space", Error, "A keyword's colon with no space after it.", "a.ex" => "[size:large]";
    UNCLOSED_STRING = "unclosed-string", Error, "A string, heredoc, charlist or sigil with no closing delimiter.",
        "a.ex" => "log(\"warming up)";
    UNCLOSED_INTERPOLATION = "unclosed-interpolation", Error, "A `#{` with no `}`.", "a.ex" => "\"hello #{name\"";
    UNCLOSED_BLOCK = "unclosed-block", Error, "A `do` or `fn` with no `end`.",
        "a.ex" => "def heat(t) do\n  if t > 1 do\n    :hot\nend";
    UNCLOSED_BRACKET = "unclosed-bracket", Error, "A parenthesis, bracket, brace or `<<` that is never closed.",
        "a.ex" => "sizes = [1, 2";
    STRAY_CLOSER = "stray-closer", Error, "An `end` or a closing bracket that closes nothing.", "a.ex" => "cool(kiln))";
    UNEXPECTED_TOKEN = "unexpected-token", Error, "Something that cannot stand where it does.", "a.ex" => "[1 2]";
    MISSING_EXPRESSION = "missing-expression", Error, "An operator, a comma or a key with nothing after it.",
        "a.ex" => "total = 1 +";
    SPACE_BEFORE_PARENTHESES = "space-before-parentheses", Error,
        "A space between a function's name and the parentheses around its arguments.", "a.ex" => "max (a, b)";
    AMBIGUOUS_CALL = "ambiguous-call", Error,
        "A call without parentheses whose commas could belong to what is around it.", "a.ex" => "[max a, b]";
    MISPLACED_KEYWORDS = "misplaced-keywords", Error, "A keyword list that is not last, or that is all of a tuple.",
        "a.ex" => "run(retries: 3, job)";
    MISPLACED_CLAUSE = "misplaced-clause", Error, "A `->` where no clause can start, or a `fn` without one.",
        "a.ex" => "fn x end";
    INVALID_RANGE_STEP = "invalid-range-step", Error, "A `//` that follows no range.", "a.ex" => "half = total // 2";
    INVALID_ATOM = "invalid-atom", Error, "A quoted atom or a charlist that is not valid UTF-8, or an atom that is too long.",
        "a.ex" => ":\"\\xFF\"";
    INVALID_ESCAPE = "invalid-escape", Error, "A `\\x` without hexadecimal digits, or a backslash at the end of the file.",
        "a.ex" => "\"\\xZ\"";
    INVALID_UNICODE_ESCAPE = "invalid-unicode-escape", Error, "A malformed `\\u`, a surrogate or a code point past 10FFFF.",
        "a.ex" => "\"\\uD800\"";
    LEGACY_ESCAPE = "legacy-escape", Warning, "The old forms `\\xH` and `\\x{H…}`, which Elixir 1.20 no longer takes.",
        "a.ex" => "\"\\x{1F600}\"";
    DEPRECATED_CHARLIST = "deprecated-charlist", Warning, "A charlist in single quotes.", "a.ex" => "name = 'kiln'";
    TOO_DEEP = "too-deep", Warning, "A statement nested too deeply to be analysed.", "a.ex" => "";
}

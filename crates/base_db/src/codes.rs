//! The diagnostic codes that belong to no one language.

syntax::codes! {
    UNREADABLE_FILE = "unreadable-file", Error, "A file that could not be read.", "a.ex" => "";
    INVALID_ENCODING = "invalid-encoding", Error, "A file in UTF-16, or with bytes that are not UTF-8.", "a.ex" => "";
    BINARY_FILE = "binary-file", Error, "A file that holds no text.", "a.ex" => "";
    FILE_TOO_LARGE = "file-too-large", Warning, "A file too large to be analysed.", "a.ex" => "";
    TOO_MANY_LAYERS = "too-many-layers", Warning, "Languages nested in each other too deeply to be analysed.", "a.ex" => "";
    TOO_MANY_DIAGNOSTICS = "too-many-diagnostics", Warning, "The place after which a file's diagnostics are left out.", "a.ex" => "";
    MISSPELLING = "misspelling", Hint, "A known misspelling in a string, a doc or a comment.", "a.ex" => "# Returns teh total.";
}

//! The diagnostics of templates.

syntax::codes! {
    UNCLOSED_ELEMENT = "unclosed-element", Error, "An element has no closing tag.", "a.html.heex" => "<p>text";
    MISMATCHED_TAG = "mismatched-tag", Error, "A closing tag has another name than the tag that it closes.", "a.html.heex" => "<b>text</i>";
    STRAY_CLOSING_TAG = "stray-closing-tag", Error, "A closing tag closes nothing.", "a.html.heex" => "text</p>";
    UNCLOSED_TAG = "unclosed-tag", Error, "A tag lacks its `>`.", "a.html.heex" => "<p class=\"wide\"";
    INVALID_TAG_NAME = "invalid-tag-name", Error, "A tag's name is missing, reserved or not allowed.", "a.html.heex" => "1 < 2";
    INVALID_ATTRIBUTE = "invalid-attribute", Error, "A tag holds something that is not an attribute.", "a.html.heex" => "<p \"wide\"></p>";
    INVALID_ATTRIBUTE_VALUE = "invalid-attribute-value", Error, "An attribute's value is neither in quotes nor in braces.", "a.html.heex" => "<p id=main></p>";
    UNCLOSED_ATTRIBUTE_VALUE = "unclosed-attribute-value", Error, "An attribute's value lacks its closing quote.", "a.html.heex" => "<p id=\"main></p>";
    UNCLOSED_EXPRESSION = "unclosed-expression", Error, "A `{` in a template has no `}`.", "a.html.heex" => "<p>{@name</p>";
    BRACE_IN_STRING = "brace-in-string", Error, "LiveView counts a brace that is inside an Elixir literal.", "a.html.heex" => "<p>{\"}\"}</p>";
    UNCLOSED_COMMENT = "unclosed-comment", Error, "A comment in a template never ends.", "a.html.heex" => "<!-- note";
    UNCLOSED_EEX_TAG = "unclosed-eex-tag", Error, "A `<%` has no `%>`.", "a.html.heex" => "<%= @name";
    UNCLOSED_EEX_BLOCK = "unclosed-eex-block", Error, "A block that spans EEx tags has no `<% end %>`.", "a.html.heex" => "<%= if @open do %>";
    STRAY_EEX_TAG = "stray-eex-tag", Error, "An EEx tag continues or ends a block, and none is open.", "a.html.heex" => "<% end %>";
    EEX_IN_TAG = "eex-in-tag", Error, "An EEx tag stands inside an HTML tag.", "a.html.heex" => "<a href=\"<%= @url %>\"></a>";
    MISPLACED_SLOT = "misplaced-slot", Error, "A slot is not a direct child of a component.", "a.html.heex" => "<div><:row /></div>";
    INVALID_SPECIAL_ATTRIBUTE = "invalid-special-attribute", Error, "An attribute that starts with `:` is unknown, repeated or out of place, or has the wrong kind of value.", "a.html.heex" => "<p :if=\"open\"></p>";
    INVALID_COMPONENT_NAME = "invalid-component-name", Error, "A tag that starts with a capital names a module, and no function in it.", "a.html.heex" => "<Card />";
    INVALID_PHX_ATTRIBUTE = "invalid-phx-attribute", Error, "A `phx-hook` or `phx-update` lacks its `id`, or `phx-update` has an unknown value.", "a.html.heex" => "<p phx-hook=\"Tip\"></p>";
    INVALID_MACRO_COMPONENT = "invalid-macro-component", Error, "A tag with `:type` holds code or components, or is a colocated script that LiveView refuses.", "a.html.heex" => "<pre :type={Markdown}>{@text}</pre>";
    INVALID_EEX_TAG = "invalid-eex-tag", Error, "LiveView refuses an EEx tag's marker, or how its code ends.", "a.html.heex" => "<%| @name %>";
    MISSING_DO = "missing-do", Error, "An EEx tag that should start a block has no `do`.", "a.html.heex" => "<%= for hen <- @hens %>{hen}<% end %>";
    DIRECTIVE_IN_TEMPLATE = "directive-in-template", Error, "HEEx allows no `alias`, `import` or `require`.", "a.html.heex" => "<% alias Farm.Hen %>{Hen.count()}";
    UNKNOWN_TAG = "unknown-tag", Warning, "HTML has no element of this name.", "a.html.heex" => "<dvi></dvi>";
    OBSOLETE_TAG = "obsolete-tag", Warning, "HTML has dropped this element.", "a.html.heex" => "<center></center>";
    REPEATED_ATTRIBUTE = "repeated-attribute", Warning, "An HTML tag has the same attribute twice.", "a.html.heex" => "<p id=\"a\" id=\"b\"></p>";
    MISMATCHED_SLOT = "mismatched-slot", Warning, "A slot is closed under another name, which LiveView lets pass.", "a.html.heex" => "<.list><:row></:col></.list>";
    TEMPLATE_TOO_DEEP = "template-too-deep", Warning, "Elements and blocks nest more than 1,000 deep.", "a.html.heex" => "";
}

/// Whether the code is a warning about HTML's own rules, which do not hold in SVG, MJML or other XML.
pub fn holds_only_in_html(code: &str) -> bool {
    [&UNKNOWN_TAG, &OBSOLETE_TAG, &REPEATED_ATTRIBUTE].iter().any(|html| html.name == code)
}

/// Whether LiveView's parser lets this error pass, and only its compiler objects.
///
/// A template with no other errors is well formed, so it can be formatted and edited by its tree.
pub fn is_left_to_the_compiler(code: &str) -> bool {
    let compiler_codes = [
        &INVALID_SPECIAL_ATTRIBUTE,
        &INVALID_COMPONENT_NAME,
        &INVALID_PHX_ATTRIBUTE,
        &INVALID_MACRO_COMPONENT,
        &INVALID_EEX_TAG,
        &DIRECTIVE_IN_TEMPLATE,
    ];
    compiler_codes.iter().any(|known| known.name == code)
}

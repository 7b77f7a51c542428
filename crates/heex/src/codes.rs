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
    UNKNOWN_TAG = "unknown-tag", Warning, "HTML has no element of this name.", "a.html.heex" => "<dvi></dvi>";
    OBSOLETE_TAG = "obsolete-tag", Warning, "HTML has dropped this element.", "a.html.heex" => "<center></center>";
    REPEATED_ATTRIBUTE = "repeated-attribute", Warning, "An HTML tag has the same attribute twice.", "a.html.heex" => "<p id=\"a\" id=\"b\"></p>";
    INVALID_SPECIAL_ATTRIBUTE = "invalid-special-attribute", Warning, "An attribute that starts with `:` is unknown, or has no expression.", "a.html.heex" => "<p :if=\"open\"></p>";
    MISMATCHED_SLOT = "mismatched-slot", Warning, "A slot is closed under another name, which LiveView lets pass.", "a.html.heex" => "<.list><:row></:col></.list>";
    TEMPLATE_TOO_DEEP = "template-too-deep", Warning, "Elements and blocks nest more than 1,000 deep.", "a.html.heex" => "";
}

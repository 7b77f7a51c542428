//! The rules of layout, at a width of 40 unless a test says otherwise.

use super::{check, check_unchanged, check_with, options, options_with};
use crate::elixir::Sigil;
use crate::options::InlineMatcher;
use crate::template::{format_file, format_sigil};

#[test]
fn a_block_element_takes_its_own_lines_and_an_inline_one_does_not() {
    check("<ul> <li>  <b>Glaze</b></li> </ul>", "<ul>\n  <li><b>Glaze</b></li>\n</ul>");
    check_unchanged("<p>\n  <b>Glaze</b>\n</p>");
    check("<b>\nGlaze</b>", "<b>\n  Glaze\n</b>");
}

#[test]
fn empty_lines_become_one_and_those_at_the_ends_go() {
    check("\n\n<p>\n\n a\n\n\n b\n\n</p>\n\n\n<hr>\n\n", "<p>\n  a\n\n  b\n</p>\n\n<hr />");
    assert_eq!(format_file(" \n\n", &options(40)).as_deref(), Ok(""));
}

#[test]
fn no_break_is_added_where_it_would_show_as_a_space() {
    check("(<div>  kiln  </div>).", "(<div>  kiln  </div>).");
    check("<b>  kiln  </b>", "<b> kiln </b>");
    check_unchanged("<div>a</div><div>b</div>");
    check_unchanged("<b>  a  </b>{@b}");
}

#[test]
fn attributes_share_a_line_or_take_one_each() {
    check("<p  id='a'   hidden></p>", "<p id=\"a\" hidden></p>");
    check("<p id=\"a\"\n hidden></p>", "<p\n  id=\"a\"\n  hidden\n>\n</p>");
    check(
        "<input name=\"temperature\" value=\"twelve hundred\">",
        "<input\n  name=\"temperature\"\n  value=\"twelve hundred\"\n/>",
    );
    check_unchanged("<p title='a \"b\"' { @rest }></p>");
}

#[test]
fn special_attributes_come_first() {
    check("<.a id=\"b\" :if={c} :for={d <- e} />", "<.a :for={d <- e} :if={c} id=\"b\" />");
}

#[test]
fn quoted_values_are_measured_in_bytes_and_text_in_graphemes() {
    let accents = "é".repeat(15);
    check(&format!("<br a=\"{accents}\" b>"), &format!("<br\n  a=\"{accents}\"\n  b\n/>"));
    check_unchanged(&format!("<p>{accents}{accents}</p>"));
}

#[test]
fn an_attributes_expression_is_laid_out_by_its_form() {
    check("<br a={\"b\"}>", "<br a=\"b\" />");
    check_unchanged("<br a={\"say \\\"b\\\"\"} />");
    check_unchanged("<br a={\"b#{ c }\"<>d} />");
    check(
        "<br a={[first_of_the_classes,second_of_the_classes]}>",
        "<br a={[\n  first_of_the_classes,\n  second_of_the_classes\n]} />",
    );
    check(
        "<br a={first_of_the_classes||second_of_them}>",
        "<br a={\n  first_of_the_classes || second_of_them\n} />",
    );
}

#[test]
fn an_eex_tag_that_prints_becomes_braces_if_its_own_are_balanced() {
    check("<%=f a,b%> <%a=1%>", "{f(a, b)} <% a = 1 %>");
    check_unchanged("<%= \"{\" %>");
    let keep = options_with(|template| template.migrate_eex_to_curly_interpolation = false);
    check_with(&keep, "<%=a+b%>", "<%= a + b %>");
}

#[test]
fn the_bodies_of_a_block_are_formatted_and_its_tags_are_not() {
    check("<%=if  a do%>b<%else%> <%=end%>", "<%= if  a do %>\n  b\n<% else %>\n<% end %>");
    check(
        "<%= case a do %><% 1 -> %>b<% _ -> %>c<% end %>",
        "<%= case a do %>\n  <% 1 -> %>\n    b\n  <% _ -> %>\n    c\n<% end %>",
    );
    check(
        "<%= with a <- b do %>c<% else %> <% _ -> %>d<% end %>",
        "<%= with a <- b do %>\n  c\n  <% else _ -> %>\n    d\n<% end %>",
    );
}

#[test]
fn some_elements_keep_their_content() {
    for tag in ["pre", "textarea", "p phx-no-format", "p contenteditable"] {
        let name = tag.split(' ').next().unwrap();
        check_unchanged(&format!("<{tag}> a\r\n\n\n {{ b }}<i  c='d'/></{name}>"));
    }
    check("<p contenteditable=\"false\"> a </p>", "<p contenteditable=\"false\">a</p>");
}

#[test]
fn scripts_and_styles_are_only_indented() {
    check(
        "<div><script>\n\n      if (a) {\n\t\t\t\tb(<%=c%>)\n\n\n      }\n</script></div>",
        "<div>\n  <script>\n    if (a) {\n    \tb(<%= c %>)\n\n    }\n  </script>\n</div>",
    );
    check("<style></style>", "<style>\n</style>");
}

#[test]
fn comments_keep_their_text() {
    check("<p>  <!-- a\n      b -->  </p>", "<p>\n  <!-- a\n      b -->\n</p>");
    check("<!--  <%=a%>  -->", "<!--  <%= a %>  -->");
    check_unchanged("<p><%!--  a  --%></p>");
    check_unchanged("<hr />\n\n<!-- a -->\n\n<hr />");
}

#[test]
fn the_options_choose_the_width_and_the_inline_components() {
    let narrow = options_with(|template| template.heex_line_length = Some(8));
    check_with(&narrow, "<p>glaze</p>", "<p>\n  glaze\n</p>");

    let text = "<p><.Badge>a</.Badge></p>";
    let block = "<p>\n  <.Badge>a</.Badge>\n</p>";
    let regex =
        |modifiers: &str| InlineMatcher::Regex { source: "^.badge$".into(), modifiers: modifiers.into() };
    for (matcher, expected) in
        [(InlineMatcher::Contains("adg".into()), text), (regex("i"), text), (regex(""), block)]
    {
        check_with(&options_with(|template| template.inline_matcher = vec![matcher]), text, expected);
    }
}

#[test]
fn only_a_heredoc_ends_in_a_line_break_and_noformat_is_left_alone() {
    let format = |delimiter, modifiers| {
        format_sigil(Sigil { content: " <br>\n", delimiter, modifiers }, &options(40)).unwrap()
    };
    assert_eq!(format("\"\"\"", ""), "<br />\n");
    assert_eq!(format("|", ""), "<br />");
    assert_eq!(format("\"\"\"", "noformat"), " <br>\n");
}

#[test]
fn what_only_the_compiler_objects_to_is_formatted() {
    check("<Card  :if=\"a\"/>", "<Card :if=\"a\" />");
    check("<.a  :type={B}/>", "<.a :type={B} />");
}

#[test]
fn a_template_in_an_expression_of_a_file_is_formatted_too() {
    check("{f ~H[<br>]}", "{f(~H[<br />])}");
}

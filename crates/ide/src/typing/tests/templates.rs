//! Keys and Enter in templates.

use super::{check, check_heex, check_in, check_plain, check_plain_heex};
use crate::FileKind::{Eex, HtmlEex};

#[test]
fn a_tag_gets_its_closing_tag() {
    check_heex(">", "<:row :let={r}$$", "<:row :let={r}>$$</:row>");
    check_heex(">", "<Ui.card\n  id=\"a\"\n$$", "<Ui.card\n  id=\"a\"\n>$$</Ui.card>");
    check_heex(">", "<b><b$$</b>", "<b><b>$$</b></b>");
    check_heex(">", "<p$$\n<p>a</p>", "<p>$$</p>\n<p>a</p>");
    check_heex(">", "<script$$\n<script>a</script>", "<script>$$</script>\n<script>a</script>");
    check_in(HtmlEex, ">", "<a id=\"<%= @id %>\"$$", "<a id=\"<%= @id %>\">$$</a>");
    check(">", "~H\"<p$$\"", "~H\"<p>$$</p>\"");
}

#[test]
fn other_angles_get_no_closing_tag() {
    for text in [
        "<p$$\n  a\n</p>",
        "<p$$</p>",
        "<.icon /$$",
        "<input$$",
        "<p id=\"a$$\"></p>",
        "<!-- <p$$ -->",
        "<p>{a |$$ b}</p>",
        "<p>a $$</p>",
        "<script>a <b$$ c</script>",
    ] {
        check_plain_heex(">", text);
    }
    check_plain(Eex, ">", "<p$$");
    check_plain(HtmlEex, ">", "<p$$\n  a\n</p>");
}

#[test]
fn a_closing_tag_completes_itself() {
    check_heex("/", "<ul>\n  <li><b>a</b><br><$$\n</ul>", "<ul>\n  <li><b>a</b><br></li>$$\n</ul>");
    check_heex("/", "<.form><$$>", "<.form></.form>$$");
    check_heex("/", "<style>a {}<$$", "<style>a {}</style>$$");
    check_in(HtmlEex, "/", "<p>a<$$", "<p>a</p>$$");
    check_plain_heex("/", "<p>a</p><$$");
    check_plain_heex("/", "<p>a<$$p>");
}

#[test]
fn delimiters_close() {
    check_heex("{", "<p class=$$>{@a}</p>", "<p class={$$}>{@a}</p>");
    check_heex("{", "<p $$></p>", "<p {$$}></p>");
    check_heex("%", "<$$\n<%= @a %>", "<%$$ %>\n<%= @a %>");
    check_in(Eex, "%", "a <$$", "a <%$$ %>");
}

#[test]
fn delimiters_that_are_text_or_closed_stay_as_they_are() {
    for text in [
        "<p>$$}</p>",
        "<p>$$@a}</p>",
        "<style>a $$</style>",
        "<p id=\"$$\"></p>",
        "<!-- $$ -->",
        "<p phx-no-curly-interpolation>$$</p>",
    ] {
        check_plain_heex("{", text);
    }
    check_plain(HtmlEex, "{", "<p>$$</p>");
    check_plain_heex("%", "<$$= @a %>");
    check_plain_heex("%", "<p>100$$</p>");
}

#[test]
fn quotes_close_in_code_and_values() {
    check_heex("\"", "<a href=$$ id=\"a\"></a>", "<a href=\"$$\" id=\"a\"></a>");
    check_heex("'", "<a href=$$></a>", "<a href='$$'></a>");
    check_heex("\"", "<a href={~p$$}></a>", "<a href={~p\"$$\"}></a>");
    check_heex("\"", "<%= f($$, \"b\") %>", "<%= f(\"$$\", \"b\") %>");
    check_in(HtmlEex, "\"", "<a href=$$>", "<a href=\"$$\">");
}

#[test]
fn other_quotes_stay_single() {
    check_plain_heex("'", "<p title=\"it$$\">a</p>");
    check_plain_heex("'", "<p>{\"it$$\"}</p>");
    check_plain_heex("\"", "<a href=$$\"></a>");
    check_plain_heex("\"", "<p>{f(\"a$$)}</p>");
    check_plain_heex("\"", "<p>{f($$\")}</p>");
}

#[test]
fn typing_every_closer_doubles_none() {
    for text in [
        r##"<a href="/a?b=" id={"#{f(%{a: "b"})}"}>{@a}</a>"##,
        "<%= f(%{a: 1}) %><%!-- note --%>",
        "<p\n  id={\n    @id\n  }\n  class={[\n    \"a\"\n  ]}\n>\n  <.icon\n    name=\"x\"\n  />\n</p>",
    ] {
        let keys = text.lines().map(str::trim_start).collect::<Vec<_>>().join("\n");
        check_heex(&keys, "$$", &format!("{text}$$"));
        check_heex(&keys.replace("</a>", "</").replace("</p>", "</"), "$$", &format!("{text}$$"));
    }
}

#[test]
fn backspace_removes_an_empty_pair() {
    check_heex("\u{8}", "<p>{$$}</p>", "<p>$$</p>");
    check_heex("\u{8}", "<p id=\"$$\"></p>", "<p id=$$></p>");
    check_heex("\u{8}", "<p>{f(\"$$\")}</p>", "<p>{f($$)}</p>");
    check_heex("\u{8}", "<p><%$$ %></p>", "<p><$$</p>");
    check_heex("\u{8}", "<p>($$)</p>", "<p>$$)</p>");
}

#[test]
fn a_block_gets_the_end_that_it_lacks() {
    check_heex(
        "\n",
        "<%= if @a do %>\n  <%= if @b do %>$$\n<% end %>",
        "<%= if @a do %>\n  <%= if @b do %>\n    $$\n  <% end %>\n<% end %>",
    );
    check_in(Eex, "\n", "<%= form(@a, fn f -> %>$$", "<%= form(@a, fn f -> %>\n  $$\n<% end) %>");
    check_heex("\n", "<p>{map(@a, fn a ->$$)}</p>", "<p>{map(@a, fn a ->\n  $$\nend)}</p>");
}

#[test]
fn other_tags_get_no_end() {
    check_heex("\n", "<%= if @a do %>$$\n<% end %>", "<%= if @a do %>\n  $$\n<% end %>");
    check_heex("\n", "<%= if @a do %>$$<% end %>", "<%= if @a do %>\n  $$\n<% end %>");
    check_heex("\n", "<%= if @a, do: 1 %>$$", "<%= if @a, do: 1 %>\n$$");
    check_heex("\n", "<p>to do$$\n</p>", "<p>to do\n  $$\n</p>");
}

#[test]
fn enter_follows_the_tags() {
    check_heex("\n", "<p>\n  <br>$$\n</p>", "<p>\n  <br>\n  $$\n</p>");
    check_heex("\n", "<p\n  id=\"a\"$$></p>", "<p\n  id=\"a\"\n$$></p>");
    check_heex("\n", "<p>\n  {f(\n    a\n  )}$$\n</p>", "<p>\n  {f(\n    a\n  )}\n  $$\n</p>");
    check_heex("\n", "<pre>$$</pre>", "<pre>\n$$</pre>");
    check_heex("\n", "<style>\n  a {$$}\n</style>", "<style>\n  a {\n    $$\n  }\n</style>");
}

#[test]
fn the_line_just_ended_moves() {
    check_heex(
        "\n",
        "<%= if @a do %>\n  a\n  <% else %>$$\n<% end %>",
        "<%= if @a do %>\n  a\n<% else %>\n  $$\n<% end %>",
    );
    check_heex(
        "\n",
        "<%= case @a do %>\n  <% 1 -> %>\n    a\n    <% 2 -> %>$$\n<% end %>",
        "<%= case @a do %>\n  <% 1 -> %>\n    a\n  <% 2 -> %>\n    $$\n<% end %>",
    );
    check_heex("\n", "<p>\n  a\n  </p>$$", "<p>\n  a\n</p>\n$$");
}

//! An EEx block that starts with `<%`, so that nothing in it is rendered.

use syntax::TextEdit;

use super::finding::{Finding, ItemCheck};

syntax::codes! {
    DROPPED_OUTPUT = "dropped-output", Warning, "A block that starts with `<%` and not `<%=`, so that its content is never shown.",
        "a.heex" => "<% if @open do %>\n  Come in.\n<% end %>";
}

pub(super) fn check(check: &mut ItemCheck<'_>) {
    for opener in &check.body.constructs.silent_blocks {
        let found = DROPPED_OUTPUT
            .at(*opener, "the content of this block is dropped; start it with `<%=` to show it");
        let found = found.with_fix("Change to `<%=`", vec![TextEdit::insert(opener.end(), "=")]);
        check.findings.push(Finding::new(found));
    }
}

#[cfg(test)]
mod tests {
    use super::DROPPED_OUTPUT;
    use crate::checks::testing::{check, check_fix, check_quiet};

    #[test]
    fn a_block_without_a_mark_drops_its_output() {
        check(
            &DROPPED_OUTPUT,
            "--- lib/a.txt.eex\n<%= if @a do %>[|<%|] for b <- @b do %><%= b %><% end %><% end %>",
        );
        check(
            &DROPPED_OUTPUT,
            "use Phoenix.Component\ndef f(assigns), do: ~H\"[|<%|] if @a do %>a<% end %>\"",
        );
    }

    #[test]
    fn a_binding_keeps_it() {
        check_quiet("--- lib/a.txt.eex\n<% a = if @a do %>a<% else %>b<% end %><% IO.puts(a) %>");
    }

    #[test]
    fn the_fix_adds_the_mark() {
        check_fix(
            "Change to `<%=`",
            "--- a.heex\n<% if @a do %>a<% end %>",
            "--- a.heex\n<%= if @a do %>a<% end %>",
        );
    }
}

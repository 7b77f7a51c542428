//! Turns the docs of OTP 23 to 26, which are trees of HTML, into Markdown.

use crate::term::Term;

/// What lies deeper is left out. Rendering recurses on the thread's own stack, and copies the text at each level.
const MAX_DEPTH: usize = 24;

pub(crate) fn to_markdown(nodes: Term<'_>) -> String {
    render(nodes, Place { depth: 0, is_code: false }).trim().to_owned()
}

#[derive(Clone, Copy)]
struct Place {
    depth: usize,
    /// It lies in `code` or `pre`, where nothing is marked up.
    is_code: bool,
}

fn render(nodes: Term<'_>, place: Place) -> String {
    let mut out = String::new();
    if place.depth > MAX_DEPTH {
        return out;
    }
    for node in nodes.list() {
        match (node.binary(), node.tuple()) {
            (Some(text), _) if place.is_code => out.push_str(text),
            (Some(text), _) => push_escaped(&mut out, text),
            (None, Some([tag, attributes, children])) => {
                // Such a list only refers to the specs, which are shown apart.
                if attributes.get("class").and_then(Term::binary) != Some("types") {
                    push_element(&mut out, tag.atom().unwrap_or_default(), children, place);
                }
            }
            (None, None) => {}
        }
    }
    out
}

fn push_escaped(out: &mut String, text: &str) {
    for char in text.chars() {
        if matches!(char, '\\' | '*' | '_' | '`' | '<' | '[') {
            out.push('\\');
        }
        out.push(char);
    }
}

fn push_element(out: &mut String, tag: &str, children: Term<'_>, place: Place) {
    let is_code = place.is_code || matches!(tag, "code" | "pre");
    let inner = render(children, Place { depth: place.depth + 1, is_code });
    match tag {
        _ if place.is_code => out.push_str(&inner),
        "code" if inner.contains('`') => out.push_str(&format!("`` {inner} ``")),
        "code" => out.push_str(&format!("`{inner}`")),
        "em" | "i" => out.push_str(&format!("*{inner}*")),
        "strong" | "b" => out.push_str(&format!("**{inner}**")),
        "br" => out.push_str("  \n"),
        "pre" => push_block(out, &format!("```erlang\n{}\n```", inner.trim_matches('\n'))),
        "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => push_block(out, &format!("### {}", inner.trim())),
        "li" | "dt" => push_block(out, &format!("- {}", inner.trim().replace('\n', "\n  "))),
        "dd" => push_block(out, &format!("  {}", inner.trim().replace('\n', "\n  "))),
        "p" | "div" | "ul" | "ol" | "dl" => push_block(out, inner.trim()),
        _ => out.push_str(&inner),
    }
}

fn push_block(out: &mut String, block: &str) {
    out.truncate(out.trim_end().len());
    out.push_str("\n\n");
    out.push_str(block);
    out.push_str("\n\n");
}

#[cfg(test)]
mod tests {
    use super::{MAX_DEPTH, Term, to_markdown};

    #[test]
    fn text_inside_too_many_elements_is_left_out() {
        let rendered = |depth| {
            // These are the bytes of `[{a, [], …}]` around `[<<"x">>]`.
            let (element, text) = (b"l\0\0\0\x01h\x03w\x01aj", b"l\0\0\0\x01m\0\0\0\x01xj");
            to_markdown(Term::new(&[element.repeat(depth), text.to_vec(), b"j".repeat(depth)].concat()))
        };
        assert_eq!([MAX_DEPTH, MAX_DEPTH + 1].map(rendered), ["x", ""]);
    }
}

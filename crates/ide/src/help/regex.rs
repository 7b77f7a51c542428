//! Says what a construct of a regex means. It goes by the names of the kinds in the regex's public tree.

use hir::documentation::code_span;
use layers::Levels;
use rowan::{GreenNodeData, NodeOrToken};
use syntax::{Language, NamedTree, RegexOptions, Syntax, TextRange, TextSize};

use super::{Hover, escapes};

/// A node or a token of the regex.
#[derive(Clone, Copy)]
struct Part<'a> {
    kind: &'static str,
    range: TextRange,
    text: &'a str,
}

pub(super) fn hover(levels: Levels<'_, '_>) -> Option<Hover> {
    let level = levels.innermost();
    let Language::Regex(options) = level.embed?.1.language() else { return None };
    let syntax = level.layer.tree().syntax()?;
    let path = path_to(&syntax.tree(), level.text, level.offset);
    let [.., parent, token] = path[..] else { return None };
    let is_in_class = path.iter().any(|part| part.kind == "class");
    let before = &level.text[..token.range.start().into()];
    let is_quoted = before.rfind("\\Q") > before.rfind("\\E");
    let (about, meaning) = match (parent.kind, token.kind) {
        ("escape", _) => (parent, escape(syntax, parent)?),
        ("comment-group", _) | (_, "comment") => return None,
        (_, "escape-sequence") => (token, escape(syntax, token)?),
        (_, "count") => (token, quantifier(token.text)?),
        ("group", "opener" | "closer" | "group-text" | "capture-name") => {
            (parent, group(parent.text, options)?)
        }
        ("class", "opener" | "closer" | "class-text") => class(parent, token),
        _ if is_in_class || is_quoted => return None,
        _ => (token, symbol(token.text)?.to_owned()),
    };
    let markdown = format!("{}: {meaning}", code_span(about.text));
    Some(Hover { range: levels.range_in_file(about.range), markdown })
}

fn path_to<'a>(tree: &NamedTree, text: &'a str, offset: TextSize) -> Vec<Part<'a>> {
    let mut path = Vec::new();
    let mut inside: Option<(&GreenNodeData, TextSize)> = Some((&tree.root, 0.into()));
    while let Some((node, mut start)) = inside.take() {
        for child in node.children() {
            let range = TextRange::at(start, child.text_len());
            if range.contains(offset) {
                path.push(Part {
                    kind: tree.kind_names[usize::from(child.kind().0)],
                    range,
                    text: &text[range],
                });
                if let NodeOrToken::Node(child) = child {
                    inside = Some((child, start));
                }
                break;
            }
            start = range.end();
        }
    }
    // A token at the top has the root for its parent.
    path.insert(0, Part { kind: "root", range: TextRange::up_to(TextSize::of(text)), text });
    path
}

fn symbol(text: &str) -> Option<&'static str> {
    Some(match text {
        "." => "Any character but a line break, or with the option `s` any character",
        "^" => "The start of the subject, or with the option `m` of any line",
        "$" => {
            "The end of the subject or before its final line break, or with the option `m` the end of any line"
        }
        "|" => "What stands before it, or else what stands after it",
        _ => return None,
    })
}

fn escape(syntax: &dyn Syntax, escape: Part<'_>) -> Option<String> {
    let mut chars = escape.text.strip_prefix('\\')?.chars();
    let (letter, rest) = (chars.next()?, chars.as_str());
    let argument = rest.trim_matches(['{', '}', '<', '>', '\'']);
    // The offers of completion say what the escapes and the properties mean.
    let offered = |skipped: usize, label: &str| {
        let offers = syntax.completions(escape.range.start() + TextSize::new(skipped as u32));
        offers.into_iter().find(|offer| offer.label == label).map(|offer| offer.description)
    };
    let by_code =
        |radix| Some(escapes::describe(char::from_u32(u32::from_str_radix(argument, radix).ok()?)?));
    match letter {
        'x' => by_code(16),
        'o' => by_code(8),
        'p' | 'P' => {
            let name = argument.trim_start_matches('^');
            let is_negated = (letter == 'P') != argument.starts_with('^');
            let with = if is_negated { "without" } else { "with" };
            let described = offered(escape.text.rfind(name)?, name).map(|it| format!(" ({it})"));
            Some(format!(
                "A character {with} the property {}{}",
                code_span(name),
                described.unwrap_or_default()
            ))
        }
        'g' if rest.starts_with(['<', '\'']) => {
            Some(format!("The pattern of group {}, again", code_span(argument)))
        }
        'k' | 'g' => Some(format!("The text that capture {} matched, again", code_span(argument))),
        _ if !letter.is_ascii_alphanumeric() => {
            Some(format!("The character {} itself", code_span(&letter.to_string())))
        }
        // Several digits, or one in a class, may be a character's octal code.
        '1'..='9' if rest.is_empty() && offered(1, "\\A").is_some() => {
            Some(format!("The text that capture {letter} matched, again"))
        }
        _ => offered(1, escape.text),
    }
}

fn quantifier(text: &str) -> Option<String> {
    let (count, manner) = text.split_at_checked(text.find('}').map_or(1, |closer| closer + 1))?;
    let bounds = count.trim_matches(['{', '}']);
    let times = match bounds.split_once(',').map(|(least, most)| (least.trim(), most.trim())) {
        None if count == "*" => "Any number of times".to_owned(),
        None if count == "+" => "Once or more".to_owned(),
        None if count == "?" => "Once or not at all".to_owned(),
        None => return Some(format!("Exactly {} times", bounds.trim())),
        Some((least, "")) => format!("At least {least} times"),
        Some(("", most)) => format!("At most {most} times"),
        Some((least, most)) => format!("From {least} to {most} times"),
    };
    Some(match manner {
        "?" => format!("{times}, as few as possible (with the option `U`, as many)"),
        "+" => format!("{times}, giving nothing back"),
        _ => times,
    })
}

fn class<'a>(class: Part<'a>, token: Part<'a>) -> (Part<'a>, String) {
    match token.text.strip_prefix("[:").and_then(|rest| rest.strip_suffix(":]")) {
        Some(name) => {
            let place = if name.starts_with('^') { "outside" } else { "in" };
            (
                token,
                format!("A character {place} the POSIX class {}", code_span(name.trim_start_matches('^'))),
            )
        }
        None if class.text.starts_with("[^") => (class, "Any one character but these".to_owned()),
        None => (class, "One of these characters".to_owned()),
    }
}

/// What follows `(?`, and what such a group is. Of two starts that both fit, the longer stands first.
const GROUPS: &[(&str, &str)] = &[
    (":", "A group that captures nothing"),
    ("=", "Matches where this follows, without taking it"),
    ("!", "Matches where this does not follow"),
    ("<=", "Matches where this comes before, without taking it"),
    ("<!", "Matches where this does not come before"),
    (">", "A group that gives nothing back once it has matched"),
    ("|", "A group whose alternatives number their captures alike"),
    ("(", "Matches the first alternative if the condition holds, and else the second"),
    ("R)", "The whole pattern, again"),
    ("0)", "The whole pattern, again"),
    ("&", "The pattern of the named group, again"),
    ("P>", "The pattern of the named group, again"),
    ("P=", "The text that the named capture matched, again"),
];

fn group(text: &str, options: RegexOptions) -> Option<String> {
    let Some(rest) = text.strip_prefix("(?") else {
        let is_verb = text.starts_with("(*");
        let meaning = if options.no_auto_capture { GROUPS[0].1 } else { "A group that captures its text" };
        return (!is_verb).then(|| meaning.to_owned());
    };
    if let Some((_, meaning)) = GROUPS.iter().find(|(start, _)| rest.starts_with(start)) {
        return Some((*meaning).to_owned());
    }
    if let Some(named) = rest.trim_start_matches('P').strip_prefix(['<', '\'']) {
        let (name, _) = named.split_once(['>', '\'']).filter(|_| !named.starts_with('*'))?;
        return Some(format!("A group that captures its text as {}", code_span(name)));
    }
    let (inside, after) = rest.split_at(rest.find([':', ')'])?);
    if inside.parse::<i32>().is_ok() {
        return Some(format!("The pattern of group {inside}, again"));
    }
    let extent = if after.starts_with(':') { "inside this group" } else { "from here on" };
    let (on, off) = inside.split_once('-').unwrap_or((inside, ""));
    let changes = on.chars().map(|it| (it, "on")).chain(off.chars().map(|it| (it, "off")));
    let changes = changes.map(|(letter, state)| Some(format!("{} {state}", option_name(letter)?)));
    Some(format!("Turns {}, {extent}", changes.collect::<Option<Vec<_>>>()?.join(" and ")))
}

fn option_name(letter: char) -> Option<&'static str> {
    Some(match letter {
        'i' => "`caseless`",
        'm' => "`multiline`",
        's' => "`dotall`",
        'x' => "`extended`",
        'n' => "`no_auto_capture`",
        'J' => "`dupnames`",
        'U' => "`ungreedy`",
        _ => return None,
    })
}

//! Reads the marks that give a parameter or a struct's field a language.

use smol_str::SmolStr;
use syntax::ast::{Binary, Head};
use syntax::{Element, SyntaxKind};

use crate::string_flow::Slot;

/// The name of a parameter or a field, and its language.
pub(super) type Marks = Vec<(SmolStr, SmolStr)>;

/// What follows the `=` of a comment such as `# lang=regex,x`. `text` starts with the `#`, and may go on past its line.
#[inline]
pub fn language_comment(text: &str) -> Option<&str> {
    let text = text.strip_prefix('#')?.trim_start_matches([' ', '\t']);
    let starts_with =
        |word: &&str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let word = ["language", "lang"].into_iter().find(starts_with)?;
    let language = text[word.len()..].trim_start_matches([' ', '\t']).strip_prefix('=')?;
    language.split(['\r', '\n']).next()
}

/// The value of `string_syntax:`, such as `[pattern: :regex, body: {:json, [:lenient]}]`.
pub(super) fn read_marks(list: Element<'_>) -> Marks {
    let word = |part: Element<'_>| match part.kind() {
        SyntaxKind::ATOM | SyntaxKind::QUOTED_ATOM => Some(part.name()?.into_owned()),
        SyntaxKind::STRING => Some(part.literal()?.chars()?.text().to_owned()),
        _ => None,
    };
    let mark = |(name, language): (Element<'_>, Option<Element<'_>>)| {
        let words: Vec<_> = language?.descendants().filter_map(word).collect();
        Some((name.name()?.into(), words.join(",").into()))
    };
    list.pairs().filter_map(mark).collect()
}

/// The slots of the parameters that `marks` names or a comment stands before, with their languages.
pub(super) fn marked_parameters(head: Head<'_>, marks: &Marks) -> Vec<(Slot, SmolStr)> {
    let mut found = Vec::new();
    if marks.is_empty() && !head.children().any(|child| child.kind() == SyntaxKind::COMMENT) {
        return found;
    }
    let (mut position, mut commented) = (0, None);
    for child in head.children() {
        if child.kind() == SyntaxKind::COMMENT {
            commented = language_comment(child.text()).map(SmolStr::new).or(commented);
        } else if child.is_expression() && child != head.name {
            let names = parameter_names(child);
            let marked = marks.iter().find(|(name, _)| names.contains(&name.as_str()));
            if let Some(language) = commented.take().or(marked.map(|(_, language)| language.clone())) {
                found.extend(slots(head, position).into_iter().map(|slot| (slot, language.clone())));
            }
            position += 1;
        }
    }
    found
}

/// Where the parameter stands at each arity. A call that leaves out arguments leaves out the last that have a default.
fn slots(head: Head<'_>, parameter: usize) -> Vec<Slot> {
    let has_default: Vec<_> = head.parameters().map(|it| Binary::of(it, "\\\\").is_some()).collect();
    let (mut arity, mut position) = (has_default.len() as u32, parameter as u32);
    let mut slots = vec![Slot::Parameter { arity, position }];
    let optional = (0..has_default.len()).rev().filter(|index| has_default[*index]);
    for left_out in optional.take_while(|index| *index != parameter) {
        arity -= 1;
        position -= u32::from(left_out < parameter);
        slots.push(Slot::Parameter { arity, position });
    }
    slots
}

/// `name`, `name \\ default`, or either side of a match.
fn parameter_names(parameter: Element<'_>) -> Vec<&str> {
    let pattern = Binary::of(parameter, "\\\\").and_then(|it| it.left).unwrap_or(parameter);
    match Binary::of(pattern, "=") {
        Some(sides) => sides.left.into_iter().chain(sides.right).map(Element::text).collect(),
        None => vec![pattern.text()],
    }
}

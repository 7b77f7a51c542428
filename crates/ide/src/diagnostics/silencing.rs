//! The comments that silence diagnostics: `elixir-analyzer: ignore CODE` and `elixir-analyzer: ignore-file CODE`.

use layers::Levels;
use syntax::{Element, SyntaxKind};

use super::registry;
use crate::analysis::Document;
use crate::{Diagnostic, HighlightKind, TextEdit, TextRange, TextSize, highlight};

syntax::codes! {
    BAD_IGNORE_COMMENT = "bad-ignore-comment", Warning, "A comment that is meant to silence a diagnostic, but names no code that exists.",
        "a.ex" => "# elixir-analyzer: ignore unused-varaible\nx = 1";
}

/// What starts a comment that is meant for this program.
const TOOL_MARK: &str = "elixir-analyzer:";

/// Removes what the comments of the file silence, and adds what is wrong with those comments.
pub(super) fn apply(document: Document<'_>, all: &mut Vec<Diagnostic>) {
    let text = document.source.analysed_text();
    let mut silenced = Vec::new();
    for start in document.source.places_of(TOOL_MARK) {
        let mark = TextRange::at(TextSize::new(start as u32), TextSize::of(TOOL_MARK));
        let rest = text[mark.end().into()..].lines().next().unwrap_or_default();
        let mut words = words(rest, mark.end());
        let Some((verb @ ("ignore" | "ignore-file"), verb_range)) = words.next() else { continue };
        if !starts_comment(document, mark) {
            continue;
        }
        let reach = match verb {
            "ignore" => statement_of_comment(document, mark),
            _ => Some(TextRange::up_to(TextSize::of(text))),
        };
        let codes: Vec<_> = words.collect();
        if codes.is_empty() {
            all.push(
                BAD_IGNORE_COMMENT
                    .at(verb_range, format!("name a code after it, as in `{verb} unused-variable`")),
            );
        }
        for (code, range) in codes {
            match registry().any(|known| known.name == code) {
                true => silenced.extend(reach.map(|reach| (code, reach))),
                false => all.push(unknown_code(code, range)),
            }
        }
    }
    all.retain(|found| {
        !silenced
            .iter()
            .any(|(code, reach)| *code == found.code && reach.contains_inclusive(found.range.start()))
    });
}

/// The words of a comment up to its reason, which starts with `--`, or up to its closer.
fn words(line: &str, start: TextSize) -> impl Iterator<Item = (&str, TextRange)> {
    let is_word = |word: &str| word.starts_with(char::is_alphabetic);
    let mut offset = start;
    let placed = line.split([' ', '\t', ',']).map(move |word| {
        let range = TextRange::at(offset, TextSize::of(word));
        offset = range.end() + TextSize::new(1);
        (word, range)
    });
    placed.filter(|(word, _)| !word.is_empty()).take_while(move |(word, _)| is_word(word))
}

fn starts_comment(document: Document<'_>, mark: TextRange) -> bool {
    let before = document.text()[..mark.start().into()].trim_end_matches([' ', '\t']);
    let colours = || highlight::highlight(document.layer(), mark);
    ["#", "<%!--", "<!--"].iter().any(|opener| before.ends_with(opener))
        && colours().first().is_some_and(|first| first.kind == HighlightKind::Comment)
}

/// What a comment is about: the code on its own line, or else what starts on the next line that has code.
fn statement_of_comment(document: Document<'_>, mark: TextRange) -> Option<TextRange> {
    let source = document.source;
    let is_comment = |line: &str| ["#", "<%!--", "<%#", "<!--"].iter().any(|opener| line.starts_with(opener));
    let lines = (source.line_at(mark.start())..).map_while(|line| source.line_range(line));
    let (line, code) = lines
        .map(|range| (range, document.text()[range].trim_start()))
        .find(|(_, code)| !code.is_empty() && !is_comment(code))?;
    let start = line.end() - TextSize::of(code);
    let levels = document.layer().levels_at_byte(source.analysed_text(), start);
    let starting_there = |levels: Levels<'_, '_>| {
        let level = levels.innermost();
        let range = match (level.elixir(), level.template()) {
            (Some(root), _) => largest_expression_at(root, level.offset),
            (_, Some(template)) => {
                let token = template.root().token_at_offset(level.offset).right_biased()?;
                // The comment is about the opening tag, and not about all that the element holds.
                Some(token.parent()?.text_range())
                    .filter(|range| range.start() == level.offset && range.end() > token.text_range().end())
                    .filter(|_| token.kind() != heex::SyntaxKind::Text)
            }
            _ => None,
        };
        range.map(|range| levels.range_in_file(range))
    };
    Some(Levels(&levels).outward().find_map(starting_there).map_or(line, |statement| statement.cover(line)))
}

fn largest_expression_at(root: Element<'_>, offset: TextSize) -> Option<TextRange> {
    let is_list_of_statements = |it: &Element<'_>| {
        matches!(it.kind(), SyntaxKind::SOURCE_FILE | SyntaxKind::ITEM | SyntaxKind::GROUP)
    };
    let mut path = root.path_to(offset).into_iter().filter(|it| !is_list_of_statements(it));
    path.find(|it| it.range().start() == offset && it.is_expression()).map(Element::range)
}

fn unknown_code(code: &str, range: TextRange) -> Diagnostic {
    let nearest = registry()
        .map(|known| known.name)
        .min_by_key(|known| strsim::osa_distance(code, known))
        .unwrap_or_default();
    let found = BAD_IGNORE_COMMENT
        .at(range, format!("no diagnostic has the code `{code}`; the nearest is `{nearest}`"));
    found.with_fix(format!("Change to `{nearest}`"), vec![TextEdit::replace(range, nearest)])
}

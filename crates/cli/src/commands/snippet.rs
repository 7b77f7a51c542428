//! Draws a diagnostic over the source lines that it is about.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use ide::{Diagnostic, Severity, TextRange, TextSize};

use crate::batch::Task;
use crate::positions::{Positions, byte_order_mark};
use crate::terminal::{self, put};

/// Drawing takes time in proportion to the lines that a snippet spans, so longer ones are cut.
const MAX_EXCERPT: u32 = 32 << 10;

pub(super) fn write(
    out: &mut Vec<u8>,
    renderer: &Renderer,
    task: &Task<'_>,
    positions: &mut Positions<'_>,
    diagnostic: &Diagnostic,
) {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        _ => Level::HELP.with_name("hint"),
    };
    let path = terminal::inline(&task.file.name);
    let title = level.primary_title(terminal::block(&diagnostic.message)).id(diagnostic.code);
    let mut group = Group::with_title(title);

    let (line, column) = positions.for_people(diagnostic.range.start());
    let mut lines_of =
        |range: TextRange| range.cover(positions.line(range.start()).1).cover(positions.line(range.end()).1);
    let fits = |excerpt: &TextRange| u32::from(excerpt.len()) <= MAX_EXCERPT;
    let first_line = lines_of(TextRange::empty(diagnostic.range.start()));
    let excerpt = [lines_of(diagnostic.range), first_line].into_iter().find(fits);
    let mut far = Vec::new();
    if let Some(mut excerpt) = excerpt.filter(|_| !task.source.text().is_empty()) {
        let mut near = Vec::new();
        for related in &diagnostic.related {
            match Some(excerpt.cover(lines_of(related.range))).filter(fits) {
                Some(wider) => {
                    excerpt = wider;
                    near.push(related);
                }
                None => far.push(related),
            }
        }
        // A byte order mark takes no column.
        let start = excerpt.start().max(TextSize::of(byte_order_mark(task.source)));
        let excerpt = TextRange::new(start, excerpt.end().max(start));
        let inside = |offset: TextSize| usize::from(offset.clamp(start, excerpt.end()) - start);
        let span = |range: TextRange| inside(range.start())..inside(range.end());
        let labels = near
            .into_iter()
            .map(|it| AnnotationKind::Context.span(span(it.range)).label(terminal::inline(&it.message)));
        // The renderer disarms the other control characters. This stand-in is as long as these are.
        let text = task.source.text()[excerpt].replace(|it| matches!(it, '\u{80}'..='\u{9f}'), "¿");
        let snippet = Snippet::source(text + "\n")
            .path(path.clone())
            .line_start(task.source.line_at(excerpt.start()) as usize + 1)
            .annotation(AnnotationKind::Primary.span(span(diagnostic.range)))
            .annotations(labels);
        group = group.element(snippet);
    } else {
        far.extend(&diagnostic.related);
        group = group.element(Origin::path(path.clone()).line(line as usize).char_column(column as usize));
    }

    for related in far {
        let (line, column) = positions.for_people(related.range.start());
        let note = format!("{path}:{line}:{column}: {}", terminal::inline(&related.message));
        group = group.element(Level::NOTE.message(note));
    }
    let fixes = diagnostic.fixes.iter().map(|fix| Level::HELP.message(terminal::inline(&fix.title)));
    put!(out, "{}\n\n", renderer.render(&[group.elements(fixes)]));
}

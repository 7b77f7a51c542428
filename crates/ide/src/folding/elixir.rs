//! What could fold in Elixir code: statements, blocks, clauses, brackets, literals, comments and directives.

use hir_def::forms::Form;
use syntax::Element;
use syntax::SyntaxKind::*;
use syntax::ast::Call;

use super::{Candidate, FoldKind, Shape};
use crate::{TextRange, TextSize};

/// `root` is the tree of `text`.
pub(super) fn candidates(root: Element<'_>, text: &str) -> Vec<Candidate> {
    let mut collector = Collector { text, found: Vec::new() };
    for element in root.descendants() {
        collector.visit(element);
    }
    collector.comments(root);
    collector.found
}

struct Collector<'a> {
    text: &'a str,
    found: Vec<Candidate>,
}

impl Collector<'_> {
    fn visit(&mut self, element: Element<'_>) {
        match element.kind() {
            SOURCE_FILE => self.statements(element),
            CALL => self.block_head(element),
            DO_BLOCK => {
                self.sections(element);
                self.statements(element);
            }
            CLAUSE => self.clause(element),
            PARENS => {
                self.brackets(element);
                self.statements(element);
            }
            LAMBDA | LIST | TUPLE | BITSTRING | MAP | ARGS => self.brackets(element),
            kind if kind.is_literal() => self.delimited(element.range(), element.child(STRING_END)),
            _ => {}
        }
    }

    fn code(&mut self, range: TextRange, shape: Shape) {
        self.found.push(Candidate { range, kind: FoldKind::Code, shape });
    }

    /// Each statement of a body, and its runs of directives.
    fn statements(&mut self, body: Element<'_>) {
        let is_statement = |element: &Element<'_>| !matches!(element.kind(), CLAUSE | ARGS);
        let statements: Vec<Element<'_>> = body.expressions().filter(is_statement).collect();
        for statement in &statements {
            self.code(statement.range(), Shape::Open);
        }
        for run in statements.split(|statement| !is_directive(*statement)) {
            if let [first, .., last] = run {
                let range = first.range().cover(last.range());
                self.found.push(Candidate { range, kind: FoldKind::Imports, shape: Shape::Run });
            }
        }
    }

    fn block_head(&mut self, call: Element<'_>) {
        if let Some(block) = call.child(DO_BLOCK) {
            self.code(TextRange::new(call.range().start(), block.range().start()), Shape::BlockHead);
        }
    }

    /// From `do`, `else` and their kin to the next keyword of the block.
    fn sections(&mut self, block: Element<'_>) {
        let mut keywords =
            block.flat_code().filter(|child| matches!(child.kind(), DO | SECTION | END)).peekable();
        while let Some(keyword) = keywords.next().filter(|keyword| keyword.kind() != END) {
            let next = keywords.peek().copied();
            self.delimited(keyword.range().cover_offset(next.unwrap_or(block).range().end()), next);
        }
    }

    fn clause(&mut self, clause: Element<'_>) {
        let whole = clause.range();
        let arrow = clause.child(STAB_OP).map_or(whole.start(), |arrow| arrow.range().start());
        self.code(TextRange::new(whole.start(), arrow), Shape::ClauseHead);
        self.code(TextRange::new(arrow, whole.end()), Shape::Open);
        self.statements(clause);
    }

    fn brackets(&mut self, element: Element<'_>) {
        if let Some(closer) = element.children().next_back().filter(|last| last.kind().is_closer()) {
            self.delimited(element.range(), Some(closer));
        }
    }

    /// Something that ends in `closer`, unless that is missing.
    fn delimited(&mut self, range: TextRange, closer: Option<Element<'_>>) {
        let Some(closer) = closer else { return self.code(range, Shape::Open) };
        let contents = &self.text[TextRange::new(range.start(), closer.range().start())];
        let before_closer = contents.rsplit_once('\n').map(|(_, last_line)| last_line.trim_start());
        let shape = match before_closer {
            Some("") => Shape::Closed,
            Some(line) if starts_with_closer(line) => Shape::ClosedAfterInner,
            _ => Shape::Open,
        };
        self.code(range, shape);
    }

    /// Runs of comments that have their lines to themselves.
    fn comments(&mut self, root: Element<'_>) {
        let text = self.text;
        let before = |offset: TextSize| text[..offset.into()].trim_end_matches([' ', '\t']);
        let has_own_line =
            |comment: &TextRange| before(comment.start()).chars().next_back().is_none_or(|char| char == '\n');
        let are_neighbours = |above: &TextRange, below: &TextRange| {
            matches!(&before(below.start())[above.end().into()..], "\n" | "\r\n")
        };
        let comments: Vec<TextRange> = root
            .descendants()
            .filter(|element| element.kind() == COMMENT)
            .map(Element::range)
            .filter(has_own_line)
            .collect();
        for run in comments.chunk_by(are_neighbours) {
            if let [first, .., last] = run {
                self.found.push(Candidate {
                    range: first.cover(*last),
                    kind: FoldKind::Comment,
                    shape: Shape::Run,
                });
            }
        }
    }
}

fn is_directive(statement: Element<'_>) -> bool {
    Call::cast(statement).is_some_and(|call| matches!(Form::of(&call), Form::Directive(_)))
}

fn starts_with_closer(line: &str) -> bool {
    let continues_name = |char: char| char.is_alphanumeric() || matches!(char, '_' | '?' | '!' | ':');
    let is_end = line.strip_prefix("end").is_some_and(|rest| !rest.starts_with(continues_name));
    is_end || [")", "]", "}", ">>", "\"\"\"", "'''"].iter().any(|closer| line.starts_with(closer))
}

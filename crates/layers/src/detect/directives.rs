//! The aliases and imports that are written inside an item, which the item's context does not have.

use hir_def::forms::Form;
use hir_def::{Directive, Env};
use syntax::SyntaxKind::{CLAUSE, DO_BLOCK, PARENS, SOURCE_FILE};
use syntax::ast::Call;
use syntax::{Element, TextRange, TextSize};

/// Each is applied for each literal that asks, so their number is bounded.
const MAX_DIRECTIVES: usize = 64;

/// The directives inside an item in order, each with the range that it holds in.
#[derive(Default)]
pub(super) struct InnerDirectives(Vec<(TextRange, Directive)>);

impl InnerDirectives {
    pub(super) fn of(code: Element<'_>) -> InnerDirectives {
        let blocks =
            code.descendants().filter(|it| matches!(it.kind(), DO_BLOCK | CLAUSE | PARENS | SOURCE_FILE));
        let in_blocks = blocks.flat_map(|block| {
            block.expressions().filter_map(move |statement| {
                let call = Call::cast(statement)?;
                let Form::Directive(keyword) = Form::of(&call) else { return None };
                Some((
                    TextRange::new(statement.range().end(), block.range().end()),
                    Directive::cast(keyword, &call)?,
                ))
            })
        });
        let mut directives: Vec<_> = in_blocks.take(MAX_DIRECTIVES).collect();
        directives.sort_by_key(|(range, _)| range.start());
        InnerDirectives(directives)
    }

    /// What is in force at `offset`, if `env` is at the start of the item.
    pub(super) fn env_at(&self, offset: TextSize, mut env: Env) -> Env {
        for (_, directive) in self.0.iter().filter(|(range, _)| range.contains(offset)) {
            env.apply(directive);
        }
        env
    }
}

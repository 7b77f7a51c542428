//! What a search for the uses of a definition must know beyond the names in one file: which functions belong
//! together through a behaviour or a protocol, and which atoms name a function.

mod atoms;
mod contracts;
mod members;

use std::sync::Arc;

use base_db::{Db, File, Source};
use syntax::ast::{Call, Expr};
use syntax::{Element, TextRange, TextSize};

use crate::Semantics;
pub use atoms::{Certainty, NamingAtom};
pub use contracts::{
    Obligation, adopters, implementations, implemented_type, may_be_implemented, obligations, overlapping,
};
pub use members::{Home, home_of, is_taken, member_of, module_of};

/// The text of a file. Of a closed file no memo keeps it.
pub fn passing_source(db: &dyn Db, file: File) -> Arc<Source> {
    if base_db::is_open(db, file) {
        Arc::clone(base_db::source(db, file))
    } else {
        base_db::read_disk(db, file)
    }
}

/// `alias Shop.{Cart, Till}`, or the same after `import`, `require` or `use`.
pub struct GroupedDirective {
    /// From the keyword to the closing brace.
    pub range: TextRange,
    pub keyword: String,
    /// From the base to the closing brace.
    pub group: TextRange,
    pub members: Vec<TextRange>,
}

impl Semantics<'_> {
    pub fn file(&self) -> File {
        self.file
    }

    pub fn text(&self) -> &str {
        self.items.source().analysed_text()
    }

    /// The elements of the file's own Elixir that cover the byte at `offset`, the innermost first.
    fn elements_around(&self, offset: TextSize) -> impl Iterator<Item = Element<'_>> {
        self.items.tree().map(|root| root.path_to(offset)).unwrap_or_default().into_iter().rev()
    }

    /// Whether the byte at `offset` is in the text of a string, a sigil or a quoted atom that is no doc.
    pub fn is_in_plain_text(&self, offset: TextSize) -> bool {
        self.is_in_literal(offset) && !self.is_in_doc(offset) && self.name_at(offset).is_none()
    }

    /// Whether the byte at `offset` is in the text of a doc.
    pub fn is_in_doc(&self, offset: TextSize) -> bool {
        let is_doc = |element: Element<'_>| match element.expr() {
            Expr::Attribute(attribute) => hir_def::forms::AttributeForm::of(attribute.name.text()).is_doc(),
            _ => false,
        };
        self.is_in_literal(offset) && self.elements_around(offset).any(is_doc)
    }

    fn is_in_literal(&self, offset: TextSize) -> bool {
        self.elements_around(offset).nth(1).is_some_and(|parent| parent.kind().is_literal())
    }

    /// Where the `to:` option ends, in the `defdelegate` whose head is at `head`.
    pub fn end_of_delegate_target(&self, head: TextSize) -> Option<TextSize> {
        let mut calls = self.elements_around(head).filter_map(Call::cast);
        calls.find_map(|call| call.option("to")).map(|module| module.range().end())
    }

    /// The directive whose group has a member at `offset`. None if it has options, or is no statement of its own.
    pub fn grouped_directive(&self, offset: TextSize) -> Option<GroupedDirective> {
        let mut around = self.elements_around(offset);
        let (group, members) = around.find_map(|element| match element.expr() {
            Expr::AliasGroup(group) => Some((element, group.members)),
            _ => None,
        })?;
        let (directive, call) = around.find_map(|element| Some((element, Call::cast(element)?)))?;
        let is_value = around.next().is_some_and(|parent| matches!(parent.expr(), Expr::Pair(_)));
        (call.arity() == 1 && !is_value).then_some(GroupedDirective {
            range: directive.range(),
            keyword: call.local_name()?.to_owned(),
            group: group.range(),
            members: members.elements().map(Element::range).collect(),
        })
    }

    /// Where the text of each pattern of `embed_templates` starts.
    pub fn template_patterns(&self) -> Vec<TextSize> {
        let calls = self.items.tree().into_iter().flat_map(Element::descendants).filter_map(Call::cast);
        let embedding =
            calls.filter(|call| hir_def::forms::Form::of(call) == hir_def::forms::Form::EmbedTemplates);
        embedding
            .filter_map(|call| Some(call.arguments().next()?.text_parts().next()?.range().start()))
            .collect()
    }
}

//! Decides which language a literal is written in.
//!
//! Most literals are ruled out by their parent alone. For the others, their item is walked once.

mod comments;

use hir_def::forms::{AttributeForm, Form};
use hir_def::string_flow::{self, Constant, Follow, Origin, any_own_token, is_text};
use rustc_hash::FxHashMap;
use syntax::SyntaxKind::*;
use syntax::ast::{Attribute, Binary, Call};
use syntax::{Checks, Children, Element, Language, Literal, TextRange, TextSize};

use crate::context::Context;
use crate::sinks::{self, Detected};
use comments::language_of_comment;

/// A literal, and what is around it.
pub(crate) struct Site<'a, 'b> {
    pub(crate) element: Element<'a>,
    pub(crate) literal: Literal<'a>,
    /// Outermost first. In an open file they start at the innermost item.
    pub(crate) ancestors: &'b [Element<'a>],
}

impl Site<'_, '_> {
    /// Whether it is inside `quote`, where a sigil is not compiled until a macro is used.
    pub(crate) fn is_quoted(&self) -> bool {
        self.ancestors
            .iter()
            .any(|ancestor| Call::cast(*ancestor).is_some_and(|call| Form::of(&call) == Form::Quote))
    }
}

/// Where a tree of Elixir stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    /// It is a file or one of its items. Each item is followed apart, and its context tells it the rest.
    InFile,
    /// It lies inside another language, and is followed whole.
    Nested,
}

/// Sees the comments and the literals of one tree, in order.
pub(crate) struct Detector {
    standing: Standing,
    /// What the `lang=` comments so far apply to, the innermost last.
    marked: Vec<(TextRange, Language)>,
    /// The item that was walked last, and the languages of its literals by their starts.
    walked: Option<(TextRange, FxHashMap<TextSize, Detected>)>,
}

impl Detector {
    pub(crate) fn new(standing: Standing) -> Detector {
        Detector { standing, marked: Vec::new(), walked: None }
    }

    /// `following` are the siblings after the comment.
    #[inline]
    pub(crate) fn comment(
        &mut self,
        comment: Element<'_>,
        ancestors: &[Element<'_>],
        following: &Children<'_>,
    ) {
        if let Some(language) = language_of_comment(comment.text())
            && ancestors.last().is_some_and(|parent| !comments::trails(*parent, following.len()))
        {
            self.marked.extend(comments::subject(following.clone()).map(|range| (range, language)));
        }
    }

    pub(crate) fn detect(&mut self, site: &Site<'_, '_>, context: &Context) -> Option<Detected> {
        let by_sigil = by_sigil(site);
        if let Some(language) = self.by_comment(site) {
            // A sigil is compiled whatever a comment says, and by its own modifiers.
            let is_same = by_sigil.is_some_and(|(own, _)| own.name() == language.name());
            return if is_same { by_sigil } else { Some((language, Checks::Warnings)) };
        }
        if by_sigil.is_some() || !is_text(site.element) {
            return by_sigil;
        }
        if is_doc(site) {
            return Some((Language::Markdown, Checks::Warnings));
        }
        self.by_use(site, context)
    }

    fn by_comment(&mut self, site: &Site<'_, '_>) -> Option<Language> {
        let start = site.element.range().start();
        while self.marked.pop_if(|(range, _)| range.end() <= start).is_some() {}
        let (range, language) = *self.marked.last().filter(|(range, _)| range.contains(start))?;
        let mut between = site.ancestors.iter().rev().take_while(|it| range.contains_range(it.range()));
        let is_own = !between.any(|it| matches!(it.kind(), DO_BLOCK | LAMBDA | INTERPOLATION | ACCESS));
        (is_own && matches!(site.element.kind(), STRING | CHARLIST | SIGIL)).then_some(language)
    }

    fn by_use(&mut self, site: &Site<'_, '_>, context: &Context) -> Option<Detected> {
        if !may_be_passed(site, context) {
            return None;
        }
        let item = site.ancestors.iter().rfind(|it| it.kind() == ITEM && self.standing == Standing::InFile);
        let unit = *item.or(site.ancestors.first())?;
        if self.walked.as_ref().is_none_or(|(range, _)| *range != unit.range()) {
            self.walked = Some((unit.range(), languages_by_use(unit, self.standing, context)));
        }
        let found = self.walked.as_ref()?.1.get(&site.element.range().start()).copied();
        let is_held =
            || Constant::set_by(item?.operands().next()?).filter(|(_, value)| *value == site.element);
        found.or_else(|| context.held.filter(|_| is_held().is_some()))
    }
}

/// The languages of the literals in `code` that are passed to something which takes one, by their starts.
fn languages_by_use(
    code: Element<'_>,
    standing: Standing,
    context: &Context,
) -> FxHashMap<TextSize, Detected> {
    let takes_language = |name: &str| sinks::may_take_language(name, &context.annotations);
    let is_sink = |token: Element<'_>| {
        matches!(token.kind(), IDENT | KEY) && takes_language(token.text().trim_end_matches(':'))
    };
    let mut languages = FxHashMap::default();
    let follow = match standing {
        Standing::Nested => Follow::LiteralsOfTree(&takes_language),
        Standing::InFile if any_own_token(code, is_sink) => Follow::LiteralsOfItem(&takes_language),
        Standing::InFile => return languages,
    };
    for flow in string_flow::flows(code, context.env.clone(), follow) {
        if let Origin::Literal(start) = flow.origin
            && let Some(language) = sinks::language(&flow.sink, &flow.env, &context.annotations)
        {
            languages.entry(start).or_insert(language);
        }
    }
    languages
}

/// Whether the literal is an argument or a field that may have a language, or is put in an attribute or a variable.
fn may_be_passed(site: &Site<'_, '_>, context: &Context) -> bool {
    let mut upward = site.ancestors.iter().rev().copied().skip_while(|it| it.kind() == PARENS);
    let Some(parent) = upward.next() else { return false };
    let is_sink = |call: Option<Element<'_>>| {
        let name =
            call.and_then(|call| if call.kind() == IDENT { Some(call) } else { Call::cast(call)?.name });
        name.is_some_and(|name| sinks::may_take_language(name.text(), &context.annotations))
    };
    match parent.kind() {
        ARGS => is_sink(upward.next()) || upward.next().is_some_and(|it| Attribute::cast(it).is_some()),
        BINARY => Binary::cast(parent).is_some_and(|binary| match binary.operator.text() {
            "=" | "\\\\" => binary.left.is_some_and(|left| left.kind() == IDENT),
            "|>" => is_sink(binary.right),
            _ => false,
        }),
        PAIR => !context.annotations.is_empty(),
        _ => false,
    }
}

fn by_sigil(site: &Site<'_, '_>) -> Option<Detected> {
    let language = match site.literal.sigil_name()? {
        "r" | "R" => Language::Regex(embedded::regex_modifiers(site.literal.modifiers()).0),
        "H" => Language::Heex,
        "E" | "L" => Language::Eex,
        "D" => Language::Date,
        "T" => Language::Time,
        "N" => Language::NaiveDateTime,
        "U" => Language::UtcDateTime,
        _ => return None,
    };
    Some((language, if site.is_quoted() { Checks::Warnings } else { Checks::Errors }))
}

fn is_doc(site: &Site<'_, '_>) -> bool {
    let attribute = site.ancestors.iter().nth_back(2).copied().and_then(Attribute::cast);
    site.literal.is_string()
        && attribute
            .is_some_and(|it| it.value == Some(site.element) && AttributeForm::of(it.name.text()).is_doc())
}

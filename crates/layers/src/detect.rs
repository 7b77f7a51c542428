//! Decides which language a literal is written in.
//!
//! Most literals are ruled out by their parent alone. For the others, their item is walked once.

mod comments;
mod directives;
mod ecto;

use embedded::Languages;
use hir_def::Env;
use hir_def::forms::{AttributeForm, Form};
use hir_def::item_tree::language_comment;
use hir_def::string_flow::{self, Constant, Follow, Origin, any_own_token, is_text};
use rustc_hash::FxHashMap;
use syntax::SyntaxKind::*;
use syntax::ast::{Attribute, Binary, Call};
use syntax::{
    Checks, Children, Diagnostic, Element, Language, Literal, Severity, SyntaxKind, TextRange, TextSize,
};

use crate::annotations::{Annotations, language_of_text};
use crate::codes::INVALID_TEMPLATE_MODIFIER;
use crate::context::Context;
use crate::declarations::SIGILS;
use crate::sigils;
use crate::sinks::{self, Detected};
use directives::InnerDirectives;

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

    /// Whether it is in a module that a function or a test defines, which is compiled only when that runs.
    fn is_in_runtime_module(&self) -> bool {
        let mut forms = self.ancestors.iter().filter_map(|it| Call::cast(*it)).map(|call| Form::of(&call));
        forms.any(|form| matches!(form, Form::Function(_) | Form::Test | Form::Setup))
            && forms.any(|form| matches!(form, Form::Module(_)))
    }

    /// What becomes of the faults that a macro finds in it.
    fn macro_checks(&self) -> Checks {
        if self.is_quoted() || self.is_in_runtime_module() { Checks::Warnings } else { Checks::Errors }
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
    /// The item that was last searched for directives, and what it has.
    directives: Option<(TextRange, InnerDirectives)>,
    /// Whether it has met a `lang=` comment, an import or a function that takes a language.
    pub(crate) has_looked_around: bool,
}

impl Detector {
    pub(crate) fn new(standing: Standing) -> Detector {
        Detector { standing, marked: Vec::new(), walked: None, directives: None, has_looked_around: false }
    }

    /// `following` are the siblings after the comment. Gives a warning if it names no language of `languages`.
    #[inline]
    pub(crate) fn comment<'a>(
        &mut self,
        comment: Element<'a>,
        ancestors: &[Element<'a>],
        following: &Children<'a>,
        languages: &Languages,
    ) -> Option<Diagnostic> {
        let mark = language_comment(comment.text())?;
        self.has_looked_around = true;
        if comments::trails(*ancestors.last()?, following) {
            return None;
        }
        let Some(language) = language_of_text(languages, mark) else {
            return comments::unknown_language(comment, mark, languages);
        };
        self.marked.extend(comments::subject(following.clone(), languages).map(|range| (range, language)));
        None
    }

    pub(crate) fn detect(&mut self, site: &Site<'_, '_>, context: &Context) -> Option<Detected> {
        let by_sigil = self.by_sigil(site, context);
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
        if !may_be_passed(site, context) {
            return None;
        }
        self.by_use(site, context).or_else(|| self.by_ecto(site, context))
    }

    /// What the macro that takes a literal of this language would refuse, beyond the literal's text.
    pub(crate) fn check(
        &mut self,
        site: &Site<'_, '_>,
        language: Language,
        context: &Context,
    ) -> Option<Diagnostic> {
        let fault = match ecto::fragment_of(site) {
            // A macro may splice in more arguments, or rewrite the call.
            Some(_) if site.is_quoted() => None,
            Some(fragment) if ecto::is_in_query(site, &self.env_at(site, context)) => {
                ecto::check_placeholders(site, &fragment)
            }
            _ if language == Language::Heex => check_template_modifiers(site),
            _ => None,
        }?;
        Some(if site.macro_checks() == Checks::Errors { fault } else { fault.at_most(Severity::Warning) })
    }

    fn by_sigil(&mut self, site: &Site<'_, '_>, context: &Context) -> Option<Detected> {
        let name = site.literal.sigil_name()?;
        let language = context.annotations.languages.of_sigil(name).or_else(|| {
            let standard = sigils::standard_language(site.literal)?;
            (!sigils::is_redefined(name, &self.env_at(site, context), &context.annotations))
                .then_some(standard)
        })?;
        Some((language, site.macro_checks()))
    }

    fn by_ecto(&mut self, site: &Site<'_, '_>, context: &Context) -> Option<Detected> {
        let is_sql = match ecto::fragment_of(site) {
            Some(_) => site.is_quoted() || ecto::is_in_query(site, &self.env_at(site, context)),
            None => ecto::is_passed_to_repo_value(site),
        };
        is_sql.then_some(sinks::SQL)
    }

    /// The code that is followed as one: the innermost item of a file, or all of a nested tree.
    fn unit<'a>(&self, site: &Site<'a, '_>) -> Element<'a> {
        let item = site.ancestors.iter().rfind(|it| it.kind() == ITEM && self.standing == Standing::InFile);
        item.or(site.ancestors.first()).copied().unwrap_or(site.element)
    }

    /// What is in force at the literal, as far as imports go.
    fn env_at(&mut self, site: &Site<'_, '_>, context: &Context) -> Env {
        let (unit, standing) = (self.unit(site), self.standing);
        self.directives.take_if(|(range, _)| *range != unit.range());
        let (_, directives) = self.directives.get_or_insert_with(|| {
            let may_import =
                standing == Standing::Nested || any_own_token(unit, |token| token.text() == "import");
            self.has_looked_around |= may_import;
            (unit.range(), if may_import { InnerDirectives::of(unit) } else { InnerDirectives::default() })
        });
        directives.env_at(site.element.range().start(), context.env.clone())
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
        let unit = self.unit(site);
        let item = Some(unit).filter(|unit| unit.kind() == ITEM && self.standing == Standing::InFile);
        if self.walked.as_ref().is_none_or(|(range, _)| *range != unit.range()) {
            let languages = languages_by_use(unit, self.standing, context);
            self.has_looked_around |= languages.is_some();
            self.walked = Some((unit.range(), languages.unwrap_or_default()));
        }
        let found = self.walked.as_ref()?.1.get(&site.element.range().start()).copied();
        let is_held =
            || Constant::set_by(item?.operands().next()?).filter(|(_, value)| *value == site.element);
        found.or_else(|| context.held.filter(|_| is_held().is_some()))
    }
}

/// Whether code with this token could have a diagnostic in a literal or a comment, other than a misspelling.
#[inline]
pub(crate) fn may_cause_diagnostics(kind: SyntaxKind, text: &str, annotations: &Annotations) -> bool {
    match kind {
        IDENT => sinks::may_take_language(text, annotations) || text.ends_with("doc"),
        KEY => annotations.has_marks() && sinks::may_take_language(text.trim_end_matches(':'), annotations),
        COMMENT => language_comment(text).is_some(),
        SIGIL_NAME => SIGILS.contains(&&text[1..]) || annotations.languages.of_sigil(&text[1..]).is_some(),
        // A charlist is deprecated, and a quoted atom may be too long.
        STRING_BEGIN => text.starts_with(['\'', ':']),
        KEY_BEGIN | INVALID_CHARACTER_ESCAPE | INVALID_UNICODE_ESCAPE => true,
        ESCAPE => text.starts_with("\\x"),
        _ => false,
    }
}

/// Whether a token could give a language to a literal that it is not an ancestor of.
pub(crate) fn may_affect_others(token: Element<'_>, context: &Context) -> bool {
    match token.kind() {
        COMMENT => language_comment(token.text()).is_some(),
        _ => token.text() == "import" || names_sink(token.kind(), token.text(), &context.annotations),
    }
}

/// Whether a token may be the name of a function or a field that takes a language.
#[inline]
pub(crate) fn names_sink(kind: SyntaxKind, text: &str, annotations: &Annotations) -> bool {
    matches!(kind, IDENT | KEY) && sinks::may_take_language(text.trim_end_matches(':'), annotations)
}

/// The languages of the literals in `code` that are passed to something which takes one, by their starts.
/// None if the code names nothing of the kind.
fn languages_by_use(
    code: Element<'_>,
    standing: Standing,
    context: &Context,
) -> Option<FxHashMap<TextSize, Detected>> {
    let takes_language = |name: &str| sinks::may_take_language(name, &context.annotations);
    let is_sink = |token: Element<'_>| names_sink(token.kind(), token.text(), &context.annotations);
    let mut languages = FxHashMap::default();
    let follow = match standing {
        Standing::Nested => Follow::LiteralsOfTree(&takes_language),
        Standing::InFile if any_own_token(code, is_sink) => Follow::LiteralsOfItem(&takes_language),
        Standing::InFile => return None,
    };
    for flow in string_flow::flows(code, context.env.clone(), follow) {
        if let Origin::Literal(start) = flow.origin
            && let Some(language) = sinks::language(&flow.sink, &flow.env, &context.annotations)
        {
            languages.entry(start).or_insert(language);
        }
    }
    Some(languages)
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
        PAIR => context.annotations.has_marks(),
        _ => false,
    }
}

/// LiveView's `~H` has no clause for any other modifiers.
fn check_template_modifiers(site: &Site<'_, '_>) -> Option<Diagnostic> {
    let modifiers = site.literal.modifiers();
    if site.literal.sigil_name() != Some("H") || matches!(modifiers, "" | "noformat") {
        return None;
    }
    let end = site.element.range().end();
    let range = TextRange::new(end - TextSize::of(modifiers), end);
    Some(INVALID_TEMPLATE_MODIFIER.at(range, "the only modifier of `~H` is `noformat`"))
}

fn is_doc(site: &Site<'_, '_>) -> bool {
    let attribute = site.ancestors.iter().nth_back(2).copied().and_then(Attribute::cast);
    site.literal.is_string()
        && attribute
            .is_some_and(|it| it.value == Some(site.element) && AttributeForm::of(it.name.text()).is_doc())
}

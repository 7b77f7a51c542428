//! A template around a position, as the tags that open and close. Only tokens are read, as `.html.eex` has no elements.

use heex::SyntaxKind::*;
use heex::{Dialect, EexClass, SyntaxToken, Template};
use layers::Levels;
use syntax::{Diagnostic, Severity, Syntax, TextSize};

use super::code;
use super::lines::{Lines, starts_with_word};

/// How many closers an opener looks past for its own. It keeps the time linear in a text whose tags do not pair.
const REACH: usize = 64;
/// The name that the tags of an EEx block go by.
pub(super) const BLOCK: &str = "%";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Opens,
    /// `<% else %>` or a clause.
    Continues,
    Closes,
    /// A void or self-closing tag, or an EEx tag that is no part of a block.
    Alone,
}

/// An HTML or EEx tag. Offsets count in the template.
#[derive(Clone)]
pub(super) struct Tag<'a> {
    pub(super) role: Role,
    pub(super) name: &'a str,
    /// That of an EEx tag.
    pub(super) code: &'a str,
    pub(super) first: SyntaxToken,
    pub(super) last: SyntaxToken,
}

impl Tag<'_> {
    /// Whether a page shows the white space inside the element.
    pub(super) fn keeps_space(&self) -> bool {
        matches!(self.name, "pre" | "textarea")
    }

    /// Whether it is the head of a clause, as `<% :ok -> %>` is.
    pub(super) fn is_clause(&self) -> bool {
        self.role == Role::Continues
            && self.code.trim_ascii_end().ends_with("->")
            && !starts_with_word(self.code.trim_ascii_start(), "end")
    }
}

pub(super) struct Markup<'a> {
    pub(super) levels: Levels<'a, 'a>,
    pub(super) template: &'a Template,
    pub(super) text: &'a str,
    /// The character that was asked for, and its token.
    pub(super) at: usize,
    pub(super) token: SyntaxToken,
}

pub(super) fn start(token: &SyntaxToken) -> usize {
    token.text_range().start().into()
}

pub(super) fn end(token: &SyntaxToken) -> usize {
    token.text_range().end().into()
}

pub(super) fn is_name(token: &SyntaxToken) -> bool {
    matches!(token.kind(), TagName | ComponentName | SlotName)
}

/// The token, and those before it.
pub(super) fn backward(token: &SyntaxToken) -> impl Iterator<Item = SyntaxToken> + use<> {
    std::iter::successors(Some(token.clone()), SyntaxToken::prev_token)
}

pub(super) fn forward(token: &SyntaxToken) -> impl Iterator<Item = SyntaxToken> + use<> {
    std::iter::successors(Some(token.clone()), SyntaxToken::next_token)
}

/// The `<` or `</` of the HTML tag that the token is a part of.
pub(super) fn tag_opener(token: &SyntaxToken) -> Option<SyntaxToken> {
    let is_edge = |other: &SyntaxToken| match other.kind() {
        LAngle | LAngleSlash | Text => true,
        RAngle | SlashRAngle => other != token,
        _ => false,
    };
    backward(token).find(is_edge).filter(|edge| matches!(edge.kind(), LAngle | LAngleSlash))
}

/// Whether the token is the first quote of an attribute's value.
pub(super) fn opens_value(token: &SyntaxToken) -> bool {
    token.kind() == Quote
        && backward(token).skip(1).find(|it| it.kind() != Whitespace).is_some_and(|it| it.kind() == Eq)
}

/// The `{` or `<%` of the code or the closer that the token is.
pub(super) fn code_opener(token: &SyntaxToken) -> Option<SyntaxToken> {
    backward(token).take(3).find(|opener| matches!(opener.kind(), LCurly | EexOpen))
}

impl<'a> Markup<'a> {
    pub(super) fn new(levels: Levels<'a, 'a>) -> Option<Markup<'a>> {
        let level = levels.innermost();
        let template = level.template()?;
        Some(Markup {
            levels,
            template,
            text: level.text,
            at: level.offset.into(),
            token: template.token_at(level.offset)?,
        })
    }

    /// The Elixir that the position is in, or opens.
    pub(super) fn code(&self) -> Option<code::Code<'a>> {
        let opener =
            code_opener(&self.token).filter(|_| matches!(self.token.kind(), Code | LCurly | EexOpen))?;
        let limit =
            opener.next_token().filter(|next| next.kind() == Code).map_or(end(&opener), |code| end(&code));
        Some(code::Code::in_template(self.levels, start(&opener)..end(&opener), limit))
    }

    pub(super) fn token_at(&self, at: usize) -> Option<SyntaxToken> {
        self.template.token_at(TextSize::new(at as u32))
    }

    pub(super) fn in_file(&self, token: &SyntaxToken) -> usize {
        super::in_file(self.levels, start(token))
    }

    /// That of the line on which the token starts.
    pub(super) fn indent(&self, lines: Lines<'_>, token: &SyntaxToken) -> usize {
        lines.indent(self.in_file(token))
    }

    /// The tag that ends with this token.
    pub(super) fn tag(&self, last: SyntaxToken) -> Option<Tag<'a>> {
        if last.kind() == EexClose {
            let first = code_opener(&last)?;
            let code = &self.text[end(&first)..start(&last)];
            let role = match heex::classify(code) {
                EexClass::Start => Role::Opens,
                EexClass::Middle => Role::Continues,
                EexClass::End => Role::Closes,
                EexClass::Expression => Role::Alone,
            };
            return Some(Tag { role, name: BLOCK, code, first, last });
        }
        let first = matches!(last.kind(), RAngle | SlashRAngle).then(|| tag_opener(&last))??;
        let name = first.next_token().filter(is_name)?;
        let name = &self.text[name.text_range()];
        let role = match (first.kind(), last.kind()) {
            (LAngleSlash, _) => Role::Closes,
            (_, RAngle) if !self.is_void(name) => Role::Opens,
            _ => Role::Alone,
        };
        Some(Tag { role, name, code: "", first, last })
    }

    fn is_void(&self, name: &str) -> bool {
        match self.template.dialect() {
            Dialect::Heex => heex::is_void(name),
            _ => heex::is_void(&name.to_ascii_lowercase()) || matches!(name, "embed" | "track" | "wbr"),
        }
    }

    /// The tags that are open after `token`, the innermost first, as far back as `is_near` holds.
    /// The last middle of a block comes before its head.
    pub(super) fn open_tags(
        &self,
        token: &SyntaxToken,
        mut is_near: impl FnMut(&Tag<'a>) -> bool,
    ) -> impl Iterator<Item = Tag<'a>> {
        let mut closed: Vec<&str> = Vec::new();
        backward(token).filter_map(|token| self.tag(token)).take_while(move |tag| is_near(tag)).filter(
            move |tag| {
                let depth = || closed.iter().rev().take(REACH).position(|name| *name == tag.name);
                match tag.role {
                    Role::Alone => {}
                    Role::Closes => closed.push(tag.name),
                    _ if closed.is_empty() => return true,
                    Role::Opens => {
                        closed.truncate(depth().map_or(closed.len(), |depth| closed.len() - depth - 1))
                    }
                    Role::Continues => {}
                }
                false
            },
        )
    }

    /// Whether no closer is left for a tag, once those around it that are indented no less have theirs.
    pub(super) fn lacks_closer(&self, lines: Lines<'_>, opener: &Tag<'a>) -> bool {
        // A script runs on to the first closing tag, even that of a later script.
        let body = opener.last.next_token().filter(|body| body.kind() == RawText);
        if body.is_some_and(|body| {
            body.text().lines().any(|line| {
                line.trim_ascii_start().strip_prefix('<').is_some_and(|tag| tag.starts_with(opener.name))
            })
        }) {
            return true;
        }
        !self.is_sound(opener) && !self.has_closer(lines, opener, &opener.last, &opener.last)
    }

    /// Whether every tag of this kind is known to have exactly one partner.
    pub(super) fn is_sound(&self, tag: &Tag<'a>) -> bool {
        let is_checked = tag.name == BLOCK || self.template.dialect() == Dialect::Heex;
        let breaks_markup = |found: &Diagnostic| {
            found.severity == Severity::Error && !heex::codes::is_left_to_the_compiler(found.code)
        };
        is_checked && !self.template.diagnostics().iter().any(breaks_markup)
    }

    /// Whether a closer follows `gap_end` for `opener`, and for each tag like it that is open after `gap_start`
    /// and indented no less. The tags in the gap do not count.
    pub(super) fn has_closer(
        &self,
        lines: Lines<'_>,
        opener: &Tag<'a>,
        gap_start: &SyntaxToken,
        gap_end: &SyntaxToken,
    ) -> bool {
        let floor = self.indent(lines, &opener.first);
        let is_near = |tag: &Tag<'a>| self.indent(lines, &tag.first) >= floor;
        let alike = |tag: &Tag<'a>| tag.name == opener.name;
        let mut owed =
            self.open_tags(gap_start, is_near).filter(|tag| alike(tag) && tag.role == Role::Opens).count();
        for tag in
            forward(gap_end).skip(1).filter_map(|token| self.tag(token)).take_while(is_near).filter(alike)
        {
            match tag.role {
                Role::Opens => owed += 1,
                Role::Closes if owed <= 1 => return true,
                Role::Closes => owed -= 1,
                _ => {}
            }
        }
        false
    }
}

//! Re-indents a template: its tags, attributes and text, and the Elixir in it.

use heex::SyntaxKind::*;
use heex::{Dialect, SyntaxToken};
use syntax::SyntaxKind::L_BRACE;

use super::{Indentation, code};
use crate::typing::code::{Token, lex};
use crate::typing::in_file;
use crate::typing::layout::{Layout, REACH};
use crate::typing::lines::STEP;
use crate::typing::markup::{Markup, Role, Tag, code_opener, end, forward, tag_opener};

/// An element or an EEx block that is open.
struct Open<'a> {
    name: &'a str,
    /// The indentation of its closing tag.
    indent: usize,
    /// That of what it holds: at first one step in, and then that of the last line in it.
    content: usize,
    /// Whether the white space in it shows on the page.
    keeps_space: bool,
}

struct Walk<'m, 'a, 'i> {
    markup: &'m Markup<'a>,
    indentation: &'m mut Indentation<'i>,
    margin: usize,
    /// Never empty: the first stands for the whole template.
    open: Vec<Open<'a>>,
    /// The indentation of the attributes, while a start tag is being read.
    attributes: Option<usize>,
    /// How far the last line that was placed has moved. The lines of a script or a comment move along with it.
    drift: isize,
}

/// `margin` is the indentation of the outermost tags.
pub(super) fn reindent(markup: &Markup<'_>, margin: usize, indentation: &mut Indentation<'_>) {
    // Without HTML, all indentation is output.
    let Some(first) = markup.token_at(0).filter(|_| markup.template.dialect() != Dialect::Eex) else {
        return;
    };
    let whole = Open { name: "", indent: margin, content: margin, keeps_space: false };
    let mut walk = Walk { markup, indentation, margin, open: vec![whole], attributes: None, drift: 0 };
    for token in forward(&first) {
        if markup.in_file(&token) > walk.indentation.range.end {
            break;
        }
        walk.place_lines(&token);
        walk.take(token);
    }
}

impl<'a> Walk<'_, 'a, '_> {
    fn innermost(&mut self) -> &mut Open<'a> {
        let last = self.open.len() - 1;
        &mut self.open[last]
    }

    fn width_at(&self, token: &SyntaxToken) -> usize {
        self.indentation.width(self.markup.in_file(token))
    }

    /// Places each line whose text starts in the token.
    fn place_lines(&mut self, token: &SyntaxToken) {
        let lines = self.indentation.lines;
        let extent = self.markup.in_file(token)..in_file(self.markup.levels, end(token) - 1) + 1;
        if token.kind() == Code {
            if let Some(opener) = code_opener(token).filter(|_| token.text().contains('\n')) {
                let extent = extent.start..lines.text().ceil_char_boundary(extent.end);
                let tokens: Vec<Token<'_>> = lex(lines.text(), extent.clone()).collect();
                let layout = Layout::new(L_BRACE, self.width_at(&opener), false);
                code::reindent(&tokens, extent, layout, self.indentation);
            }
            return;
        }
        let own_line = Some(lines.first(extent.start)).filter(|first| extent.contains(first));
        let below = lines.following(extent.start).take_while(|first| *first < extent.end);
        for first in own_line.filter(|first| !lines.content(*first).is_empty()).into_iter().chain(below) {
            self.place(token, first);
        }
    }

    fn place(&mut self, token: &SyntaxToken, first: usize) {
        let present = self.indentation.width(first);
        let is_in_value = self.attributes.is_some() && matches!(token.kind(), RawText | Quote);
        // A script's backticks may hold a string of several lines.
        let may_be_string =
            token.kind() == RawText && (token.text().contains('`') || token.text().contains("\\\n"));
        if self.innermost().keeps_space || token.kind() == ValueText || is_in_value || may_be_string {
            return;
        } else if matches!(token.kind(), RawText | CommentText | CommentClose) {
            return self.indentation.set(first, present.saturating_add_signed(self.drift).max(self.margin));
        }

        let tag =
            forward(token).take(3).find_map(|last| self.markup.tag(last)).filter(|tag| tag.first == *token);
        let opener = match token.kind() {
            RAngle | SlashRAngle => tag_opener(token),
            RCurly | EexClose => code_opener(token),
            _ => None,
        };
        let of_closer = opener.map(|opener| self.width_at(&opener)).or_else(|| self.place_of_closer(&tag?));
        let siblings = self.attributes.unwrap_or(self.innermost().content);
        self.indentation.set(first, of_closer.unwrap_or(siblings).max(self.margin));

        let placed = self.indentation.width(first);
        self.drift = placed as isize - present as isize;
        match &mut self.attributes {
            _ if of_closer.is_some() => {}
            Some(attributes) => *attributes = placed,
            None => self.innermost().content = placed,
        }
    }

    /// The place in `open` of what a tag closes or continues.
    fn owner(&self, tag: &Tag<'a>) -> Option<usize> {
        let mut depths = (1..self.open.len()).rev().take(REACH);
        depths.find(|depth| {
            matches!(tag.role, Role::Closes | Role::Continues) && self.open[*depth].name == tag.name
        })
    }

    fn place_of_closer(&self, tag: &Tag<'a>) -> Option<usize> {
        Some(self.open[self.owner(tag)?].indent + if tag.is_clause() { STEP } else { 0 })
    }

    fn take(&mut self, token: SyntaxToken) {
        match token.kind() {
            LAngle => self.attributes = Some(self.width_at(&token) + STEP),
            RAngle | SlashRAngle | LAngleSlash | Text => self.attributes = None,
            _ => {}
        }
        let Some(tag) = self.markup.tag(token) else { return };
        let indent = self.width_at(&tag.first);
        match (tag.role, self.owner(&tag)) {
            (Role::Opens, _) => {
                let keeps_space = self.innermost().keeps_space || tag.keeps_space();
                self.open.push(Open { name: tag.name, indent, content: indent + STEP, keeps_space });
            }
            (Role::Continues, Some(owner)) => {
                self.open.truncate(owner + 1);
                self.innermost().content = indent + STEP;
            }
            (Role::Closes, Some(owner)) => self.open.truncate(owner),
            _ => {}
        }
    }
}

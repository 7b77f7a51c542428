//! What `Code.quoted_to_algebra` changes in a tree before it prints it. Only the expressions of templates go this way.
//!
//! Charlists become sigils, and keywords gain or lose their brackets. The value after a plain atom key is never
//! visited, so `[a: 'b']` stays as it is.

use syntax::with_stack;

use super::migrate::charlist_to_sigil;
use super::operator::{Infix, Prefix};
use super::print::is_local_without_parens;
use super::tree::{Delimiter, Id, Ids, Kind, Line, Node, Quotes, Tree};
use crate::options::Options;

pub(super) fn normalize(tree: &mut Tree<'_>, root: Id, options: &Options) {
    Normalizer { tree, options }.expression(root, None);
}

struct Normalizer<'t, 'a> {
    tree: &'t mut Tree<'a>,
    options: &'t Options,
}

impl Normalizer<'_, '_> {
    /// `outer_line` is the line of the call or the like around the node. Nodes that are made anew stand on it.
    fn expression(&mut self, id: Id, outer_line: Option<Line>) {
        with_stack(|| self.rewrite(id, outer_line));
        self.tree.update_lines(id);
    }

    fn each(&mut self, ids: Ids, outer_line: Option<Line>) {
        for id in ids.iter() {
            self.expression(id, outer_line);
        }
    }

    fn rewrite(&mut self, id: Id, outer_line: Option<Line>) {
        let node = self.tree[id];
        let line = node.line.or(outer_line);
        match node.kind {
            Kind::Atom(Quotes::None) if self.tree.text(id) == "Elixir" => self.tree[id].kind = Kind::Alias,
            Kind::Charlist(_) => self.charlist(id, outer_line),
            Kind::Keywords => {
                self.tree[id] = Node { kind: Kind::List, line: outer_line, closing_line: outer_line, ..node };
                self.entries(node.children, Kind::Tuple, outer_line);
            }
            Kind::List => self.entries(node.children, Kind::Tuple, outer_line),
            Kind::Map => self.entries(node.children, Kind::Pair, line),
            Kind::MapUpdate => {
                self.expression(node.left(), outer_line);
                self.entries(node.children.without_first(), Kind::Pair, outer_line);
            }
            Kind::Tuple => match node.children.last().filter(|last| self.is_plain_keywords(*last)) {
                Some(keywords) if node.children.len() == 2 => {
                    self.expression(node.left(), line);
                    self.tree.update_lines(keywords);
                }
                Some(keywords) => {
                    self.each(node.children.without_last(), outer_line);
                    self.tree[keywords].kind = Kind::SplicedKeywords;
                }
                None => self.each(node.children, line),
            },
            Kind::Unary(Prefix::Attribute)
                if self.tree[node.left()].kind == Kind::LocalCall
                    && let Some(value) = self.tree[node.left()].children.only() =>
            {
                if !self.is_plain_keywords(value) {
                    self.expression(value, outer_line);
                    self.tree.update_lines(node.left());
                }
            }
            Kind::LocalCall | Kind::RemoteCall(_) | Kind::AnonymousCall | Kind::NestedCall => self.call(id),
            Kind::Access | Kind::Binary(Infix::When) => {
                self.each(node.children, line);
                self.drop_brackets(node.right());
            }
            Kind::DoBlock => {
                for section in node.children.iter() {
                    let body = self.tree[section].right();
                    self.expression(body, outer_line);
                    if self.tree[body].kind == Kind::ParenthesizedClauses {
                        self.tree[body].kind = Kind::Clauses;
                        self.tree[body].line = None;
                    }
                }
            }
            Kind::Block | Kind::ParenthesizedClauses => self.each(node.children, outer_line),
            _ => self.each(node.children, line),
        }
    }

    fn charlist(&mut self, id: Id, outer_line: Option<Line>) {
        let Some(content) = self.tree.plain_content(id) else {
            return self.each(self.tree[id].children, outer_line);
        };
        if !content.is_empty() && content.bytes().all(|byte| matches!(byte, b' '..=b'~' | 0x07..=0x0D | 0x1B))
        {
            let (content, fragment) = (content.to_owned(), self.tree[id].left());
            self.tree[fragment].text = self.tree.add_text(&content);
            charlist_to_sigil(self.tree, id, Delimiter::DOUBLE_QUOTE);
            // The sigil is a new node, which knows nothing of the charlist's place.
            self.tree[id].line = outer_line;
            self.tree[id].line_ends_after = 1;
        }
    }

    fn call(&mut self, id: Id) {
        let call = self.tree[id];
        self.each(call.children, call.line);
        let Some(last) = call.arguments().last().filter(|last| self.tree[*last].kind != Kind::DoBlock) else {
            return;
        };
        self.drop_brackets(last);
        let may_lack_parentheses = call.kind == Kind::LocalCall
            && is_local_without_parens(self.tree.text(id), call.children.len(), self.options);
        if call.closing_line.is_none() && !may_lack_parentheses {
            self.tree[id].closing_line = call.line;
        }
    }

    /// Writes a keyword list as keywords.
    fn drop_brackets(&mut self, id: Id) {
        let list = self.tree[id];
        if list.kind == Kind::List && list.children.first().is_some_and(|first| self.has_plain_key(first)) {
            self.tree[id] = Node { kind: Kind::Keywords, line: None, closing_line: None, ..list };
            self.tree.update_lines(id);
        }
    }

    /// The entries of a list or a map. Pairs that cannot stay keywords become nodes of the kind `otherwise`.
    fn entries(&mut self, entries: Ids, otherwise: Kind, outer_line: Option<Line>) {
        let keyword_count = entries.iter().rev().take_while(|entry| self.has_plain_key(*entry)).count();
        for entry in entries.iter().take(entries.len() - keyword_count) {
            let pair = self.tree[entry];
            if pair.kind != Kind::Pair {
                self.expression(entry, outer_line);
                continue;
            }
            let key = pair.left();
            match self.tree[key].kind {
                Kind::Atom(_) => {}
                Kind::Key(quotes) => self.tree[key].kind = Kind::Atom(quotes),
                _ => self.each(pair.children, outer_line),
            }
            if otherwise == Kind::Tuple {
                let is_interpolated = self.tree[key].kind == Kind::InterpolatedKey;
                if is_interpolated {
                    self.tree[key].kind = Kind::InterpolatedAtom;
                }
                self.tree[entry].kind = Kind::Tuple;
                self.tree[entry].line = if is_interpolated { outer_line } else { self.tree[key].line };
            }
            self.tree.update_lines(entry);
        }
    }

    fn has_plain_key(&self, id: Id) -> bool {
        self.tree[id].kind == Kind::Pair && matches!(self.tree[self.tree[id].left()].kind, Kind::Key(_))
    }

    fn is_plain_keywords(&self, id: Id) -> bool {
        self.tree[id].kind == Kind::Keywords
            && self.tree[id].children.iter().all(|pair| self.has_plain_key(pair))
    }
}

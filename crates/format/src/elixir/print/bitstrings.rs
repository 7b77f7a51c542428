//! Bitstrings, whose segments are written without spaces around `::`, `-` and `*`.

use syntax::with_stack;

use super::rows::Join;
use super::{Context, Printer};
use crate::doc::Doc;
use crate::elixir::migrate;
use crate::elixir::operator::Infix;
use crate::elixir::tree::{Id, Kind, Node};

/// The brackets that a piece of a segment touches, and must not run together with.
#[derive(Clone, Copy, Debug, Default)]
struct Touches {
    opening: bool,
    closing: bool,
}

/// Where a segment stands.
#[derive(Clone, Copy, Debug)]
enum Place {
    Element(Touches),
    /// Before the `<-` of a generator.
    Pattern,
}

/// What the words in the type of a segment are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Words {
    Modifiers,
    /// They are in `size * unit`, where a word is a variable.
    Factors,
}

impl Printer<'_, '_> {
    pub(super) fn bitstring(&mut self, bitstring: &Node) -> Doc {
        let segments = bitstring.children;
        if segments.is_empty() {
            return self.docs.bytes("<<>>");
        }
        let print = |printer: &mut Self, id| {
            let touches =
                Touches { opening: segments.first() == Some(id), closing: segments.last() == Some(id) };
            printer.segment(id, Place::Element(touches))
        };
        match self.elements_with(segments.iter(), self.layout_in(bitstring, Join::Fill), print) {
            (segments, Join::Fill) => self.filled("<<", segments, ">>"),
            (segments, _) => self.bracketed("<<", segments, ">>"),
        }
    }

    fn segment(&mut self, id: Id, place: Place) -> Doc {
        let node = self.tree[id];
        let touches = match place {
            Place::Element(touches) => touches,
            Place::Pattern => Touches::default(),
        };
        let doc = match node.kind {
            Kind::Binary(Infix::Generator) => {
                let pattern = with_stack(|| self.segment(node.left(), Place::Pattern));
                self.after_left_operand(
                    pattern,
                    Infix::Generator,
                    &node,
                    Context::Argument,
                    self.operand_indent,
                )
            }
            Kind::Binary(Infix::Type) => {
                let value = self.expression(node.left(), Context::Argument);
                let is_pattern = matches!(place, Place::Pattern);
                let value = self.keep_apart(value, Touches { opening: touches.opening, closing: is_pattern });
                let mut segment_type = self.segment_type(node.right(), Words::Modifiers);
                if touches.closing {
                    segment_type = self.keep_apart(segment_type, touches);
                }
                let value = self.suffixed(value, "::");
                return self.docs.concat(value, segment_type);
            }
            _ => self.expression(id, Context::Argument),
        };
        self.keep_apart(doc, touches)
    }

    fn segment_type(&mut self, id: Id, words: Words) -> Doc {
        let node = self.tree[id];
        let Kind::Binary(operator @ (Infix::Minus | Infix::Times)) = node.kind else {
            return self.segment_word(id, words);
        };
        let words = if operator == Infix::Times { Words::Factors } else { words };
        let mut left = with_stack(|| self.segment_type(node.left(), words));
        if operator == Infix::Times
            && matches!(self.tree[node.left()].kind, Kind::Binary(Infix::Minus | Infix::Times))
        {
            left = self.in_parentheses(left);
        }
        let left = self.suffixed(left, operator.text());
        let right = self.segment_word(node.right(), words);
        self.docs.concat(left, right)
    }

    fn segment_word(&mut self, id: Id, words: Words) -> Doc {
        if self.migrations.bitstring_modifiers && words == Words::Modifiers {
            migrate::bitstring_modifier(self.tree, id);
        }
        self.operand_in_parentheses(id, Context::Argument)
    }

    /// Puts `doc` in parentheses if it would form another token with a bracket that it touches.
    fn keep_apart(&mut self, doc: Doc, touches: Touches) -> Doc {
        let joins_opening = touches.opening
            && matches!(self.docs.first_bytes(doc), [Some(b'~'), _] | [Some(b'<'), Some(b'<')]);
        let joins_closing = touches.closing && self.docs.last_bytes(doc) == [Some(b'>'); 2];
        if joins_opening || joins_closing { self.in_parentheses(doc) } else { doc }
    }
}

//! The rewrites of the `migrate` options.
//!
//! The printer asks for each rewrite as it reaches a node, because `mix format` leaves out the nodes that it prints as
//! part of their parent. The tree is changed in place, so the output is then compared with the migrated program.

use super::operator::{Infix, Prefix};
use super::tree::{Delimiter, Id, Kind, Line, Node, Quotes, Tree};
use crate::options::Migrations;

/// Rewrites an expression that is about to be printed. A macro's definition may turn a migration off for good.
pub(super) fn expression(tree: &mut Tree<'_>, id: Id, migrations: &mut Migrations) {
    let node = tree[id];
    match node.kind {
        Kind::Charlist(delimiter) if migrations.charlists_as_sigils => {
            let has_double_quote = node
                .children
                .iter()
                .any(|part| tree[part].kind == Kind::Fragment && tree.text(part).contains('"'));
            let closer = if has_double_quote && !delimiter.is_heredoc { b'\'' } else { b'"' };
            charlist_to_sigil(tree, id, Delimiter { closer, ..delimiter });
        }
        Kind::LocalCall if node.children.len() == 2 => match tree.text(id) {
            "defmacro" | "defmacrop" => {
                let head = tree[node.left()];
                let is_named = matches!(head.kind, Kind::LocalCall | Kind::Variable);
                migrations.call_parens_on_pipe &= head.kind != Kind::Binary(Infix::Pipe);
                migrations.unless &= !(is_named && tree.str(head.text) == "unless");
            }
            "unless" if migrations.unless => {
                tree[id].text = tree.add_text("if");
                negate(tree, node.left());
            }
            _ => {}
        },
        Kind::Binary(Infix::Pipe) if migrations.unless => {
            let (condition, call) = (node.left(), node.right());
            if tree.is_local_call(&tree[call], "unless") && tree[call].children.len() == 1 {
                tree[call].text = tree.add_text("if");
                if tree[condition].kind == Kind::Binary(Infix::Pipe) {
                    pipe_into_negation(tree, condition);
                } else {
                    negate(tree, condition);
                }
            }
        }
        _ => {}
    }
}

pub(super) fn charlist_to_sigil(tree: &mut Tree<'_>, id: Id, delimiter: Delimiter) {
    tree[id].kind = Kind::Sigil(delimiter);
    tree[id].text = tree.add_text("~c");
}

fn negate(tree: &mut Tree<'_>, id: Id) {
    let condition = tree[id];
    let mut behind = |operator| tree.adopt(Node::new(Kind::Unary(operator), None), &[condition]);
    let opposite = |operator| Node { kind: Kind::Binary(operator), ..condition };
    tree[id] = match condition.kind {
        Kind::Binary(Infix::Equal) => opposite(Infix::NotEqual),
        Kind::Binary(Infix::NotEqual) => opposite(Infix::Equal),
        Kind::Binary(Infix::StrictlyEqual) => opposite(Infix::StrictlyNotEqual),
        Kind::Binary(Infix::StrictlyNotEqual) => opposite(Infix::StrictlyEqual),
        Kind::Binary(Infix::Less | Infix::AtMost | Infix::AtLeast | Infix::Greater | Infix::In) => {
            behind(Prefix::Not)
        }
        Kind::Unary(operator) if operator.is_negation() => tree[condition.left()],
        _ => {
            let is_guard = condition.kind == Kind::LocalCall
                && !condition.children.is_empty()
                && is_type_test(tree.text(id));
            tree.adopt(
                Node::new(Kind::Unary(if is_guard { Prefix::Not } else { Prefix::Bang }), None),
                &[condition],
            )
        }
    };
}

/// Whether `mix format` knows that this function gives a boolean.
fn is_type_test(name: &str) -> bool {
    const TYPES: [&str; 17] = [
        "atom",
        "binary",
        "boolean",
        "exception",
        "float",
        "function",
        "integer",
        "list",
        "map",
        "nil",
        "non_struct_map",
        "number",
        "pid",
        "port",
        "reference",
        "struct",
        "tuple",
    ];
    name.strip_prefix("is_").is_some_and(|tested| TYPES.contains(&tested))
}

/// Adds `|> Kernel.!()` to a pipeline.
fn pipe_into_negation(tree: &mut Tree<'_>, pipeline: Id) {
    let kernel = Node::new(Kind::Alias, None).with_text(tree.add_text("Kernel"));
    let call = Node::new(Kind::RemoteCall(Quotes::None), None).with_text(tree.add_text("!"));
    let call = tree.adopt(call, &[kernel]);
    tree[pipeline] = tree.adopt(Node::new(Kind::Binary(Infix::Pipe), None), &[tree[pipeline], call]);
}

/// Gives parentheses to what a value is piped into.
pub(super) fn pipe_target(tree: &mut Tree<'_>, id: Id) {
    let node = &mut tree[id];
    match node.kind {
        Kind::Variable => node.kind = Kind::LocalCall,
        Kind::RemoteCall(_) if node.arguments().is_empty() && node.closing_line.is_none() => {
            node.closing_line = node.line.or(Some(Line::MIN));
        }
        _ => {}
    }
}

/// Writes a built-in modifier of a bitstring's segment without parentheses, and any other, which is a macro, with them.
pub(super) fn bitstring_modifier(tree: &mut Tree<'_>, id: Id) {
    const BUILT_IN: [&str; 15] = [
        "_",
        "big",
        "binary",
        "bits",
        "bitstring",
        "bytes",
        "float",
        "integer",
        "little",
        "native",
        "signed",
        "unsigned",
        "utf16",
        "utf32",
        "utf8",
    ];
    if matches!(tree[id].kind, Kind::Variable | Kind::LocalCall) && tree[id].children.is_empty() {
        tree[id].kind = if BUILT_IN.contains(&tree.text(id)) { Kind::Variable } else { Kind::LocalCall };
    }
}

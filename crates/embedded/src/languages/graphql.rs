//! GraphQL, on the tree of `apollo-parser`, which recovers from errors.

use std::ops::Range;

use apollo_parser::cst::CstNode;
use apollo_parser::{Parser, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
use syntax::HighlightKind;

use super::{OpenBrackets, SyntaxError, colour_with_escapes, with_holes_filled};
use crate::codes::INVALID_GRAPHQL;
use crate::language::{EmbeddedLanguage, LanguageParameter, ParseOutput};

/// The parser recurses on the thread's own stack. What nests deeper is not checked.
const MAX_NESTING: usize = 64;
/// A token is looked for only this far ahead, so that a text of tokens that are not found stays linear.
const MOST_BYTES_LEFT_OUT: usize = 256;

pub(crate) struct GraphQl;

impl EmbeddedLanguage for GraphQl {
    fn ids(&self) -> &[&'static str] {
        &["graphql", "gql"]
    }

    fn parameters(&self) -> Vec<LanguageParameter> {
        vec![LanguageParameter::new("Absinthe", "run", 0)]
    }

    fn parse(&self, text: &str, out: &mut ParseOutput<'_>) {
        let filled = with_holes_filled(text);
        let tree = Parser::new(&filled).recursion_limit(MAX_NESTING).parse();
        let mut walk =
            Walk { text: &filled, out, done: 0, brackets: OpenBrackets::default(), strings: Vec::new() };
        walk.node(tree.document().syntax());
        let strings = walk.strings;

        // The parser takes an empty text for an error, but nothing has been written there yet.
        let first = tree.errors().min_by_key(|error| error.index()).filter(|_| !text.trim().is_empty());
        if let Some(error) = first.filter(|error| !error.is_limit()) {
            let start = if error.is_eof() { text.len() } else { error.index() };
            let message = format!("invalid GraphQL: {}", in_plain_words(error.message()));
            let range = start..start + error.data().len();
            SyntaxError { range, message }.report(&INVALID_GRAPHQL, text, &strings, out);
        }
    }
}

struct Walk<'a, 'o> {
    text: &'a str,
    out: &'a mut ParseOutput<'o>,
    /// The end of the last token.
    done: usize,
    brackets: OpenBrackets,
    strings: Vec<Range<usize>>,
}

impl Walk<'_, '_> {
    /// Gives the range from the node's first token to its last, without white space and comments.
    fn node(&mut self, node: &SyntaxNode) -> Option<Range<usize>> {
        let mut extent: Option<Range<usize>> = None;
        for child in node.children_with_tokens() {
            let range = match &child {
                SyntaxElement::Node(child) => syntax::with_stack(|| self.node(child)),
                SyntaxElement::Token(token) => self.token(token),
            };
            if let Some(range) = range {
                extent.get_or_insert(range.clone()).end = range.end;
            }
        }
        if let Some((range, name)) = extent.clone().zip(node_name(node.kind())) {
            self.out.node(range, name);
        }
        extent
    }

    /// Gives the token's range, unless it is white space, a comma or a comment.
    fn token(&mut self, token: &SyntaxToken) -> Option<Range<usize>> {
        let range = locate(self.text, self.done, token.text())?;
        self.done = range.end;
        match colour(token) {
            Some(HighlightKind::String) if !token.text().starts_with("\"\"\"") => {
                colour_with_escapes(self.text, range.clone(), HighlightKind::String, self.out);
            }
            Some(colour) => {
                // The `$` of a variable and the `@` of a directive are coloured with their names.
                let has_mark = self.text[..range.start].ends_with(['$', '@']);
                self.out.colour(range.start - usize::from(has_mark)..range.end, colour);
            }
            None => _ = self.brackets.take(self.text, range.start, self.out),
        }
        match token.kind() {
            SyntaxKind::WHITESPACE | SyntaxKind::COMMENT | SyntaxKind::COMMA => return None,
            SyntaxKind::STRING => self.strings.push(range.clone()),
            _ => {}
        }
        Some(range)
    }
}

/// Finds a token in `text` from `done` on. The tree's own offsets do not serve, as recovery may leave a token out of it.
fn locate(text: &str, done: usize, token: &str) -> Option<Range<usize>> {
    let mut starts = (done..text.len()).take(MOST_BYTES_LEFT_OUT);
    let start = starts.find(|start| text.as_bytes()[*start..].starts_with(token.as_bytes()))?;
    (!token.is_empty()).then_some(start..start + token.len())
}

fn colour(token: &SyntaxToken) -> Option<HighlightKind> {
    use SyntaxKind::*;
    Some(match token.kind() {
        COMMENT => HighlightKind::Comment,
        STRING => HighlightKind::String,
        INT | FLOAT => HighlightKind::Number,
        BANG | AMP | PIPE | SPREAD | EQ => HighlightKind::Operator,
        IDENT => name_colour(token),
        // The crate lists all its keywords in one run.
        kind if (query_KW..=INPUT_FIELD_DEFINITION_KW).contains(&kind) => HighlightKind::Keyword,
        _ => return None,
    })
}

/// A name is coloured by what it names.
fn name_colour(name: &SyntaxToken) -> HighlightKind {
    use SyntaxKind::*;
    match name.parent_ancestors().map(|node| node.kind()).find(|kind| *kind != NAME) {
        Some(VARIABLE) => HighlightKind::Variable,
        Some(DIRECTIVE | DIRECTIVE_DEFINITION) => HighlightKind::Decorator,
        Some(OPERATION_DEFINITION | FRAGMENT_NAME) => HighlightKind::Function,
        Some(ARGUMENT | INPUT_VALUE_DEFINITION) => HighlightKind::Parameter,
        Some(FIELD | ALIAS | OBJECT_FIELD | FIELD_DEFINITION) => HighlightKind::Property,
        Some(ENUM_VALUE) => HighlightKind::Atom,
        _ => HighlightKind::Type,
    }
}

fn node_name(kind: SyntaxKind) -> Option<&'static str> {
    use SyntaxKind::*;
    Some(match kind {
        OPERATION_DEFINITION => "operation",
        FRAGMENT_DEFINITION => "fragment",
        SELECTION_SET => "selection-set",
        FIELD | FIELD_DEFINITION => "field",
        FRAGMENT_SPREAD | INLINE_FRAGMENT => "spread",
        ARGUMENTS | ARGUMENTS_DEFINITION | VARIABLE_DEFINITIONS => "arguments",
        ARGUMENT | INPUT_VALUE_DEFINITION | VARIABLE_DEFINITION => "argument",
        DIRECTIVE => "directive",
        LIST_VALUE => "list",
        OBJECT_VALUE => "object",
        OBJECT_FIELD => "property",
        FIELDS_DEFINITION | INPUT_FIELDS_DEFINITION | ENUM_VALUES_DEFINITION => "members",
        SCHEMA_DEFINITION | SCHEMA_EXTENSION | DIRECTIVE_DEFINITION => "definition",
        kind if (SCALAR_TYPE_DEFINITION..=INPUT_OBJECT_TYPE_EXTENSION).contains(&kind) => "definition",
        _ => return None,
    })
}

/// Rewords the parser's messages where they name the kinds of its tree.
fn in_plain_words(message: &str) -> String {
    let plain = |kind: &str| {
        Some(match kind {
            "L_CURLY" => "`{`",
            "R_CURLY" => "`}`",
            "L_PAREN" => "`(`",
            "R_PAREN" => "`)`",
            "L_BRACK" => "`[`",
            "R_BRACK" => "`]`",
            "COLON" => "`:`",
            "DOLLAR" => "`$`",
            "AT" => "`@`",
            _ => return None,
        })
    };
    let expectation = message.strip_prefix("expected ").and_then(|rest| rest.split_once(", got "));
    match expectation.and_then(|(kind, found)| Some((plain(kind)?, found))) {
        Some((wanted, "EOF")) => format!("expected {wanted} before the end"),
        Some((wanted, _)) => format!("expected {wanted}"),
        None if message.contains("OperationDefinition") => "expected a definition".to_owned(),
        None => message.to_lowercase().replace("exptected", "expected").replace("stringvalue", "description"),
    }
}

#[cfg(test)]
mod tests {
    use super::{MOST_BYTES_LEFT_OUT, locate};

    #[test]
    fn a_token_is_found_only_near_the_last() {
        let found = |gap| locate(&format!("a{}b", " ".repeat(gap)), 1, "b");
        assert_eq!(found(MOST_BYTES_LEFT_OUT - 1), Some(MOST_BYTES_LEFT_OUT..MOST_BYTES_LEFT_OUT + 1));
        assert_eq!(found(MOST_BYTES_LEFT_OUT), None);
    }
}

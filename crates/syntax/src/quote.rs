//! Converts a tree to the term that `Code.string_to_quoted` gives.

use num_bigint::BigUint;

use crate::SyntaxKind::*;
use crate::lexer::normalize;
use crate::literal::{Escapes, escape};
use crate::{Diagnostic, Element, Literal, Parse, Severity, with_stack};

/// An Erlang term.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    /// An atom's name.
    Atom(String),
    /// Decimal digits, as many as it takes.
    Integer(String),
    /// A finite float.
    Float(f64),
    /// A string, which need not be UTF-8.
    Binary(Vec<u8>),
    /// A proper list.
    List(Vec<Term>),
    /// A tuple.
    Tuple(Vec<Term>),
}

/// The quoted form of `text`, whose parse is given; or the first reason why Elixir's parser would refuse it.
pub fn quote(parse: &Parse, text: &str) -> Result<Term, Diagnostic> {
    let root = Element::root(parse.green());
    let literals = root
        .descendants()
        .filter_map(|element| Some((element.range().start(), Literal::new(element.node()?)?)));
    let mut in_literals =
        literals.filter(|(_, literal)| literal.kind() != SIGIL && literal.needs_checks()).flat_map(
            |(start, literal)| literal.diagnostics().into_iter().map(move |found| found.shifted(start)),
        );
    if let Some(error) = parse
        .errors()
        .into_iter()
        .next()
        .or_else(|| in_literals.find(|found| found.severity == Severity::Error))
    {
        return Err(error);
    }
    let quoter = Quoter { newlines: memchr::memchr_iter(b'\n', text.as_bytes()).collect() };
    let statements: Vec<Term> = quoter.all(root.flat_code());
    let meta = if statements.is_empty() { vec![pair("line", integer(1))] } else { Vec::new() };
    Ok(block(statements, meta))
}

fn atom(name: &str) -> Term {
    Term::Atom(name.to_owned())
}

fn integer(value: impl ToString) -> Term {
    Term::Integer(value.to_string())
}

fn pair(key: &str, value: Term) -> Term {
    Term::Tuple(vec![atom(key), value])
}

fn form(head: Term, meta: Vec<Term>, arguments: Vec<Term>) -> Term {
    Term::Tuple(vec![head, Term::List(meta), Term::List(arguments)])
}

/// The arguments of `term`, if it is a form with one of these names.
fn arguments_of<'t>(term: &'t mut Term, names: &[&str]) -> Option<&'t mut Vec<Term>> {
    match term {
        Term::Tuple(parts) => match &mut parts[..] {
            [Term::Atom(name), _, Term::List(arguments)] if names.contains(&name.as_str()) => Some(arguments),
            _ => None,
        },
        _ => None,
    }
}

fn has_one_argument(term: &mut Term, names: &[&str]) -> bool {
    arguments_of(term, names).is_some_and(|arguments| arguments.len() == 1)
}

fn block(mut statements: Vec<Term>, meta: Vec<Term>) -> Term {
    if statements.len() == 1 && !has_one_argument(&mut statements[0], &["unquote_splicing"]) {
        return statements.remove(0);
    }
    form(atom("__block__"), meta, statements)
}

fn number(text: &str) -> Term {
    let digits = text.replace('_', "");
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => {
            return integer(
                Some(digits.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0"),
            );
        }
    };
    integer(BigUint::parse_bytes(digits.as_bytes(), radix).unwrap_or_default())
}

fn code_points(text: &str) -> Term {
    Term::List(text.chars().map(|char| integer(u32::from(char))).collect())
}

/// May assume a tree without errors.
struct Quoter {
    newlines: Vec<usize>,
}

impl Quoter {
    fn meta(&self, element: Element<'_>) -> Vec<Term> {
        let offset = usize::from(element.range().start());
        vec![pair("line", integer(self.newlines.partition_point(|newline| *newline < offset) + 1))]
    }

    /// The meta of `element`, after one more entry.
    fn meta_with(&self, key: &str, value: Term, element: Element<'_>) -> Vec<Term> {
        [vec![pair(key, value)], self.meta(element)].concat()
    }

    /// The expressions among `elements`, without the punctuation.
    fn all<'a>(&self, elements: impl Iterator<Item = Element<'a>>) -> Vec<Term> {
        elements.filter(|element| element.is_expression()).map(|element| self.term(element)).collect()
    }

    /// As [`Quoter::all`], with the pairs of keywords among the other elements.
    fn spliced<'a>(&self, elements: impl Iterator<Item = Element<'a>>) -> Vec<Term> {
        elements
            .flat_map(|element| {
                if element.kind() == KEYWORDS {
                    self.all(element.code())
                } else {
                    self.all([element].into_iter())
                }
            })
            .collect()
    }

    fn term(&self, element: Element<'_>) -> Term {
        let text = element.text();
        let mut parts = element.code();
        let (first, last) = (parts.next().unwrap_or(element), parts.next_back().unwrap_or(element));
        let operator = parts.next().unwrap_or(element);
        with_stack(|| match element.kind() {
            IDENT => Term::Tuple(vec![atom(&normalize(text)), Term::List(self.meta(element)), atom("nil")]),
            ALIAS => form(atom("__aliases__"), self.meta(element), vec![atom(text)]),
            ATOM => atom(&normalize(&text[1..])),
            KEY => atom(&normalize(&text[..text.len() - 1])),
            CONSTANT => atom(text),
            INTEGER => number(text),
            FLOAT => Term::Float(text.replace('_', "").parse().unwrap_or_default()),
            CHAR => {
                let char = text.chars().next_back().unwrap_or_default();
                integer(u32::from(if text.chars().count() == 3 { escape::simple(char) } else { char }))
            }
            RANGE_OP | ELLIPSIS_OP => form(atom(text), self.meta(element), Vec::new()),
            CAPTURE_ARG | UNARY if first.kind() == STEP_OP => {
                let slash = Term::Tuple(vec![atom("/"), Term::List(self.meta(first)), atom("nil")]);
                form(atom("/"), self.meta(first), vec![slash, self.term(last)])
            }
            CAPTURE_ARG | UNARY => form(atom(first.text()), self.meta(first), vec![self.term(last)]),
            BINARY if operator.kind() == NOT_IN_OP => {
                let inside = form(
                    atom("in"),
                    self.meta(parts.next().unwrap_or(operator)),
                    vec![self.term(first), self.term(last)],
                );
                form(atom("not"), self.meta(operator), vec![inside])
            }
            BINARY => self.binary(first, operator, last),
            CALL | DOT => self.call(element),
            ALIASES => self.aliases(element, first, operator),
            ACCESS => {
                let meta = self.meta_with("from_brackets", atom("true"), last);
                let arguments = [self.term(first)].into_iter().chain(self.all(last.code())).collect();
                form(form(atom("."), meta.clone(), vec![atom("Elixir.Access"), atom("get")]), meta, arguments)
            }
            PARENS => {
                let mut statements = self.all(element.code());
                if statements.len() == 1 && has_one_argument(&mut statements[0], &["not", "!"]) {
                    return form(atom("__block__"), Vec::new(), statements);
                }
                self.body(statements, element.child(CLAUSE).is_some(), self.meta(element))
            }
            LIST => Term::List(self.spliced(element.code())),
            KEYWORDS => Term::List(self.all(element.code())),
            PAIR | ASSOC => Term::Tuple(vec![self.term(first), self.term(last)]),
            TUPLE => match self.all(element.code()) {
                two if two.len() == 2 => Term::Tuple(two),
                others => form(atom("{}"), self.meta(element), others),
            },
            BITSTRING => form(atom("<<>>"), self.meta(element), self.all(element.code())),
            MAP => self.map(element),
            MAP_UPDATE => form(
                atom("|"),
                self.meta(operator),
                vec![self.term(first), Term::List(self.spliced(element.code().skip(2)))],
            ),
            LAMBDA => form(atom("fn"), self.meta(element), self.all(element.code())),
            CLAUSE => self.clause(element),
            _ => element.literal().map_or_else(|| atom("nil"), |literal| self.literal(element, literal)),
        })
    }

    fn body(&self, statements: Vec<Term>, are_clauses: bool, meta: Vec<Term>) -> Term {
        if are_clauses { Term::List(statements) } else { block(statements, meta) }
    }

    fn binary(&self, left: Element<'_>, operator: Element<'_>, right: Element<'_>) -> Term {
        let (mut left, right, meta) = (self.term(left), self.term(right), self.meta(operator));
        match operator.kind() {
            STEP_OP => {
                arguments_of(&mut left, &[".."])
                    .into_iter()
                    .zip([right])
                    .for_each(|(arguments, step)| arguments.push(step));
                if let Term::Tuple(parts) = &mut left {
                    parts[0] = atom("..//");
                }
                left
            }
            // Elixir still reads `not a in b` as `not (a in b)`.
            IN_OP if has_one_argument(&mut left, &["not", "!"]) => {
                if let Some(arguments) = arguments_of(&mut left, &["not", "!"]) {
                    arguments.push(right);
                    *arguments = vec![form(atom("in"), meta, std::mem::take(arguments))];
                }
                left
            }
            _ => form(atom(operator.text()), meta, vec![left, right]),
        }
    }

    fn aliases(&self, node: Element<'_>, head: Element<'_>, dot: Element<'_>) -> Term {
        let segments =
            node.code().skip(1).filter(|part| part.kind() == ALIAS).map(|alias| atom(alias.text()));
        let mut head = self.term(head);
        if let Some(arguments) = arguments_of(&mut head, &["__aliases__"]) {
            arguments.extend(segments);
            return head;
        }
        form(atom("__aliases__"), self.meta(dot), [head].into_iter().chain(segments).collect())
    }

    /// A call, or a dot without arguments.
    fn call(&self, node: Element<'_>) -> Term {
        let callee = if node.kind() == DOT { node } else { node.code().next().unwrap_or(node) };
        let mut arguments = node.child(ARGS).map_or_else(Vec::new, |args| self.all(args.code()));
        arguments.extend(node.child(DO_BLOCK).map(|block| self.do_block(block)));
        match callee.kind() {
            DOT => {
                let mut parts = callee.code();
                let (left, dot, name) =
                    (parts.next().unwrap_or(callee), parts.next().unwrap_or(callee), parts.next());
                let mut target = vec![self.term(left)];
                let mut meta = self.meta(name.unwrap_or(dot));
                match name {
                    Some(name) if name.kind() == TUPLE => {
                        target.push(atom("{}"));
                        (meta, arguments) = (self.meta(dot), self.all(name.code()));
                    }
                    Some(name) => {
                        target.push(if name.kind() == IDENT {
                            atom(&normalize(name.text()))
                        } else {
                            self.term(name)
                        });
                        if node.kind() == DOT {
                            meta.insert(0, pair("no_parens", atom("true")));
                        }
                    }
                    None => {}
                }
                form(form(atom("."), self.meta(dot), target), meta, arguments)
            }
            CALL => {
                let inner = self.term(callee);
                let meta =
                    if let Term::Tuple(parts) = &inner { parts[1].clone() } else { Term::List(Vec::new()) };
                Term::Tuple(vec![inner, meta, Term::List(arguments)])
            }
            _ => {
                let first = node
                    .child(ARGS)
                    .and_then(|args| args.descendants().find(|element| element.node().is_none()));
                let is_ambiguous = arguments.len() == 1 && first.is_some_and(|first| first.kind() == DUAL_OP);
                let meta = if is_ambiguous {
                    self.meta_with("ambiguous_op", atom("nil"), callee)
                } else {
                    self.meta(callee)
                };
                form(atom(&normalize(callee.text())), meta, arguments)
            }
        }
    }

    fn do_block(&self, node: Element<'_>) -> Term {
        let parts: Vec<Element<'_>> = node.flat_code().collect();
        let sections = parts.chunk_by(|_, next| next.kind() != SECTION).map(|section| {
            let meta = if section[0].kind() == DO { self.meta(section[0]) } else { Vec::new() };
            let are_clauses = section.iter().any(|part| part.kind() == CLAUSE);
            pair(section[0].text(), self.body(self.all(section.iter().copied()), are_clauses, meta))
        });
        Term::List(sections.collect())
    }

    fn clause(&self, node: Element<'_>) -> Term {
        let head = node.child(ARGS);
        let mut patterns = head.map_or_else(Vec::new, |head| self.all(head.code()));
        if let [only] = &mut patterns[..]
            && let Some(inner) = arguments_of(only, &["__block__"]).filter(|inner| inner.len() == 1)
            && arguments_of(&mut inner[0], &["unquote_splicing"]).is_some()
        {
            patterns = std::mem::take(inner);
        }
        let mut rest = node.code().skip(usize::from(head.is_some()));
        let mut arrow = rest.next().unwrap_or(node);
        let in_parens = head.is_some_and(|head| head.child(L_PAREN).is_some());
        if arrow.kind() == WHEN_OP {
            patterns.extend(rest.next().map(|guard| self.term(guard)));
            patterns = vec![form(atom("when"), self.meta(arrow), patterns)];
            arrow = rest.next().unwrap_or(node);
        } else if !in_parens && let Some(mut last) = patterns.pop() {
            // The guard of the last pattern is the guard of them all.
            if let Some(guarded) = arguments_of(&mut last, &["when"]).filter(|arguments| arguments.len() == 2)
            {
                guarded.splice(0..0, patterns.drain(..));
            }
            patterns.push(last);
        }
        let mut rest = rest.peekable();
        let nothing = rest.peek().is_none_or(|first| first.kind() == SEMICOLON).then(|| atom("nil"));
        let body = block(nothing.into_iter().chain(self.all(rest)).collect(), Vec::new());
        form(atom("->"), self.meta(arrow), vec![Term::List(patterns), body])
    }

    fn map(&self, node: Element<'_>) -> Term {
        let mut parts = node.code().skip(1);
        let name = parts.next().filter(|name| name.kind() != L_BRACE);
        let map = form(atom("%{}"), self.meta(node.child(L_BRACE).unwrap_or(node)), self.spliced(parts));
        match name {
            Some(name) => form(atom("%"), self.meta(node), vec![self.term(name), map]),
            None => map,
        }
    }

    fn literal(&self, node: Element<'_>, literal: Literal<'_>) -> Term {
        let (kind, meta) = (node.kind(), self.meta(node));
        let mut texts = literal
            .byte_parts(if kind == SIGIL { Escapes::Nothing } else { Escapes::Strings })
            .unwrap_or_default();
        if texts.len() == 1 && kind != SIGIL {
            let value = texts.remove(0);
            return match kind {
                STRING => Term::Binary(value),
                CHARLIST => code_points(&String::from_utf8_lossy(&value)),
                _ => atom(&String::from_utf8_lossy(&value)),
            };
        }
        // A stretch of source gives a part even if it spells nothing, and a heredoc always starts with one.
        let mut has_source = literal.form().is_heredoc() || texts.len() == 1;
        let mut texts = texts.into_iter();
        let mut parts = Vec::new();
        for child in node.children() {
            has_source |= matches!(child.kind(), TEXT | ESCAPE);
            if matches!(child.kind(), INTERPOLATION | STRING_END) {
                parts.extend(texts.next().filter(|_| std::mem::take(&mut has_source)).map(Term::Binary));
                parts.extend(
                    (child.kind() == INTERPOLATION).then(|| self.interpolation(child, kind != CHARLIST)),
                );
            }
        }
        let remote = |module: &str, name: &str, arguments| {
            form(form(atom("."), meta.clone(), vec![atom(module), atom(name)]), meta.clone(), arguments)
        };
        match kind {
            STRING => form(atom("<<>>"), meta, parts),
            CHARLIST => remote("Elixir.List", "to_charlist", vec![Term::List(parts)]),
            SIGIL => {
                let is_heredoc = literal.form().is_heredoc();
                let inner = if is_heredoc {
                    self.meta_with("indentation", integer(literal.indentation()), node)
                } else {
                    meta
                };
                let delimiter = Term::Binary(node.child(STRING_BEGIN).map_or("", Element::text).into());
                let name = atom(&format!("sigil_{}", literal.sigil_name().unwrap_or_default()));
                form(
                    name,
                    self.meta_with("delimiter", delimiter, node),
                    vec![form(atom("<<>>"), inner, parts), code_points(literal.modifiers())],
                )
            }
            _ => remote(
                "erlang",
                "binary_to_atom",
                vec![form(atom("<<>>"), meta.clone(), parts), atom("utf8")],
            ),
        }
    }

    fn interpolation(&self, node: Element<'_>, as_binary: bool) -> Term {
        let meta = self.meta(node);
        let target = form(atom("."), meta.clone(), vec![atom("Elixir.Kernel"), atom("to_string")]);
        let statements = self.all(node.code());
        let inner = if statements.is_empty() { vec![pair("line", integer(1))] } else { Vec::new() };
        let call = form(
            target,
            self.meta_with("from_interpolation", atom("true"), node),
            vec![block(statements, inner)],
        );
        let binary = Term::Tuple(vec![atom("binary"), Term::List(meta.clone()), atom("nil")]);
        if as_binary { form(atom("::"), meta, vec![call, binary]) } else { call }
    }
}

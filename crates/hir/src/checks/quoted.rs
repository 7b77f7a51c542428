//! Checks a function that ends with a `quote` one quoted statement at a time.
//!
//! A quoted statement has findings only in its `unquote`s, which see the function's variables and nothing of the other
//! statements. So each is checked as if the function quoted it alone. A finding in the function's own code, such as an
//! unused parameter, stands only if it does with every one of the statements.

use hir_def::{ModuleRef, Resolver, Scope};
use syntax::ast::Expr;
use syntax::{Element, Item, QuoteFrame, SyntaxKind, TextRange, TextSize};

use super::checked::Checked;
use super::finding::Finding;
use crate::body::Body;
use crate::body::constructs::Constructs;

/// Tells one finding in the head of a function from the others there.
#[derive(Clone, Copy, PartialEq, Eq)]
struct FindingKey {
    code: &'static str,
    range: TextRange,
}

impl FindingKey {
    fn of(finding: &Finding) -> FindingKey {
        FindingKey { code: finding.diagnostic.code, range: finding.diagnostic.range }
    }
}

/// What a quoted statement, or a group of them, has to do with the function around it.
#[derive(Clone)]
pub(super) struct InQuote {
    /// How long the function is through the `do` of its quote.
    head_len: TextSize,
    /// The findings in that head which still stand with these statements. None if they bear on no finding.
    upheld: Option<Vec<FindingKey>>,
}

impl InQuote {
    /// Of a group of statements. None if there are none.
    pub(super) fn of_all<'a>(statements: impl IntoIterator<Item = &'a InQuote>) -> Option<InQuote> {
        let mut statements = statements.into_iter();
        let mut all = statements.next()?.clone();
        for upheld in statements.filter_map(|next| next.upheld.as_ref()) {
            all.upheld.get_or_insert_with(|| upheld.clone()).retain(|key| upheld.contains(key));
        }
        Some(all)
    }

    pub(super) fn upholds(&self, finding: &Finding) -> bool {
        self.upheld.as_ref().is_none_or(|upheld| upheld.contains(&FindingKey::of(finding)))
    }

    /// A finding of the statement, with its ranges in the file.
    pub(super) fn place(&self, finding: &Finding, function: TextSize, statement: TextSize) -> Finding {
        let in_file = |offset: TextSize| match offset.checked_sub(self.head_len) {
            Some(in_statement) => statement + in_statement,
            None => function + offset,
        };
        finding.clone().with_ranges(|range| TextRange::new(in_file(range.start()), in_file(range.end())))
    }
}

/// Checks one statement of a quote. `scope` is the function's, and `check` checks a function in its place.
///
/// The sites count from the start of the statement. The findings count as [`InQuote::place`] expects, as one of their
/// fixes may edit the head.
pub(super) fn check_statement(
    frame: &QuoteFrame,
    statement: &Item,
    resolver: Resolver<'_>,
    scope: &Scope,
    check: impl FnOnce(&Item) -> Checked,
) -> (Checked, InQuote) {
    let (function, head_len) = (frame.around(Some(statement)), frame.head_len());
    if let Some(body) = body_of_words(&function, &resolver, scope) {
        return (Checked::with_resolver(resolver, &function, &body), InQuote { head_len, upheld: None });
    }
    let mut checked = check(&function);
    let in_head = checked.findings.extract_if(.., |finding| finding.diagnostic.range.start() < head_len);
    let upheld = in_head.map(|finding| FindingKey::of(&finding)).collect();

    let claims = std::mem::take(&mut checked.usage.claims);
    let placed = claims.into_iter().zip(std::mem::take(&mut checked.sites));
    for (claim, site) in placed.filter(|(_, site)| site.range().start() >= head_len) {
        checked.usage.claims.push(claim);
        checked.sites.push(site.with_ranges(|range| range - head_len));
    }
    (checked, InQuote { head_len, upheld: Some(upheld) })
}

/// Most quoted statements only spell names, which then count as used. That needs none of them resolved.
///
/// None if the function around the statement may do more, or is so long that checking its changed rows is quicker.
fn body_of_words(function: &Item, resolver: &Resolver<'_>, scope: &Scope) -> Option<Body> {
    if function.is_broken() || function.is_long_statement() {
        return None;
    }
    let mut aliases_used = Vec::new();
    for element in Element::root(function.green()).descendants() {
        match (element.kind(), element.text()) {
            (SyntaxKind::IDENT, "unquote" | "unquote_splicing" | "alias" | "import" | "require" | "use")
            | (SyntaxKind::SIGIL, _) => return None,
            _ if let Expr::Alias(alias) = element.expr() => {
                let first = alias.segments().next().map(Element::text);
                aliases_used.extend(first.filter(|first| scope.env.has_alias(first)).map(Into::into));
            }
            _ => {}
        }
    }
    let module = scope.module.map(|id| ModuleRef { file: resolver.finder.file, id });
    let constructs = Constructs { module, aliases_used, has_doubtful_code: true, ..Constructs::default() };
    Some(Body { constructs, ..Body::default() })
}

#[cfg(test)]
mod tests {
    use super::super::testing::{check, check_fix, check_quiet};
    use super::super::undefined_variable::UNDEFINED_VARIABLE;
    use super::super::unused_alias::UNUSED_ALIAS;
    use super::super::unused_function::UNUSED_FUNCTION;
    use super::super::unused_variable::UNUSED_VARIABLE;

    /// A function whose quote has `statement` among so many others that they stand in groups.
    fn quoting(head: &str, statement: &str) -> String {
        let others = "    def other, do: 1\n".repeat(20);
        format!("{head}\n  quote do\n{others}    {statement}\n{others}  end\nend")
    }

    #[test]
    fn a_parameter_is_unused_unless_one_statement_unquotes_it() {
        check(&UNUSED_VARIABLE, &quoting("defmacro m(a, [|b|]) do", "def f(b), do: {b, unquote(a)}"));
        check(&UNUSED_VARIABLE, &quoting("defmacro m([|a|]) do", "def f(a), do: a"));
        check_quiet(
            "defmacro m(a, b) do\n  quote do\n    unquote(a)\n    f(unquote_splicing(b))\n  end\nend",
        );
    }

    #[test]
    fn a_broken_statement_may_unquote_any_variable() {
        check_quiet(&quoting("defmacro m(a) do", "def f, do: {\"open, unquote(a)}"));
    }

    #[test]
    fn an_unquote_has_its_findings_while_another_statement_is_broken() {
        let statements = "def broken, do: [1 2]\n    def f, do: unquote([|gone|])";
        check(&UNDEFINED_VARIABLE, &quoting("defmacro m do", statements));
    }

    #[test]
    fn a_fix_in_an_unquote_is_at_its_place() {
        let with = |name| quoting("defmacro m(heat) do", &format!("def f, do: unquote({name})"));
        check_fix("Change to `heat`", &with("haet"), &with("heat"));
    }

    #[test]
    fn a_quoted_statement_uses_the_aliases_that_it_spells() {
        let aliases = "alias Some.Near\n[|alias Some.Far|]\n";
        check(&UNUSED_ALIAS, &quoting(&format!("{aliases}defmacro m do"), "def f, do: Near.f()"));
        check_quiet(&quoting("defmacro m do\n  alias Some.Near", "def f, do: Near.f()"));
    }

    #[test]
    fn what_a_private_function_quotes_is_used_only_if_the_function_is() {
        let helper = quoting("defp helper do", "hidden()");
        check_quiet(&format!("def f, do: helper()\ndefp hidden, do: 1\n{helper}"));
        let helper = helper.replace("helper", "[|helper|]");
        check(&UNUSED_FUNCTION, &format!("defp [|hidden|], do: 1\n{helper}"));
    }
}

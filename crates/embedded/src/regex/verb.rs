//! What starts with `(*`: options of the whole pattern, verbs and spelled-out assertions. Also callouts.

use syntax::span;

use super::group::Opener;
use super::parser::{Atom, Failure, GroupKind, Parser};
use super::problems::*;
use crate::tree::Kind;

/// PCRE2 refuses a verb with a longer name, as it stores the length in one byte.
const MAX_MARK_LENGTH: usize = 255;

impl Parser<'_> {
    /// Takes the likes of `(*UTF)`, which count only at the very start.
    pub(super) fn start_options(&mut self, mut ucp: bool) {
        let (mut turkish, mut restricted) = (None, false);
        while let Some((option, _)) = self.rest().strip_prefix("(*").and_then(|rest| rest.split_once(')')) {
            let start = self.at;
            let end = start + option.len() + 3;
            let is_limit = |name: &str| {
                let digits = option.strip_prefix(name).filter(|digits| !digits.starts_with('+'));
                digits.is_some_and(|digits| digits.parse::<u32>().is_ok_and(|limit| limit < u32::MAX - 5))
            };
            match option {
                "UTF" | "UTF8" => self.utf = true,
                "UCP" => ucp = true,
                "LF" | "CRLF" => self.newlines = "\n",
                "CR" => self.newlines = "\r",
                "ANYCRLF" => self.newlines = "\r\n",
                "ANY" => self.newlines = "\r\n\x0B\x0C\u{85}\u{2028}\u{2029}",
                "NO_AUTO_POSSESS" | "NO_START_OPT" | "BSR_ANYCRLF" | "BSR_UNICODE" => {}
                _ if is_limit("LIMIT_MATCH=") || is_limit("LIMIT_RECURSION=") => {}
                _ if self.old() => break,
                "NUL" => self.newlines = "\0",
                "NOTEMPTY" | "NOTEMPTY_ATSTART" | "NO_DOTSTAR_ANCHOR" | "NO_JIT" => {}
                "CASELESS_RESTRICT" => restricted = true,
                "TURKISH_CASING" => turkish = Some(span(start, end)),
                _ if is_limit("LIMIT_HEAP=") || is_limit("LIMIT_DEPTH=") => {}
                _ => break,
            }
            self.tree.start_node(Kind::Group);
            self.tree.token(Kind::GroupOpen, start + 1);
            self.tree.token(Kind::GroupSyntax, end - 1);
            self.tree.token(Kind::GroupClose, end);
            self.tree.finish_node();
            self.at = end;
        }
        let problem = match (self.utf, ucp) {
            (false, false) => Some(TURKISH_NEEDS_UNICODE),
            (false, true) => Some(TURKISH_NEEDS_UTF),
            (true, _) => restricted.then_some(TURKISH_RESTRICTED),
        };
        if let Some(failure) = turkish.zip(problem) {
            self.fail(failure);
        }
    }

    /// After `(*`.
    pub(super) fn starred(&mut self, start: usize, awaited: u8) -> Result<Opener, Failure> {
        let word = self.eat_while(|next| next.is_ascii_alphanumeric() || next == '_');
        if word.starts_with(|first: char| first.is_ascii_lowercase()) && !self.old() {
            return self.spelled_assertion(start, word, awaited).map(Opener::Group);
        }
        let unknown = (self.since(start), UNKNOWN_VERB);
        let atom = match word {
            "ACCEPT" | "FAIL" | "F" => Atom::Stop,
            "" | "MARK" | "COMMIT" | "PRUNE" | "SKIP" | "THEN" => Atom::Empty,
            _ => return Err(unknown),
        };
        let name = if self.eat(":") { self.eat_while(|next| next != ')') } else { "" };
        let problem = match word {
            _ if !self.rest().starts_with(')') => UNKNOWN_VERB,
            "" | "MARK" if name.is_empty() => MARK_WITHOUT_NAME,
            "ACCEPT" | "FAIL" | "F" | "COMMIT" if !name.is_empty() && self.old() => VERB_WITH_NAME,
            _ if name.len() > MAX_MARK_LENGTH => MARK_TOO_LONG,
            _ => return Ok(Opener::Item(atom)),
        };
        Err((self.since(start), problem))
    }

    fn spelled_assertion(&mut self, start: usize, word: &str, awaited: u8) -> Result<GroupKind, Failure> {
        let (kind, can_be_condition) = match word {
            _ if !self.eat(":") => return Err((self.since(start), UNKNOWN_ASSERTION)),
            "pla" | "positive_lookahead" | "nla" | "negative_lookahead" => (GroupKind::Lookahead, true),
            "plb" | "positive_lookbehind" | "nlb" | "negative_lookbehind" => (GroupKind::Lookbehind, true),
            "napla" | "non_atomic_positive_lookahead" | "scs" | "scan_substring" => {
                (GroupKind::Lookahead, false)
            }
            "naplb" | "non_atomic_positive_lookbehind" => (GroupKind::Lookbehind, false),
            "atomic" | "sr" | "script_run" | "asr" | "atomic_script_run" => (GroupKind::Plain, false),
            _ => return Err((self.since(start), UNKNOWN_ASSERTION)),
        };
        if awaited > 0 && !can_be_condition {
            return Err((self.since(start), NO_ASSERTION));
        } else if matches!(word, "scs" | "scan_substring") {
            self.capture_list(start)?;
        }
        Ok(kind)
    }

    /// Takes the `(1,<name>)` of `(*scs:`.
    fn capture_list(&mut self, start: usize) -> Result<(), Failure> {
        let failure = |parser: &Parser, problem| {
            (parser.through_next(start), if parser.rest().is_empty() { UNCLOSED_GROUP } else { problem })
        };
        if !self.eat("(") {
            return Err(failure(self, NO_SUCH_GROUP));
        }
        loop {
            if self.numbered_reference(false)?.is_none() {
                let closer = self.name_opener("<'").ok_or_else(|| failure(self, NO_SUCH_GROUP))?;
                self.named_reference(start, closer)?;
            }
            if self.eat(")") {
                return Ok(());
            } else if !self.eat(",") {
                return Err(failure(self, UNCLOSED_CONDITION));
            }
        }
    }

    /// After `(?C`.
    pub(super) fn callout(&mut self, start: usize, awaited: u8) -> Result<Opener, Failure> {
        let first = self.peek().ok_or((self.since(start), UNCLOSED_GROUP))?;
        if first == ')' || first.is_ascii_digit() || self.old() {
            // Both engines store the number of a callout in one byte.
            if self.digits(10, usize::MAX) > Some(255) {
                return Err((self.since(start), CALLOUT_TOO_BIG));
            }
        } else if "`'\"^%#${".contains(first) {
            let closer = if first == '{' { '}' } else { first };
            // A doubled closer stands for itself.
            loop {
                self.bump();
                self.eat_while(|next| next != closer);
                self.bump().ok_or((self.since(start), UNCLOSED_CALLOUT_STRING))?;
                if self.peek() != Some(closer) {
                    break;
                }
            }
        } else {
            return Err((self.through_next(start), CALLOUT_DELIMITER));
        }
        if !self.rest().starts_with(')') {
            return Err((self.since(start), UNCLOSED_CALLOUT));
        }
        self.awaits_assertion = awaited.saturating_sub(1);
        Ok(Opener::Item(Atom::Empty))
    }
}

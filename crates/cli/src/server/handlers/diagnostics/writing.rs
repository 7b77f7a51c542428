//! Writes diagnostics as the protocol's JSON. All those of a file are sent again after each keystroke.

use ide::{Cancellable, Diagnostic, DiagnosticTag, Severity, TextRange, TextSize};
use serde_json::Value;

use super::super::context::Context;
use crate::json;
use crate::positions::Positions;

/// About how long a diagnostic is in JSON.
const BYTES_EACH: usize = 256;

pub(super) struct Writer<'a> {
    uri: String,
    positions: Positions<'a>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(context: &'a Context<'_>) -> Cancellable<Writer<'a>> {
        Ok(Writer { uri: context.snapshot.uri(context.file)?, positions: context.positions() })
    }

    pub(super) fn list(&mut self, out: &mut Vec<u8>, diagnostics: &[Diagnostic]) {
        out.reserve(diagnostics.len() * BYTES_EACH);
        json::array(out, diagnostics, |out, diagnostic| self.diagnostic(out, diagnostic));
    }

    pub(super) fn value(&mut self, diagnostic: &Diagnostic) -> Value {
        let mut out = Vec::new();
        self.diagnostic(&mut out, diagnostic);
        serde_json::from_slice(&out).expect("what was just written is JSON")
    }

    fn diagnostic(&mut self, out: &mut Vec<u8>, diagnostic: &Diagnostic) {
        out.extend_from_slice(br#"{"range":"#);
        self.range(out, diagnostic.range);
        out.extend_from_slice(match diagnostic.severity {
            Severity::Error => br#","severity":1"#,
            Severity::Warning => br#","severity":2"#,
            _ => br#","severity":4"#,
        });
        out.extend_from_slice(br#","code":"#);
        json::string(out, diagnostic.code);
        out.extend_from_slice(br#","source":"elixir-analyzer","message":"#);
        json::string(out, &diagnostic.message);
        if !diagnostic.related.is_empty() {
            out.extend_from_slice(br#","relatedInformation":"#);
            json::array(out, &diagnostic.related, |out, it| self.related(out, it.range, &it.message));
        }
        match diagnostic.tag {
            Some(DiagnosticTag::Unused) => out.extend_from_slice(br#","tags":[1]"#),
            Some(DiagnosticTag::Deprecated) => out.extend_from_slice(br#","tags":[2]"#),
            _ => {}
        }
        out.push(b'}');
    }

    fn related(&mut self, out: &mut Vec<u8>, range: TextRange, message: &str) {
        out.extend_from_slice(br#"{"location":{"uri":"#);
        json::string(out, &self.uri);
        out.extend_from_slice(br#","range":"#);
        self.range(out, range);
        out.extend_from_slice(br#"},"message":"#);
        json::string(out, message);
        out.push(b'}');
    }

    fn range(&mut self, out: &mut Vec<u8>, range: TextRange) {
        out.extend_from_slice(br#"{"start":"#);
        self.position(out, range.start());
        out.extend_from_slice(br#","end":"#);
        self.position(out, range.end());
        out.push(b'}');
    }

    fn position(&mut self, out: &mut Vec<u8>, offset: TextSize) {
        let (line, column) = self.positions.line_and_column(offset);
        out.extend_from_slice(br#"{"line":"#);
        json::number(out, line);
        out.extend_from_slice(br#","character":"#);
        json::number(out, column);
        out.push(b'}');
    }
}

//! Hover, signature help, and the compiled modules that they draw on.

mod components;
mod escapes;
mod hover;
mod regex;
mod signature;
#[cfg(test)]
mod tests;

pub use base_db::CompiledFile;

use crate::{Analysis, AnalysisHost, Cancellable, FileId, TextRange, TextSize};

/// What there is to say of the thing at a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hover {
    /// What it is about.
    pub range: TextRange,
    /// The text to show.
    pub markdown: String,
}

/// The parameters of the call around a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignatureHelp {
    /// One for each function of that name, by rising arity. There is at least one.
    pub signatures: Vec<Signature>,
    /// The index of the signature that fits the call best.
    pub active_signature: usize,
    /// The index of the argument at the caret, counting a piped value. A signature may have fewer parameters.
    pub active_parameter: usize,
}

/// The head of one function.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    /// The head on one line, without its module and its guard.
    pub label: String,
    /// Where each parameter stands in the label.
    pub parameters: Vec<TextRange>,
    /// Its specs, deprecation and doc, in Markdown.
    pub documentation: Option<String>,
}

impl Analysis {
    /// The head, the specs and the doc of the name at the caret, or the meaning of an escape or a part of a regex.
    pub fn hover(&self, file: FileId, caret: TextSize) -> Cancellable<Option<Hover>> {
        self.with(file, |it| hover::hover(it, it.offset(caret)))
    }

    /// The parameters of the innermost call whose arguments hold the caret.
    pub fn signature_help(&self, file: FileId, caret: TextSize) -> Cancellable<Option<SignatureHelp>> {
        self.with(file, |it| signature::help(it, it.offset(caret)))
    }
}

impl AnalysisHost {
    /// Replaces the list of compiled modules. The reader is asked for one only when a request needs it.
    ///
    /// A module in source wins over a compiled one. Of the compiled ones, that of the nearest project wins, and then
    /// the first in the list.
    pub fn set_compiled_files(&mut self, files: Vec<CompiledFile>) {
        self.host.set_compiled(files);
    }
}

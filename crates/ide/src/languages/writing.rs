//! Spells a text for a literal, and then for each literal and template around that, out to the file.

use layers::Levels;
use syntax::Form;

/// The rules that a text passes on its way from a literal's value to the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Writer {
    form: Form,
    /// How many spaces the literal strips from each line, if it is a heredoc.
    indentation: usize,
    /// From the innermost outward.
    hosts: Vec<Host>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Host {
    Literal(Form),
    Template,
    /// A doc or the like, whose text stands for itself within a line.
    Other,
}

impl Writer {
    /// `literal` lies in the innermost level.
    pub(super) fn new(levels: Levels<'_, '_>, literal: syntax::Literal<'_>) -> Writer {
        let host = |levels: Levels<'_, '_>| {
            Some(match levels.innermost().embed?.1.form {
                Some(form) => Host::Literal(form),
                None if levels.host()?.innermost().template().is_some() => Host::Template,
                None => Host::Other,
            })
        };
        let hosts = levels.outward().filter_map(host).collect();
        Writer { form: literal.form(), indentation: literal.indentation(), hosts }
    }

    pub(super) fn write(&self, text: &str) -> Option<String> {
        let mut source = self.form.write(text)?.replace('\n', &format!("\n{}", " ".repeat(self.indentation)));
        let mut last_form = self.form;
        for host in &self.hosts {
            source = match *host {
                Host::Literal(form) => {
                    last_form = form;
                    form.write(&source)?
                }
                Host::Template => hidden_from_template(source, last_form)?,
                Host::Other => source,
            };
            // A new line there would need a heredoc's indentation or a doctest's prompt.
            if source.contains('\n') && *host != Host::Template {
                return None;
            }
        }
        Some(source)
    }
}

/// Escapes what a template would take for the end of the code, or for another tag.
///
/// `source` stands in a literal of this form, which stands in the template's code.
fn hidden_from_template(source: String, form: Form) -> Option<String> {
    if has_balanced_braces(&source) && !source.contains("<%") && !source.contains("%>") {
        return Some(source);
    }
    // Only a literal with escapes can spell a lone backslash.
    form.write("\\")?;
    let mut escaped = String::new();
    let mut chars = source.chars();
    while let Some(char) = chars.next() {
        let is_delimiter = matches!((escaped.chars().next_back(), char), (Some('<'), '%') | (Some('%'), '>'));
        if is_delimiter || matches!(char, '{' | '}') {
            escaped.push('\\');
        }
        escaped.push(char);
        if char == '\\' {
            escaped.extend(chars.next());
        }
    }
    Some(escaped)
}

/// LiveView counts every brace that follows no backslash.
fn has_balanced_braces(source: &str) -> bool {
    let mut counted = source.match_indices(['{', '}']).filter(|(at, _)| !source[..*at].ends_with('\\'));
    let depth = counted.try_fold(0_usize, |depth, (_, brace)| match brace {
        "{" => Some(depth + 1),
        _ => depth.checked_sub(1),
    });
    depth == Some(0)
}

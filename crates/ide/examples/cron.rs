//! Adds cron expressions, such as `*/5 9-17 * * 1`, as a language of the embedder's own.

use elixir_analyzer_ide::{
    AnalysisHost, Completion, Diagnostic, EmbeddedLanguage, FileKind, HOLE, HighlightKind, LanguageParameter,
    ParseOutput, Severity, TextEdit, TextRange, TextSize,
};

struct Cron;

const FIELDS: [(&str, u32); 5] = [("minute", 59), ("hour", 23), ("day", 31), ("month", 12), ("weekday", 7)];

impl EmbeddedLanguage for Cron {
    fn ids(&self) -> &[&'static str] {
        &["cron", "crontab"]
    }

    fn parameters(&self) -> Vec<LanguageParameter> {
        vec![LanguageParameter::new("Scheduler", "every", 0)]
    }

    fn sigils(&self) -> &[&'static str] {
        &["CRON"]
    }

    fn parse(&self, text: &str, out: &mut ParseOutput<'_>) {
        // Each part is a slice of `text`, so its address tells where it stands.
        let start = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
        let range = |part: &str| start(part)..start(part) + part.len();
        for (field, (name, highest)) in text.split_whitespace().zip(FIELDS) {
            out.node(range(field), name);
            field
                .matches(['*', '/', ',', '-'])
                .for_each(|mark| out.colour(range(mark), HighlightKind::Operator));
            for number in field.split(|char: char| !char.is_ascii_digit()) {
                out.colour(range(number), HighlightKind::Number);
                // An interpolation may hold any number of fields, so what follows one is not checked.
                if number.parse().is_ok_and(|value: u32| value > highest)
                    && !text[..start(number)].contains(HOLE)
                {
                    let place = TextRange::at(TextSize::of(&text[..start(number)]), TextSize::of(number));
                    let message = format!("the {name} is at most {highest}");
                    out.report(Diagnostic::new("invalid-cron", Severity::Error, place, message));
                }
            }
        }
    }

    fn completions(&self, text: &str, caret: TextSize) -> Vec<Completion> {
        let offer =
            |name: &str| Completion::new(format!("@{name}"), "A schedule", TextEdit::insert(caret, name));
        if text == "@" { ["hourly", "daily", "weekly"].map(offer).into() } else { Vec::new() }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut host = AnalysisHost::new();
    host.register_language(Cron)?;
    let text = "nightly = \"0\\s25 * * *\"\nScheduler.every(nightly, ~CRON[@])\n";
    let file = host.open_file("lib/jobs.ex", FileKind::Elixir, text);
    let analysis = host.analysis();

    // The language flows back through the variable, and the warning is placed through the escape.
    let found = &analysis.diagnostics(file)?[0];
    println!("{}: {}", found.code, found.message);
    assert_eq!((&text[found.range], found.severity), ("25", Severity::Warning));

    let trees = analysis.trees_at(file, found.range.start())?;
    assert_eq!(trees[1].path_to(found.range.start())[1].kind(), "hour");
    assert_eq!(analysis.completions(file, TextSize::of(text.trim_end_matches("])\n")))?.len(), 3);
    Ok(())
}

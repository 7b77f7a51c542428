//! Seeded random templates, and large ones.

use super::options;
use crate::template::format_file;

/// A seeded source of choices.
struct Rng(u64);

impl Rng {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

/// Writes a valid template in which every word, name, value and comment has a number of its own, as in `w7`.
struct Writer {
    rng: Rng,
    text: String,
    words: usize,
}

impl Writer {
    /// Writes one of `patterns`, with a new word for each `$`.
    fn write(&mut self, patterns: &[&str]) {
        for char in self.rng.pick(patterns).chars() {
            if char == '$' {
                self.text += &format!("w{}", self.words);
                self.words += 1;
            } else {
                self.text.push(char);
            }
        }
    }

    fn nodes(&mut self, depth: usize) {
        for _ in 0..self.rng.below(5) {
            self.write(&["", "", " ", "  ", "\n", "\n\n\n  ", "\r\n", "\t"]);
            match self.rng.below(if depth < 4 { 8 } else { 5 }) {
                0 | 1 => self.write(&["$.", "é $\n  $ ", "&lt;$;"]),
                2 => self.write(&["{@$}", "{ $( $,$ ) }", "<%=$+$%>", "<% $=1 %>", "{\n# $\n$}"]),
                3 => self.write(&["<!-- $\n $ -->", "<%!-- $ --%>", "<hr><!-- <%= $ %> --><hr>", "<br>"]),
                4 => self.write(&["<script>\n\t$\n   <%= $ %></script>", "<pre> $\n {$}</pre>"]),
                5 => self.block(depth),
                _ => self.element(depth),
            }
        }
    }

    fn block(&mut self, depth: usize) {
        self.write(&["<%= if $ do %>", "<%= case $ do %> <% $ -> %>"]);
        self.nodes(depth + 1);
        self.write(&["<% end %>"]);
    }

    fn element(&mut self, depth: usize) {
        let name = self.rng.pick(&["div", "span", ".link", "Ui.card"]);
        self.text += &format!("<{name}");
        for _ in 0..self.rng.below(4) {
            self.write(&[" $", "\n$='$ $'", " $={[$,$]}", " $={\"$\"}", " {$}", " $={$||$}"]);
        }
        self.text += ">";
        self.nodes(depth + 1);
        self.text += &format!("</{name}>");
    }
}

fn random_template(seed: u64) -> Writer {
    let mut writer = Writer { rng: Rng(seed), text: String::new(), words: 0 };
    writer.nodes(0);
    writer
}

/// The numbers of the words, in order.
fn words(text: &str) -> Vec<usize> {
    let number = |rest: &str| rest.split(|char: char| !char.is_ascii_digit()).next()?.parse().ok();
    text.split('w').skip(1).filter_map(number).collect()
}

#[test]
fn a_valid_template_is_formatted_and_keeps_every_word_in_order() {
    let mut changed = 0;
    for seed in 0..1500 {
        let Writer { mut rng, text, words: count } = random_template(seed);
        let options = options(rng.pick(&[10, 40, 98]));
        let formatted = format_file(&text, &options).unwrap_or_else(|error| panic!("{error} in {text:?}"));
        assert_eq!(words(&formatted), Vec::from_iter(0..count), "{text:?}");
        assert!(format_file(&formatted, &options).is_ok(), "{text:?}");
        changed += usize::from(formatted != text);
    }
    assert!(changed > 1000);
}

#[test]
fn a_template_with_a_slip_is_formatted_or_gets_an_error_inside_it() {
    let slips = [
        "",
        "<",
        ">",
        "{",
        "}",
        "\"",
        "<%",
        "%>",
        "<%%",
        "<!--",
        "-->",
        "<% else %>",
        "<style></style>",
        "\r",
    ];
    let (mut formatted, mut refused) = (0, 0);
    for seed in 0..3000 {
        let Writer { mut rng, mut text, .. } = random_template(seed);
        let start = text.floor_char_boundary(rng.below(text.len() + 1));
        let end = text.floor_char_boundary(start + rng.below(3));
        text.replace_range(start..end, rng.pick(&slips));
        match format_file(&text, &options(40)) {
            Ok(_) => formatted += 1,
            Err(error) => {
                assert!(
                    text.get(std::ops::Range::<usize>::from(error.range)).is_some(),
                    "{error} in {text:?}"
                );
                refused += 1;
            }
        }
    }
    assert!(formatted > 300 && refused > 300, "{formatted} formatted, {refused} refused");
}

/// At this size, work that grew with the square would take minutes.
#[test]
fn anything_may_be_repeated() {
    for piece in
        ["<b>a</b> ", "<p>a</p>\n", "{a}", "a\n", "<!-- a -->", "<style></style>", "<%= if a do %><% end %>"]
    {
        let text = piece.repeat(20_000);
        let formatted = format_file(&text, &options(40)).unwrap();
        assert_eq!(formatted.matches('a').count(), text.matches('a').count());
    }
    let attributes = format!("<.a{} />", " b=\"c\"".repeat(20_000));
    assert_eq!(format_file(&attributes, &options(40)).unwrap().lines().count(), 20_002);
}

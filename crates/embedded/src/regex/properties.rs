//! The names that `\p{…}` takes.

use std::sync::LazyLock;

use unicode_script::{Script, UnicodeScript};

use super::problems::{MALFORMED_PROPERTY, Problem, UNKNOWN_PROPERTY};

/// PCRE2 reads a property's name into a buffer of fixed size, and calls a longer one malformed rather than unknown.
const MAX_NAME_LENGTH: usize = 48;

/// The general categories and PCRE's own additions, with what they match.
#[rustfmt::skip]
pub(super) const CATEGORIES: &[(&str, &str)] = &[
    ("L", "A letter"), ("Ll", "A lower-case letter"), ("Lu", "An upper-case letter"), ("Lt", "A title-case letter"),
    ("Lm", "A modifier letter"), ("Lo", "A letter without case"), ("L&", "A letter with case"),
    ("M", "A mark"), ("Mc", "A spacing mark"), ("Me", "An enclosing mark"), ("Mn", "A non-spacing mark"),
    ("N", "A number"), ("Nd", "A decimal digit"), ("Nl", "A number that is a letter"), ("No", "Any other number"),
    ("P", "Punctuation"), ("Pc", "Connecting punctuation"), ("Pd", "A dash"), ("Ps", "An opening bracket"),
    ("Pe", "A closing bracket"), ("Pi", "An opening quote"), ("Pf", "A closing quote"), ("Po", "Any other punctuation"),
    ("S", "A symbol"), ("Sc", "A currency symbol"), ("Sk", "A modifier symbol"), ("Sm", "A mathematical symbol"),
    ("So", "Any other symbol"),
    ("Z", "A separator"), ("Zl", "The line separator"), ("Zp", "The paragraph separator"), ("Zs", "A space"),
    ("C", "A control, format, private or unassigned code point"), ("Cc", "A control character"),
    ("Cf", "A format character"), ("Cn", "An unassigned code point"), ("Co", "A private-use character"),
    ("Cs", "A surrogate"),
    ("Any", "Any character"), ("Xan", "A letter or a number"), ("Xsp", "White space, as in Perl"),
    ("Xps", "White space, as in POSIX"), ("Xwd", "A word character"), ("Xuc", "A character with a universal name in C"),
];

/// Unicode's binary properties, as far as PCRE2 has them, and its short name for `L&`.
const BINARY: &str = "ahex alpha alphabetic ascii asciihexdigit bidic bidicontrol bidim bidimirrored cased \
    caseignorable changeswhencasefolded changeswhencasemapped changeswhenlowercased changeswhentitlecased \
    changeswhenuppercased ci cwcf cwcm cwl cwt cwu dash defaultignorablecodepoint dep deprecated di dia diacritic \
    ebase ecomp emod emoji emojicomponent emojimodifier emojimodifierbase emojipresentation epres ext \
    extendedpictographic extender extpict graphemebase graphemeextend graphemelink grbase grext grlink hex hexdigit \
    idc idcompatmathcontinue idcompatmathstart idcontinue ideo ideographic ids idsb idsbinaryoperator idst idstart \
    idstrinaryoperator idsu idsunaryoperator incb joinc joincontrol lc loe logicalorderexception lower lowercase math \
    mcm modifiercombiningmark nchar noncharactercodepoint patsyn patternsyntax patternwhitespace patws pcm \
    prependedconcatenationmark qmark quotationmark radical regionalindicator ri sd sentenceterminal softdotted space \
    sterm term terminalpunctuation uideo unifiedideograph upper uppercase variationselector vs whitespace wspace xidc \
    xidcontinue xids xidstart";

const BIDI_CLASSES: &str = "al an b bn cs en es et fsi l lre lri lro nsm on pdf pdi r rle rli rlo s ws";

/// The scripts that are newer than the older PCRE's tables.
const NEWER_SCRIPTS: &str = "Adlm Ahom Bhks Chrs Cpmn Diak Dogr Elym Gara Gong Gonm Gukh Hatr Hluw Hmnp Hung \
    Kawi Kits Krai Maka Marc Medf Mult Nagm Nand Newa Nshu Onao Osge Ougr Rohg Sgnw Sogd Sogo Soyo Sunu Tang \
    Tnsa Todr Toto Tutg Vith Wcho Yezi Zanb Zzzz";

/// The scripts that are newer than Unicode 16, which PCRE2 10.46 has.
const UNSUPPORTED_SCRIPTS: &str = "Berf Jurc Pcun Seal Sidt Tayo Tols";

/// The crate has no list of its scripts. Each has a run of four or more characters in the first two planes.
pub(super) static SCRIPTS: LazyLock<Vec<Script>> = LazyLock::new(|| {
    let mut scripts: Vec<_> = ('\0'..'\u{20000}').step_by(4).map(|sample| sample.script()).collect();
    scripts.dedup();
    scripts.retain(|script| !listed(UNSUPPORTED_SCRIPTS, script.short_name()));
    scripts.sort_by_key(|script| script.full_name());
    scripts.dedup();
    scripts
});

#[derive(PartialEq)]
pub(super) enum Known {
    ToBoth,
    ToPcre2,
}

/// The older PCRE wants a name exactly. PCRE2 ignores letter case, blanks, hyphens and underscores.
pub(super) fn look_up(written: &str) -> Result<Known, Problem> {
    let exact = written.strip_prefix('^').unwrap_or(written);
    if CATEGORIES.iter().any(|(name, _)| *name == exact)
        || Script::from_full_name(exact).is_some_and(|script| {
            ![NEWER_SCRIPTS, UNSUPPORTED_SCRIPTS].iter().any(|list| listed(list, script.short_name()))
        })
    {
        return Ok(Known::ToBoth);
    }
    let loose: String = loosely(written).collect();
    let name = loose.strip_prefix('^').unwrap_or(&loose);
    let is_script = |name: &str| {
        let is = |spelling: &str| loosely(spelling).eq(name.chars());
        listed("qaac qaai", name)
            || SCRIPTS.iter().any(|script| is(script.full_name()) || is(script.short_name()))
    };
    let known = match name.split_once([':', '=']) {
        _ if name.len() > MAX_NAME_LENGTH => return Err(MALFORMED_PROPERTY),
        Some(("bc" | "bidiclass", class)) => {
            listed(BIDI_CLASSES, class) || listed(BINARY, &format!("bidi{class}"))
        }
        Some(("sc" | "script" | "scx" | "scriptextensions", script)) => is_script(script),
        Some(_) => false,
        None => {
            CATEGORIES.iter().any(|(category, _)| category.eq_ignore_ascii_case(name))
                || listed(BINARY, name)
                || name.strip_prefix("bidi").is_some_and(|class| listed(BIDI_CLASSES, class))
                || is_script(name)
        }
    };
    if known { Ok(Known::ToPcre2) } else { Err(UNKNOWN_PROPERTY) }
}

fn listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|entry| entry == name)
}

fn loosely(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|char| !matches!(char, '_' | '-' | ' ' | '\t'..='\r'))
        .map(|char| char.to_ascii_lowercase())
}

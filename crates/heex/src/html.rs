//! What a tag's name, or an attribute's, says about it.

use syntax::Language;

use crate::SyntaxKind;

/// The three things that a tag can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ElementKind {
    /// An HTML, SVG, MathML or custom element.
    Element,
    /// `<.card>` or `<Ui.card>`.
    Component,
    /// `<:row>`.
    Slot,
}

impl ElementKind {
    pub fn of(name: &str) -> ElementKind {
        match name.as_bytes().first() {
            Some(b':') => ElementKind::Slot,
            Some(b'.' | b'A'..=b'Z') => ElementKind::Component,
            _ => ElementKind::Element,
        }
    }

    pub(crate) fn name_token(self) -> SyntaxKind {
        match self {
            ElementKind::Element => SyntaxKind::TagName,
            ElementKind::Component => SyntaxKind::ComponentName,
            ElementKind::Slot => SyntaxKind::SlotName,
        }
    }
}

/// Whether the element takes no closing tag. This is LiveView's list, which differs from HTML's.
#[rustfmt::skip]
pub fn is_void(name: &str) -> bool {
    matches!(name, "area" | "base" | "br" | "col" | "command" | "hr" | "img" | "input" | "keygen" | "link"
        | "meta" | "param" | "source")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Vocabulary {
    Html,
    Obsolete,
    /// SVG, MathML, or a custom or namespaced element.
    Other,
    Unknown,
}

#[rustfmt::skip]
pub(crate) fn vocabulary(name: &str) -> Vocabulary {
    match name {
        "a" | "abbr" | "address" | "area" | "article" | "aside" | "audio" | "b" | "base" | "bdi" | "bdo"
        | "blockquote" | "body" | "br" | "button" | "canvas" | "caption" | "cite" | "code" | "col"
        | "colgroup" | "data" | "datalist" | "dd" | "del" | "details" | "dfn" | "dialog" | "div" | "dl" | "dt"
        | "em" | "embed" | "fencedframe" | "fieldset" | "figcaption" | "figure" | "footer" | "form" | "h1"
        | "h2" | "h3" | "h4" | "h5" | "h6" | "head" | "header" | "hgroup" | "hr" | "html" | "i" | "iframe"
        | "img" | "input" | "ins" | "kbd" | "label" | "legend" | "li" | "link" | "main" | "map" | "mark"
        | "menu" | "meta" | "meter" | "nav" | "noscript" | "object" | "ol" | "optgroup" | "option" | "output"
        | "p" | "picture" | "pre" | "progress" | "q" | "rp" | "rt" | "ruby" | "s" | "samp" | "script"
        | "search" | "section" | "select" | "selectedcontent" | "slot" | "small" | "source" | "span"
        | "strong" | "style" | "sub" | "summary" | "sup" | "table" | "tbody" | "td" | "template" | "textarea"
        | "tfoot" | "th" | "thead" | "time" | "title" | "tr" | "track" | "u" | "ul" | "var" | "video"
        | "wbr" => Vocabulary::Html,

        "acronym" | "applet" | "basefont" | "bgsound" | "big" | "blink" | "center" | "command" | "dir"
        | "font" | "frame" | "frameset" | "isindex" | "keygen" | "listing" | "marquee" | "menuitem"
        | "multicol" | "nextid" | "nobr" | "noembed" | "noframes" | "param" | "plaintext" | "rb" | "rtc"
        | "spacer" | "strike" | "tt" | "xmp" => Vocabulary::Obsolete,

        // A component may render a part of a drawing or a formula, so these need no `svg` or `math` around them.
        "animate" | "animatemotion" | "animatetransform" | "circle" | "clippath" | "defs" | "desc" | "ellipse"
        | "feblend" | "fecolormatrix" | "fecomponenttransfer" | "fecomposite" | "feconvolvematrix"
        | "fediffuselighting" | "fedisplacementmap" | "fedistantlight" | "fedropshadow" | "feflood"
        | "fefunca" | "fefuncb" | "fefuncg" | "fefuncr" | "fegaussianblur" | "feimage" | "femerge"
        | "femergenode" | "femorphology" | "feoffset" | "fepointlight" | "fespecularlighting" | "fespotlight"
        | "fetile" | "feturbulence" | "filter" | "foreignobject" | "g" | "image" | "line" | "lineargradient"
        | "marker" | "mask" | "metadata" | "mpath" | "path" | "pattern" | "polygon" | "polyline"
        | "radialgradient" | "rect" | "set" | "stop" | "svg" | "switch" | "symbol" | "text" | "textpath"
        | "tspan" | "use" | "view" | "annotation" | "maction" | "math" | "menclose" | "merror" | "mfenced"
        | "mfrac" | "mi" | "mmultiscripts" | "mn" | "mo" | "mover" | "mpadded" | "mphantom" | "mprescripts"
        | "mroot" | "mrow" | "ms" | "mspace" | "msqrt" | "mstyle" | "msub" | "msubsup" | "msup" | "mtable"
        | "mtd" | "mtext" | "mtr" | "munder" | "munderover" | "semantics" => Vocabulary::Other,

        _ if name.contains(['-', ':']) => Vocabulary::Other,
        _ if name.bytes().any(|byte| byte.is_ascii_uppercase()) => vocabulary(&name.to_ascii_lowercase()),
        _ => Vocabulary::Unknown,
    }
}

/// The language of an HTML attribute's quoted value.
pub(crate) fn attribute_language(name: &str) -> Option<Language> {
    if name.eq_ignore_ascii_case("style") {
        return Some(Language::CssDeclarations);
    }
    // No event has a name shorter than `cut`, which keeps `once` and `only` out.
    let (on, event) = name.split_at_checked(2)?;
    let is_event = event.len() >= 3 && event.bytes().all(|byte| byte.is_ascii_alphabetic());
    (on.eq_ignore_ascii_case("on") && is_event).then_some(Language::JavaScript)
}

/// The language of the body of a `script` or a `style`, given its `type`.
pub(crate) fn body_language(element: &str, media_type: &str) -> Option<Language> {
    let media_type = media_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
    if element == "style" {
        return matches!(&*media_type, "" | "text/css").then_some(Language::Css);
    }
    match media_type.rsplit(['/', '+']).next().unwrap_or_default() {
        "" | "module" | "javascript" | "x-javascript" | "ecmascript" | "babel" | "jsx" => {
            Some(Language::JavaScript)
        }
        "json" | "importmap" | "speculationrules" => Some(Language::Json { lenient: false }),
        _ => None,
    }
}

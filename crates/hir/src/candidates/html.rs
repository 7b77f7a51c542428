//! The names of HTML's tags and attributes, and of those that LiveView adds.

/// The most used come first.
pub(super) const TAGS: &str = "div span p a button ul li h1 h2 h3 img input label form section select option \
    textarea table thead tbody tr td th header footer main nav article aside strong em small code pre br hr ol dl dt \
    dd h4 h5 h6 i b svg path script style link meta title head body html abbr address area audio base bdi bdo \
    blockquote canvas caption cite col colgroup data datalist del details dfn dialog embed fieldset figcaption \
    figure hgroup iframe ins kbd legend map mark menu meter noscript object optgroup output picture progress q rp rt \
    ruby s samp search slot source sub summary sup template tfoot time track u var video wbr";

pub(super) const GLOBAL_ATTRIBUTES: &str = "class id style title role hidden tabindex lang dir accesskey \
    autocapitalize autofocus contenteditable draggable enterkeyhint inert inputmode is itemid itemprop itemref \
    itemscope itemtype nonce part popover slot spellcheck translate aria-label aria-labelledby aria-describedby \
    aria-hidden aria-expanded aria-controls aria-current aria-live aria-modal aria-selected aria-checked \
    aria-disabled aria-haspopup aria-invalid aria-pressed aria-busy";

pub(super) const PHX_ATTRIBUTES: &str = "phx-click phx-change phx-submit phx-target phx-hook phx-update phx-value- \
    phx-debounce phx-throttle phx-disable-with phx-click-away phx-blur phx-focus phx-keydown phx-keyup phx-key \
    phx-window-blur phx-window-focus phx-window-keydown phx-window-keyup phx-mounted phx-remove phx-connected \
    phx-disconnected phx-trigger-action phx-auto-recover phx-drop-target phx-viewport-top phx-viewport-bottom \
    phx-track-static phx-no-format phx-no-curly-interpolation";

/// The attributes that are written without a value.
const FLAGS: &str = "allowfullscreen async autofocus autoplay checked controls default defer disabled \
    formnovalidate hidden inert ismap itemscope loop multiple muted nomodule novalidate open playsinline readonly \
    required reversed selected phx-track-static phx-no-format phx-no-curly-interpolation phx-value-";

pub(super) fn is_flag(attribute: &str) -> bool {
    FLAGS.split(' ').any(|flag| flag == attribute)
}

/// The attributes that a tag has beside the global ones, with a space between them.
pub(super) fn attributes_of(tag: &str) -> &'static str {
    match tag {
        "a" => "href target rel download hreflang type ping referrerpolicy",
        "area" => "href alt coords shape target rel download",
        "audio" => "src controls autoplay loop muted preload crossorigin",
        "base" => "href target",
        "blockquote" | "q" => "cite",
        "button" => {
            "type name value disabled form formaction formenctype formmethod formnovalidate formtarget \
             popovertarget popovertargetaction"
        }
        "canvas" => "width height",
        "col" | "colgroup" => "span",
        "data" | "li" => "value",
        "del" | "ins" => "cite datetime",
        "details" => "open name",
        "dialog" => "open",
        "embed" => "src type width height",
        "fieldset" => "disabled form name",
        "form" => "action method enctype name target autocomplete novalidate accept-charset rel",
        "iframe" => "src srcdoc name width height allow allowfullscreen loading referrerpolicy sandbox",
        "img" => "src alt width height srcset sizes loading decoding crossorigin referrerpolicy usemap ismap",
        "input" => {
            "type name value placeholder required disabled readonly checked autocomplete accept alt capture form \
             list max maxlength min minlength multiple pattern size src step width height"
        }
        "label" => "for",
        "link" => "rel href type as media sizes crossorigin integrity hreflang referrerpolicy",
        "map" | "slot" => "name",
        "meta" => "name content charset http-equiv media",
        "meter" => "value min max low high optimum",
        "object" => "data type name form width height",
        "ol" => "start reversed type",
        "optgroup" => "label disabled",
        "option" => "value selected disabled label",
        "output" => "for form name",
        "path" => "d fill stroke stroke-width stroke-linecap stroke-linejoin",
        "progress" => "value max",
        "script" => "src type defer async crossorigin integrity nomodule referrerpolicy",
        "select" => "name multiple required disabled size form autocomplete",
        "source" => "src type srcset sizes media width height",
        "style" => "media",
        "svg" => "viewBox width height fill stroke xmlns",
        "td" => "colspan rowspan headers",
        "textarea" => {
            "name rows cols placeholder required disabled readonly maxlength minlength wrap form autocomplete"
        }
        "th" => "scope colspan rowspan headers abbr",
        "time" => "datetime",
        "track" => "src kind srclang label default",
        "video" => "src controls autoplay loop muted poster preload playsinline width height crossorigin",
        _ => "",
    }
}

/// The values of an attribute that takes only a few, with a space between them.
pub(super) fn values_of(tag: &str, attribute: &str) -> &'static str {
    match (tag, attribute) {
        ("input", "type") => {
            "text hidden checkbox radio email password number search tel url date time datetime-local month week \
             file color range submit reset button image"
        }
        ("button", "type") => "button submit reset",
        ("form", "method") => "get post dialog",
        (_, "target") => "_blank _self _parent _top",
        (_, "loading") => "lazy eager",
        (_, "phx-update") => "replace stream ignore",
        _ => "",
    }
}

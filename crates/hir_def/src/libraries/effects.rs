//! What the macros of well-known libraries do to the code that calls them.

/// How far a call may depart from a call of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallEffect {
    /// Its arguments are compiled as they are written, and it touches nothing else.
    Plain,
    /// It is a template, which is plain but for reading the variable `assigns`.
    ReadsAssigns,
    /// Its arguments are a language of its own, as in an Ecto query. It touches nothing outside them.
    OwnArguments,
    /// It reads every variable, as `binding()` does.
    ReadsVariables,
    /// It may do anything to its arguments, and may bind, read or call anything around it.
    Unknown,
}

/// The libraries of which [`effect_of_macro`] has every macro, so that any other name of theirs is a function.
/// Their sources spell out each of those functions.
const FULLY_LISTED: &[&str] = &[
    "Ecto",
    "Ecto.Changeset",
    "Ecto.Query",
    "Ecto.Schema",
    "Phoenix.Channel",
    "Phoenix.Component",
    "Phoenix.ConnTest",
    "Phoenix.Controller",
    "Phoenix.Controller.Pipeline",
    "Phoenix.HTML",
    "Phoenix.HTML.Form",
    "Phoenix.LiveView",
    "Phoenix.VerifiedRoutes",
    "Plug.Builder",
    "Plug.Conn",
    "Plug.Test",
    "Gettext.Macros",
];

pub(crate) fn are_all_macros_listed(module: &str) -> bool {
    FULLY_LISTED.contains(&module)
}

/// The effect of a name that is known to be a macro of this module.
pub(crate) fn effect_of_macro(module: &str, name: &str, arity: u32) -> CallEffect {
    use CallEffect::*;
    match (module, name) {
        ("Kernel", "binding") => ReadsVariables,
        ("Kernel", "dbg") if arity == 0 => ReadsVariables,
        ("Kernel", "var!" | "alias!") => Unknown,
        (
            "Kernel" | "Kernel.SpecialForms" | "Application" | "Bitwise" | "Config" | "Integer" | "Logger",
            _,
        ) => Plain,
        (
            "Inspect.Algebra"
            | "ExUnit.Assertions"
            | "ExUnit.Callbacks"
            | "ExUnit.Case"
            | "ExUnit.CaseTemplate",
            _,
        ) => Plain,
        ("Record", "is_record" | "defrecord" | "defrecordp")
        | ("Protocol", "def" | "derive")
        | ("Exception", _) => Plain,
        _ => listed_macro(module, name).unwrap_or(Unknown),
    }
}

/// The effect of a library's macro, if the library is known to have one of this name.
pub(crate) fn listed_macro(module: &str, name: &str) -> Option<CallEffect> {
    use CallEffect::*;
    Some(match (module, name) {
        ("Phoenix.Component", "sigil_H") => ReadsAssigns,
        ("Phoenix.Component", "attr" | "slot" | "render_slot" | "embed_templates") => Plain,
        ("Phoenix.Component.Declarative", "def" | "defp") => Plain,
        ("Phoenix.HTML", "sigil_e" | "sigil_E") => Unknown,
        ("Phoenix.LiveView", "on_mount" | "assign_async" | "start_async" | "stream_async") => Plain,
        ("Phoenix.Channel", "intercept") => Plain,
        ("Phoenix.Controller", "action_fallback") => Plain,
        ("Phoenix.Controller.Pipeline" | "Plug.Builder", "plug" | "builder_opts") => OwnArguments,
        ("Phoenix.VerifiedRoutes", "sigil_p" | "path" | "url") => Plain,
        (
            "Phoenix.ConnTest",
            "get" | "post" | "put" | "patch" | "delete" | "options" | "connect" | "trace" | "head",
        ) => Plain,
        ("Phoenix.LiveViewTest", "live" | "live_isolated" | "render_component" | "file_input") => Plain,
        ("Phoenix.LiveViewTest", "follow_redirect" | "follow_trigger_action" | "submit_form") => Plain,
        ("Gettext.Macros", _) if name.contains("gettext") => Plain,
        ("Ecto.Schema", _) if SCHEMA_MACROS.contains(&name) => OwnArguments,
        ("Ecto.Query", "union" | "union_all" | "except" | "except_all" | "intersect" | "intersect_all") => {
            OwnArguments
        }
        ("Ecto.Query", _) if super::is_query_macro(name) => OwnArguments,
        _ => return None,
    })
}

pub(super) const SCHEMA_MACROS: &[&str] = &[
    "schema",
    "embedded_schema",
    "field",
    "timestamps",
    "belongs_to",
    "has_one",
    "has_many",
    "many_to_many",
    "embeds_one",
    "embeds_many",
];

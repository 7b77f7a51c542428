//! What we know of well-known libraries, as data.
//!
//! `macros` has the macros that bind variables or qualify modules, `effects` what else a macro may do to the code
//! around it, `uses` what the common `use`s bring, and `contracts` what the standard behaviours require.

pub(crate) mod contracts;
pub(crate) mod effects;
pub(crate) mod macros;
pub(crate) mod uses;

/// Whether `Ecto.Query` has a macro of this name whose arguments are query expressions.
pub fn is_query_macro(name: &str) -> bool {
    name == "with_cte" || macros::macro_named(name).is_some_and(|known| known.module == "Ecto.Query")
}

/// Whether `Phoenix.Component` has a function component of this name.
pub fn is_live_view_component(name: &str) -> bool {
    const COMPONENTS: [&str; 12] = [
        "async_result",
        "dynamic_tag",
        "focus_wrap",
        "form",
        "inputs_for",
        "intersperse",
        "link",
        "live_component",
        "live_file_input",
        "live_img_preview",
        "live_title",
        "portal",
    ];
    COMPONENTS.contains(&name)
}

//! What the common `use`s bring, hooks included. A `use` that is listed here leaves its module closed.
//!
//! Where the library's source is in the workspace it is followed as well, so that names lead to it.

/// What `use module` does.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct KnownUse {
    pub(crate) module: &'static str,
    /// The other `use`s that it says.
    pub(crate) uses: &'static [&'static str],
    pub(crate) imports: &'static [&'static str],
    pub(crate) behaviours: &'static [&'static str],
    /// The names of the functions that it, its hooks or its macros define, at any arity.
    pub(crate) defines: &'static [&'static str],
    /// The macros for a module's body that come with it, and that define nothing but what `defines` lists.
    pub(crate) macros: &'static [&'static str],
    /// What a module that says this `use` brings in turn to those that `use` it.
    pub(crate) passes_on: &'static [&'static str],
}

const NOTHING: KnownUse = KnownUse {
    module: "",
    uses: &[],
    imports: &[],
    behaviours: &[],
    defines: &[],
    macros: &[],
    passes_on: &[],
};

const KNOWN_USES: &[KnownUse] = &[
    KnownUse { module: "Agent", defines: &["child_spec"], ..NOTHING },
    KnownUse { module: "Task", defines: &["child_spec"], ..NOTHING },
    KnownUse { module: "Application", behaviours: &["Application"], defines: &["stop"], ..NOTHING },
    KnownUse { module: "Supervisor", behaviours: &["Supervisor"], defines: &["child_spec"], ..NOTHING },
    KnownUse {
        module: "DynamicSupervisor",
        behaviours: &["DynamicSupervisor"],
        defines: &["child_spec"],
        ..NOTHING
    },
    KnownUse {
        module: "GenServer",
        behaviours: &["GenServer"],
        defines: &[
            "child_spec",
            "init",
            "handle_call",
            "handle_cast",
            "handle_info",
            "terminate",
            "code_change",
        ],
        ..NOTHING
    },
    KnownUse { module: "Mix.Project", ..NOTHING },
    KnownUse { module: "Mix.Task", behaviours: &["Mix.Task"], ..NOTHING },
    KnownUse {
        module: "ExUnit.Case",
        imports: &["ExUnit.Callbacks", "ExUnit.Assertions", "ExUnit.DocTest"],
        defines: &["__ex_unit__"],
        macros: &["setup", "setup_all", "doctest", "doctest_file"],
        ..NOTHING
    },
    KnownUse {
        module: "ExUnit.CaseTemplate",
        imports: &["ExUnit.Callbacks", "ExUnit.Assertions", "ExUnit.CaseTemplate"],
        defines: &["__using__", "__ex_unit__"],
        macros: &["setup", "setup_all"],
        passes_on: &["ExUnit.Case"],
        ..NOTHING
    },
    KnownUse {
        module: "Ecto.Migration",
        imports: &["Ecto.Migration"],
        defines: &["__migration__"],
        ..NOTHING
    },
    KnownUse {
        module: "Ecto.Schema",
        defines: &["__schema__", "__changeset__", "__struct__"],
        macros: &[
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
        ],
        ..NOTHING
    },
    KnownUse {
        module: "Plug.Builder",
        imports: &["Plug.Conn"],
        behaviours: &["Plug"],
        defines: &["init", "call", "plug_builder_call"],
        macros: &["plug"],
        ..NOTHING
    },
    KnownUse {
        module: "Phoenix.Controller",
        imports: &["Phoenix.Controller", "Plug.Conn"],
        behaviours: &["Plug"],
        defines: &["init", "call", "action", "phoenix_controller_pipeline"],
        macros: &["plug", "action_fallback"],
        ..NOTHING
    },
    KnownUse {
        module: "Phoenix.Component",
        imports: &["Phoenix.Component"],
        defines: &["__components__", "__global__?", "__phoenix_component_verify__", "__mix_recompile__?"],
        macros: &["attr", "slot"],
        ..NOTHING
    },
    KnownUse {
        module: "Phoenix.LiveView",
        uses: &["Phoenix.Component"],
        imports: &["Phoenix.LiveView"],
        behaviours: &["Phoenix.LiveView"],
        defines: &["__live__", "render"],
        macros: &["on_mount"],
        ..NOTHING
    },
    KnownUse {
        module: "Phoenix.LiveComponent",
        uses: &["Phoenix.Component"],
        imports: &["Phoenix.LiveView"],
        behaviours: &["Phoenix.LiveComponent"],
        defines: &["__live__", "render"],
        ..NOTHING
    },
    KnownUse {
        module: "Phoenix.VerifiedRoutes",
        imports: &["Phoenix.VerifiedRoutes"],
        defines: &["__phoenix_verify_routes__"],
        ..NOTHING
    },
];

pub(crate) fn known_use(module: &str) -> Option<&'static KnownUse> {
    KNOWN_USES.iter().find(|known| known.module == module)
}

/// Whether a call of `module.function` in a module's body is known to define no function.
pub(crate) fn defines_nothing(module: &str, function: &str) -> bool {
    match module {
        "Module" => function.ends_with("_attribute"),
        "Enum" | "File" | "IO" | "Application" | "Path" | "System" => true,
        _ => false,
    }
}

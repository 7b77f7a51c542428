//! What the common `use`s bring, hooks included. A `use` that is listed here leaves its module closed.
//!
//! Where the library's source is in the workspace it is followed as well, so that names lead to it.

use super::effects::SCHEMA_MACROS;

/// What `use module` does.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct KnownUse {
    pub(crate) module: &'static str,
    /// The other `use`s that it says.
    pub(crate) uses: &'static [&'static str],
    pub(crate) imports: &'static [&'static str],
    pub(crate) requires: &'static [&'static str],
    pub(crate) behaviours: &'static [&'static str],
    /// The names of the functions that it, its hooks or its macros define, at any arity.
    pub(crate) defines: &'static [&'static str],
    /// Those of `defines` that are callbacks, and that the compiler still asks the module to write.
    pub(crate) stand_ins: &'static [&'static str],
    /// The module attributes that it, its hooks or its macros set or read. A `*` stands for any ending.
    pub(crate) attributes: &'static [&'static str],
    /// The macros for a module's body that come with it, and that define nothing but what `defines` lists.
    pub(crate) macros: &'static [&'static str],
    /// What a module that says this `use` brings in turn to those that `use` it.
    pub(crate) passes_on: &'static [&'static str],
}

const NOTHING: KnownUse = KnownUse {
    module: "",
    uses: &[],
    imports: &[],
    requires: &[],
    behaviours: &[],
    defines: &[],
    stand_ins: &[],
    attributes: &[],
    macros: &[],
    passes_on: &[],
};

const MIX_TASK_ATTRIBUTES: &[&str] = &["shortdoc", "recursive", "requirements", "preferred_cli_env"];
const TEST_ATTRIBUTES: &[&str] = &["tag", "describetag", "moduletag", "ex_unit_*"];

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
        stand_ins: &["init"],
        ..NOTHING
    },
    KnownUse { module: "Mix.Project", ..NOTHING },
    KnownUse { module: "Mix.Task", behaviours: &["Mix.Task"], attributes: MIX_TASK_ATTRIBUTES, ..NOTHING },
    KnownUse {
        module: "Mix.Task.Compiler",
        behaviours: &["Mix.Task.Compiler"],
        attributes: MIX_TASK_ATTRIBUTES,
        ..NOTHING
    },
    KnownUse {
        module: "ExUnit.Case",
        imports: &["ExUnit.Callbacks", "ExUnit.Assertions", "ExUnit.Case", "ExUnit.DocTest"],
        defines: &["__ex_unit__"],
        attributes: TEST_ATTRIBUTES,
        macros: &["setup", "setup_all", "doctest", "doctest_file"],
        ..NOTHING
    },
    KnownUse {
        module: "ExUnit.CaseTemplate",
        imports: &["ExUnit.Callbacks", "ExUnit.Assertions", "ExUnit.CaseTemplate"],
        defines: &["__using__", "__ex_unit__"],
        attributes: TEST_ATTRIBUTES,
        macros: &["setup", "setup_all"],
        passes_on: &["ExUnit.Case"],
        ..NOTHING
    },
    KnownUse {
        module: "Ecto.Migration",
        imports: &["Ecto.Migration"],
        defines: &["__migration__"],
        attributes: &["disable_ddl_transaction", "disable_migration_lock"],
        ..NOTHING
    },
    KnownUse {
        module: "Ecto.Schema",
        imports: &["Ecto.Schema"],
        defines: &["__schema__", "__changeset__", "__struct__"],
        attributes: &[
            "primary_key",
            "foreign_key_type",
            "timestamps_opts",
            "field_source_mapper",
            "on_writable_violation",
            "derive_inspect_for_redacted_fields",
            "schema_*",
            "ecto_*",
        ],
        macros: SCHEMA_MACROS,
        ..NOTHING
    },
    KnownUse { module: "Ecto.Type", behaviours: &["Ecto.Type"], defines: &["embed_as", "equal?"], ..NOTHING },
    KnownUse {
        module: "Gettext",
        imports: &["Gettext.Macros"],
        // Before Gettext 0.26 this `use` made a backend, which has the macros itself.
        defines: &[
            "gettext",
            "dgettext",
            "pgettext",
            "dpgettext",
            "ngettext",
            "dngettext",
            "pngettext",
            "dpngettext",
            "gettext_noop",
            "dgettext_noop",
            "pgettext_noop",
            "dpgettext_noop",
            "ngettext_noop",
            "dngettext_noop",
            "pngettext_noop",
            "dpngettext_noop",
            "gettext_comment",
            "lgettext",
            "lngettext",
            "handle_missing_bindings",
            "handle_missing_translation",
            "handle_missing_plural_translation",
            "__gettext__",
            "__mix_recompile__?",
        ],
        ..NOTHING
    },
    KnownUse {
        module: "Plug.Builder",
        imports: &["Plug.Conn", "Plug.Builder"],
        attributes: &["plugs", "plug_builder_opts"],
        behaviours: &["Plug"],
        defines: &["init", "call", "plug_builder_call"],
        macros: &["plug"],
        ..NOTHING
    },
    KnownUse {
        module: "Phoenix.Controller",
        imports: &["Phoenix.Controller", "Phoenix.Controller.Pipeline", "Plug.Conn"],
        attributes: &["plugs", "phoenix_*"],
        behaviours: &["Plug"],
        defines: &["init", "call", "action", "phoenix_controller_pipeline"],
        macros: &["plug", "action_fallback"],
        ..NOTHING
    },
    KnownUse {
        module: "Phoenix.Channel",
        imports: &["Phoenix.Channel", "Phoenix.Socket"],
        behaviours: &["Phoenix.Channel"],
        defines: &["child_spec", "start_link", "__socket__", "__intercepts__"],
        attributes: &["phoenix_*"],
        macros: &["intercept"],
        ..NOTHING
    },
    KnownUse {
        module: "Phoenix.Component",
        imports: &["Phoenix.Component"],
        requires: &["Phoenix.Template"],
        attributes: &["debug_heex_annotations", "debug_attributes", "phoenix_*", "__*"],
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
        attributes: &["router", "endpoint", "phoenix_*"],
        ..NOTHING
    },
];

pub(crate) fn known_use(module: &str) -> Option<&'static KnownUse> {
    KNOWN_USES.iter().find(|known| known.module == module)
}

/// Whether a call of `module.function` in a module's body is known to define no function.
pub fn defines_nothing(module: &str, function: &str) -> bool {
    match module {
        "Module" => function.ends_with("_attribute"),
        "Enum" | "File" | "IO" | "Application" | "Path" | "System" => true,
        _ => false,
    }
}

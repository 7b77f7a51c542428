//! The macros and functions with which Phoenix and Ecto declare things, as data.

use syntax::ast::Call;

/// What a call declares, if it stands where the library expects it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Declaration {
    /// An attribute of the next component, or of the slot around it.
    Attribute,
    Slot,
    /// The block of an Ecto schema.
    Schema(SchemaKind),
    /// A field, an association or an embed, named by the first argument.
    Field,
    /// An association that comes with a field for its foreign key.
    BelongsTo,
    Timestamps,
    /// A router's block whose path goes before those of the routes in it.
    Scope,
    /// A router's block that leaves the paths in it as they are.
    RouteGroup,
    /// A part of a router that has no route.
    Pipeline,
    Route {
        path_position: usize,
    },
    /// A route that also takes every path below its own.
    Forward,
    Resources,
    /// It sets assigns, named by an atom or by keys.
    Assign,
    /// It sets this one assign, whatever its arguments are.
    AssignOf(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SchemaKind {
    Table,
    Embedded,
}

impl Declaration {
    pub(crate) fn of(call: &Call<'_>) -> Option<Declaration> {
        use Declaration::*;
        Some(match call.name?.text() {
            "assign" | "assign_new" | "assign_async" => Assign,
            "stream" | "stream_async" => AssignOf("streams"),
            "allow_upload" => AssignOf("uploads"),
            _ if call.receiver.is_some() => return None,

            "attr" => Attribute,
            "slot" => Slot,

            "schema" => Schema(SchemaKind::Table),
            "embedded_schema" => Schema(SchemaKind::Embedded),
            "field" | "has_one" | "has_many" | "many_to_many" | "embeds_one" | "embeds_many" => Field,
            "belongs_to" => BelongsTo,
            "timestamps" => Timestamps,

            "scope" => Scope,
            "live_session" => RouteGroup,
            "pipeline" | "pipe_through" | "plug" => Pipeline,
            "get" | "post" | "put" | "patch" | "delete" | "options" | "head" | "connect" | "trace"
            | "live" => Route { path_position: 0 },
            "match" => Route { path_position: 1 },
            "forward" => Forward,
            "resources" => Resources,
            _ => return None,
        })
    }
}

/// The actions of `resources`, each with whether it is about one member, and with what ends its path.
pub(super) const RESOURCE_ACTIONS: [(&str, bool, &str); 7] = [
    ("index", false, ""),
    ("create", false, ""),
    ("new", false, "new"),
    ("show", true, ""),
    ("update", true, ""),
    ("delete", true, ""),
    ("edit", true, "edit"),
];

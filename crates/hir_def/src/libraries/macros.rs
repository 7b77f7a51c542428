//! The macros of libraries that bind variables or qualify modules in their arguments.

/// What a macro does with its arguments. A piped value counts as the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MacroRule {
    /// The first argument is a pattern, whose variables end with the call.
    TestsPattern,
    /// The first argument is a pattern, whose variables live on after the call.
    BindsPattern,
    /// The left side of a comparison is computed first, so the right side sees what it binds.
    Assertion,
    /// Ecto's `from`: `in` binds, in the source and in each join.
    QueryFrom,
    /// Ecto's `join`: a binding list, and then one more binding before `in`.
    QueryJoin,
    /// A list binds the tables of an Ecto query for the last argument, which it stands before.
    QueryClause {
        /// How many arguments the macro has when it is given the list.
        full_arity: usize,
    },
    /// A Phoenix router's `scope`, whose alias goes before the modules of the routes in it.
    RouterScope,
    /// A route, whose module the scopes around it qualify.
    Route { module_position: usize },
}

pub(crate) struct LibraryMacro {
    pub(crate) module: &'static str,
    pub(crate) rule: MacroRule,
}

/// The well-known macro of this name. A call of that name may still mean something else.
#[inline]
pub(crate) fn macro_named(name: &str) -> Option<LibraryMacro> {
    use MacroRule::*;
    let (module, rule) = match name {
        "match?" => ("Kernel", TestsPattern),
        "destructure" => ("Kernel", BindsPattern),
        "assert" | "refute" => ("ExUnit.Assertions", Assertion),
        "assert_receive" | "assert_received" => ("ExUnit.Assertions", BindsPattern),
        "refute_receive" | "refute_received" => ("ExUnit.Assertions", TestsPattern),

        "from" => ("Ecto.Query", QueryFrom),
        "join" => ("Ecto.Query", QueryJoin),
        "dynamic" => ("Ecto.Query", QueryClause { full_arity: 2 }),
        "where" | "or_where" | "having" | "or_having" | "select" | "select_merge" | "distinct"
        | "order_by" | "prepend_order_by" | "group_by" | "limit" | "offset" | "with_ties" | "lock"
        | "update" | "preload" | "windows" => ("Ecto.Query", QueryClause { full_arity: 3 }),

        "scope" => ("Phoenix.Router", RouterScope),
        "get" | "post" | "put" | "patch" | "delete" | "options" | "head" | "connect" | "trace"
        | "forward" | "resources" => ("Phoenix.Router", Route { module_position: 1 }),
        "match" => ("Phoenix.Router", Route { module_position: 2 }),
        "live" => ("Phoenix.LiveView.Router", Route { module_position: 1 }),
        _ => return None,
    };
    Some(LibraryMacro { module, rule })
}

/// Whether a call of this name inside an Ecto query takes code from outside the query, without a pin.
pub(crate) fn leaves_query(name: &str) -> bool {
    matches!(name, "subquery" | "exists" | "all" | "any" | "values")
}

/// Whether an option of Ecto's `from` joins another table.
pub(crate) fn is_join_key(key: &str) -> bool {
    key.ends_with("join") || key.ends_with("join_lateral")
}

//! The words of SQL that are coloured, in lower case: the standard's, and common ones of PostgreSQL, MySQL and SQLite.
//!
//! Words that are more often a column's name, such as `name`, `date` and `value`, are left out.

#[rustfmt::skip]
pub(super) fn is_keyword(word: &str) -> bool {
    matches!(word,
        "add" | "after" | "all" | "alter" | "analyze" | "and" | "any" | "array" | "as" | "asc" | "at"
        | "auto_increment" | "autoincrement" | "before" | "begin" | "between" | "both" | "by" | "call" | "cascade"
        | "case" | "cast" | "check" | "collate" | "column" | "commit" | "concurrently" | "conflict" | "constraint"
        | "copy" | "create" | "cross" | "current" | "current_date" | "current_time" | "current_timestamp"
        | "current_user" | "cursor" | "database" | "declare" | "default" | "deferrable" | "deferred" | "delete"
        | "desc" | "disable" | "distinct" | "do" | "drop" | "each" | "else" | "elsif" | "enable" | "end" | "enum"
        | "escape" | "except" | "exception" | "exclude" | "execute" | "exists" | "explain" | "extension" | "false"
        | "fetch" | "filter" | "first" | "following" | "for" | "foreign" | "from" | "full" | "function"
        | "generated" | "grant" | "group" | "having" | "identity" | "if" | "ignore" | "ilike" | "immutable" | "in"
        | "index" | "initially" | "inner" | "insert" | "instead" | "intersect" | "interval" | "into" | "is"
        | "isnull" | "join" | "key" | "language" | "last" | "lateral" | "leading" | "left" | "like" | "limit"
        | "listen" | "local" | "lock" | "locked" | "loop" | "matched" | "materialized" | "merge" | "modify"
        | "natural" | "no" | "not" | "nothing" | "notify" | "notnull" | "nowait" | "null" | "nulls" | "of"
        | "offset" | "on" | "only" | "or" | "order" | "ordinality" | "outer" | "over" | "overlaps" | "partition"
        | "perform" | "policy" | "pragma" | "preceding" | "primary" | "procedure" | "raise" | "range" | "recursive"
        | "references" | "refresh" | "regexp" | "reindex" | "rename" | "replace" | "restart" | "restrict"
        | "return" | "returning" | "returns" | "revoke" | "right" | "rollback" | "row" | "rows" | "savepoint"
        | "schema" | "select" | "sequence" | "set" | "show" | "similar" | "skip" | "some" | "stored" | "table"
        | "tablesample" | "temp" | "temporary" | "then" | "to" | "trailing" | "transaction" | "trigger" | "true"
        | "truncate" | "type" | "unbounded" | "union" | "unique" | "unlogged" | "update" | "using" | "vacuum"
        | "values" | "view" | "virtual" | "when" | "where" | "while" | "window" | "with" | "within" | "without"
        | "zone"
    )
}

/// Whether the keyword is a function where a parenthesis touches it, as in `left(name, 1)`.
pub(super) fn is_also_function(word: &str) -> bool {
    matches!(word, "first" | "if" | "last" | "left" | "replace" | "right" | "truncate")
}

#[rustfmt::skip]
pub(super) fn is_type(word: &str) -> bool {
    matches!(word,
        "bigint" | "bigserial" | "blob" | "bool" | "boolean" | "bytea" | "char" | "character" | "citext"
        | "datetime" | "decimal" | "double" | "float" | "inet" | "int" | "integer" | "json" | "jsonb" | "numeric"
        | "precision" | "real" | "serial" | "smallint" | "text" | "timestamp" | "timestamptz" | "tinyint"
        | "tsvector" | "uuid" | "varchar" | "varying"
    )
}

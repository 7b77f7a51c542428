//! What a file declares, and what is in scope in it.
//!
//! `forms` tells what a call such as `def` is. The `item_tree` lists a file's modules, functions and directives
//! without positions, and the `index` joins those of all files. `scopes` replays the directives and follows `use`,
//! and the `resolver` finds the function that a name means. `walk` holds the scoping rules of code.
//!
//! Nothing here looks into a string or a template.

mod call_effects;
pub mod compiled;
mod compiled_source;
mod directive;
mod env;
mod file_items;
pub mod forms;
mod index;
pub mod item_tree;
mod libraries;
mod listing;
mod module_path;
mod resolution;
mod resolver;
mod routes;
mod scopes;
pub mod string_flow;
mod uses;
pub mod walk;

pub use directive::{Admission, Directive, DirectiveKind};
pub use env::{Env, ModuleHeader};
pub use file_items::{OpenTrees, depend_on_all_names, disk_tree, item_tree, source_map, source_map_of_text};
pub use index::{
    Match, MatchKind, ModuleFinder, ModuleRef, Reach, build_index, may_be_defined_by_code, owner_of_template,
    search,
};
pub use libraries::contracts::required_callbacks;
pub use libraries::effects::CallEffect;
pub use libraries::uses::defines_nothing;
pub use libraries::{is_live_view_component, is_query_macro};
pub use listing::{Listed, MemberNames};
pub use module_path::{ModuleName, ModulePath};
pub use resolution::{Resolution, Targets};
pub use resolver::{ALWAYS_IMPORTED, Declared, Resolver, Wanted};
pub use scopes::{Scope, Scopes, scopes_of};
pub use uses::Generated;

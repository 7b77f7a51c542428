//! What the checks need to know of an item beside its names. All ranges count from the start of the item.

use base_db::File;
use hir_def::walk::{BindingId, VariableScopeId};
use hir_def::{ModuleName, ModuleRef};
use smol_str::SmolStr;
use syntax::{TextRange, TextSize};

/// The lists of things that may be wrong hold only those that are certain to be compiled as they are written.
#[derive(Debug, Default)]
pub(crate) struct Constructs {
    /// The module that the item stands in, or that the template is compiled into.
    pub(crate) module: Option<ModuleRef>,
    /// It has a syntax error, in its own code or in a template.
    pub(crate) is_broken: bool,
    /// The names after `import`, `require` and `use`, whose modules the compiler must load.
    pub(crate) loaded_modules: Vec<TextRange>,
    pub(crate) structs: Vec<StructLiteral>,
    pub(crate) components: Vec<ComponentCall>,
    pub(crate) paths: Vec<VerifiedPath>,
    /// The `<%` of each EEx block whose output goes nowhere.
    pub(crate) silent_blocks: Vec<TextRange>,
    pub(crate) directives: Vec<WrittenDirective>,
    /// The aliases that the item expands.
    pub(crate) aliases_used: Vec<SmolStr>,
    /// The variables that a template reads without naming them, such as `assigns`.
    pub(crate) unnamed_reads: Vec<BindingId>,
    /// The scopes in which a macro may read any variable.
    pub(crate) exposed_scopes: Vec<VariableScopeId>,
    /// How many macros may read or bind any variable.
    pub(crate) exposure_count: u32,
    pub(crate) unseen_code: UnseenCode,
    /// The files of the project's own macros that its functions call. Their quotes land in this module.
    pub(crate) macro_files: Vec<File>,
    /// Some of it is quoted or given to a macro, so that its words may be names that the body does not list.
    pub(crate) has_doubtful_code: bool,
    /// The items inside this one may not be compiled as they are written.
    pub(crate) has_doubtful_items: bool,
}

/// Whether the item compiles to code that we cannot read. Each kind may do all that the one before it may.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum UnseenCode {
    #[default]
    None,
    /// An `unquote` outside a quote, which may call any private or imported function.
    Spliced,
    /// A macro in a function, which may also read any attribute, and expand any alias.
    InFunction,
    /// A macro or a hook in a module's body, which may also set attributes, and read or bind the variables there.
    InModuleBody,
}

/// `%Boat{beam: 3}`, as a value, an update or a pattern.
#[derive(Debug)]
pub(crate) struct StructLiteral {
    pub(crate) module: ModuleName,
    pub(crate) module_range: TextRange,
    pub(crate) keys: Vec<(SmolStr, TextRange)>,
}

#[derive(Debug)]
pub(crate) struct ComponentCall {
    /// The index of its name among the references of the body.
    pub(crate) reference: usize,
    pub(crate) tag: GivenTag,
    pub(crate) slots: Vec<GivenTag>,
    /// It has a closing tag, which gives it the slot `inner_block`.
    pub(crate) has_inner_block: bool,
}

/// The tag of a component or of a slot.
#[derive(Debug)]
pub(crate) struct GivenTag {
    /// Without the module, the dot or the colon.
    pub(crate) name: SmolStr,
    pub(crate) name_range: TextRange,
    pub(crate) closing_name_range: Option<TextRange>,
    /// Without `:let`, `:for` and their kin.
    pub(crate) attributes: Vec<GivenAttribute>,
    /// It has `{fields}`, which may give any attribute.
    pub(crate) has_spread: bool,
    pub(crate) end_of_attributes: TextSize,
}

#[derive(Debug)]
pub(crate) struct GivenAttribute {
    pub(crate) name: SmolStr,
    pub(crate) name_range: TextRange,
    pub(crate) value: Option<GivenValue>,
}

/// A string or an atom that is spelled out.
#[derive(Debug)]
pub(crate) struct GivenValue {
    pub(crate) is_atom: bool,
    /// Without quotes or a colon, as is the range.
    pub(crate) text: SmolStr,
    pub(crate) range: TextRange,
}

/// A `~p` sigil.
#[derive(Debug)]
pub(crate) struct VerifiedPath {
    pub(crate) range: TextRange,
    /// With `1` for each interpolation, as Phoenix tests it.
    pub(crate) text: String,
}

/// One module of an `alias` or an `import`.
#[derive(Clone, Debug)]
pub(crate) struct WrittenDirective {
    pub(crate) brings: Brought,
    /// The whole call.
    pub(crate) statement: TextRange,
    /// Of a member of a group such as `Shop.{Cart, Till}`: its name, and that with the comma that goes with it.
    pub(crate) in_group: Option<GroupMember>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct GroupMember {
    pub(crate) name: TextRange,
    pub(crate) with_comma: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Brought {
    /// With the short name.
    Alias(SmolStr),
    Import(ModuleName),
}

impl WrittenDirective {
    pub(crate) fn shifted(&self, by: TextSize) -> WrittenDirective {
        self.with_ranges(|range| range + by)
    }

    pub(crate) fn with_ranges(&self, map: impl Fn(TextRange) -> TextRange) -> WrittenDirective {
        let in_group =
            self.in_group.map(|it| GroupMember { name: map(it.name), with_comma: map(it.with_comma) });
        WrittenDirective { brings: self.brings.clone(), statement: map(self.statement), in_group }
    }
}

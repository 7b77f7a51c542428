//! A call outside functions whose block is a container, such as `schema "carts" do`.
//!
//! The items in the block are resolved without a look at the call, so their scope must have what it brings them.

use smol_str::SmolStr;
use syntax::SyntaxKind;
use syntax::ast::Call;

use crate::libraries::macros::{MacroRule, macro_named};
use crate::module_path::ModulePath;
use crate::routes::{self, PrefixChange};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BlockCall {
    pub(crate) receiver: Option<ModulePath>,
    pub(crate) name: SmolStr,
    /// With the block.
    pub(crate) arity: u32,
    /// None unless it has the name of a router's macro.
    pub(crate) routing: Option<Routing>,
}

/// What a call does if it turns out to be the router's macro of its name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Routing {
    /// The module that has that macro.
    pub(crate) module: &'static str,
    pub(crate) change: PrefixChange,
    /// It is written as nothing else is.
    pub(crate) is_unmistakable: bool,
}

impl BlockCall {
    /// None unless the call's block holds items, and its module is not computed.
    pub(super) fn of(call: &Call<'_>) -> Option<BlockCall> {
        let first = call.do_block?.operands().next()?;
        let name = call.name.filter(|_| matches!(first.kind(), SyntaxKind::ITEM | SyntaxKind::GROUP))?.text();
        let receiver = match call.receiver {
            Some(receiver) => Some(ModulePath::cast(receiver)?),
            None => None,
        };
        Some(BlockCall {
            receiver,
            name: name.into(),
            arity: call.arity() as u32,
            routing: Routing::of(name, call),
        })
    }
}

impl Routing {
    fn of(name: &str, call: &Call<'_>) -> Option<Routing> {
        let known = macro_named(name)
            .filter(|it| matches!(it.rule, MacroRule::RouterScope | MacroRule::Route { .. }))?;
        let arguments: Vec<_> = call.arguments().collect();
        Some(Routing {
            module: known.module,
            change: PrefixChange::by(routes::alias_among(known.rule, &arguments)),
            is_unmistakable: routes::looks_like_routing(known.rule, call, *arguments.first()?),
        })
    }
}

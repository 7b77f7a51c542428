//! Reads compiled files, when they are first asked for.
//!
//! The names of a module are kept. Its docs and specs are large, so only those of the last few modules are.

use std::path::Path;

use base_db::{BeamFile, Db};

use super::{CompiledMember, Interface};
use crate::forms::MemberKind;

/// The folder of the application, which holds `ebin`.
pub(crate) fn application_folder(db: &dyn Db, file: BeamFile) -> Option<&Path> {
    file.listing(db).path.parent()?.parent()
}

fn read(db: &dyn Db, file: BeamFile) -> Result<beam::Module, Box<dyn std::error::Error>> {
    let path = &file.listing(db).path;
    let mut module = beam::Module::read(base_db::read_library_file(db, path)?)?;
    if path.file_stem().is_none_or(|stem| stem != module.name()) {
        return Err(format!("it holds the module {}", module.name()).into());
    }
    if let Some(folder) = application_folder(db, file).filter(|_| !module.has_docs()) {
        let docs_path = folder.join("doc/chunks").join(format!("{}.chunk", module.name()));
        if let Ok(bytes) = base_db::read_library_file(db, &docs_path)
            && let Err(error) = module.add_docs(&bytes)
        {
            base_db::pass_over(db, &docs_path, &error);
        }
    }
    Ok(module)
}

/// None if the file cannot be read.
#[salsa::tracked(returns(ref))]
pub(super) fn interface(db: &dyn Db, file: BeamFile) -> Option<Interface> {
    let module = loaded(db, file)
        .as_ref()
        .inspect_err(|cause| base_db::pass_over(db, &file.listing(db).path, cause))
        .ok()?;
    Some(Interface {
        is_hidden: module.is_hidden(),
        lacks_docs: !module.has_docs(),
        members: module.members().into_iter().map(compiled_member).collect(),
        struct_fields: module.struct_fields().into_iter().map(Into::into).collect(),
    })
}

/// They are slow to find, and a call of a function does not need them.
#[salsa::tracked(returns(deref))]
pub(super) fn undocumented_types_and_callbacks(db: &dyn Db, file: BeamFile) -> Vec<CompiledMember> {
    let members = contents(db, file).into_iter().flat_map(|module| module.undocumented_types_and_callbacks());
    members.map(compiled_member).collect()
}

fn compiled_member(member: beam::Member) -> CompiledMember {
    CompiledMember {
        name: member.name.into(),
        kind: match member.kind {
            beam::Kind::Function => MemberKind::Function,
            beam::Kind::Macro => MemberKind::Macro,
            beam::Kind::Type => MemberKind::Type,
            beam::Kind::Callback => MemberKind::Callback,
        },
        arity: member.arity,
        defaults: member.defaults,
        is_hidden: member.is_hidden,
        is_deprecated: member.is_deprecated,
    }
}

/// None if the file cannot be read.
pub(crate) fn contents(db: &dyn Db, file: BeamFile) -> Option<&beam::Module> {
    loaded(db, file).as_ref().ok()
}

/// The module, or why it cannot be read. All that one revision asks about a module comes from one read of its file.
///
/// A whole module is large and can be read again, so only the latest few are kept.
#[salsa::tracked(returns(ref), no_eq, lru = 8, heap_size = loaded_size)]
fn loaded(db: &dyn Db, file: BeamFile) -> Result<beam::Module, String> {
    read(db, file).map_err(|error| error.to_string())
}

fn loaded_size(module: &Result<beam::Module, String>) -> usize {
    module.as_ref().map_or(0, beam::Module::heap_size)
}

pub(crate) fn stored_kind(kind: MemberKind) -> beam::Kind {
    match kind {
        MemberKind::Function | MemberKind::Delegate => beam::Kind::Function,
        MemberKind::Macro | MemberKind::Guard => beam::Kind::Macro,
        MemberKind::Type => beam::Kind::Type,
        MemberKind::Callback => beam::Kind::Callback,
    }
}

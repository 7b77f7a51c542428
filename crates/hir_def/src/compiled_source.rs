//! Finds where a compiled module or member is written.

use std::path::{Path, PathBuf};

use base_db::{BeamFile, Db, File, FileKind};
use syntax::{TextLen, TextRange, TextSize};

use crate::compiled::{CompiledRef, Store, files};
use crate::file_items::{item_tree, source_map};
use crate::index::{ModuleFinder, ModuleRef, Reach};

impl CompiledRef {
    /// Its name in the source, or that of its module if a macro generates it. None if there is no source at hand.
    pub fn written_at(self, db: &dyn Db, from: File) -> Option<(File, TextRange)> {
        let name = self.module.name(db);
        if let Some(module) = ModuleFinder::new(db, from, Reach::Workspace).modules_named(name).first() {
            return self.in_elixir(db, *module);
        }
        let Store::File(compiled) = self.module.0 else { return None };
        let path = source_path(db, compiled)?;
        if FileKind::of_path(&path) == Some(FileKind::Elixir) {
            let file = base_db::library_source(db, &path, FileKind::Elixir);
            return self
                .in_elixir(db, *ModuleFinder::new(db, file, Reach::File).modules_named(name).first()?);
        }
        // Only the text of an Erlang file is needed, and EEx is the kind for plain text.
        let file = base_db::library_source(db, &path, FileKind::Eex);
        Some((file, self.in_erlang(db, compiled, file).unwrap_or_default()))
    }

    fn in_elixir(self, db: &dyn Db, module: ModuleRef) -> Option<(File, TextRange)> {
        let (tree, map) = (item_tree(db, module.file), source_map(db, module.file)?);
        let written = self.member_data(db).and_then(|member| {
            tree.members_named(Some(module.id), &member.name).iter().find(|id| {
                let candidate = &tree.members[**id];
                candidate.kind.namespace() == member.kind.namespace() && candidate.takes(member.arity.into())
            })
        });
        let extent = written.map_or_else(|| map.module(module.id), |id| map.member(*id))?;
        Some((module.file, extent.name))
    }

    fn in_erlang(self, db: &dyn Db, compiled: BeamFile, file: File) -> Option<TextRange> {
        let (member, module) = (self.member_data(db)?, files::contents(db, compiled)?);
        let line = module.erlang_line_of(files::stored_kind(member.kind), &member.name, member.arity)?;
        let source = base_db::source(db, file);
        let line = source.line_range(line.checked_sub(1)?)?;
        // The line may be one of an included file, in which case the name is not there.
        let column = source.text()[line].find(&format!("{}(", member.name))?;
        Some(TextRange::at(line.start() + TextSize::new(column as u32), member.name.text_len()))
    }
}

/// A module names its source by a path of the machine that built it. An installation keeps the end of that path,
/// from `lib` or `src` on, beside `ebin`.
fn source_path(db: &dyn Db, compiled: BeamFile) -> Option<PathBuf> {
    let (module, folder) = (files::contents(db, compiled)?, files::application_folder(db, compiled)?);
    let recorded = module.source_path().unwrap_or_default();
    let parts: Vec<_> = recorded.split(['/', '\\']).collect();
    let endings = (0..parts.len()).map(|start| &parts[start..]);
    let endings = endings.filter(|ending| matches!(ending[0], "lib" | "src") && !ending.contains(&".."));
    let by_name = Path::new("src").join(format!("{}.erl", module.name()));
    let mut candidates = endings.map(PathBuf::from_iter).chain([by_name]).map(|inside| folder.join(inside));
    candidates.find(|path| {
        path.extension().is_some_and(|it| it == "ex" || it == "erl")
            && base_db::read_library_file(db, path).is_ok()
    })
}

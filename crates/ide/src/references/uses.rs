//! Finds the places that name a definition.

use base_db::{File, FileKind};
use hir::usages::{self, Certainty};
use hir::{Definition, Member, Occurrence, ReferenceKind, Semantics, Usage};
use hir_def::forms::{Namespace, Visibility};
use hir_def::walk::{ModuleRole, Role};

use super::Reference;
use super::search::{Interest, Search};

/// The `definitions` all have one name.
pub(super) fn references(search: Search<'_>, definitions: &[Definition]) -> Vec<Reference> {
    let db = search.db;
    let mut found = Vec::new();
    for definition in definitions {
        found.extend(match definition {
            Definition::Variable { binding: place, .. } | Definition::Attribute { owner: place, .. } => {
                let occurrences =
                    Semantics::new(db, place.file, hir_def::Reach::Workspace).occurrences_of(definition);
                occurrences.iter().map(|it| reference(db, place.file, it)).collect()
            }
            Definition::Member(member) => of_member(search, member),
            Definition::Module(module) => {
                of_module(search, definition, &search.files_that_may_name(module.place.file))
            }
            _ => of_compiled(search, definition),
        });
    }
    found
        .sort_by_key(|it| (db.file(it.file).map(|file| file.path(db)), it.range.start(), !it.is_declaration));
    found.dedup_by_key(|it| (it.file, it.range));
    found
}

fn reference(db: &base_db::Database, file: File, occurrence: &Occurrence) -> Reference {
    let is_declaration = matches!(
        occurrence.reference.kind,
        ReferenceKind::Variable(Usage::Write)
            | ReferenceKind::Attribute(Usage::Write)
            | ReferenceKind::Module(ModuleRole::Declaration)
            | ReferenceKind::Member {
                role: Role::Head | Role::Spec | Role::TypeHead | Role::CallbackHead,
                ..
            }
    );
    Reference { file: file.id(db), range: occurrence.range(), is_declaration }
}

/// A private member can be named only in its own file and in templates, unless a quote takes it elsewhere.
pub(super) fn files_to_search(search: Search<'_>, member: &Member) -> Vec<File> {
    let (db, own) = (search.db, member.place.file);
    let mut files = search.files_that_may_name(own);
    if member.visibility == Visibility::Private && !usages::home_of(db, member).is_some_and(|it| it.is_quoted)
    {
        files.retain(|file| *file == own || file.kind(db) != FileKind::Elixir);
    }
    files
}

/// The text that a use of a member has. That of `sigil_r` may be `~r`.
pub(super) fn spellings(name: &str) -> Vec<String> {
    name.strip_prefix("sigil_")
        .map(|letters| format!("~{letters}"))
        .into_iter()
        .chain([name.to_owned()])
        .collect()
}

/// Visits each file that may name `member`, with the names in it that do. `visit` may ask only about their items.
pub(super) fn each_use<T: Send>(
    search: Search<'_>,
    member: &Member,
    visit: impl Fn(&base_db::Database, &Semantics<'_>, Vec<Occurrence>) -> Vec<T> + Sync,
) -> Vec<T> {
    let (definition, spellings) = (Definition::Member(member.clone()), spellings(&member.name));
    let spellings: Vec<_> = spellings.iter().map(String::as_str).collect();
    let files = files_to_search(search, member);
    search.each_mention(&files, &spellings, Interest::MentioningItems, |db, semantics| {
        visit(db, semantics, semantics.occurrences_of(&definition))
    })
}

fn of_member(search: Search<'_>, member: &Member) -> Vec<Reference> {
    let mut found = each_use(search, member, |db, semantics, occurrences| {
        let file = semantics.file();
        let mut found: Vec<_> = occurrences.iter().map(|it| reference(db, file, it)).collect();
        if member.kind.namespace() == Namespace::Functions {
            let atoms = semantics.atoms_naming(std::slice::from_ref(member)).into_iter();
            let certain = atoms.filter(|atom| atom.certainty == Certainty::Certain);
            found.extend(certain.map(|atom| Reference {
                file: file.id(db),
                range: atom.range,
                is_declaration: false,
            }));
        }
        found
    });
    // A template file has no head, so its start declares it.
    if member.place.range.is_empty() {
        let file = member.place.file.id(search.db);
        found.push(Reference { file, range: member.place.range, is_declaration: true });
    }
    found
}

/// A module is written with its last segment, or with a name that an `as:` gives it, perhaps in another file.
fn of_module(search: Search<'_>, module: &Definition, files: &[File]) -> Vec<Reference> {
    let mut known = vec![module.name().rsplit('.').next().unwrap_or_default().to_owned()];
    let (mut found, mut searched) = (Vec::new(), 0);
    while searched < known.len() {
        let spellings: Vec<_> = known[searched..].iter().map(String::as_str).collect();
        let results = search.each_mention(files, &spellings, Interest::MentioningItems, |db, semantics| {
            let is_spelled = |it: &hir::Reference| it.kind != ReferenceKind::Module(ModuleRole::Implied);
            let named = semantics.modules_near(&spellings, |it| it.name == module.name() && is_spelled(it));
            let with_short_name = |it: &Occurrence| {
                let is_short_name = it.reference.kind == ReferenceKind::Module(ModuleRole::ShortName);
                (
                    reference(db, semantics.file(), it),
                    is_short_name.then(|| semantics.text()[it.range()].to_owned()),
                )
            };
            named.iter().filter(|it| it.definitions().contains(module)).map(with_short_name).collect()
        });
        searched = known.len();
        for (reference, short_name) in results {
            found.push(reference);
            known.extend(short_name.filter(|name| !known.contains(name)));
        }
    }
    found
}

/// What has no source may be a module or a member.
fn of_compiled(search: Search<'_>, definition: &Definition) -> Vec<Reference> {
    let (files, name) = (search.all_files().collect::<Vec<_>>(), definition.name());
    if name.starts_with(|first: char| first == ':' || first.is_ascii_uppercase()) {
        return of_module(search, definition, &files);
    }
    let spellings = spellings(name);
    let spellings: Vec<_> = spellings.iter().map(String::as_str).collect();
    search.each_mention(&files, &spellings, Interest::MentioningItems, |db, semantics| {
        let namesakes = semantics.occurrences(name, |_| true);
        let uses = namesakes.iter().filter(|it| it.definitions().contains(definition));
        uses.map(|it| reference(db, semantics.file(), it)).collect()
    })
}

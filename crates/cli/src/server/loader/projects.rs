//! Keeps track of the user's Mix projects, and of the places that they name.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ide::{MixProjects, Origin, PlaceRole, ProjectPlace};

use crate::discovery::projects::{project_defined_by, retain_unsearched};
use crate::discovery::{Selection, SourceFile};
use crate::disk::System;

#[derive(Default)]
pub(super) struct Projects {
    mix: MixProjects,
    /// The folders of the projects that the searches of the workspace's folders have met.
    searched: BTreeSet<PathBuf>,
    /// The folders of the projects that only an open document leads to.
    opened: BTreeSet<PathBuf>,
    places: Vec<ProjectPlace>,
}

impl Projects {
    pub(super) fn places(&self) -> &[ProjectPlace] {
        &self.places
    }

    /// The folders of the user's own projects, outer ones first.
    pub(super) fn folders(&self) -> Vec<PathBuf> {
        self.searched.union(&self.opened).cloned().collect()
    }

    /// Nothing watches above a document outside the index, so what was read there may be out of date.
    pub(super) fn forget_above(&mut self, document: &Path) {
        self.mix.forget(|file| {
            file.parent()
                .is_some_and(|folder| document.starts_with(folder) && !self.searched.contains(folder))
        });
    }

    /// Takes in that a search of `roots`, kept to `scope`, found `files`. Returns the places that came or went.
    pub(super) fn update(
        &mut self,
        scope: &Selection,
        files: &[SourceFile],
        roots: &[(PathBuf, Origin)],
        documents: &[&Path],
    ) -> Vec<PathBuf> {
        self.mix.forget(|file| scope.contains(file));
        self.searched.retain(|folder| !scope.contains(&folder.join("mix.exs")));
        self.searched.extend(files.iter().filter_map(project_defined_by).map(Path::to_owned));

        let mut places = self.mix.places(&self.searched, &BTreeSet::new(), &System);
        let opened = self.opened_projects(&places, roots, documents);
        if !opened.is_empty() {
            places = self.mix.places(&self.searched, &opened, &System);
        }
        self.opened = opened;
        retain_unsearched(&mut places, &self.searched);

        let old = std::mem::replace(&mut self.places, places);
        let (old, new): (BTreeSet<_>, BTreeSet<_>) = (old.iter().collect(), self.places.iter().collect());
        old.symmetric_difference(&new).map(|place| place.path.clone()).collect()
    }

    /// The projects that only an open document leads to. A look into a fetched dependency brings in none.
    fn opened_projects(
        &mut self,
        places: &[ProjectPlace],
        roots: &[(PathBuf, Origin)],
        documents: &[&Path],
    ) -> BTreeSet<PathBuf> {
        let fetched =
            places.iter().filter(|it| it.role == PlaceRole::FetchedDependencies).map(|it| it.path.clone());
        let in_roots = roots
            .iter()
            .map(|(root, origin)| if *origin == Origin::Project { root.join("deps") } else { root.clone() });
        let libraries: Vec<PathBuf> = fetched.chain(in_roots).collect();
        let documents = documents.iter().filter(|it| !libraries.iter().any(|folder| it.starts_with(folder)));
        documents.filter_map(|document| self.mix.project_outside(document, &self.searched, &System)).collect()
    }
}

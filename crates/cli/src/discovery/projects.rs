//! Adds to a search the places that the projects in it name, which git may ignore or which lie outside it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ide::{Origin, PlaceRole, ProjectPlace};

use super::{Found, Ignored, Search, Selection, SourceFile};

/// The folder of the user's project that `file` is the `mix.exs` of.
pub(crate) fn project_defined_by(file: &SourceFile) -> Option<&Path> {
    file.path.parent().filter(|_| file.origin == Origin::Project && file.path.ends_with("mix.exs"))
}

/// Leaves out the `deps` beside the `mix.exs` of a searched project, as that search has read it.
pub(crate) fn retain_unsearched(places: &mut Vec<ProjectPlace>, searched: &BTreeSet<PathBuf>) {
    places.retain(|place| {
        let is_beside_project = place.path.parent().is_some_and(|folder| searched.contains(folder));
        !(place.role == PlaceRole::FetchedDependencies && place.path.ends_with("deps") && is_beside_project)
    });
}

impl Found {
    /// What cannot be read in a place is no problem of the user's call, so it is not reported.
    pub(crate) fn search_places(&mut self, places: &[ProjectPlace], only: Option<&Arc<Selection>>) {
        let reported = self.problems.len();
        for place in places {
            let (origin, ignored) = match place.role {
                PlaceRole::OwnProject => (Origin::Project, Ignored::LeftOut),
                PlaceRole::OwnCode => (Origin::Project, Ignored::Read),
                _ => (Origin::Dependency, Ignored::Read),
            };
            self.search(Search {
                root: &place.path,
                route: None,
                origin,
                ignored,
                with_dependencies: false,
                only,
            });
        }
        self.problems.truncate(reported);
    }
}

/// The folders that projects fetch their dependencies to, whose files a search may have taken for the user's.
pub(crate) struct Fetched(Vec<PathBuf>);

impl Fetched {
    pub(crate) fn new(places: &[ProjectPlace]) -> Fetched {
        let fetched = places.iter().filter(|place| place.role == PlaceRole::FetchedDependencies);
        Fetched(fetched.map(|place| place.path.clone()).collect())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `file` is in one of them. What is in a folder that the user `named` there stays the user's.
    pub(crate) fn holds(&self, file: &Path, named: &[PathBuf]) -> bool {
        let is_named_in =
            |folder: &Path| named.iter().any(|it| it.starts_with(folder) && file.starts_with(it));
        self.0.iter().any(|folder| file.starts_with(folder) && !is_named_in(folder))
    }
}

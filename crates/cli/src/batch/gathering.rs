//! Which files the arguments of a command come to, and which others their projects bring along.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use ide::{FileKind, MixProjects, Origin, ProjectPlace};
use rustc_hash::FxHashSet;

use super::Reach;
use crate::args::Inputs;
use crate::discovery::projects::{self, Fetched};
use crate::discovery::{self, Found, Problem, Route, Search, SourceFile, kinds};
use crate::disk::{self, Disk, System};

pub(super) struct Gathered {
    /// The files that were named or found in a named folder, each once, and whether it was named itself.
    pub(super) asked_for: Vec<(SourceFile, bool)>,
    /// The files in the places that their projects name. Where one comes twice, the first counts.
    pub(super) further: Vec<SourceFile>,
    pub(super) problems: Vec<Problem>,
    pub(super) projects: Projects,
    pub(super) disk: Disk,
}

pub(super) struct Gathering<'a> {
    working_folder: &'a Path,
    found: Found,
    /// Indices into the found files.
    named: FxHashSet<usize>,
    disk: Disk,
}

impl Gathering<'_> {
    pub(super) fn run(working_folder: &Path, inputs: &Inputs, reach: Reach) -> Gathered {
        let mut gathering = Gathering {
            working_folder,
            found: Found::default(),
            named: FxHashSet::default(),
            disk: Disk::default(),
        };
        gathering.add_all(inputs, reach);
        let mut projects = Projects::default();
        let further = match reach {
            Reach::Dependencies => gathering.follow_projects(inputs, &mut projects),
            Reach::Project => Vec::new(),
        };
        let Gathering { found, named, disk, .. } = gathering;
        let is_kept = preferred_names(&found.files);
        let kept = found.files.into_iter().enumerate().filter(|(index, _)| is_kept[*index]);
        let asked_for = kept.map(|(index, file)| (file, named.contains(&index))).collect();
        Gathered { asked_for, further, problems: found.problems, projects, disk }
    }

    fn add_all(&mut self, inputs: &Inputs, reach: Reach) {
        let with_dependencies = reach == Reach::Dependencies;
        let search = |root| {
            let search = Search::new(root, Origin::Project);
            if with_dependencies { search } else { search.without_dependencies() }
        };
        let stdin_name = inputs.stdin_name.as_deref();
        let reads_stdin = stdin_name.is_some() || inputs.paths.iter().any(|path| path.as_os_str() == "-");
        if reads_stdin {
            self.add_file(stdin_name.unwrap_or(Path::new("-")), Some(&mut io::stdin().lock()));
        } else if inputs.paths.is_empty() {
            self.found.search(search(Path::new(".")));
        }
        for path in inputs.paths.iter().filter(|path| path.as_os_str() != "-") {
            match path.metadata() {
                Ok(metadata) if metadata.is_dir() => self.found.search(search(path)),
                Ok(metadata) if metadata.is_file() => self.add_file(path, None),
                Ok(_) => match File::open(path) {
                    Ok(mut pipe) => self.add_file(path, Some(&mut pipe)),
                    Err(cause) => self.fail(discovery::unreadable(path, &cause)),
                },
                Err(cause) => self.fail(discovery::unreadable(path, &cause)),
            }
        }
        if let Some(root) = inputs.elixir_source.as_deref().filter(|_| with_dependencies) {
            match root.read_dir() {
                Ok(_) => self.found.search(Search::new(root, Origin::Dependency)),
                Err(cause) => self.fail(discovery::unreadable(root, &cause)),
            }
        }
    }

    /// The files in the places that the projects in the searched folders name.
    fn follow_projects(&mut self, inputs: &Inputs, projects: &mut Projects) -> Vec<SourceFile> {
        let absolute = |path: &Path| disk::absolute(self.working_folder, path);
        let unnamed = self.found.files.iter().enumerate().filter(|(index, _)| !self.named.contains(index));
        projects.searched =
            unnamed.filter_map(|(_, file)| projects::project_defined_by(file)).map(absolute).collect();
        let further = projects.search_new_places();

        let fetched = Fetched::new(&projects.places);
        if !fetched.is_empty() {
            let named: Vec<_> =
                inputs.paths.iter().chain(&inputs.stdin_name).map(|path| absolute(path)).collect();
            for file in
                self.found.files.iter_mut().filter(|file| fetched.holds(&absolute(&file.path), &named))
            {
                file.origin = Origin::Dependency;
            }
        }
        further
    }

    fn add_file(&mut self, path: &Path, stream: Option<&mut dyn io::Read>) {
        let script = path.extension().is_none().then_some(FileKind::Elixir);
        let Some(kind) = FileKind::of_path(path).or(script) else {
            return self.fail(format!(
                "{} is not an .ex, .exs, .heex, .eex or .leex file; to read it as Elixir, pipe it in and name `-`",
                path.display()
            ));
        };
        let absolute = disk::absolute(self.working_folder, path);
        if let Some(stream) = stream
            && let Err(cause) = self.disk.add_stream(absolute.clone(), stream)
        {
            return self.fail(discovery::unreadable(path, &cause));
        }
        let real_path = disk::real_path(&absolute);
        let kind = match self.disk.stream(&absolute) {
            Some(bytes) => kinds::of_text(&real_path, kind, &String::from_utf8_lossy(bytes)),
            None => kinds::of_file(&real_path, kind),
        };
        self.named.insert(self.found.files.len());
        let (path, route, origin) = (path.to_owned(), Route::Direct, Origin::Project);
        self.found.files.push(SourceFile { path, real_path, route, kind, origin });
    }

    fn fail(&mut self, message: String) {
        self.found.problems.push(Problem { message, is_error: true });
    }
}

/// For each name, whether it is the one that its file goes by. Of equally good names, that is the first.
fn preferred_names(files: &[SourceFile]) -> Vec<bool> {
    let mut best_first: Vec<usize> = (0..files.len()).collect();
    // A file that is named is the project's, even if a search also met it in `deps`.
    best_first.sort_by_key(|index| (files[*index].route, files[*index].origin));
    let (mut seen, mut is_preferred) = (FxHashSet::default(), vec![false; files.len()]);
    for index in best_first {
        is_preferred[index] = seen.insert(files[index].real_path.as_os_str());
    }
    is_preferred
}

/// The Mix projects of a run.
#[derive(Default)]
pub(super) struct Projects {
    mix: MixProjects,
    /// The folders of those that a search of a named folder has met.
    searched: BTreeSet<PathBuf>,
    /// The folders of those that only a file in them leads to.
    around_files: BTreeSet<PathBuf>,
    /// What has been searched because a project names it.
    places: Vec<ProjectPlace>,
}

impl Projects {
    /// Outer ones come first.
    pub(super) fn folders(&self) -> Vec<PathBuf> {
        self.searched.union(&self.around_files).cloned().collect()
    }

    /// Adds the projects that `files` are part of, and returns the files that those bring along.
    pub(super) fn complete_around(&mut self, files: &[PathBuf]) -> Vec<SourceFile> {
        let mut folders = FxHashSet::default();
        for file in files.iter().filter(|file| folders.insert(file.parent())) {
            // Even a searched project may be only a part: an umbrella's application, or a fetched dependency.
            let whole = self.mix.project_outside(file, &BTreeSet::new(), &System);
            self.around_files.extend(whole.filter(|folder| !self.searched.contains(folder)));
        }
        self.search_new_places()
    }

    /// The files in the places that have not been searched yet, those with the preferred names first.
    fn search_new_places(&mut self) -> Vec<SourceFile> {
        let mut places = self.mix.places(&self.searched, &self.around_files, &System);
        projects::retain_unsearched(&mut places, &self.searched);
        let old: BTreeSet<_> = std::mem::replace(&mut self.places, places.clone()).into_iter().collect();
        places.retain(|place| !old.contains(place));

        let mut found = Found::default();
        found.search_places(&places, None);
        let fetched = Fetched::new(&self.places);
        for file in found.files.iter_mut().filter(|file| fetched.holds(&file.path, &[])) {
            file.origin = Origin::Dependency;
        }
        found.files.sort_by_key(|file| (file.route, file.origin));
        found.files
    }
}

//! The compiled modules are the fixtures of the `beam` crate, served as an installation or as a `_build`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use expect_test::expect;
use hir::Semantics;
use hir_def::{Reach, Resolution};

use super::{hover_in, open, signature_in};
use crate::{AnalysisHost, CompiledFile, FileReader};

/// Serves the fixtures under `/installed`, and logs what it is asked and told.
#[derive(Default)]
struct Fixtures {
    log: Mutex<Vec<String>>,
}

impl FileReader for Fixtures {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.log.lock().unwrap().push(format!("read {}", path.display()));
        match path.strip_prefix("/installed") {
            Ok(inside) => {
                std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../beam/fixtures").join(inside))
            }
            Err(_) => Ok(b"FOR1\0\0\x10\0BEAM".to_vec()),
        }
    }

    fn passed_over(&self, path: &Path, cause: &str) {
        self.log.lock().unwrap().push(format!("passed over {}: {cause}", path.display()));
    }
}

fn host_with(listing: impl Fn(PathBuf) -> CompiledFile) -> (AnalysisHost, Arc<Fixtures>) {
    let reader = Arc::new(Fixtures::default());
    let mut host = AnalysisHost::with_reader(reader.clone());
    let paths = [
        "/installed/kiln/ebin/Elixir.Kiln.beam",
        "/installed/kiln/ebin/clay.beam",
        "/cut/ebin/Elixir.Enum.beam",
    ];
    host.set_compiled_files(paths.map(|path| listing(path.into())).into());
    (host, reader)
}

fn installed() -> AnalysisHost {
    host_with(|path| CompiledFile::installed(path, 0)).0
}

fn built_by(project: &str) -> AnalysisHost {
    host_with(|path| CompiledFile::built(path, project.into(), 0)).0
}

fn meaning(host: &mut AnalysisHost, marked: &str) -> Resolution<()> {
    let (file, caret) = open(host, marked);
    let db = host.host.db();
    Semantics::new(db, db.file(file).unwrap(), Reach::Workspace).name_at(caret).unwrap().meaning.map(drop)
}

/// The file's name, the line and the text of each definition.
fn definitions(host: &mut AnalysisHost, marked: &str) -> Vec<String> {
    let (file, caret) = open(host, marked);
    let analysis = host.analysis();
    let show = |it: crate::Location| {
        let (path, source) = (analysis.path(it.file).unwrap(), analysis.source(it.file).unwrap());
        let line = source.line_at(it.range.start()) + 1;
        format!("{}:{line} {}", path.file_name().unwrap().display(), &source.text()[it.range])
    };
    analysis.definition(file, caret).unwrap().into_iter().map(show).collect()
}

#[test]
fn hover_and_signatures_come_from_compiled_files() {
    let host = &mut installed();
    let answers =
        ["Kiln.$$fire(:cup)", "import Kiln\n$$bake(1)", "@type a :: Kiln.$$t()", "$$:clay.knead(1)"];
    expect![[r#"
        ```elixir
        # Kiln
        @spec fire(pot, integer()) :: {pot, secret()}
              when pot: atom()
        def fire(pot, heat \\ 900)
        ```

        Heats one pot.
        ---
        ```elixir
        # Kiln
        def bake(pot)
        ```

        **Deprecated.** Use fire/2
        ---
        ```elixir
        # Kiln
        @type t() :: %Kiln{door: :open | :shut, heat: 0..1300}
        ```

        A kiln and its state.
        ---
        ```elixir
        defmodule :clay
        ```

        Prepares clay."#]]
    .assert_eq(&answers.map(|text| hover_in(host, text)).join("\n---\n"));
    assert_eq!(signature_in(host, "1 |> Kiln.fire($$"), r"fire(pot, [|heat \\ 900|])");
    assert_eq!(signature_in(host, ":clay.knead(1, $$)"), "knead(wet_lump, [|minutes|])");
}

#[test]
fn definitions_are_in_the_installed_source() {
    let host = &mut installed();
    assert_eq!(definitions(host, "Kiln.$$fire(:cup)"), ["kiln.ex:17 fire"]);
    assert_eq!(definitions(host, "Kiln.$$celadon(:cup)"), ["kiln.ex:1 Kiln"]);
    assert_eq!(definitions(host, ":clay.$$knead(1, 2)"), ["clay.erl:12 knead"]);
    assert_eq!(definitions(host, "List.$$first([])"), [""; 0]);
    assert_eq!(host.analysis().search_symbols("fire", 9).unwrap(), []);
}

#[test]
fn source_wins_and_the_build_adds_what_macros_make() {
    let host = &mut built_by("/shop");
    let kiln = |body: &str| format!("defmodule Kiln do\n{body}\nend");
    assert!(hover_in(host, &kiln("use Glazes\ndef f, do: $$celadon(1)")).contains("Made by a loop."));
    assert!(hover_in(host, &kiln("use Glazes\ndef fire(jug), do: $$fire(1)")).contains("fire(jug)"));
    assert_eq!(hover_in(host, &kiln("use Glazes\ndefp bake(jug), do: Kiln.$$bake(1)")), "");
    assert_eq!(meaning(host, &kiln("def f, do: Kiln.$$celadon(1)")), Resolution::Missing);
    let moved = kiln("use Glazes\nimport Oven\ndef f, do: $$bake(1)")
        + "\ndefmodule Oven do\ndef bake(loaf), do: 1\nend";
    assert!(hover_in(host, &moved).contains("bake(loaf)"));
    assert_eq!(hover_in(&mut built_by("/other"), "Kiln.$$fire(1)"), "");
}

#[test]
fn only_what_is_certain_is_missing() {
    assert_eq!(meaning(&mut installed(), "Kiln.$$melt()"), Resolution::Missing);
    assert_eq!(meaning(&mut built_by("/shop"), "Kiln.$$melt()"), Resolution::Unknown);
    assert_eq!(meaning(&mut installed(), "Enum.$$melt()"), Resolution::Unknown);
}

#[test]
fn the_standard_names_need_no_installation() {
    let host = &mut AnalysisHost::new();
    let mut in_function =
        |code: &str| meaning(host, &format!("defmodule A do\ndef f(x) do\n{code}\nend\nend"));
    for code in
        ["$$is_nil(x)", "$$Enum.map(x, x)", ":lists.$$sort(x)", "$$alias A.B", "$$for a <- x, b <- x, do: a"]
    {
        assert_eq!(in_function(code), Resolution::Found(()), "{code}");
    }
    assert_eq!(in_function("$$is_nil(x, x)"), Resolution::Missing);
    assert_eq!(in_function("Enum.$$of_a_later_release(x)"), Resolution::Unknown);
}

#[test]
fn the_types_of_a_module_without_docs_are_read_when_one_is_named() {
    struct WithoutDocs;
    impl FileReader for WithoutDocs {
        fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
            let is_docs = path.extension().is_some_and(|extension| extension == "chunk");
            if is_docs { Err(io::ErrorKind::NotFound.into()) } else { Fixtures::default().read(path) }
        }
    }
    let mut host = AnalysisHost::with_reader(Arc::new(WithoutDocs));
    host.set_compiled_files(vec![CompiledFile::installed("/installed/kiln/ebin/clay.beam".into(), 0)]);
    let mut check = |marked: &str, place: &str| {
        let (found, queries) = host.record_queries(|host| definitions(host, marked));
        assert_eq!(found, [place]);
        queries.iter().any(|query| query == "undocumented_types_and_callbacks")
    };
    assert!(!check(":clay.$$knead(1, 2)", "clay.erl:12 knead"));
    assert!(check("@type a :: :clay.$$lump()", "clay.erl:5 lump"));
}

#[test]
fn the_names_and_the_docs_of_a_module_come_from_one_read() {
    let (mut host, reader) = host_with(|path| CompiledFile::installed(path, 0));
    assert!(hover_in(&mut host, "Kiln.$$fire(:cup)").contains("Heats one pot."));
    assert_eq!(*reader.log.lock().unwrap(), ["read /installed/kiln/ebin/Elixir.Kiln.beam"]);
}

#[test]
fn only_what_is_needed_is_read_and_a_bad_file_is_logged_once() {
    let (mut host, reader) = host_with(|path| CompiledFile::installed(path, 0));
    assert_eq!(meaning(&mut host, "Enum.$$sort([])"), Resolution::Found(()));
    assert_eq!(meaning(&mut host, "Enum.$$sum([])"), Resolution::Found(()));
    let expected = [
        "read /cut/ebin/Elixir.Enum.beam",
        "passed over /cut/ebin/Elixir.Enum.beam: it ends before its stated length",
    ];
    assert_eq!(*reader.log.lock().unwrap(), expected);

    host.set_compiled_files(vec![CompiledFile::installed("/cut/ebin/Elixir.Enum.beam".into(), 1)]);
    assert_eq!(meaning(&mut host, "Enum.$$sort([])"), Resolution::Found(()));
    assert_eq!(*reader.log.lock().unwrap(), [expected, expected].concat(), "a new version is read again");
}

#[test]
fn the_last_eight_compiled_modules_stay_in_memory() {
    for (count, reads) in [(8, 0), (9, 1)] {
        let mut host = AnalysisHost::with_reader(Arc::new(Fixtures::default()));
        let others = (1..count).map(|n| format!("/cut/ebin/Elixir.M{n}.beam"));
        let paths = others.chain(["/installed/kiln/ebin/Elixir.Kiln.beam".to_owned()]);
        host.set_compiled_files(paths.map(|path| CompiledFile::installed(path.into(), 0)).collect());
        let first = hover_in(&mut host, "Kiln.$$fire(:cup)");
        (1..count).for_each(|n| _ = hover_in(&mut host, &format!("M{n}.$$f()")));
        let (again, queries) = host.record_queries(|host| hover_in(host, "Kiln.$$fire(:cup)"));
        assert!(again == first && first.contains("fire"), "{again}");
        assert_eq!(queries.iter().filter(|query| *query == "loaded").count(), reads);
    }
}

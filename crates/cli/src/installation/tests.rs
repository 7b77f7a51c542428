//! Each test lays out a machine of its own in a temporary folder.

use std::path::PathBuf;

use super::{Machine, SEARCH_VARIABLE, Tool, listing};

struct Layout {
    _folder: tempfile::TempDir,
    machine: Machine,
}

impl Layout {
    fn new() -> Layout {
        let folder = tempfile::tempdir().unwrap();
        let top = folder.path().canonicalize().unwrap();
        let machine = Machine { variables: Default::default(), home: Some(top.join("home")), top };
        Layout { _folder: folder, machine }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.machine.top.join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    fn install(&self, tool: Tool, folder: &str) {
        let module = match tool {
            Tool::Elixir => "elixir/ebin/Elixir.Kernel.beam",
            Tool::Erlang => "stdlib-6.2/ebin/lists.beam",
        };
        self.write(&format!("{folder}/lib/{module}"), "");
        self.write(&format!("{folder}/bin/{}", tool.launchers()[0]), "");
    }

    fn put_on_path(&mut self, folders: &[&str]) {
        let path = std::env::join_paths(folders.iter().map(|folder| self.path(folder))).unwrap();
        self.machine.variables.insert("PATH".into(), path);
    }

    #[track_caller]
    fn check(&self, tool: Tool, expected: Option<&str>) {
        let found = self.machine.find(tool, Some(&self.path("home/work/shop")));
        assert_eq!(found, expected.map(|folder| self.path(folder).join("lib")));
    }
}

#[test]
fn packages_are_found_with_nothing_on_the_path() {
    let layout = Layout::new();
    layout.check(Tool::Elixir, None);
    layout.install(Tool::Elixir, "usr/lib/elixir");
    layout.install(Tool::Erlang, "opt/homebrew/opt/erlang/lib/erlang");
    layout.check(Tool::Elixir, Some("usr/lib/elixir"));
    layout.check(Tool::Erlang, Some("opt/homebrew/opt/erlang/lib/erlang"));
}

#[test]
fn the_search_can_be_turned_off() {
    let mut layout = Layout::new();
    layout.install(Tool::Elixir, "usr/lib/elixir");
    layout.machine.variables.insert(SEARCH_VARIABLE.into(), "false".into());
    layout.check(Tool::Elixir, None);
}

#[cfg(unix)]
#[test]
fn the_path_is_followed_through_its_links() {
    let mut layout = Layout::new();
    layout.install(Tool::Elixir, "usr/lib/elixir");
    layout.install(Tool::Elixir, "brew/Cellar/elixir/1.18.3/lib/elixir");
    layout.write("brew/Cellar/elixir/1.18.3/bin/elixir", "");
    layout.write("brew/bin/other", "");
    std::os::unix::fs::symlink("../Cellar/elixir/1.18.3/bin/elixir", layout.path("brew/bin/elixir")).unwrap();
    layout.put_on_path(&["nowhere", "brew/bin"]);
    layout.check(Tool::Elixir, Some("brew/Cellar/elixir/1.18.3/lib/elixir"));
}

#[test]
fn the_launcher_of_nix_names_its_erlang() {
    let mut layout = Layout::new();
    layout.install(Tool::Erlang, "nix/store/abc-erlang-27.3/lib/erlang");
    layout.write("profile/bin/elixir", "PATH='/nix/store/def-bash/bin:/nix/store/abc-erlang-27.3/bin'$PATH");
    layout.put_on_path(&["profile/bin"]);
    layout.check(Tool::Erlang, Some("nix/store/abc-erlang-27.3/lib/erlang"));
}

#[test]
fn a_shim_stands_for_the_version_of_the_project_or_else_of_the_user() {
    let mut layout = Layout::new();
    layout.install(Tool::Elixir, "usr/lib/elixir");
    layout.install(Tool::Elixir, "home/.asdf/installs/elixir/1.17.3-otp-27");
    layout.install(Tool::Elixir, "home/.asdf/installs/elixir/1.18.3-otp-27");
    layout.write("home/.asdf/shims/elixir", "");
    layout.write("home/.tool-versions", "elixir 1.18.3-otp-27\n");
    layout.put_on_path(&["home/.asdf/shims", "usr/lib/elixir/bin"]);
    layout.check(Tool::Elixir, Some("home/.asdf/installs/elixir/1.18.3-otp-27"));

    layout.write("home/work/shop/.tool-versions", "nodejs 22\n");
    layout.write("home/work/.tool-versions", "\u{feff}elixir\t1.9.0 1.17.3-otp-27 # ours\r\n");
    layout.check(Tool::Elixir, Some("home/.asdf/installs/elixir/1.17.3-otp-27"));
}

#[test]
fn mise_takes_the_latest_version_that_starts_as_asked() {
    let layout = Layout::new();
    for version in ["27.2", "27.10.1", "270.1", "28.0"] {
        layout.install(Tool::Erlang, &format!("home/.local/share/mise/installs/erlang/{version}"));
    }
    for asked in ["'27'", "{ version = '27' }", "['26', '27']"] {
        layout.write("home/work/shop/mise.toml", &format!("[tools]\nerlang = {asked}\n"));
        layout.check(Tool::Erlang, Some("home/.local/share/mise/installs/erlang/27.10.1"));
    }
    layout.write("home/work/shop/mise.toml", "[tools\n");
    layout.check(Tool::Erlang, None);
}

#[test]
fn the_build_for_development_comes_first() {
    let layout = Layout::new();
    for name in
        ["bench/lib/a/ebin/a.beam", "dev/lib/a/ebin/a.beam", "dev/lib/a/ebin/a.app", "test/lib/a/ebin/a.beam"]
    {
        layout.write(&format!("shop/_build/{name}"), "");
    }
    let project = layout.path("shop");
    let files = listing::built(&project, &listing::build_folders(&project));
    let expected =
        ["dev", "test", "bench"].map(|it| layout.path(&format!("shop/_build/{it}/lib/a/ebin/a.beam")));
    assert_eq!(files.into_iter().map(|file| file.path).collect::<Vec<_>>(), expected);
}

#[test]
fn a_file_of_more_than_64_kib_is_no_script() {
    let layout = Layout::new();
    for (size, read) in [(64 << 10, Some(64 << 10)), ((64 << 10) + 1, None)] {
        layout.write("elixir", &"#".repeat(size));
        assert_eq!(super::small_text(&layout.path("elixir")).map(|text| text.len()), read);
    }
}

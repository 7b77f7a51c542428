//! The server stays right whatever the client reports, and whatever happens to its own watches.

use std::fs;

use super::watching;
use crate::lsp::client::{Client, pulling};
use crate::project::{GIT_INDEX, Project, mix_exs, module};

/// Twice, as the first change may be found by a search and not by a watch.
fn expect_to_be_watched(client: &mut Client, file: &str) {
    for name in ["KilnChanged", "KilnChangedAgain"] {
        client.project.write(file, module(name));
        client.await_modules(file, &[name]);
    }
}

#[test]
fn a_client_that_promises_to_watch_and_does_not_misses_nothing() {
    let project = Project::new(&[
        (".gitignore", "/deps\n"),
        ("mix.exs", &mix_exs("")),
        ("lib/a.ex", ""),
        ("deps/b/b.ex", ""),
    ]);
    let mut client = watching(project);
    let registration = client.call("client/registerCapability");
    client.respond(&registration, serde_json::Value::Null);
    expect_to_be_watched(&mut client, "lib/a.ex");
    expect_to_be_watched(&mut client, "deps/b/b.ex");
}

#[test]
fn an_ignored_file_that_git_tracks_is_watched() {
    let project = Project::new(&[(".gitignore", "/gen\n"), ("gen/deep/é.ex", &module("KilnTracked"))]);
    project.write(".git/index", GIT_INDEX);
    let mut client = Client::start(project, pulling());
    assert_eq!(client.search("Kiln"), ["KilnTracked"]);
    expect_to_be_watched(&mut client, "gen/deep/é.ex");
}

#[cfg(unix)]
#[test]
fn a_root_that_is_made_anew_is_read_and_watched_again() {
    let project = Project::new(&[("lib/a.ex", ""), ("../next/lib/a.ex", &module("KilnMovedIn"))]);
    for name in ["mix.exs", "../next/mix.exs"] {
        project.write(name, mix_exs(""));
    }
    let root = project.root.clone();
    let mut client = Client::start(project, pulling());
    expect_to_be_watched(&mut client, "lib/a.ex");

    fs::rename(&root, root.with_file_name("last")).unwrap();
    fs::rename(root.with_file_name("next"), &root).unwrap();
    client.await_modules("lib/a.ex", &["KilnMovedIn"]);
    expect_to_be_watched(&mut client, "lib/a.ex");

    client.project.write("_build/dev/lib/shop/ebin/Elixir.Shop.beam", "");
    client.await_that("the build is seen", |client| client.status()["compiledFiles"] == 1);

    fs::remove_dir_all(&root).unwrap();
    client.await_modules("lib/a.ex", &[]);
    expect_to_be_watched(&mut client, "lib/a.ex");
}

/// While the server is stopped, more events come than Linux queues, and the last of them are lost.
#[cfg(target_os = "linux")]
#[test]
fn after_lost_events_every_file_is_read_and_watched_again() {
    let project = Project::new(&[("lib/a.ex", ""), ("../older/a.ex", &module("KilnOlder"))]);
    let root = project.root.clone();
    let mut client = Client::start(project, pulling());
    expect_to_be_watched(&mut client, "lib/a.ex");
    let server = client.process.id();
    let signal = |name: &str| {
        let sent = std::process::Command::new("sh").args(["-c", &format!("kill -{name} {server}")]).status();
        assert!(sent.unwrap().success());
    };

    signal("STOP");
    let limit = fs::read_to_string("/proc/sys/fs/inotify/max_queued_events").unwrap_or_default();
    let mut files = ["one.log", "two.log"].map(|name| fs::File::create(root.join(name)).unwrap());
    // Equal events in a row would be merged.
    for number in 0..limit.trim().parse().unwrap_or(16_384).min(1 << 20) + 5_000 {
        std::io::Write::write_all(&mut files[number % 2], b".").unwrap();
    }
    fs::remove_dir_all(root.join("lib")).unwrap();
    fs::rename(root.with_file_name("older"), root.join("lib")).unwrap();
    signal("CONT");

    client.await_modules("lib/a.ex", &["KilnOlder"]);
    expect_to_be_watched(&mut client, "lib/a.ex");
}

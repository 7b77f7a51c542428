use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};

use elixir_analyzer_ide::{
    AnalysisHost, EditError, FileId, FileKind, FileReader, Hold, Origin, TextEdit, TextRange,
};

use crate::fixture::{Fixture, answers};

#[derive(Default)]
pub struct Disk {
    files: Mutex<HashMap<PathBuf, Vec<u8>>>,
    reads: Mutex<Vec<String>>,
}

impl Disk {
    /// Writes a file without telling the host.
    pub fn change_unnoticed(&self, name: &str, text: &str) {
        self.files.lock().unwrap().insert(name.into(), text.into());
    }

    /// The files that were read since the last call, in order of their names, once for each read.
    pub fn take_reads(&self) -> Vec<String> {
        let mut reads = std::mem::take(&mut *self.reads.lock().unwrap());
        reads.sort();
        reads
    }
}

impl FileReader for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.reads.lock().unwrap().push(path.display().to_string());
        self.files.lock().unwrap().get(path).cloned().ok_or(io::ErrorKind::NotFound.into())
    }
}

pub fn workspace() -> (AnalysisHost, Arc<Disk>) {
    let disk = Arc::new(Disk::default());
    (AnalysisHost::with_reader(disk.clone()), disk)
}

pub fn write(host: &mut AnalysisHost, disk: &Disk, name: &str, bytes: impl Into<Vec<u8>>) -> FileId {
    disk.files.lock().unwrap().insert(name.into(), bytes.into());
    host.track_file(name, FileKind::of_path(name.as_ref()).unwrap(), Origin::Project)
}

fn labels(host: &AnalysisHost, file: FileId) -> Vec<String> {
    host.analysis().outline(file).unwrap().iter().map(|symbol| symbol.label()).collect()
}

#[test]
fn a_buffer_wins_over_the_disk_until_it_is_closed() {
    let (mut host, disk) = workspace();
    let file = write(&mut host, &disk, "a.ex", "def old, do: 1");
    assert_eq!(labels(&host, file), ["old/0"]);
    assert_eq!(host.open_file("a.ex", FileKind::Elixir, "def typed, do: 1"), file);
    write(&mut host, &disk, "a.ex", "def new, do: 1");
    assert_eq!(labels(&host, file), ["typed/0"]);
    host.close_file(file);
    assert_eq!(labels(&host, file), ["new/0"]);
    host.untrack_file(file);
    assert_eq!((host.file_id("a.ex"), labels(&host, file)), (None, Vec::new()));
}

#[test]
fn a_bad_edit_changes_nothing() {
    let mut it = Fixture::plain("a.ex", "é");
    for (start, end) in [(1, 2), (0, 3)] {
        assert_eq!(
            it.host.edit_file(it.file, &TextEdit::delete(TextRange::new(start.into(), end.into()))),
            Err(EditError::BadRange)
        );
    }
    assert_eq!(it.text(), "é");
    it.host.close_file(it.file);
    assert_eq!(it.host.edit_file(it.file, &TextEdit::insert(0.into(), "a")), Err(EditError::NotOpen));
}

#[test]
fn an_edit_cancels_a_snapshot_on_another_thread() {
    let mut it = Fixture::plain("a.ex", "1");
    let (analysis, file, (started, wait)) = (it.analysis(), it.file, mpsc::channel());
    let reader = std::thread::spawn(move || {
        std::iter::repeat_with(|| analysis.highlight(file))
            .inspect(|_| _ = started.send(()))
            .position(|answer| answer.is_err())
    });
    wait.recv().unwrap();
    it.replace("1", "2");
    assert!(reader.join().unwrap() > Some(0));
}

#[test]
fn a_held_file_is_read_once_and_gives_the_same_answers() {
    const TEXT: &str = "defmodule Kiln do\n  def heat(t), do: {t, ~r/(/}\n  def cool(\nend\n";
    let (mut plain, plain_disk) = workspace();
    let plain_file = write(&mut plain, &plain_disk, "a.ex", TEXT);
    for hold in [Hold::Text, Hold::TextAndTree] {
        let (mut host, disk) = workspace();
        let file = write(&mut host, &disk, "a.ex", TEXT);
        let held = host.analysis().hold_file(file, hold).unwrap();
        host.analysis().index_file(file).unwrap();
        assert_eq!(answers(&host.analysis(), file), answers(&plain.analysis(), plain_file));
        assert_eq!((held.text_len(), disk.take_reads()), (TEXT.len(), vec!["a.ex".to_owned()]));
    }
}

#[test]
fn a_held_tree_gives_way_to_a_buffer_and_to_a_change_on_disk() {
    let (mut host, disk) = workspace();
    let file = write(&mut host, &disk, "a.ex", "def old, do: 1");
    let _held = host.analysis().hold_file(file, Hold::TextAndTree).unwrap();
    host.open_file("a.ex", FileKind::Elixir, "def typed, do: 1");
    assert_eq!(labels(&host, file), ["typed/0"]);
    host.close_file(file);
    write(&mut host, &disk, "a.ex", "def new, do: 1");
    assert_eq!(labels(&host, file), ["new/0"]);
}

#[test]
fn closed_files_are_evicted_and_read_again() {
    let (mut host, disk) = workspace();
    let files: Vec<FileId> = (0..100)
        .map(|n| write(&mut host, &disk, &format!("{n}.ex"), format!("def f{n}, do: 1\n").repeat(50)))
        .collect();
    let first = answers(&host.analysis(), files[0]);
    files.iter().for_each(|file| drop(host.analysis().folds(*file)));
    let held = |host: &mut AnalysisHost| host.memory_usage().iter().map(|usage| usage.bytes).sum::<usize>();
    let before = held(&mut host);
    host.trim();
    assert!(held(&mut host) < before / 2);
    let (again, queries) = host.record_queries(|host| answers(&host.analysis(), files[0]));
    assert!(again == first && queries.contains(&"disk_source".to_owned()));
}

#[test]
fn files_that_come_and_go_leave_no_inputs_behind() {
    let (mut host, disk) = workspace();
    let mut round = |n: usize| {
        let name = format!("{n}.ex");
        let file = write(&mut host, &disk, &name, "1");
        host.open_file(&name, FileKind::Elixir, format!("defmodule A do\n  def a, do: ~r/{n}/\nend\n"));
        host.analysis().diagnostics(file).unwrap();
        host.close_file(file);
        host.untrack_file(file);
        host.memory_usage().iter().map(|usage| usage.entries).sum::<usize>()
    };
    let entries: Vec<usize> = (0..60).map(&mut round).collect();
    assert_eq!(entries[20], entries[59]);
}

#[test]
fn what_elixir_cannot_decode_is_analysed_as_it_was_meant() {
    let text = "# caf\u{e9}\ndef a, do: 1\n";
    let utf16 =
        |unit: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for (bytes, code, cause) in [
        (format!("\u{feff}{text}").into_bytes(), "byte-order-mark", "byte order mark"),
        (utf16(u16::to_le_bytes, &format!("\u{feff}{text}")), "invalid-encoding", "UTF-16"),
        (utf16(u16::to_be_bytes, text), "invalid-encoding", "UTF-16"),
        (text.chars().map(|char| char as u8).collect(), "invalid-encoding", "0xE9 at offset 5"),
    ] {
        let (mut host, disk) = workspace();
        let file = write(&mut host, &disk, "a.ex", bytes);
        let found = host.analysis().diagnostics(file).unwrap();
        assert!(
            matches!(&found[..], [only] if only.code == code && only.message.contains(cause)),
            "{found:?}"
        );
        assert_eq!(labels(&host, file), ["a/0"]);
    }
}

#[test]
fn a_file_without_text_gets_one_diagnostic() {
    let (mut host, disk) = workspace();
    let binary = write(&mut host, &disk, "a.ex", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".to_vec());
    let missing = host.track_file("b.ex", FileKind::Elixir, Origin::Project);
    for (file, code) in [(binary, "binary-file"), (missing, "unreadable-file")] {
        assert_eq!(
            host.analysis().diagnostics(file).unwrap().iter().map(|found| found.code).collect::<Vec<_>>(),
            [code]
        );
    }
}

#[test]
fn a_dependency_gets_no_diagnostics() {
    let (mut host, disk) = workspace();
    let file = write(&mut host, &disk, "a.ex", "1 +");
    assert_eq!(host.analysis().diagnostics(file).unwrap().len(), 1);
    host.track_file("a.ex", FileKind::Elixir, Origin::Dependency);
    assert_eq!(host.analysis().diagnostics(file).unwrap(), []);
}

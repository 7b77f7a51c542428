//! What one keystroke costs, against the peer's reparse after the same edit.

use std::io;

use crate::editors::{Colours, InProcess, Server, type_lines};
use crate::input::{File, Input, MixProject};
use crate::peer;
use crate::report::{Report, percentiles, show};

/// The peer takes tens of milliseconds for each, which bounds their number.
const KEYSTROKES: usize = 400;

const COLUMNS: [&str; 6] = [
    "tree-sitter",
    "in its project",
    "the same, delta",
    "in an empty project",
    "in no project",
    "in process",
];

pub fn against_peer(input: &Input, report: &mut Report) -> io::Result<()> {
    println!("{:<16}{}", "p50, p99", COLUMNS.map(|title| format!("{title:>21}")).concat());
    let no_project = tempfile::tempdir()?;
    let mut log_sums = [[0.0; 2]; COLUMNS.len()];
    for file in &input.large {
        let row = [
            type_lines(&mut peer::Reparser::open(file), file, KEYSTROKES),
            in_own_project(file, Colours::InView),
            in_own_project(file, Colours::Delta),
            in_empty_project(file)?,
            through_server(
                Server::start(None),
                &File { path: no_project.path().join(file.name()), ..file.clone() },
            ),
            type_lines(&mut InProcess::open(file), file, KEYSTROKES),
        ];
        print!("{:<16}", file.name());
        for (sums, [p50, p99]) in log_sums.iter_mut().zip(row.map(percentiles)) {
            print!("{:>21}", format!("{}, {}", show(p50), show(p99)));
            *sums = [sums[0] + p50.ln(), sums[1] + p99.ln()];
        }
        println!();
    }
    let [peer, in_project, delta, in_empty_project, alone, in_process] =
        log_sums.map(|sums| sums.map(|sum| (sum / input.large.len() as f64).exp()));
    println!();
    report.compare("Keystroke in a project, p50", in_project[0], peer[0]);
    report.compare("Keystroke in a project, p99", in_project[1], peer[1]);
    report.compare("The same with a delta, p50", delta[0], peer[0]);
    report.compare("In an empty project, p50", in_empty_project[0], peer[0]);
    report.compare("Keystroke in a lone file, p50", alone[0], peer[0]);
    report.compare("Keystroke in process, p50", in_process[0], peer[0]);
    Ok(())
}

fn through_server(mut server: Server, file: &File) -> Vec<f64> {
    server.open(file);
    type_lines(&mut server, file, KEYSTROKES)
}

/// The server has the folder of the nearest `mix.exs`. Only in a Mix project are names checked.
fn in_own_project(file: &File, colours: Colours) -> Vec<f64> {
    let root = file.path.ancestors().find(|folder| folder.join("mix.exs").is_file());
    let mut server = Server::start(root);
    server.colours = colours;
    through_server(server, file)
}

/// There each use of another module of the file's own project is a finding, which every answer must carry.
fn in_empty_project(file: &File) -> io::Result<Vec<f64>> {
    let project = MixProject::new()?;
    let copy = project.add(&file.name(), file.text.clone())?;
    Ok(through_server(Server::start(Some(project.root())), &copy))
}

//! Pipes and signals.

use std::{
    fs::File,
    io::{BufRead, BufReader, Write},
    process::{Command, Stdio},
};

use crate::support::{Folder, Run, TWO_SHIPS};

#[test]
fn a_closed_pipe_ends_the_command_quietly_with_its_file_saved() {
    let folder = Folder::with(&[TWO_SHIPS]);
    for arguments in ["plan --strip 4 --targets ships.csv -o plan.csv", "completions zsh", "--help"]
    {
        let (_, writer) = std::io::pipe().unwrap();
        let run = Run::from(folder.command(arguments).stdout(writer).output().unwrap());
        assert_eq!(run.ends(0).errors, "");
    }
    assert!(folder.read("plan.csv").contains("R2"));
}

#[test]
fn ctrl_c_while_reading_ends_at_once_and_leaves_the_old_output() {
    let folder = Folder::with(&[("plan.csv", "old")]);
    assert!(Command::new("mkfifo").arg(folder.path("ships.csv")).status().unwrap().success());
    let child = folder.command("plan --strip 4 --targets ships.csv -o plan.csv").spawn().unwrap();
    // Opening a pipe waits for its reader, which by then has set its handler.
    let mut pipe = File::options().write(true).open(folder.path("ships.csv")).unwrap();
    pipe.write_all(b"x,y\n").unwrap();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    Run::from(child.wait_with_output().unwrap()).ends(130);
    assert_eq!(folder.read("plan.csv"), "old");
}

#[test]
fn a_program_can_follow_the_progress() {
    let folder = Folder::with(&[]);
    let mut command = folder.command("plan --strip 4 --targets -");
    command.env("RIPARIAN_PROGRESS", "1").stdin(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let line = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(line.starts_with("progress: ") && line.ends_with(" s  reading"), "{line}");
    child.wait().unwrap();
}

//! The built program, and a folder of files for it to work on.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, ExitStatus};

use serde_json::Value;
use tempfile::TempDir;

/// The program, set to draw alike on every adapter.
pub fn tilescope() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tilescope"));
    command.env("TILESCOPE_QUALITY", "plain");
    command
}

/// A temporary folder, which is also where the program runs.
pub struct Scene(TempDir);

impl Scene {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let file = self.path(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, bytes).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs a command to its end, with no display.
    pub fn run(&self, arguments: &[&str]) -> Run {
        self.finish(&mut tilescope(), arguments)
    }

    /// The same, in 4 GiB of address space where the system can set such a limit.
    pub fn run_capped(&self, arguments: &[&str]) -> Run {
        if !cfg!(target_os = "linux") {
            return self.run(arguments);
        }
        let program = tilescope();
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"ulimit -v 4194304 && exec "$0" "$@""#]).arg(program.get_program());
        shell.envs(program.get_envs().filter_map(|(name, value)| Some((name, value?))));
        self.finish(&mut shell, arguments)
    }

    /// The same, with a variable of the environment set.
    pub fn run_with(&self, (name, value): (&str, &str), arguments: &[&str]) -> Run {
        self.finish(tilescope().env(name, value), arguments)
    }

    /// Runs a command with all that can be logged.
    pub fn run_logging(&self, arguments: &[&str]) -> Run {
        self.run_with(("TILESCOPE_LOG", "trace"), arguments)
    }

    fn finish(&self, command: &mut Command, arguments: &[&str]) -> Run {
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        let output = command.current_dir(self.0.path()).args(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status, stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

pub struct Run {
    status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn exits_with(self, code: i32) -> Self {
        let Self { status, stdout, stderr } = &self;
        assert_eq!(status.code(), Some(code), "it ended with {status} after:\n{stdout}{stderr}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|why| panic!("stdout is not one JSON value ({why}):\n{}", self.stdout))
    }
}

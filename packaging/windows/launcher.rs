//! What the Start menu and Explorer run. Untested.
//!
//! A Windows program either gets a console or is not waited for by one. So `tilescope.exe` is a
//! console program, whose pipes and exit codes work, and this starts it with the console unseen.

#![windows_subsystem = "windows"]

use std::os::windows::process::CommandExt;
use std::process::{Command, Stdio};

const CREATE_NO_WINDOW: u32 = 0x0800_0000;

fn main() -> std::io::Result<()> {
    let status = Command::new(std::env::current_exe()?.with_file_name("tilescope.exe"))
        .args(std::env::args_os().skip(1))
        .env("TILESCOPE_ERROR_DIALOG", "1")
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .creation_flags(CREATE_NO_WINDOW)
        .status()?;
    std::process::exit(status.code().unwrap_or(1))
}

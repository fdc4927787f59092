//! The `tilescope` command.

fn main() -> std::process::ExitCode {
    tilescope::run(std::env::args_os())
}

//! The `tilescope` command.

fn main() -> std::process::ExitCode {
    quieten_mesa();
    tilescope::run(std::env::args_os())
}

/// On a machine with no desktop, Mesa's device chooser prints errors about not finding one.
#[expect(unsafe_code)]
fn quieten_mesa() {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}

//! The `tilescope` command.

fn main() -> std::process::ExitCode {
    quieten_mesa();
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    spare_address_space();
    #[cfg(windows)]
    close_own_console();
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

/// glibc sets 64 MiB of addresses aside for each thread that allocates. With many cores, that alone
/// would use up a cap on the address space.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code)]
fn spare_address_space() {
    let mut cap = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to a live value, and no other thread exists yet.
    unsafe {
        if libc::getrlimit(libc::RLIMIT_AS, &raw mut cap) == 0
            && cap.rlim_cur != libc::RLIM_INFINITY
        {
            libc::mallopt(libc::M_ARENA_MAX, 4);
        }
    }
}

/// A console that no shell shares was opened by a double-click, and would stay behind the window.
#[cfg(windows)]
#[expect(unsafe_code)]
fn close_own_console() {
    use std::io::IsTerminal;

    use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};

    let names_only_files = std::env::args_os().skip(1).all(|it| std::path::Path::new(&it).exists());
    let mut processes = [0; 2];
    // SAFETY: the list has the length that is stated, and no other thread exists yet.
    unsafe {
        if names_only_files
            && std::io::stderr().is_terminal()
            && GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1
        {
            FreeConsole();
            std::env::set_var("TILESCOPE_ERROR_DIALOG", "1");
        }
    }
}

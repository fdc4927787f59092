//! A private X display with the real window on it. Needs Xvfb, xdotool and zenity.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::{Rgba, RgbaImage};
use tempfile::TempDir;

use super::Scene;
use super::command::tilescope;

/// Only a hang takes this long.
const GIVE_UP: Duration = Duration::from_secs(60);

pub struct Desktop {
    program: Running,
    display: String,
    _server: Running,
    folder: TempDir,
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Asked politely, the X server removes its socket.
        let _ = Command::new("sh").arg("-c").arg(format!("kill {}", self.0.id())).output();
        let _ = self.0.wait();
    }
}

impl Desktop {
    pub const SIZE: &str = "800x600";

    /// Starts the program, with a window that fills the display.
    pub fn open(scene: &Scene, arguments: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-noreset",
            "-nocursor",
            "-screen",
            "0",
            &format!("{}x24", Self::SIZE),
        ]);
        server.arg("-fbdir").arg(folder.path()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = Running(server.spawn().expect("Xvfb is needed: scripts/test installs it"));
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let display = format!(":{number}");

        let mut program = tilescope();
        program.current_dir(scene.path("")).args(arguments).args(["--size", Self::SIZE]);
        program.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", "1");
        program.env("XDG_RUNTIME_DIR", folder.path()).env("TILESCOPE_CONFIG_DIR", folder.path());
        program
            .env_remove("WAYLAND_DISPLAY")
            .env_remove("WAYLAND_SOCKET")
            .env_remove("DBUS_SESSION_BUS_ADDRESS");
        let mut desktop =
            Self { program: Running(program.spawn().unwrap()), display, _server: server, folder };
        desktop.wait_for("the first frame", |desktop| {
            desktop.picture().pixels().any(|pixel| pixel[2] > 0)
        });
        desktop.focus();
        desktop
    }

    /// With no window manager, keys go nowhere until the window is given the focus.
    fn focus(&mut self) {
        // A search fails if a window vanishes meanwhile, as those of a dialog do.
        self.wait_for("the focus", |desktop| {
            desktop.input("search --onlyvisible --name Tilescope windowfocus --sync");
            desktop.input("getwindowfocus -f getwindowname").trim().ends_with("Tilescope")
        });
    }

    pub fn click(&self, [x, y]: [u32; 2]) {
        self.input(&format!("mousemove {x} {y} sleep 0.3 click 1"));
    }

    /// Waits for the system's file dialog, and gives it a path.
    pub fn answer_dialog(&mut self, path: &Path) {
        const FIND: &str = "search --onlyvisible --class zenity";
        self.wait_for("zenity's file dialog", |desktop| !desktop.input(FIND).is_empty());
        // It drops keys until it is ready, so type again for as long as it stays.
        self.wait_for("the dialog's answer", |desktop| {
            if desktop.input(FIND).is_empty() {
                return true;
            }
            desktop.input(&format!("{FIND} windowfocus"));
            desktop.input("sleep 0.5 key ctrl+l sleep 0.5 key ctrl+a");
            desktop.run(["type", path.to_str().unwrap()]);
            desktop.input("sleep 0.5 key Return");
            (0..50).any(|_| desktop.input(&format!("sleep 0.1 {FIND}")).is_empty())
        });
        self.focus();
    }

    /// Runs xdotool.
    pub fn input(&self, words: &str) -> String {
        self.run(words.split(' '))
    }

    fn run<'a>(&self, words: impl IntoIterator<Item = &'a str>) -> String {
        let output = Command::new("xdotool").args(words).env("DISPLAY", &self.display).output();
        String::from_utf8(output.expect("xdotool is needed: scripts/test installs it").stdout)
            .unwrap()
    }

    pub fn title(&self) -> String {
        self.input("search --onlyvisible --name Tilescope getwindowname").trim().to_owned()
    }

    /// The display, from the XWD file that the server keeps it in.
    pub fn picture(&self) -> RgbaImage {
        let bytes = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let word = |index: usize| u32::from_be_bytes(bytes[4 * index..][..4].try_into().unwrap());
        let (first, row_bytes) = (word(0) + 12 * word(19), word(12));
        RgbaImage::from_fn(word(4), word(5), |x, y| {
            let bgr = &bytes[(first + y * row_bytes + 4 * x) as usize..];
            Rgba([bgr[2], bgr[1], bgr[0], 255])
        })
    }

    #[track_caller]
    pub fn wait_for(&mut self, what: &str, mut happened: impl FnMut(&Self) -> bool) {
        let started = Instant::now();
        while !happened(self) {
            assert_eq!(self.program.0.try_wait().unwrap(), None, "the program ended before {what}");
            if started.elapsed() > GIVE_UP {
                let evidence = concat!(env!("CARGO_TARGET_TMPDIR"), "/window.png");
                self.picture().save(evidence).unwrap();
                panic!("waited in vain for {what}; the display is in {evidence}");
            }
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    pub fn quit(self) {
        self.input("key ctrl+q");
        self.ends_with(0);
    }

    #[track_caller]
    pub fn ends_with(mut self, code: i32) {
        let started = Instant::now();
        while self.program.0.try_wait().unwrap().is_none() {
            assert!(started.elapsed() < GIVE_UP, "the program did not end");
            std::thread::sleep(Duration::from_millis(50));
        }
        assert_eq!(self.program.0.wait().unwrap().code(), Some(code));
    }
}

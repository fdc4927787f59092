//! Opens sources and runs file dialogs on threads of their own, so that the window never waits.

use std::path::PathBuf;

use crossbeam_channel::{Receiver, TryRecvError};

use crate::formats::EXTENSIONS;
use crate::scene::{Dataset, OpenOptions, Result};
use crate::source::Source;
use crate::store::Header;
use crate::stream::Waker;

/// Work on another thread. Dropping it discards the result.
pub struct Pending<T>(Receiver<T>);

impl<T: Send + 'static> Pending<T> {
    pub fn start(wake: &Waker, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        let wake = wake.clone();
        std::thread::spawn(move || {
            drop(sender.send(work()));
            wake();
        });
        Self(receiver)
    }

    /// The result, once; the slot is then emptied.
    pub fn finish(slot: &mut Option<Self>) -> Option<T> {
        let received = slot.as_ref()?.0.try_recv();
        if !matches!(received, Err(TryRecvError::Empty)) {
            *slot = None;
        }
        received.ok()
    }
}

pub fn open(
    wake: &Waker,
    sources: Vec<Source>,
    options: OpenOptions,
    headers: Vec<Header>,
) -> Pending<Vec<Result<Dataset>>> {
    Pending::start(wake, move || {
        sources.iter().map(|source| source.open(options, &headers)).collect()
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialog {
    Files,
    Folder,
}

/// Gives no paths if the dialog is cancelled.
pub fn ask(wake: &Waker, kind: Dialog) -> Pending<Vec<PathBuf>> {
    // Made here: macOS wants dialogs to start on the main thread.
    let dialog = rfd::AsyncFileDialog::new().set_title("Open a 3D map");
    match kind {
        Dialog::Files => {
            let chosen = dialog
                .add_filter("3D maps", EXTENSIONS)
                .add_filter("All files", &["*"])
                .pick_files();
            Pending::start(wake, || {
                pollster::block_on(chosen).into_iter().flatten().map(PathBuf::from).collect()
            })
        }
        Dialog::Folder => {
            let chosen = dialog.pick_folder();
            Pending::start(wake, || {
                pollster::block_on(chosen).into_iter().map(PathBuf::from).collect()
            })
        }
    }
}

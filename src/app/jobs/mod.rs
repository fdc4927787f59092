//! Work on other threads, so that the window never waits: choosing, opening and saving files,
//! screenshots and checks. A job that has to ask the user something has its form here too.

pub mod checks;
pub mod file_chooser;
pub mod opening;
pub mod screenshot;
pub mod storage;
pub mod task;

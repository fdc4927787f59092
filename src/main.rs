//! The `tilescope` command.

fn main() {}

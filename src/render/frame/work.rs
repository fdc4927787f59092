//! What a phase does, and the two things that most phases do.

use super::{DrawList, FrameBuilder, Recorder};
use crate::render::content::Roles;
use crate::render::look::Look;
use crate::render::pipelines::Output;

/// Puts a phase's commands in a render pass that is open on the targets it writes.
pub type Recording<'a> = Box<dyn FnOnce(&mut Recorder) + 'a>;

pub trait Work: Sync {
    /// `None` if there is nothing to do in this frame. The phase then costs nothing.
    fn prepare<'a>(&'static self, frame: &mut FrameBuilder<'a>) -> Option<Recording<'a>>;

    /// What it would draw a call of these roles with, so that a loader can compile that ahead.
    /// `all` are those of the calls that it is drawn with.
    fn output_for(&self, _roles: Roles, _all: Roles, _look: &Look) -> Option<&Output> {
        None
    }
}

/// Draws the view's calls that have certain roles.
pub struct DrawCalls {
    /// Given the look and the roles of all the view's calls: the roles that a call must have, all of
    /// them, and those that it must not. `None` if the phase is off.
    pub takes: fn(&Look, Roles) -> Option<(Roles, Roles)>,
    pub output: Output,
}

impl Work for DrawCalls {
    fn prepare<'a>(&'static self, frame: &mut FrameBuilder<'a>) -> Option<Recording<'a>> {
        let (view, placement) = (frame.view, frame.placement);
        let roles = (self.takes)(&view.look, frame.roles)
            .filter(|(with, _)| frame.roles.contains(*with))?;
        let list = DrawList::of(frame, view, roles, |_| true)?;
        Some(Box::new(move |recorder| recorder.draw(&list, &placement, &self.output)))
    }

    fn output_for(&self, roles: Roles, all: Roles, look: &Look) -> Option<&Output> {
        let (with, without) = (self.takes)(look, all)?;
        roles.matches(with, without).then_some(&self.output)
    }
}

/// Runs a shader once for each pixel.
pub struct FullScreen {
    pub when: fn(&FrameBuilder) -> bool,
    pub output: Output,
}

impl Work for FullScreen {
    fn prepare<'a>(&'static self, frame: &mut FrameBuilder<'a>) -> Option<Recording<'a>> {
        (self.when)(frame)
            .then(|| Box::new(|recorder: &mut Recorder| recorder.cover(&self.output)) as _)
    }
}

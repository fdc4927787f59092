//! Makes pipelines on the loader threads, before the frame that would have to wait for them.

use std::sync::Arc;

use parking_lot::Mutex;

use super::SCENE;
use crate::render::content::{GpuContent, Paint};
use crate::render::look::Look;
use crate::render::pipelines::{Pipelines, Switches};

pub struct Compiler {
    pub pipelines: Arc<Pipelines>,
    look: Mutex<Look>,
}

impl Compiler {
    pub fn new(pipelines: Arc<Pipelines>) -> Self {
        Self { pipelines, look: Mutex::default() }
    }

    pub fn expect(&self, look: &Look) {
        *self.look.lock() = *look;
    }

    /// Makes those that the scene would draw a content with, under the expected look.
    pub fn compile_for(&self, content: &GpuContent, paint: Option<&Paint>) {
        let look = *self.look.lock();
        let mut switches = Switches::of(&look);
        switches.set(Switches::PAINTED, paint.is_some());
        for (family, roles) in &content.families {
            let roles = paint.map_or(*roles, |paint| paint.role_change().apply(*roles));
            for phase in SCENE {
                if let Some(output) = phase.work.output_for(roles, content.calls.roles, &look) {
                    self.pipelines.get(family, output, phase.usage(switches));
                }
            }
        }
    }
}

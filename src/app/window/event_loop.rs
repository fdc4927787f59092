//! The event loop. It sleeps unless there is input, a finished load or a running animation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use super::desktop;
use super::screen::Screen;
use crate::app::workspace::Workspace;
use crate::app::{Launch, WindowError};
use crate::render::GpuError;
use crate::stream::Waker;

/// A software adapter draws with the cores that the loaders need, so it shows progress less often.
const SOFTWARE_PROGRESS_INTERVAL: Duration = Duration::from_millis(400);

/// A device that fails more often than this within [`FAILURE_PERIOD`] would only fail again.
const MAX_FAILURES: usize = 3;
const FAILURE_PERIOD: Duration = Duration::from_secs(600);
/// A driver that is being reset has no device to give for a while.
const DRIVER_RESET: Duration = Duration::from_secs(2);

pub fn run(launch: Launch) -> Result<(), WindowError> {
    let events = EventLoop::new().map_err(|why| WindowError::NoDisplay(plain_message(&why)))?;
    let woken = Arc::new(AtomicBool::new(false));
    let wake: Waker = {
        let (proxy, woken) = (events.create_proxy(), Arc::clone(&woken));
        Arc::new(move || {
            if !woken.swap(true, Relaxed) {
                let _ = proxy.send_event(());
            }
        })
    };
    let mut handler = EventHandler {
        launch: Some(launch),
        wake,
        woken,
        open: None,
        next_frame: None,
        failures: Vec::new(),
        outcome: Ok(()),
    };
    events.run_app(&mut handler).map_err(|why| WindowError::NoDisplay(plain_message(&why)))?;
    handler.outcome
}

/// winit's message, without the source file and line that it starts with.
fn plain_message(why: &dyn std::error::Error) -> String {
    let message = why.to_string();
    message
        .split_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(&*message, |(_, cause)| cause)
        .to_owned()
}

struct EventHandler {
    launch: Option<Launch>,
    wake: Waker,
    /// A wake-up is already on its way.
    woken: Arc<AtomicBool>,
    open: Option<(Workspace, Screen)>,
    next_frame: Option<Instant>,
    /// When the device has failed lately.
    failures: Vec<Instant>,
    outcome: Result<(), WindowError>,
}

impl EventHandler {
    fn start(
        &self,
        events: &ActiveEventLoop,
        launch: Launch,
    ) -> Result<(Workspace, Screen), WindowError> {
        let attributes = desktop::window_attributes(events, launch.size);
        let window = events
            .create_window(attributes)
            .map_err(|why| WindowError::NoDisplay(plain_message(&why)))?;
        let screen = Screen::new(Arc::new(window), events.owned_display_handle())?;
        Ok((Workspace::new(screen.gpu(), launch, Arc::clone(&self.wake)), screen))
    }

    fn draw_within(&mut self, delay: Duration) {
        let at = Instant::now().checked_add(delay);
        self.next_frame = self.next_frame.into_iter().chain(at).min();
    }

    /// Carries the scene over to a new device.
    fn replace_device(&mut self, why: GpuError) -> Result<(), GpuError> {
        self.failures.retain(|at| at.elapsed() < FAILURE_PERIOD);
        self.failures.push(Instant::now());
        let Some((workspace, screen)) = &mut self.open else { return Err(why) };
        if self.failures.len() > MAX_FAILURES {
            return Err(why);
        }
        log::warn!("opening a new device, since {why}");
        while let Err(refusal) = screen.reopen() {
            self.failures.push(Instant::now());
            if self.failures.len() > MAX_FAILURES {
                return Err(refusal);
            }
            std::thread::sleep(DRIVER_RESET);
        }
        workspace.rebuild(screen.gpu());
        Ok(())
    }

    fn stop(&mut self, events: &ActiveEventLoop, why: WindowError) {
        self.outcome = Err(why);
        events.exit();
    }
}

impl ApplicationHandler for EventHandler {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match self.launch.take().map(|launch| self.start(events, launch)) {
            Some(Ok(open)) => self.open = Some(open),
            Some(Err(why)) => self.stop(events, why),
            None => {}
        }
        self.draw_within(Duration::ZERO);
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.woken.store(false, Relaxed);
        let Some((workspace, screen)) = &mut self.open else { return };
        if screen.gpu().check().is_err() {
            return self.draw_within(Duration::ZERO);
        }
        // Loading goes on between frames, so that a slow frame or a hidden window does not hold it up.
        workspace.advance();
        screen.gpu().queue.flush();
        let can_wait = screen.gpu().capabilities.is_software && !workspace.viewer.is_settled();
        self.draw_within(if can_wait { SOFTWARE_PROGRESS_INTERVAL } else { Duration::ZERO });
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some((workspace, screen)) = &mut self.open else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested => {
                let drawn = screen.draw(workspace);
                if workspace.wants_to_quit {
                    return events.exit();
                }
                self.next_frame = None;
                match drawn.or_else(|why| self.replace_device(why).map(|()| Duration::ZERO)) {
                    Ok(delay) => self.draw_within(delay),
                    Err(why) => self.stop(events, why.into()),
                }
            }
            event if screen.take_input(&event) => self.draw_within(Duration::ZERO),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if let Some((_, screen)) = &self.open
            && self.next_frame.take_if(|at| *at <= Instant::now()).is_some()
        {
            screen.window().request_redraw();
        }
        events.set_control_flow(self.next_frame.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go while its display is still connected.
        self.open = None;
    }
}

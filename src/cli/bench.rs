//! `tilescope bench`: times the first picture, the settled one, and an orbit.

use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::stage::{self, Stage};
use super::{Failure, Outcome, arguments, output};
use crate::render::{Gpu, GpuError};
use crate::source::Source;
use crate::viewer::{Loading, Viewer, navigation};

/// The orbit is paced as a display would pace it, and loads as it goes.
const FRAME_INTERVAL: Duration = Duration::from_micros(16_667);

pub fn run(arguments: &arguments::Bench, launched: Instant) -> Result<Outcome, Failure> {
    let view = &arguments.view;
    let request = view.request(arguments.source.iter().cloned().map(Source::Path).collect())?;
    let gpu = Gpu::headless()?;
    let viewer = stage::viewer(&gpu, &request, view.size, Loading::Progressive)?;
    gpu.check_size(viewer.camera.size)?;
    let target = viewer.offscreen_target();
    let mut bench = Bench { viewer, target, rasterises: !arguments.no_draw };
    let startup = launched.elapsed();

    let started = Instant::now();
    let mut stage = Stage::open(&request)?;
    let pose = stage.fill(&mut bench.viewer);
    let opened = started.elapsed();
    match pose {
        Some(pose) => bench.viewer.look_from(pose),
        None => bench.viewer.camera = bench.viewer.camera_showing(None),
    }
    bench.viewer.load_until(|viewer| viewer.stats().tiles_drawn > 0);
    bench.show()?;
    let first_frame = started.elapsed();
    bench.viewer.settle();
    bench.show()?;
    let settled = started.elapsed();
    let (stats, settled_rss) = (bench.viewer.stats(), peak_rss_mib());
    let (totals, draw_calls) = (bench.viewer.totals(), bench.viewer.draw_calls());

    let orbit = bench.orbit(arguments.frames)?;
    let problems: Vec<_> = stage.problems.iter().chain(bench.viewer.problems()).collect();
    let report = json!({
        "startup_ms": milliseconds(startup),
        "open_ms": milliseconds(opened),
        "first_frame_ms": milliseconds(first_frame),
        "settled_ms": milliseconds(settled),
        "decode_cpu_ms": milliseconds(stats.effort.decoding),
        "upload_cpu_ms": milliseconds(stats.effort.loading.saturating_sub(stats.effort.decoding)),
        "tiles_loaded": stats.effort.loads,
        "tiles_drawn": stats.tiles_drawn,
        "triangles": totals.triangles,
        "points": totals.points,
        "draw_calls": draw_calls,
        "coarsening": stats.coarsening,
        "select_ms": percentiles(orbit.iter().map(|frame| frame.selecting)),
        "frame_cpu_ms": percentiles(orbit.iter().map(|frame| frame.busy)),
        "frame_wall_ms": percentiles(orbit.iter().map(|frame| frame.elapsed)),
        "settled_rss_mib": settled_rss,
        "peak_rss_mib": peak_rss_mib(),
        "peak_resident_mib": bench.viewer.stats().peak_resident_bytes as f64 / f64::from(1 << 20),
        "adapter": gpu.name(),
    });
    output::problems(&problems);
    print(report, arguments.json.then(|| json!(problems)))?;
    Ok(Outcome::given(problems))
}

fn print(mut report: Value, problems: Option<Value>) -> std::io::Result<()> {
    if let Some(problems) = problems {
        report["problems"] = problems;
        return output::json(&report);
    }
    let figures = report.as_object().into_iter().flatten();
    figures.into_iter().try_for_each(|(name, value)| output::line(&format!("{name:<19}{value}")))
}

struct FrameTimes {
    selecting: Duration,
    /// The frame thread's own work.
    busy: Duration,
    /// With any time that other threads had its core.
    elapsed: Duration,
}

struct Bench {
    viewer: Viewer,
    target: wgpu::Texture,
    rasterises: bool,
}

impl Bench {
    /// Records a frame's commands, as the window does. Without drawing, they are thrown away.
    fn frame(&mut self) {
        let mut encoder = self.viewer.gpu().device.create_command_encoder(&Default::default());
        self.viewer.draw(&mut encoder);
        if self.rasterises {
            self.viewer.present(&mut encoder, &self.target);
        }
        let commands = encoder.finish();
        self.viewer.gpu().queue.submit(self.rasterises.then_some(commands));
    }

    fn show(&mut self) -> Result<(), GpuError> {
        self.frame();
        self.viewer.gpu().finish()
    }

    fn orbit(&mut self, count: u32) -> Result<Vec<FrameTimes>, GpuError> {
        let (frame, pivot) = (self.viewer.frame(), self.viewer.camera.target);
        let mut frames = Vec::new();
        for _ in 0..count {
            navigation::orbit(&mut self.viewer.camera, frame, pivot, TAU / f64::from(count), 0.0);
            let (started, busy_before) = (Instant::now(), thread_time());
            self.viewer.update();
            self.frame();
            let elapsed = started.elapsed();
            let busy = thread_time().zip(busy_before).map_or(elapsed, |(now, then)| now - then);
            frames.push(FrameTimes {
                selecting: self.viewer.stats().effort.selecting,
                busy,
                elapsed,
            });
            self.viewer.gpu().finish()?;
            std::thread::sleep(FRAME_INTERVAL.saturating_sub(started.elapsed()));
        }
        Ok(frames)
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}

fn percentiles(times: impl Iterator<Item = Duration>) -> Value {
    let mut times: Vec<Duration> = times.collect();
    times.sort();
    let at = |percent: usize| times.get(times.len() * percent / 100).copied().map(milliseconds);
    json!({"p50": at(50), "p99": at(99)})
}

#[cfg(unix)]
fn thread_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().ok()
}

#[cfg(not(unix))]
fn thread_time() -> Option<Duration> {
    None
}

/// Only Linux tells.
fn peak_rss_mib() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some((line.trim_end_matches("kB").trim().parse::<f64>().ok()? / 1024.0).round())
}

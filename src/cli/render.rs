//! `tilescope render`.

use serde_json::json;

use super::stage::{self, Stage};
use super::{Failure, Outcome, arguments, output};
use crate::files;
use crate::render::Gpu;
use crate::source::Source;
use crate::viewer::{Loading, Picked};

pub fn run(arguments: &arguments::Render) -> Result<Outcome, Failure> {
    let view = &arguments.view;
    let unwritten = |why| format!("{} could not be written: {why}", arguments.output.display());
    let request = view.request(arguments.sources.iter().cloned().map(Source::Path).collect())?;
    files::refuse_source(&arguments.output, &request.sources).map_err(unwritten)?;
    let mut stage = Stage::open(&request)?;
    files::refuse_source(&arguments.output, stage.sources()).map_err(unwritten)?;

    let mut viewer = stage::viewer(&Gpu::headless()?, &request, view.size, Loading::Exact)?;
    viewer.options.look.pixel_ratio = arguments.pixel_ratio as f32;
    let pose = stage.fill(&mut viewer);
    viewer.settle_at(pose);
    files::write_png(&arguments.output, &viewer.picture()?).map_err(unwritten)?;

    let inquiries = arguments.pick.iter().map(|&pixel| viewer.inquire(pixel));
    let picks: Vec<_> =
        inquiries.map(|found| Ok(found?.map(|it| it.answer()))).collect::<Result<_, Failure>>()?;
    let stats = viewer.stats();
    let of_picks = picks.iter().flatten().flat_map(|it| &it.problems);
    let problems: Vec<_> = stage.problems.iter().chain(viewer.problems()).chain(of_picks).collect();
    let picks: Vec<_> = arguments
        .pick
        .iter()
        .zip(&picks)
        .map(|(pixel, picked)| pick_report(*pixel, picked.as_ref()))
        .collect();
    output::problems(&problems);
    if stats.coarsening > 1.0 {
        output::note("warning: detail was lowered to fit in memory; --memory allows more");
    } else if stats.tiles_drawn == 0 {
        output::note("warning: no tile is in this view");
    }
    viewer.sun_warning().iter().for_each(|why| output::note(&format!("warning: {why}")));
    if arguments.json {
        let (camera, totals) = (viewer.camera, viewer.totals());
        output::json(&json!({
            "tiles": viewer.drawn_names(),
            "triangles": totals.triangles,
            "points": totals.points,
            "picks": picks,
            "camera": {"eye": camera.eye.to_array(), "target": camera.target.to_array(), "up": camera.up.to_array()},
            "problems": problems,
        }))?;
    } else {
        picks.iter().try_for_each(output::json)?;
    }
    Ok(Outcome::given(problems))
}

fn pick_report(pixel: glam::UVec2, picked: Option<&Picked>) -> serde_json::Value {
    json!({
        "pixel": pixel.to_array(),
        "properties": picked.and_then(|picked| picked.properties.as_ref()),
        "position": picked.map(|picked| picked.position.to_array()),
        "tile": picked.map(|picked| &picked.resource),
        "meta": picked.map(|picked| picked.meta.iter().cloned().collect::<serde_json::Map<_, _>>()),
    })
}

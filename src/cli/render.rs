//! `tilescope render`.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Failure, Outcome, arguments, output};
use crate::render::Gpu;
use crate::viewer::{Loading, Picked};

pub fn run(arguments: &arguments::Render) -> Result<Outcome, Failure> {
    let view = &arguments.view;
    refuse_to_overwrite(&arguments.sources, &arguments.output)?;
    let style = view.style()?;
    let open = |source: &PathBuf| view.opening.open(source);
    let datasets: Vec<_> = arguments.sources.iter().map(open).collect::<Result<_, _>>()?;

    let mut viewer = view.viewer(&Gpu::headless()?, Loading::Exact)?;
    datasets.into_iter().for_each(|dataset| viewer.add_layer(dataset));
    if let Some((_, style)) = style {
        (0..arguments.sources.len()).for_each(|layer| viewer.set_style(layer, Some(style.clone())));
    }
    viewer.settle_at(view.pose());
    write_png(&viewer.picture()?, &arguments.output)
        .map_err(|why| format!("{} could not be written: {why}", arguments.output.display()))?;

    let inquiries = arguments.pick.iter().map(|&pixel| viewer.inquire(pixel));
    let picks: Vec<_> =
        inquiries.map(|found| Ok(found?.map(|it| it.answer()))).collect::<Result<_, Failure>>()?;
    let stats = viewer.stats();
    let problems: Vec<_> =
        viewer.problems().chain(picks.iter().flatten().flat_map(|it| &it.problems)).collect();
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
    if arguments.json {
        let camera = viewer.camera;
        output::json(&json!({
            "tiles": viewer.drawn_names(),
            "triangles": stats.totals.triangles,
            "points": stats.totals.points,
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

fn refuse_to_overwrite(sources: &[PathBuf], output: &Path) -> Result<(), Failure> {
    let Ok(existing) = output.canonicalize() else { return Ok(()) };
    if sources.iter().any(|source| source.canonicalize().is_ok_and(|source| source == existing)) {
        return Err(
            format!("{} is a source, and sources are only ever read", output.display()).into()
        );
    }
    Ok(())
}

fn write_png(picture: &image::RgbaImage, path: &Path) -> Result<(), Failure> {
    let mut file = std::io::BufWriter::new(std::fs::File::create(path)?);
    picture.write_with_encoder(image::codecs::png::PngEncoder::new(&mut file))?;
    Ok(file.flush()?)
}

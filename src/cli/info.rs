//! `tilescope info`.

use serde_json::{Value, json};

use super::{Failure, Outcome, arguments, output};
use crate::audit::{self, Survey};
use crate::geo::{Aabb, Frame, Geodetic};
use crate::scene::{Dataset, Problem};

pub fn run(arguments: &arguments::Info) -> Result<Outcome, Failure> {
    let dataset = arguments.opening.open(&arguments.source)?;
    let survey = arguments.deep.then(|| {
        let bar = output::progress_bar();
        let survey = audit::survey(dataset.root.clone(), output::counting(&bar));
        bar.finish_and_clear();
        survey
    });
    let found = survey.iter().flat_map(|survey| &survey.problems);
    let problems: Vec<&Problem> = dataset.problems.iter().chain(found).collect();
    output::problems(&problems);
    if arguments.json {
        output::json(&as_json(&dataset, survey.as_ref(), &problems))?;
    } else {
        for (label, value) in as_rows(&dataset, survey.as_ref()) {
            output::line(&format!("{label:<11}{value}"))?;
        }
    }
    Ok(Outcome::given(problems))
}

fn as_json(dataset: &Dataset, survey: Option<&Survey>, problems: &[&Problem]) -> Value {
    let about = &dataset.description;
    let corners = |bounds: Aabb| {
        (!bounds.is_empty())
            .then(|| json!({"min": bounds.min.to_array(), "max": bounds.max.to_array()}))
    };
    let place = place(dataset).map(|place| {
        json!({"longitude": place.longitude.to_degrees(), "latitude": place.latitude.to_degrees(), "height": place.height})
    });
    let mut report = json!({
        "name": about.name,
        "format": about.format,
        "version": about.version,
        "kind": about.kind,
        "frame": about.frame.name(),
        "crs": about.crs,
        "heights": about.heights,
        "copyright": about.copyright,
        "extent": corners(Aabb::of(dataset.root.volume.obb().corners())),
        "center": place,
        "fields": about.fields,
        "sublayers": about.sublayers,
        "metadata": about.metadata,
        "problems": problems,
    });
    if let Some(Survey { tiles, totals, bounds, .. }) = survey {
        report["totals"] = json!({
            "tiles": tiles,
            "triangles": totals.triangles,
            "points": totals.points,
            "lines": totals.lines,
            "bounds": corners(*bounds),
        });
    }
    report
}

fn as_rows(dataset: &Dataset, survey: Option<&Survey>) -> Vec<(&'static str, String)> {
    let about = &dataset.description;
    let mut size = (dataset.root.volume.obb().half_size * 2.0).to_array();
    size.sort_by(|a, b| b.total_cmp(a));
    let center = place(dataset).map(|place| {
        let (longitude, latitude) = (place.longitude.to_degrees(), place.latitude.to_degrees());
        format!("longitude {longitude:.6}°, latitude {latitude:.6}°, height {:.1} m", place.height)
    });
    let fields: Vec<&str> = about.fields.iter().map(|field| field.name.as_str()).collect();
    let sublayers: Vec<&str> =
        about.sublayers.iter().map(|sublayer| sublayer.name.as_str()).collect();
    let total = |count: fn(&Survey) -> u64| survey.map(|survey| count(survey).to_string());
    let rows = [
        ("name", Some(about.name.clone())),
        ("format", Some(format!("{} {}, {}", about.format, about.version, about.kind))),
        ("frame", Some(about.frame.name().to_owned())),
        ("crs", about.crs.clone()),
        ("heights", about.heights.clone()),
        ("centre", center),
        ("extent", Some(format!("{:.1} × {:.1} × {:.1} m", size[0], size[1], size[2]))),
        ("copyright", about.copyright.clone()),
        ("fields", (!fields.is_empty()).then(|| fields.join(", "))),
        ("sublayers", (!sublayers.is_empty()).then(|| sublayers.join(", "))),
        ("tiles", total(|survey| survey.tiles)),
        ("triangles", total(|survey| survey.totals.triangles)),
        ("points", total(|survey| survey.totals.points)),
        ("lines", total(|survey| survey.totals.lines)),
    ];
    rows.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
}

fn place(dataset: &Dataset) -> Option<Geodetic> {
    (dataset.description.frame == Frame::Ecef)
        .then(|| Geodetic::from_ecef(dataset.root.volume.center()))
}

use super::*;
use crate::geo::Geodetic;

fn metres_out(crs: &Crs, stored: [f64; 2], [longitude, latitude]: [f64; 2]) -> f64 {
    let Some(ours) = crs.to_wgs84(stored.into()) else { return f64::INFINITY };
    let ours = Geodetic { longitude: ours.x, latitude: ours.y, height: 0.0 };
    ours.to_ecef().distance(Geodetic::from_degrees(longitude, latitude, 0.0).to_ecef())
}

/// The share of PROJ's values that we match within 3 m. A code may not be far out without a
/// warning; a bare text can be, as it has no area by which to choose among its datum's shifts.
fn agreement(by_code: bool) -> f64 {
    let (mut count, mut misses, mut silent) = (0, Vec::new(), 0);
    for line in include_str!("../../../tests/data/proj-reference.tsv").lines() {
        let (label, numbers) = line.split_once('\t').unwrap();
        if label.parse::<u32>().is_ok() != by_code {
            continue;
        }
        let numbers: Vec<f64> = numbers.split('\t').map(|cell| cell.parse().unwrap()).collect();
        let crs = label.parse().map_or_else(|_| Crs::from_wkt(label), Crs::from_code);
        count += 1;
        match crs
            .map(|crs| (metres_out(&crs, [numbers[0], numbers[1]], [numbers[2], numbers[3]]), crs))
        {
            Ok((metres, _)) if metres <= 3.0 => {}
            Ok((metres, crs)) => {
                silent += usize::from(
                    by_code && crs.knows_datum() && metres > 50.0 && metres.is_finite(),
                );
                misses.push(format!("{label:.150}: {metres:.1} m"));
            }
            Err(why) => misses.push(format!("{label:.150}: {why}")),
        }
    }
    println!("{} of {count} missed:\n{}", misses.len(), misses.join("\n"));
    assert_eq!(silent, 0);
    1.0 - misses.len() as f64 / f64::from(count)
}

#[test]
fn codes_agree_with_proj() {
    assert!(agreement(true) >= 0.95);
}

#[test]
fn texts_agree_with_proj() {
    assert!(agreement(false) >= 0.95);
}

fn gauss_kruger(name: &str, datum: &str, meridian: f64) -> String {
    format!(
        r#"PROJCS["{name}",GEOGCS["GCS_{datum}",DATUM["D_{datum}",
        SPHEROID["Bessel_1841",6377397.155,299.1528128]],PRIMEM["Greenwich",0.0],
        UNIT["Degree",0.0174532925199433]],PROJECTION["Gauss_Kruger"],
        PARAMETER["False_Easting",3500000.0],PARAMETER["False_Northing",0.0],
        PARAMETER["Central_Meridian",{meridian}],PARAMETER["Scale_Factor",1.0],
        PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#
    )
}

#[test]
fn an_edited_system_is_not_taken_for_the_one_that_it_is_named_after() {
    let longitude = |meridian| {
        let text =
            gauss_kruger("DHDN_3_Degree_Gauss_Zone_3", "Deutsches_Hauptdreiecksnetz", meridian);
        let crs = Crs::from_wkt(&text).unwrap();
        assert!(crs.knows_datum());
        crs.to_wgs84(DVec2::new(3.5e6, 5.5e6)).unwrap().x.to_degrees()
    };
    // The datum moves both about 75 m west.
    assert!((longitude(9.0) - 8.999).abs() < 2e-4);
    assert!((longitude(9.5) - 9.499).abs() < 2e-4);
}

#[test]
fn an_unknown_datum_is_admitted_and_a_vertical_system_gives_its_unit() {
    let vertical =
        r#"VERTCS["Local",VDATUM["Local"],PARAMETER["Direction",1.0],UNIT["Foot",0.3048]]"#;
    let crs = Crs::from_wkt(&format!("{},{vertical}", gauss_kruger("Mine", "Mine", 9.0))).unwrap();
    assert!(!crs.knows_datum());
    assert_eq!((crs.metres_per_unit(), crs.metres_per_height_unit()), (Some(1.0), Some(0.3048)));
}

#[test]
fn esri_codes_feet_and_systems_that_are_wgs84() {
    let mercator = Crs::from_code(102_100).unwrap();
    assert!(metres_out(&mercator, [1_113_194.907_9, 6_446_275.841], [10.0, 50.0]) < 0.01);
    assert!(
        (Crs::from_code(2263).unwrap().metres_per_unit().unwrap() - 1200.0 / 3937.0).abs() < 1e-12
    );
    assert!(Crs::from_code(4979).unwrap().is_wgs84());
    let chinese = Crs::from_code(4490).unwrap();
    assert!(chinese.is_wgs84() && chinese.knows_datum());
}

#[test]
fn nonsense_is_refused() {
    assert_eq!(Crs::from_code(1).unwrap_err(), CrsError::UnknownCode(1));
    for text in
        ["", "PROJCS[", "]]", r#"LOCAL_CS["site"]"#, r#"PROJCS["x"]"#, &"A[".repeat(100_000)]
    {
        assert!(Crs::from_wkt(text).is_err(), "{text:.20}");
    }
}

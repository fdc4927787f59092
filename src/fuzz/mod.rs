//! Drives every parser with damaged input: by seeded mutation in the tests, and under libFuzzer in
//! `scripts/fuzz`. No other build holds this module.

mod bundle;
mod dataset;
#[cfg(not(test))]
mod libfuzzer;
mod mutate;
#[cfg(test)]
mod seeds;
#[cfg(test)]
mod tests;
mod texts;
mod watch;

struct Target {
    name: &'static str,
    /// Reads nothing but its argument, and tells whether it could be read. It panics where a result
    /// is not safe to use.
    run: fn(&[u8]) -> bool,
}

/// Those that open a dataset differ in their seeds, which decide where the effort goes.
const TARGETS: [Target; 11] = [
    Target { name: "tileset", run: dataset::open },
    Target { name: "tile", run: dataset::open },
    Target { name: "gltf", run: dataset::open },
    Target { name: "i3s", run: dataset::open },
    Target { name: "lepcc", run: dataset::open },
    Target { name: "scp", run: dataset::open },
    Target { name: "s3m", run: dataset::open },
    Target { name: "style", run: texts::style },
    Target { name: "text", run: texts::small },
    Target { name: "image", run: dataset::image },
    Target { name: "zip", run: crate::store::fuzz::package },
];

//! The commands and their flags.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, Parser, Subcommand, ValueEnum};

use glam::UVec2;

use super::source_arguments::SourceArguments;
use super::view_arguments::{ViewArguments, pixel, within};
use crate::sample::City;
use crate::style::Filter;

/// A viewer for streamed 3D maps: 3D Tiles, I3S/SLPK and S3M
#[derive(Parser)]
#[command(name = "tilescope", version, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Files, folders or URLs to open in the window: packages, tilesets, layers, services, .scp files or scenes
    #[arg(value_name = "SOURCE")]
    pub sources: Vec<PathBuf>,
    #[command(flatten)]
    pub view: ViewArguments,
}

#[derive(Subcommand)]
pub enum Command {
    /// Open the window on the built-in sample city
    Demo(ViewArguments),
    /// Draw one settled frame to a PNG, with no display
    Render(Render),
    /// Describe a source: format, version, coordinate system, extent and fields
    Info(Info),
    /// Print the attribute table
    Features(Features),
    /// Decode everything, and list what is wrong and how to mend it
    Check(Check),
    /// Write the sample city
    Sample(Sample),
    /// Time the loading of a view, and then an orbit about it
    Bench(Bench),
    /// Print the script with which a shell completes these commands
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Render {
    /// Files, folders or URLs to draw together, or a scene
    #[arg(value_name = "SOURCE", required_unless_present = "scene")]
    pub sources: Vec<PathBuf>,
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png")]
    pub output: PathBuf,
    /// Report the feature at a pixel, counted from the top left; may be repeated
    #[arg(long, value_name = "X,Y", value_parser = pixel)]
    pub pick: Vec<UVec2>,
    /// Draw points as large as a display with this many pixels to a point does
    #[arg(long, value_name = "N", default_value_t = 1.0, value_parser = within(1.0..=64.0))]
    pub pixel_ratio: f64,
    /// Print what was drawn, as one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub view: ViewArguments,
}

#[derive(Args)]
pub struct Info {
    /// A file, a folder or a URL
    pub source: PathBuf,
    /// Decode every content and add it up
    #[arg(long)]
    pub deep: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub opening: SourceArguments,
}

#[derive(Args)]
pub struct Check {
    /// A file, a folder or a URL
    pub source: PathBuf,
    /// Print every problem, as one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub opening: SourceArguments,
}

#[derive(Args)]
pub struct Features {
    /// A file, a folder or a URL
    pub source: PathBuf,
    #[arg(long, default_value = "csv")]
    pub format: TableFormat,
    /// Only the features for which this styling expression is true, such as '${height} > 50'
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    #[arg(value_parser = |text: &str| Filter::parse(text).map(Arc::new))]
    pub filter: Option<Arc<Filter>>,
    #[command(flatten)]
    pub opening: SourceArguments,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TableFormat {
    Csv,
    /// One object of properties a line
    Jsonl,
    /// A point at each feature
    Geojson,
}

#[derive(Args)]
pub struct Bench {
    /// A file, a folder, a URL or a scene
    #[arg(required_unless_present = "scene")]
    pub source: Option<PathBuf>,
    /// Select, decode, upload and record draw calls, but rasterise nothing
    #[arg(long)]
    pub no_draw: bool,
    /// The frames in the orbit, at 60 a second
    #[arg(long, value_name = "N", default_value_t = 240)]
    pub frames: u32,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub view: ViewArguments,
}

#[derive(Args)]
pub struct Sample {
    /// A new folder, or for slpk a new file
    pub out: PathBuf,
    #[arg(long)]
    pub format: SampleFormat,
    /// About how many tiles to write
    #[arg(long, value_name = "N", default_value_t = City::DEFAULT_TILES as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    pub tiles: u32,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SampleFormat {
    #[value(name = "3d-tiles")]
    Tiles3d,
    Slpk,
    S3m,
}

//! Tests of the built program, on scenes that they write themselves.

mod architecture;
mod bench;
mod build;
mod check;
mod cli;
mod damaged;
mod features;
mod framing;
mod gltf;
mod harness;
mod i3s;
mod i3s_1_4;
mod i3s_layers;
mod i3s_point_cloud;
mod i3s_symbology;
mod library;
mod looks;
mod orthographic;
mod sample;
mod scenes;
mod shell;
mod sun;
mod tile_formats;
mod tiles3d;
mod tiles3d_1_1;
mod translucency;
mod untextured;
mod untidy;
mod web;
#[cfg(target_os = "linux")]
mod window;

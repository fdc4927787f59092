//! Draws tiles with wgpu.

mod texels;

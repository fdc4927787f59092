//! Each content on the GPU has a small number of its own, by which the shaders find its paint.
//! That changes, and so can be neither with its instances nor among the constants of a run.

use std::sync::{Arc, Mutex, PoisonError};

use super::layouts::{self, Layouts};
use super::{Drawn, Gpu};

/// Seats in a row of the plan.
const WIDTH: u32 = 512;

#[derive(Default)]
pub struct Seats {
    /// Those that were given up, and how many there have ever been.
    free: Mutex<(Vec<u32>, u32)>,
}

pub struct Seat {
    pub number: u32,
    seats: Arc<Seats>,
}

impl Seats {
    pub fn take(self: &Arc<Self>) -> Seat {
        let (free, count) = &mut *self.free.lock().unwrap_or_else(PoisonError::into_inner);
        let number = free.pop().unwrap_or_else(|| std::mem::replace(count, *count + 1));
        Seat { number, seats: Arc::clone(self) }
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.seats.free.lock().unwrap_or_else(PoisonError::into_inner).0.push(self.number);
    }
}

/// The first row and the last entry of a content's looks, and then of its outlines' looks.
type Texel = [[u32; 2]; 2];

/// Where the looks of a painted content are.
#[derive(Clone, Copy)]
pub struct Sitting {
    seat: u32,
    texel: Texel,
}

impl Sitting {
    pub fn of(drawn: &Drawn) -> Option<Self> {
        let texel = drawn.paint?.tables().map(|table| [table.first_row(), table.entries - 1]);
        Some(Self { seat: drawn.parts.seat, texel })
    }
}

/// A texel for each seat.
#[derive(Default)]
pub struct SeatingPlan {
    texels: Vec<Texel>,
    uploaded: Option<(wgpu::Texture, wgpu::BindGroup)>,
}

impl SeatingPlan {
    /// Uploads nothing unless a sitting is news.
    pub fn write(&mut self, gpu: &Gpu, layouts: &Layouts, sittings: impl Iterator<Item = Sitting>) {
        let (mut is_news, most_rows) = (false, gpu.largest_side());
        for Sitting { seat, texel } in sittings.filter(|it| it.seat / WIDTH < most_rows) {
            if seat as usize >= self.texels.len() {
                self.texels.resize((seat + 1).next_multiple_of(WIDTH) as usize, Texel::default());
                is_news = true;
            }
            is_news |= std::mem::replace(&mut self.texels[seat as usize], texel) != texel;
        }
        if !is_news {
            return;
        }
        let height = self.texels.len() as u32 / WIDTH;
        self.uploaded.take_if(|(texture, _)| texture.height() < height);
        let size = wgpu::Extent3d { width: WIDTH, height, ..Default::default() };
        let (texture, _) = self.uploaded.get_or_insert_with(|| {
            layouts::table(&gpu.device, layouts, size, wgpu::TextureFormat::Rgba32Uint)
        });
        let texels = bytemuck::cast_slice(&self.texels);
        gpu.queue.write_texture(texture.as_image_copy(), size, texels, WIDTH * 16);
    }

    pub fn bind_group(&self) -> Option<&wgpu::BindGroup> {
        self.uploaded.as_ref().map(|(_, group)| group)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seat_is_given_out_again_once_it_is_free() {
        let seats = Arc::<Seats>::default();
        let [first, second] = [seats.take(), seats.take()];
        drop(first);
        let [third, fourth] = [seats.take(), seats.take()];
        assert_eq!([second.number, third.number, fourth.number], [1, 0, 2]);
    }
}

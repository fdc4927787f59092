//! What a part's alpha really does. Exporters mark whole models as blended, and each blended part
//! is drawn several times over.

use super::Plan;
use crate::render::content::Roles;
use crate::scene::{Alpha, Coverage, Part};

#[derive(Clone, Copy, PartialEq)]
pub enum AlphaUse {
    Opaque,
    /// Nothing is drawn where alpha is below the cutoff.
    Masked {
        cutoff: f32,
        /// The texture's mip levels tell what share of it is solid.
        keeps_coverage: bool,
    },
    Blended {
        /// Some of it may be opaque all the same.
        is_partly_solid: bool,
    },
}

impl AlphaUse {
    pub fn of(part: &Part, plan: &mut Plan) -> Self {
        let texture = part.material.texture.as_ref().map(|used| &used.texture);
        match part.material.alpha {
            Alpha::Opaque => Self::Opaque,
            Alpha::Mask(cutoff) => Self::Masked {
                cutoff,
                keeps_coverage: texture.is_some_and(|it| it.is_cut_out(cutoff)),
            },
            Alpha::Blend => {
                let of_copies = extremes(part.instances.iter().flatten().map(|copy| copy.color[3]));
                let of_vertices = extremes(part.mesh.colors.iter().map(|color| color[3]));
                let [least, most] = [0, 1].map(|end| {
                    part.material.base_color.w * of_copies[end] * of_vertices[end] * 255.0
                });
                let solid = f32::from(Coverage::SOLID);
                if least >= solid && texture.is_none_or(|texture| plan.coverage(texture).is_solid())
                {
                    return Self::Opaque;
                }
                // The margin is for the shader's rounding. A style can replace the alpha of an outline.
                Self::Blended { is_partly_solid: most >= solid - 1.0 || part.material.is_outline }
            }
        }
    }

    /// Before any style.
    pub fn roles(self) -> Roles {
        match self {
            Self::Opaque | Self::Masked { .. } => Roles::OPAQUE,
            Self::Blended { is_partly_solid: true } => Roles::OPAQUE | Roles::TRANSLUCENT,
            Self::Blended { is_partly_solid: false } => Roles::TRANSLUCENT,
        }
    }
}

/// The least and the greatest, from 0 to 1. With none, both are 1.
fn extremes(alphas: impl Iterator<Item = u8>) -> [f32; 2] {
    let both =
        alphas.map(|alpha| [alpha; 2]).reduce(|[low, high], [it, _]| [low.min(it), high.max(it)]);
    both.unwrap_or([u8::MAX; 2]).map(|alpha| f32::from(alpha) / 255.0)
}

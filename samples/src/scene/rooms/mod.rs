//! A grid of furnished rooms with four lights each, and walls that break. It is made of instances of a few meshes.

mod furniture;
mod shapes;
mod tour;
mod walls;

pub use shapes::Shape;

use super::paint::Paint;
use super::random::Random;
use glam::{Quat, Vec3, vec3};
use tour::Tour;

/// The side and the height of a room.
const SIDE: f32 = 8.0;
const HEIGHT: f32 = 3.4;

/// The textures, in layer order.
pub(super) const PAINTS: [Paint; 7] =
    [Paint::Clouds, Paint::Plain, Paint::Paving, Paint::Plaster, Paint::Planks, Paint::Stripes, Paint::Notice];

/// What an instance is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Material {
    Glaze,
    Cloth,
    Metal,
    Lamp,
    Print,
    Wood,
    Brick,
    Plaster,
    Paving,
    Glass,
}

/// How a material is drawn.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    /// Its texture's layer.
    pub layer: usize,
    /// The strength of highlights.
    pub gloss: f32,
    /// Its own light, as a multiple of its colour.
    pub glow: f32,
    /// Below 1 it is transparent.
    pub opacity: f32,
    /// Whether it is in the shadow pass.
    pub casts_shadow: bool,
    /// Whether it is in the visibility pass, which is for things that hide much with few triangles.
    pub occludes: bool,
}

impl Material {
    /// In the order of drawing: what stands in a room comes before the room.
    pub const ALL: [Self; 10] = {
        use Material::*;
        [Glaze, Cloth, Metal, Lamp, Print, Wood, Brick, Plaster, Paving, Glass]
    };

    /// How it is drawn.
    pub fn look(self) -> Look {
        let of = |paint, gloss| {
            let layer = PAINTS.iter().position(|&it| it == paint).unwrap_or(0);
            Look { layer, gloss, glow: 0.0, opacity: 1.0, casts_shadow: true, occludes: false }
        };
        match self {
            Self::Glaze => of(Paint::Plain, 0.8),
            Self::Cloth => of(Paint::Stripes, 0.0),
            Self::Metal => of(Paint::Plain, 0.4),
            Self::Lamp => Look { glow: 8.0, casts_shadow: false, ..of(Paint::Plain, 0.0) },
            Self::Print => Look { casts_shadow: false, ..of(Paint::Notice, 0.05) },
            Self::Wood => of(Paint::Planks, 0.15),
            Self::Brick | Self::Plaster => Look { occludes: true, ..of(Paint::Plaster, 0.0) },
            Self::Paving => Look { occludes: true, casts_shadow: false, ..of(Paint::Paving, 0.1) },
            Self::Glass => Look { opacity: 0.25, casts_shadow: false, ..of(Paint::Plain, 1.0) },
        }
    }
}

/// A scale, a turn, then a move.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Pose {
    pub position: Vec3,
    pub scale: f32,
    pub turn: Quat,
}

impl Pose {
    fn at(position: Vec3, yaw: f32) -> Self {
        Self { position, scale: 1.0, turn: Quat::from_rotation_y(yaw) }
    }

    /// The pose of something at `position` within this one.
    fn moved(self, position: Vec3) -> Self {
        Self { position: self.position + self.turn * position, ..self }
    }
}

/// A throw from an instance's pose to another, where it stays. `animate.hlsl` has the path.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    /// Where it comes to rest.
    pub end: Pose,
    /// When it leaves.
    pub begin: f32,
    /// How long it flies, before it bounces for a third as long.
    pub duration: f32,
    /// How far it rises above the straight line.
    pub hop: f32,
    /// The axis that it spins about in flight, times the radians a second.
    pub spin: Vec3,
}

/// One use of a shape.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Instance {
    pub shape: Shape,
    pub material: Material,
    /// Multiplies the texture's colour.
    pub tint: Vec3,
    pub pose: Pose,
    /// Without one it is still, and so in the shadow caches.
    pub motion: Option<Motion>,
}

/// A spot light, which does not move.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Light {
    pub position: Vec3,
    /// Of length 1, and not level.
    pub direction: Vec3,
    pub color: Vec3,
}

impl Light {
    /// The full angle of the cone, in radians.
    pub const ANGLE: f32 = 2.0;
    /// The distance at which it has faded to nothing.
    pub const REACH: f32 = 5.5;
}

/// The scene as plain data.
pub struct Rooms {
    /// All that is drawn.
    pub instances: Vec<Instance>,
    /// Four to a room.
    pub lights: Vec<Light>,
    /// The lowest and highest corner of all that casts shadows.
    pub bounds: [Vec3; 2],
    pub(super) tour: Tour,
}

impl Rooms {
    pub(super) fn new(grid: [u32; 2], seed: u64, random: &mut Random) -> Self {
        let grid = grid.map(|count| count.max(2));
        let corner = vec3(SIDE / 2.0 + 0.5, 0.0, SIDE / 2.0 + 0.5);
        let bounds = [-corner, centre([grid[0] - 1, grid[1] - 1]) + corner + Vec3::Y * (HEIGHT + 0.5)];
        let mut rooms = Self { instances: Vec::new(), lights: Vec::new(), bounds, tour: Tour::new(grid, seed) };
        rooms.add(Shape::Ground, Material::Paving, vec3(0.5, 0.8, 0.4), Pose::at(Vec3::ZERO, 0.0));
        walls::build(&mut rooms, grid, random);
        for (column, row) in (0..grid[1]).flat_map(|row| (0..grid[0]).map(move |column| (column, row))) {
            furniture::furnish(&mut rooms, centre([column, row]), random);
        }
        rooms
    }

    fn add(&mut self, shape: Shape, material: Material, tint: Vec3, pose: Pose) {
        self.instances.push(Instance { shape, material, tint, pose, motion: None });
    }
}

/// The middle of a room's floor.
fn centre([column, row]: [u32; 2]) -> Vec3 {
    vec3(column as f32, 0.0, row as f32) * SIDE
}

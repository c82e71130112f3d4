//! The built-in scenes, a fair on a town square and [`rooms`]: plain data and functions of time, in metres and seconds, y up.

mod fair;
mod mesh;
pub mod paint;
pub mod random;
pub mod rooms;
mod textures;
mod town;

pub use mesh::{Mesh, Vertex};
pub use textures::Textures;

use glam::{Affine3A, Quat, Vec3, vec3};
use mesh::circle;
use paint::Paint;
use random::Random;
use rooms::Rooms;

/// How a surface looks.
#[derive(Clone, Copy, Debug)]
pub struct Material {
    /// Its texture's layer.
    pub layer: u32,
    /// The texture's alpha below which it is cut out.
    pub cutoff: f32,
    /// The strength of highlights and of the sky's reflection.
    pub gloss: f32,
    /// Its own light, as a multiple of its colour.
    pub glow: f32,
    /// How far the texture tilts the normal.
    pub ripple: f32,
    /// How far the wind moves it, which the motion vectors include.
    pub sway: f32,
    /// The speed of its texture, which the motion vectors leave out.
    pub scroll: [f32; 2],
    /// Whether it is drawn into the shadow map.
    pub casts_shadow: bool,
}

impl Material {
    /// Still and dull, with the texture in `layer`.
    pub const fn of_layer(layer: u32) -> Self {
        Self { layer, cutoff: 0.5, gloss: 0.0, glow: 0.0, ripple: 0.0, sway: 0.0, scroll: [0.0; 2], casts_shadow: true }
    }

    const fn matte(paint: Paint) -> Self {
        Self::of_layer(paint as u32)
    }

    const METAL: Self = Self { gloss: 0.6, ..Self::matte(Paint::Plain) };
}

/// A rigid object of one material.
pub struct Thing {
    /// Its shape.
    pub mesh: Mesh,
    /// Its look.
    pub material: Material,
    /// Where it is at a time.
    pub pose: Box<dyn Fn(f32) -> Affine3A>,
}

impl Thing {
    /// A thing whose place is a function of time.
    pub fn moving(mesh: Mesh, material: Material, pose: impl Fn(f32) -> Affine3A + 'static) -> Self {
        Self { mesh, material, pose: Box::new(pose) }
    }

    fn fixed(mesh: Mesh, material: Material) -> Self {
        Self::moving(mesh, material, |_| Affine3A::IDENTITY)
    }
}

/// A turn about the y axis, then a move.
fn placed(position: Vec3, yaw: f32) -> Affine3A {
    Affine3A::from_rotation_translation(Quat::from_rotation_y(yaw), position)
}

/// A point of view, with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// Its position.
    pub eye: Vec3,
    /// The direction that it looks in, of length 1.
    pub direction: Vec3,
}

/// The camera's walk round the fair, on a ring that is kept free of things.
struct Walk {
    start: f32,
    turns_a_second: f32,
    radius: f32,
    height: f32,
    /// How far it looks to the side of the centre, and how far it swings from there, in radians.
    aside: f32,
    swing: f32,
    aim_height: f32,
}

impl Walk {
    const COMPOSED: Self =
        Self { start: 0.2, turns_a_second: 0.018, radius: 11.5, height: 2.3, aside: 0.0, swing: 0.1, aim_height: 2.5 };
}

/// Everything to draw.
pub struct Scene {
    /// Roughly from near to far, which saves shading.
    pub things: Vec<Thing>,
    /// What the GPU-driven renderer draws, in place of things.
    pub rooms: Option<Rooms>,
    /// The direction to the sun.
    pub sun: Vec3,
    /// Where the fire burns. Without one there are no particles.
    pub fire: Option<Vec3>,
    /// What the materials' layers refer to.
    pub textures: Textures,
    walk: Walk,
}

impl Scene {
    /// The vertical field of view, in radians.
    pub const FOV_Y: f32 = 0.9;
    /// The distance of the near plane.
    pub const NEAR: f32 = 0.1;
    /// The distance of the far plane.
    pub const FAR: f32 = 500.0;

    /// Seed 0 has a composed view. Any other has its own houses, trees, sun and camera path.
    pub fn new(seed: u64) -> Self {
        let random = &mut Random(seed);
        let (walk, sun) = if seed == 0 {
            (Walk::COMPOSED, circle(0.03, 1.0, 0.8))
        } else {
            let walk = Walk {
                start: random.between(0.0, 1.0),
                turns_a_second: random.between(0.005, 0.035) * random.pick(&[-1.0, 1.0]),
                radius: random.between(9.5, 11.5),
                height: random.between(1.2, 3.8),
                aside: random.within(1.0) * random.pick(&[0.4, 0.8, 2.5]),
                swing: random.between(0.0, 0.4),
                aim_height: random.between(-1.0, 3.0),
            };
            (walk, circle(random.between(0.0, 1.0), 1.0, random.between(0.55, 1.3)))
        };
        let fire = circle(walk.start + 0.07, 7.6, 1.15);
        let mut things = fair::build(walk.start, fire, random);
        things.extend(town::build(random));
        let mut textures = Textures::new(paint::SIZE);
        for paint in Paint::ALL {
            textures.add(paint.texels(paint::SIZE));
        }
        Self { things, rooms: None, sun: sun.normalize(), fire: Some(fire), textures, walk }
    }

    /// Other things on a paved ground, which the camera circles. They stand about the origin, `height` tall and up to
    /// 10 metres from corner to corner. The first of `textures` is the clouds.
    pub fn showing(mut things: Vec<Thing>, mut textures: Textures, height: f32) -> Self {
        let mut ground = Mesh::new();
        // A little low, so as not to fight with a floor among the things.
        ground.ring(-0.02, [0.0, 28.0]);
        let paving = Material::of_layer(textures.add(Paint::Paving.texels(textures.side)));
        things.push(Thing::fixed(ground, Material { casts_shadow: false, ..paving }));
        let walk = Walk { height: height / 2.0 + 3.0, aim_height: height / 2.0, ..Walk::COMPOSED };
        Self { things, rooms: None, sun: circle(0.1, 1.0, 1.0).normalize(), fire: None, textures, walk }
    }

    /// Columns and rows of rooms, each at least 2, whose walls break as the camera comes. Each seed has its own walls,
    /// furniture, sun and starting point.
    pub fn rooms(seed: u64, grid: [u32; 2]) -> Self {
        let random = &mut Random(seed);
        let sun = circle(0.42 + if seed == 0 { 0.0 } else { random.within(0.5) }, 1.0, 1.1).normalize();
        let mut textures = Textures::new(paint::SIZE);
        for paint in rooms::PAINTS {
            textures.add(paint.texels(paint::SIZE));
        }
        let rooms = Some(Rooms::new(grid, seed, random));
        Self { things: Vec::new(), rooms, sun, fire: None, textures, walk: Walk::COMPOSED }
    }

    /// The camera on its walk.
    pub fn camera(&self, time: f32) -> Camera {
        if let Some(rooms) = &self.rooms {
            return rooms.tour.camera(time);
        }
        let walk = &self.walk;
        let eye = circle(walk.start + walk.turns_a_second * time, walk.radius, walk.height + 0.15 * (time * 1.9).sin());
        let turn = Quat::from_rotation_y(walk.aside + walk.swing * (time * 1.3).sin());
        Camera { eye, direction: turn * (vec3(0.0, walk.aim_height, 0.0) - eye).normalize() }
    }

    /// The strength of the fire's flickering light.
    pub fn fire_power(&self, time: f32) -> f32 {
        self.fire.map_or(0.0, |_| 7.0 + 2.0 * (time * 17.0).sin() * (time * 7.3).sin())
    }
}

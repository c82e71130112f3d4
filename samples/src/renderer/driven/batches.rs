//! The instances in the device's order, and the batch that each belongs to in each pass.

use super::chunks::Meshes;
use crate::scene::rooms::{self, Material, Motion, Rooms};
use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    Normal,
    Shadow,
    Visibility,
}

impl Pass {
    /// The passes that write only depth draw all their materials alike, and so have one batch.
    pub fn batch(self, material: Material) -> Option<u32> {
        match self {
            Self::Normal => Some(material as u32),
            Self::Shadow => material.look().casts_shadow.then_some(0),
            Self::Visibility => material.look().occludes.then_some(0),
        }
    }
}

type Pose = [[f32; 4]; 2];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Instance {
    start: Pose,
    end: Pose,
    axis: [f32; 3],
    spin: f32,
    begin: f32,
    duration: f32,
    hop: f32,
    reach: f32,
    tint: [f32; 3],
    mesh: u32,
    batches: [u32; 3],
    padding: u32,
}

/// The size of the shaders' `Placement`.
pub const PLACEMENT_BYTES: usize = 2 * size_of::<Pose>();

impl Instance {
    fn new(instance: &rooms::Instance, mesh: u32) -> Self {
        let pose = |pose: rooms::Pose| [pose.position.extend(pose.scale).into(), pose.turn.into()];
        let still = Motion { end: instance.pose, begin: 0.0, duration: 1.0, hop: 0.0, spin: Vec3::ZERO };
        let mut motion = instance.motion.unwrap_or(still);
        // Of a turn's two quaternions the nearer, as the shader blends them linearly.
        motion.end.turn *= motion.end.turn.dot(instance.pose.turn).signum();
        let passes = [Pass::Normal, Pass::Shadow, Pass::Visibility];
        Self {
            start: pose(instance.pose),
            end: pose(motion.end),
            axis: motion.spin.normalize_or_zero().into(),
            spin: motion.spin.length(),
            begin: motion.begin,
            duration: motion.duration,
            hop: motion.hop,
            reach: instance.shape.reach(),
            tint: instance.tint.into(),
            mesh,
            batches: passes.map(|pass| pass.batch(instance.material).unwrap_or(u32::MAX)),
            padding: 0,
        }
    }
}

/// Neighbouring instances of one mesh and material: a draw of the plain path.
pub struct Run {
    pub material: Material,
    pub instances: Range<u32>,
    pub indices: Range<u32>,
    chunks: u32,
}

/// Still instances come first, and then those that move.
pub struct Batches {
    pub runs: Vec<Run>,
    pub still: Range<u32>,
    pub moving: Range<u32>,
}

impl Batches {
    pub fn new(rooms: &Rooms) -> (Self, Meshes, Vec<Instance>) {
        let key = |it: &rooms::Instance| (it.motion.is_some(), it.material, it.shape);
        let mut sorted = rooms.instances.clone();
        sorted.sort_by_key(key);
        let (mut meshes, mut shapes, mut runs, mut instances) = (Meshes::default(), Vec::new(), Vec::new(), Vec::new());
        for run in sorted.chunk_by(|a, b| key(a) == key(b)) {
            let (rooms::Instance { shape, material, .. }, first) = (run[0], instances.len() as u32);
            let index = shapes.iter().position(|&it| it == shape).unwrap_or_else(|| {
                meshes.add(&shape.mesh());
                shapes.push(shape);
                shapes.len() - 1
            });
            instances.extend(run.iter().map(|instance| Instance::new(instance, index as u32)));
            let (mesh, end) = (&meshes.meshes[index], instances.len() as u32);
            runs.push(Run { material, instances: first..end, indices: mesh.indices(), chunks: mesh.chunks });
        }
        let still = sorted.partition_point(|instance| instance.motion.is_none()) as u32;
        (Self { runs, still: 0..still, moving: still..sorted.len() as u32 }, meshes, instances)
    }

    pub fn all(&self) -> Range<u32> {
        0..self.moving.end
    }

    /// The runs of one of the three ranges.
    pub fn within(&self, instances: Range<u32>) -> impl Iterator<Item = &Run> {
        self.runs.iter().filter(move |run| instances.contains(&run.instances.start))
    }

    /// The chunks and the triangles of such a range.
    pub fn size(&self, instances: Range<u32>) -> [usize; 2] {
        self.within(instances).fold([0; 2], |[chunks, triangles], run| {
            let copies = run.instances.len();
            [chunks + copies * run.chunks as usize, triangles + copies * run.indices.len() / 3]
        })
    }
}

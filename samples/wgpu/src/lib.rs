//! A backend that runs any of Upframe's effects on wgpu. `docs/custom-backends.md` walks through it.
//!
//! wgpu derives every barrier from the bindings, so the jobs map straight onto its passes.

pub mod game;
mod pipelines;
mod recorder;
mod resources;

pub use recorder::Recorder;
pub use resources::{texture_format, texture_usages};

use pipelines::Pipeline;
use resources::{Object, Pool};
use upframe_custom::{Life, Plan};

/// What the device needs. Frame generation also needs `TEXTURE_ATOMIC`, and FP16 `SHADER_F16`.
///
/// The shaders are passed through because naga's translation would lose how their `min` and `max` treat NaN.
pub const FEATURES: wgpu::Features =
    wgpu::Features::PASSTHROUGH_SHADERS.union(wgpu::Features::IMMEDIATES).union(wgpu::Features::CLEAR_TEXTURE);
/// What the device needs of `Limits::max_immediate_size`.
pub const IMMEDIATE_BYTES: u32 = 128;

/// The wgpu objects of one effect.
pub struct Runner {
    device: wgpu::Device,
    pipelines: Vec<Pipeline>,
    /// By resource: the persistent ones, and the aliasable ones while they are live.
    objects: Vec<Option<Object>>,
    pool: Pool,
    /// Nearest, then linear.
    samplers: [wgpu::Sampler; 2],
}

impl Runner {
    /// Makes the pipelines and the persistent resources.
    ///
    /// # Safety
    /// `plan` is as its effect made it, with a configuration that the device supports. wgpu does not check the shaders.
    pub unsafe fn new(device: &wgpu::Device, plan: &Plan) -> Result<Self, String> {
        let persistent = |resource: &upframe_custom::Resource| {
            (resource.life == Life::Persistent).then(|| Object::new(device, resource)).transpose()
        };
        let sampler = |filter| {
            device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: filter,
                min_filter: filter,
                ..Default::default()
            })
        };
        Ok(Self {
            device: device.clone(),
            // SAFETY: the caller's promise.
            pipelines: unsafe { pipelines::make_all(device, plan) }?,
            objects: plan.resources.iter().map(persistent).collect::<Result<_, _>>()?,
            pool: Pool::default(),
            samplers: [wgpu::FilterMode::Nearest, wgpu::FilterMode::Linear].map(sampler),
        })
    }

    /// The backend to give to the effect whose plan this was made from.
    pub fn recorder<'a>(&'a mut self, encoder: &'a mut wgpu::CommandEncoder) -> Recorder<'a> {
        Recorder { runner: self, encoder }
    }
}

//! An engine whose images Upframe's own shaders cannot read, and which recompiles them with `inputs.hlsli`.
//! `docs/own-shaders.md` walks through it.

mod gbuffer;
mod table;

pub use gbuffer::{GBuffer, MOTION_STEP, Pictures, TRANSPARENT_REACTIVITY};
pub use table::Table;

use ash::vk;
use upframe_cli::gpu::{Gpu, GpuOptions};
use upframe_vk::{Error, OwnShaders};

/// A device that indexes its tables dynamically, if it can.
pub fn gpu_options() -> GpuOptions {
    let features = vk::PhysicalDeviceFeatures::default().shader_sampled_image_array_dynamic_indexing(true);
    GpuOptions { features, ..GpuOptions::default() }
}

/// The name and the SPIR-V of each module that `build.rs` has recompiled for such a device.
pub fn modules(gpu: &Gpu) -> [(&'static str, &'static [u8]); 4] {
    macro_rules! module {
        ($name:literal) => {
            (concat!("upscale/", $name), {
                if gpu.enabled().features.shader_sampled_image_array_dynamic_indexing == vk::TRUE {
                    include_bytes!(concat!(env!("OUT_DIR"), "/upscale.", $name, ".dynamic.spv"))
                } else {
                    include_bytes!(concat!(env!("OUT_DIR"), "/upscale.", $name, ".constant.spv"))
                }
            })
        };
    }
    [
        module!("analyse.quality.fp32.fragment"),
        module!("reactive.quality.fp32.fragment"),
        module!("resolve.quality.fp32.fragment"),
        module!("resolve.performance.fp32.compute"),
    ]
}

/// Those modules, for a context.
pub fn shaders(gpu: &Gpu) -> Result<OwnShaders, Error> {
    let mut shaders = OwnShaders::new();
    for (name, spirv) in modules(gpu) {
        shaders.add(name, spirv)?;
    }
    Ok(shaders)
}

//! Tests of the `upframe` program and of the files that it reads. Those in `device` need a Vulkan device.

/// As `assert!`, for the outcome of a run on the device. On a driver that executes nothing, it reports a skip.
macro_rules! check {
    ($($claim:tt)+) => {
        match upframe_harness::gpu::executes_nothing() {
            true => upframe_harness::skip("this driver executes nothing, so no pixel was checked"),
            false => assert!($($claim)+),
        }
    };
}

mod compare;
mod compare_generated;
mod doctor;
mod files;
mod program;
mod scene;
mod shaders;

mod device {
    mod checkerboard;
    mod extrapolate;
    mod interpolate;
    mod reports;
    mod shading;
    mod spatial;
    mod upscale;
}

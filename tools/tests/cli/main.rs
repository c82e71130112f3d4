//! Tests of the `upframe` program and of the files that it reads. Those in `device` need a Vulkan device.

mod compare;
mod doctor;
mod files;
mod program;
mod scene;
mod shaders;

mod device {
    mod checkerboard;
    mod interpolate;
    mod reports;
    mod shading;
    mod spatial;
    mod upscale;
}

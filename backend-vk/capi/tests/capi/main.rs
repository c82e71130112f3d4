//! The C library as a C programmer gets it: the header, the installed files, and programs built against them.

mod any_bits;
mod backend;
mod capture;
mod effects;
mod header;
mod installed;
mod manual;
mod own_shaders;
#[cfg(target_os = "linux")]
mod portability;
mod programs;
mod proxy;
mod released;
mod swapchain;
mod typed;
mod version;
mod volk_vma;
mod wrappers;

//! The C library as a C programmer gets it: the header, the installed files, and programs built against them.

mod effects;
mod header;
mod installed;
mod programs;
mod released;
mod swapchain;
mod wrappers;

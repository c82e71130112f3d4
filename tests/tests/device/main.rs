//! The effects on a device, with a folder for each. They share one program, as each program costs a link.

mod harness;
mod spatial;
mod upscale;

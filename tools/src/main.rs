//! The `upframe` program. `docs/command-line.md` is its manual.

mod allocator;
mod bench;
mod checkerboard;
mod compare;
mod compose;
mod console;
mod device;
mod doctor;
mod generate;
mod info;
mod layer;
mod measure;
mod options;
mod playback;
mod player;
mod replay;
mod sequence;
mod shaders;
mod shading_rate;
mod upscale;

use std::process::ExitCode;

use clap::Parser;

#[global_allocator]
static ALLOCATOR: allocator::Reporting = allocator::Reporting;

/// Runs Upframe's effects on captured frames, scores, times and checks them, and adds them to programs.
#[derive(Parser)]
#[command(name = "upframe", version)]
enum Command {
    /// Start a Vulkan program with frame generation, through Upframe's layer
    Run(layer::run::Arguments),
    /// Install that layer for this user, to run in programs that start with UPFRAME=1
    InstallLayer(layer::install::Arguments),
    /// Upscale a capture to its display size, temporally or spatially
    Upscale(upscale::Arguments),
    /// Generate the frames between those of a capture
    Interpolate(generate::Interpolation),
    /// Predict the frames between those of a capture, each from earlier frames alone
    Extrapolate(generate::Arguments),
    /// Choose a VRS shading rate for each tile of a capture, and report the shading saved
    ShadingRate(shading_rate::Arguments),
    /// Fill in the pixels that the frames of a checkerboard capture did not shade
    Checkerboard(checkerboard::Arguments),
    /// Score a sequence against its truth: PSNR, SSIM, temporal PSNR and ST-RRED
    Compare(compare::Arguments),
    /// Find faults of motion, depth, jitter and exposure in a capture, from its pixels
    Doctor(doctor::Arguments),
    /// List the devices, with the path that each would take and why
    Info(info::Arguments),
    /// Measure an effect's time, bytes and memory at a chosen size
    Bench(bench::Arguments),
    /// Export the shaders: HLSL, each permutation's defines, and SPIR-V with its reflection
    Shaders(shaders::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        // Windows has statuses that an `ExitCode` cannot hold.
        Command::Run(arguments) => layer::run::run(&arguments).map(|status| std::process::exit(status)),
        Command::InstallLayer(arguments) => layer::install::run(&arguments),
        Command::Upscale(arguments) => upscale::run(&arguments),
        Command::Interpolate(arguments) => generate::interpolate(&arguments),
        Command::Extrapolate(arguments) => generate::extrapolate(&arguments),
        Command::ShadingRate(arguments) => shading_rate::run(&arguments),
        Command::Checkerboard(arguments) => checkerboard::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Doctor(arguments) => doctor::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Shaders(arguments) => shaders::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::complain(format!("error: {}", allocator::with_file(error)));
            ExitCode::FAILURE
        }
    }
}

//! Programs in C and C++.

use crate::header::CRATE;
use crate::installed::{Link, build, folder, run};
use ash::vk::{Format, ImageUsageFlags as Usage};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use upframe_capture::Picture;
use upframe_harness::gpu::Gpu;
use upframe_harness::rig::{Images, Place};
use upframe_tests::{check, context, on_device};
use upframe_vk::*;

// These four are the same as in `samples/c`.
const RENDER: [u32; 2] = [160, 90];
const DISPLAY: [u32; 2] = [320, 180];
const FRAMES: u64 = 8;
const COLOR: Format = Format::R8G8B8A8_UNORM;

fn test_source(name: &str) -> [PathBuf; 1] {
    [Path::new(CRATE).join("tests/c").join(name)]
}

#[test]
fn a_c_program_with_the_static_library_has_its_mistakes_refused() {
    run(&mut build("mistakes", "c99", &test_source("mistakes.c"), Link::Static)());
}

#[test]
fn the_header_serves_cpp_and_has_the_image_states_of_rust() {
    let states = [ImageState::SAMPLED_FRAGMENT, ImageState::SAMPLED_COMPUTE, ImageState::DEPTH_READ_ONLY];
    let states = states.map(|it| format!("{} {} {}\n", it.layout.as_raw(), it.stages.as_raw(), it.access.as_raw()));
    for standard in ["c++11", "c++20"] {
        assert_eq!(run(&mut build("cpp", standard, &test_source("header.cpp"), Link::Shared)()), states.concat());
    }
}

/// Reads an image that the sample wrote, from a file of floats or else from a PPM file.
fn load(folder: &Path, name: &str, frame: u64, size: [u32; 2]) -> Picture {
    let file = |extension| std::fs::read(folder.join(format!("{name}-{frame}.{extension}")));
    let data: Vec<f32> = match file("f32") {
        Ok(bytes) => bytes.chunks(4).map(|value| f32::from_ne_bytes(value.try_into().unwrap())).collect(),
        Err(_) => {
            let bytes = file("ppm").unwrap();
            let texels = bytes.strip_prefix(format!("P6 {} {} 255\n", size[0], size[1]).as_bytes()).unwrap();
            texels.iter().map(|&byte| f32::from(byte) / 255.0).collect()
        }
    };
    let channels = data.len() / (size[0] * size[1]) as usize;
    Picture { data, ..Picture::new(size, channels) }
}

/// What the Rust API makes of the sample's inputs and options, with the name and the frame of the sample's file.
fn in_rust(gpu: &Gpu, inputs: &Path, options: &[&str]) -> Vec<(&'static str, u64, Picture)> {
    let context = context(gpu);
    let mut images = Images::new(gpu);
    let mut pictures = Vec::new();
    let mut desc = UpscalerDesc::new(RENDER, DISPLAY, COLOR);
    desc.preset = Preset::Performance;
    desc.color_encoding = ColorEncoding::Srgb;
    desc.reversed_depth = true;
    let mut upscaler = Upscaler::new(&context, &desc).unwrap();
    let mut desc = FrameGeneratorDesc::new(RENDER, DISPLAY, COLOR);
    desc.reversed_depth = true;
    if options.contains(&"--performance") {
        desc.preset = GenerationPreset::Performance;
    }
    desc.color_only = options.contains(&"--color-only");
    desc.extrapolation = options.contains(&"--extrapolate");
    let mut generator = FrameGenerator::new(&context, &desc).unwrap();
    let target = |name| images.put(name, &Picture::new(DISPLAY, 4), (COLOR, Usage::COLOR_ATTACHMENT), Place::default());
    let shown = ["even", "odd", "between"].map(target);
    for index in 0..FRAMES {
        let mut put = |name, format| {
            images.put(name, &load(inputs, name, index, RENDER), (format, Usage::empty()), Place::default())
        };
        let color = put("color", COLOR);
        let depth = put("depth", Format::R32_SFLOAT);
        let motion = put("motion", Format::R32G32_SFLOAT);
        let current = shown[index as usize % 2];
        let previous = shown[1 - index as usize % 2];
        let mut geometry = PrepareFrame::new(index, depth, motion);
        geometry.jitter = jitter(index, RENDER, DISPLAY);
        // SAFETY: The images are as described, and `submit` waits.
        let record = |commands| unsafe {
            upscaler.record(commands, &UpscaleFrame::new(color, depth, motion, current, geometry.jitter)).unwrap();
            if !desc.color_only {
                generator.prepare(commands, &geometry).unwrap();
            }
            if index > 0 {
                let mut frame = GenerateFrame::new(index, previous, current, shown[2]);
                frame.time += f32::from(desc.extrapolation);
                generator.generate(commands, &frame).unwrap();
            }
        };
        gpu.submit(record).unwrap();
        for (name, image) in [("upscaled", current), ("generated", shown[2])].iter().take(1 + usize::from(index > 0)) {
            let whole = images.get(image);
            let bytes = |x, y| [0, 1, 2].map(|channel| (whole.pixel(x, y)[channel] * 255.0).round() / 255.0);
            pictures.push((*name, index, Picture::from_fn(DISPLAY, bytes)));
        }
    }
    pictures
}

/// A command that runs `samples/c`, which is built once.
pub fn sample() -> Command {
    static SAMPLE: OnceLock<Box<dyn Fn() -> Command + Send + Sync>> = OnceLock::new();
    SAMPLE.get_or_init(|| {
        let files = std::fs::read_dir(Path::new(CRATE).join("../../samples/c")).unwrap().map(|it| it.unwrap().path());
        let sources: Vec<_> = files.filter(|file| file.extension().is_some_and(|it| it == "c")).collect();
        Box::new(build("sample", "c99", &sources, Link::SharedWithVulkan))
    })()
}

#[test]
fn the_sample_makes_the_rust_apis_pictures_with_a_context_and_with_its_own_backend() {
    on_device(|gpu| {
        let play = |name, options: &[&str]| {
            let folder = folder(name);
            let log = run(sample().arg(&folder).args(["--validate", "--device", &gpu.info().name]).args(options));
            (folder, log)
        };
        let (adopted, log) = play("adopted", &[]);
        let (own, _) = play("own", &["--own-backend"]);
        assert!(log.contains("made an upscaler") && log.contains("made a frame generator"), "{log}");
        for (name, frame, wanted) in in_rust(gpu, &adopted, &[]) {
            let [with_context, with_own] = [&adopted, &own].map(|folder| load(folder, name, frame, DISPLAY));
            check::equal(format!("{name} {frame}"), &with_context, &wanted);
            // A backend takes the plainest path, which need not be the context's.
            check::same(format!("{name} {frame} by its own backend"), &with_own, &wanted);
        }
        let [color, upscaled] =
            [("color", RENDER), ("upscaled", DISPLAY)].map(|(it, size)| load(&adopted, it, 7, size));
        let halved = Picture::from_fn(RENDER, |x, y| {
            [0, 1, 2].map(|channel| upscaled.sample(2.0 * x as f32 + 0.5, 2.0 * y as f32 + 0.5, channel))
        });
        check::at_least("the upscaled picture against its input, dB", check::psnr(&halved, &color), 15.0);
    });
}

#[test]
fn the_samples_own_backend_runs_every_mode_of_frame_generation() {
    on_device(|gpu| {
        for mode in [&["--performance"][..], &["--color-only"], &["--extrapolate"], &["--color-only", "--extrapolate"]]
        {
            let folder = folder(&format!("own{}", mode.concat()));
            run(sample().arg(&folder).args(["--own-backend", "--validate", "--device", &gpu.info().name]).args(mode));
            for (name, frame, wanted) in in_rust(gpu, &folder, mode) {
                check::same(format!("{mode:?}: {name} {frame}"), &load(&folder, name, frame, DISPLAY), &wanted);
            }
        }
    });
}

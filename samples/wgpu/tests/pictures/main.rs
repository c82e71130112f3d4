//! The wgpu backend's pictures against the Vulkan backend's.

mod vulkan;

use upframe_custom::*;
use upframe_wgpu::game::{Gpu, Texture, scene};
use upframe_wgpu::{Runner, texture_usages};

const RENDER: [u32; 2] = [67, 41];
const DISPLAY: [u32; 2] = [101, 61];
const HDR: Format = Format::Rgba16F;
/// A value that no effect writes.
const SENTINEL: f32 = -7.0;
/// The least PSNR in dB, so that two empty pictures fail. Flat grey has about 10, and hard edges keep the best near 20.
const LIKE_THE_SCENE: f32 = 15.0;

fn runner(gpu: &Gpu, plan: &Plan) -> Runner {
    // SAFETY: The plan is an effect's, and every device supports the tests' configurations.
    unsafe { Runner::new(&gpu.device, plan) }.unwrap()
}

/// An output for each backend.
fn outputs(gpu: &Gpu, plan: &Plan, size: [u32; 2]) -> [Texture; 2] {
    let usage = plan.resources.iter().find(|resource| resource.life == Life::Output).unwrap().usage;
    [(); 2].map(|()| gpu.texture(HDR, size, texture_usages(usage), |_| [SENTINEL; 4]).unwrap())
}

/// Both outputs have the same values, and within `rect` alone they show the scene at frame `index`.
#[track_caller]
fn check(gpu: &Gpu, outputs: &[Texture; 2], rect: Rect, index: u64, least_decibels: f32) {
    let [wgpu, vulkan] = outputs.each_ref().map(|output| gpu.read(output).unwrap());
    assert_eq!(wgpu.iter().zip(&vulkan).position(|(first, second)| first != second), None, "frame {index}");
    let width = outputs[0].size[0];
    let mut error = 0.0;
    for (at, pixel) in (0..).zip(wgpu.chunks(4)) {
        let at = [at % width, at / width];
        let place = [0, 1].map(|axis| (at[axis] as f32 + 0.5 - rect.origin[axis] as f32) / rect.size[axis] as f32);
        if place.iter().all(|along| (0.0..1.0).contains(along)) {
            error += (pixel[1] - scene(place, index).color[1]).powi(2);
        } else {
            assert_eq!(pixel, [SENTINEL; 4], "at {at:?}");
        }
    }
    let decibels = -10.0 * (error / (rect.size[0] * rect.size[1]) as f32).log10();
    println!("frame {index}: equal, and {decibels:.1} dB from the scene");
    assert!(decibels >= least_decibels, "frame {index} is {decibels} dB from the scene");
}

/// With `optional`, every optional pass runs too, and the output lies inside a larger image.
fn upscale(stage: Stage, preset: Preset, optional: bool) {
    vulkan::on_device(stage, |gpu, config, context| {
        let mut desc = UpscalerDesc::new(RENDER, DISPLAY, HDR);
        desc.preset = preset;
        desc.opaque = optional;
        desc.alpha = optional;
        desc.exposure = if optional { ExposureSource::Automatic } else { ExposureSource::Value };
        let mut upscaler = Upscaler::new(config, &desc).unwrap();
        let mut runner = runner(gpu, upscaler.plan());
        let mut vk_upscaler = upframe_vk::Upscaler::new(context, &desc.map(vulkan::format)).unwrap();
        let rect = Rect::new(if optional { [5, 3] } else { [0, 0] }, DISPLAY);
        let outputs = outputs(gpu, upscaler.plan(), if optional { [120, 70] } else { DISPLAY });
        for index in 0..10 {
            let render = if index < 4 { RENDER } else { [51, 33] };
            let offset = jitter(index, render, DISPLAY);
            let mut inputs = gpu.render(index, render, offset).unwrap();
            if index == 5 {
                let values = [f32::NAN, f32::INFINITY, -1.0, 0.5];
                let invalid = |[x, _]: [f32; 2]| [values[x as usize % 4]; 4];
                inputs[0] = gpu.texture(HDR, render, wgpu::TextureUsages::empty(), invalid).unwrap();
            }
            let [color, depth, motion] = inputs.each_ref().map(Texture::image);
            let mut frame = UpscaleFrame::new(color, depth, motion, outputs[0].image().with_rect(rect), offset);
            frame.reset = index == 7;
            frame.sharpness = if optional && index % 2 == 1 { 0.5 } else { 0.0 };
            frame.opaque = optional.then_some(frame.color);
            let vk_frame = frame.map(vulkan::images(gpu, &outputs[1]));
            // SAFETY: The images are as described, and `submit` waits.
            vulkan::submit(gpu, |commands| unsafe { vk_upscaler.record(commands, &vk_frame) });
            gpu.submit(|encoder| upscaler.record(&mut runner.recorder(encoder), &frame)).unwrap();
            check(gpu, &outputs, rect, index, if (5..7).contains(&index) { f32::MIN } else { LIKE_THE_SCENE });
        }
    });
}

#[test]
fn the_upscaler_draws_the_same_picture() {
    upscale(Stage::Fragment, Preset::Quality, false);
}

#[test]
fn the_upscaler_draws_the_same_picture_with_its_optional_passes() {
    upscale(Stage::Fragment, Preset::Balanced, true);
}

#[test]
fn the_upscaler_dispatches_the_same_picture() {
    upscale(Stage::Compute, Preset::Performance, false);
}

fn generate(preset: GenerationPreset, color_only: bool, time: f32) {
    vulkan::on_device(Stage::Fragment, |gpu, config, context| {
        let mut desc = FrameGeneratorDesc::new(DISPLAY, DISPLAY, HDR);
        (desc.preset, desc.color_only, desc.extrapolation) = (preset, color_only, time > 1.0);
        let mut generator = FrameGenerator::new(config, &desc).unwrap();
        let mut runner = runner(gpu, generator.plan());
        let mut vk_generator = upframe_vk::FrameGenerator::new(context, &desc.map(vulkan::format)).unwrap();
        let outputs = outputs(gpu, generator.plan(), DISPLAY);
        let [mut previous, ..] = gpu.render(0, DISPLAY, [0.0; 2]).unwrap();
        for index in 1..5 {
            // Every other frame of the scene is rendered.
            let [current, depth, motion] = gpu.render(2 * index, DISPLAY, [0.0; 2]).unwrap();
            let mut prepare = PrepareFrame::new(index, depth.image(), motion.image());
            prepare.motion_scale = [2.0; 2];
            let mut generate = GenerateFrame::new(index, previous.image(), current.image(), outputs[0].image());
            generate.time = time;
            let images = vulkan::images(gpu, &outputs[1]);
            let vk_prepare = prepare.map(&images);
            let vk_generate = generate.map(&images);
            // SAFETY: The images are as described, and `submit` waits.
            vulkan::submit(gpu, |commands| unsafe {
                if !color_only {
                    vk_generator.prepare(commands, &vk_prepare)?;
                }
                vk_generator.generate(commands, &vk_generate)
            });
            gpu.submit(|encoder| {
                if !color_only {
                    generator.prepare(&mut runner.recorder(encoder), &prepare)?;
                }
                generator.generate(&mut runner.recorder(encoder), &generate)
            })
            .unwrap();
            check(gpu, &outputs, Rect::of_size(DISPLAY), 2 * (index - 1) + (2.0 * time) as u64, LIKE_THE_SCENE);
            previous = current;
        }
    });
}

#[test]
fn the_frame_generator_interpolates_the_same_picture() {
    generate(GenerationPreset::Quality, false, 0.5);
    generate(GenerationPreset::Performance, false, 0.5);
}

#[test]
fn the_frame_generator_extrapolates_the_same_picture() {
    generate(GenerationPreset::Quality, false, 1.5);
}

#[test]
fn the_frame_generator_makes_the_same_picture_from_color_alone() {
    generate(GenerationPreset::Quality, true, 0.5);
    generate(GenerationPreset::Quality, true, 1.5);
}

#[test]
fn adaptive_shading_copies_the_same_rates() {
    vulkan::on_device(Stage::Compute, |gpu, config, context| {
        let rates = ShadingRates::new([8, 8], &[[1, 1], [1, 2], [2, 1], [2, 2]]);
        let desc = AdaptiveShadingDesc::new(DISPLAY, rates);
        let mut shading = AdaptiveShading::new(config, &desc).unwrap();
        let mut runner = runner(gpu, shading.plan());
        let mut vk_shading = upframe_vk::AdaptiveShading::new(context, &desc.map(vulkan::format)).unwrap();
        let usage = wgpu::TextureUsages::COPY_DST;
        let outputs =
            [(); 2].map(|()| gpu.texture(Format::R8Uint, rates.image_size(DISPLAY), usage, |_| [255.0]).unwrap());
        for index in 0..3 {
            let [color, ..] = gpu.render(index, DISPLAY, [0.0; 2]).unwrap();
            let choose = RatesFrame::new(DISPLAY, outputs[0].image(), Reprojection::None);
            let estimate = EstimateFrame::new(color.image());
            let images = vulkan::images(gpu, &outputs[1]);
            let vk_choose = choose.map(&images);
            let vk_estimate = estimate.map(&images);
            // SAFETY: The images are as described, and `submit` waits.
            vulkan::submit(gpu, |commands| unsafe {
                vk_shading.rates(commands, &vk_choose)?;
                vk_shading.estimate(commands, &vk_estimate)
            });
            gpu.submit(|encoder| {
                shading.rates(&mut runner.recorder(encoder), &choose)?;
                shading.estimate(&mut runner.recorder(encoder), &estimate)
            })
            .unwrap();
            let [wgpu, vulkan] = outputs.each_ref().map(|output| gpu.read(output).unwrap());
            assert_eq!(wgpu, vulkan);
            assert!(wgpu.contains(&0.0) && !wgpu.contains(&255.0));
            assert_eq!(wgpu.iter().any(|&rate| rate > 0.0), index > 0);
        }
    });
}

#[test]
fn checkerboard_rendering_fills_the_same_picture() {
    vulkan::on_device(Stage::Fragment, |gpu, config, context| {
        let display = [100, 60];
        let layout = CheckerboardLayout::Layers;
        let mut desc = CheckerboardDesc::new(display, HDR, layout);
        desc.motion_units = MotionUnits::DisplayPixels;
        let mut checkerboard = Checkerboard::new(config, &desc).unwrap();
        let mut runner = runner(gpu, checkerboard.plan());
        let mut vk_checkerboard = upframe_vk::Checkerboard::new(context, &desc.map(vulkan::format)).unwrap();
        let outputs = outputs(gpu, checkerboard.plan(), display);
        for index in 0..4 {
            let layers = [0, 1]
                .map(|layer| gpu.render(index, checkerboard_size(display), layout.offsets(index)[layer]).unwrap());
            let inputs = layers
                .each_ref()
                .map(|[color, depth, motion]| CheckerboardInput::new(color.image(), depth.image(), motion.image()));
            let mut frame = CheckerboardFrame::layers(inputs, outputs[0].image(), index);
            frame.motion_scale = [2.0; 2];
            let vk_frame = frame.map(vulkan::images(gpu, &outputs[1]));
            // SAFETY: The images are as described, and `submit` waits.
            vulkan::submit(gpu, |commands| unsafe { vk_checkerboard.record(commands, &vk_frame) });
            gpu.submit(|encoder| checkerboard.record(&mut runner.recorder(encoder), &frame)).unwrap();
            check(gpu, &outputs, Rect::of_size(display), index, LIKE_THE_SCENE);
        }
    });
}

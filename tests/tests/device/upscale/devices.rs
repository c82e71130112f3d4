//! Poor devices, every shader path, and what can be asked beforehand.

use super::{Run, desc, desc_with};
use ash::vk::Format;
use upframe_cli::gpu::{Gpu, GpuOptions};
use upframe_tests::check::{at_least, at_most, psnr, same, steadiness};
use upframe_tests::scene::{DISPLAY, RENDER, bilinear, moving, still, truth};
use upframe_tests::{PRESETS, context, context_with, on_device, on_device_with, paths, spy};
use upframe_vk::{DebugView, Error, ExposureSource, Features, Precision, Preset, Stage, Upscaler, UpscalerDesc};

/// With every optional pass.
fn everything() -> UpscalerDesc {
    desc_with(|desc| {
        (desc.reactive, desc.opaque, desc.composition, desc.alpha) = (true, true, true, true);
        desc.exposure = ExposureSource::Automatic;
    })
}

fn runs_in_fp32_because(gpu: &Gpu, reason: &str) {
    let without_features =
        |precision| context_with(gpu, |desc| (desc.features, desc.precision) = (Features::default(), precision));
    let mut run = Run::in_context(gpu, &without_features(None), everything());
    let path = run.upscaler.support().path;
    assert_eq!(path.precision, Precision::Fp32);
    assert!(path.precision_reason.contains(reason), "{}", path.precision_reason);
    at_least("dB", psnr(&run.last(&still, 8), &truth(&still, 0.0, DISPLAY)), 22.0);

    let forced = Upscaler::new(&without_features(Some(Precision::Fp16)), &desc()).err();
    assert!(matches!(&forced, Some(Error::Unsupported(text)) if text.contains(reason)), "{forced:?}");
}

#[test]
fn a_device_without_any_extension_runs_and_says_why_it_has_no_fp16() {
    on_device_with(GpuOptions { float16: false, ..Default::default() }, |gpu| {
        assert!(gpu.enabled().extensions.is_empty());
        // SAFETY: both handles are the harness's.
        let offered = unsafe { Features::wanted(gpu.instance(), gpu.physical_device()) }.unwrap();
        runs_in_fp32_because(gpu, if offered.shader_float16 { "not enabled" } else { "no shaderFloat16" });
    });
}

#[test]
fn path_and_memory_are_known_before_creation() {
    on_device(|gpu| {
        let context = context(gpu);
        let before = context.memory_bytes();
        let small = Upscaler::query(&context, &desc()).unwrap();
        let large = Upscaler::query(&context, &UpscalerDesc::new([960, 540], [1920, 1080], desc().output_format));
        assert_eq!(context.memory_bytes(), before, "asking allocates nothing");
        let large = large.unwrap().memory.total();
        assert!(small.memory.total() < large && large <= 22 * 1920 * 1080, "{large} bytes at 1920x1080");
        let path = small.path;
        assert!([path.precision_reason, path.stage_reason, path.subgroups_reason].iter().all(|why| !why.is_empty()));

        let mut run = Run::in_context(gpu, &context, desc());
        assert_eq!(run.upscaler.support(), small);
        run.play(&still, 2);
        let held = context.memory_bytes() - before;
        assert!((small.memory.persistent..=small.memory.total()).contains(&held), "{held} bytes held, {small:?}");
    });
}

/// On a device with only the baseline formats, with every pass running.
fn storage_is_as_declared(gpu: &Gpu, desc: UpscalerDesc, (precision, stage): (Precision, Stage), subgroups: bool) {
    let context = spy::context(gpu, |desc| {
        (desc.precision, desc.stage, desc.subgroups) = (Some(precision), Some(stage), (!subgroups).then_some(false));
    });
    let case = format!("{:?} {precision:?} {stage:?} {:?}", desc.preset, desc.output_format);
    let mut run = Run::in_context(gpu, &context, desc);
    for (sharpness, view) in [(0.0, None), (0.5, None), (0.0, Some(DebugView::All))] {
        run.play_with(&moving, 1, |frame, _| (frame.sharpness, frame.debug_view) = (sharpness, view));
        let declared = spy::declared_storage(&run.upscaler.passes().unwrap());
        assert_eq!(spy::notes(|notes| std::mem::take(&mut notes.work)), declared, "{case}");
        assert!(stage == Stage::Fragment || declared.iter().any(|pass| !pass.is_empty()), "{case}");
    }
    spy::notes(|notes| {
        assert!(!notes.images.is_empty());
        assert_eq!(notes.beyond_baseline(), [], "{case}");
    });
}

#[test]
fn every_permutation_keeps_to_the_baseline_formats_and_binds_storage_as_declared() {
    on_device(|gpu| {
        for (index, preset) in PRESETS.into_iter().enumerate() {
            for path in paths(gpu) {
                let mut desc = everything();
                desc.preset = preset;
                // The output format and subgroup use change other passes than the preset does, so they vary with it.
                desc.output_format = [desc.output_format, Format::R8G8B8A8_UNORM][index / 2];
                storage_is_as_declared(gpu, desc, path, index != 1);
            }
        }
    });
}

fn converges_on_every_path(preset: Preset) {
    let (still_truth, moving_truth) = (truth(&still, 0.0, DISPLAY), truth(&moving, 19.0, DISPLAY));
    let still_floor = psnr(&bilinear(&still, 0.0, RENDER, DISPLAY), &still_truth) + 4.0;
    let moving_floor = psnr(&bilinear(&moving, 19.0, RENDER, DISPLAY), &moving_truth) + 2.0;
    on_device(|gpu| {
        let mut first = None;
        for (precision, stage) in paths(gpu) {
            println!("{precision:?} {stage:?}");
            let context = context_with(gpu, |desc| (desc.precision, desc.stage) = (Some(precision), Some(stage)));
            let mut run = Run::in_context(gpu, &context, desc_with(|desc| desc.preset = preset));
            let path = run.upscaler.support().path;
            assert_eq!((path.precision, path.stage), (precision, stage));
            let frames = run.play(&still, 56);
            let scores = [psnr(&frames[55], &still_truth), psnr(&run.restart().last(&moving, 20), &moving_truth)];
            at_least("still, 4 dB over bilinear", scores[0], still_floor);
            at_least("moving, 2 dB over bilinear", scores[1], moving_floor);
            at_least("steadiness, dB", steadiness(&frames[40..]), 45.0);
            for (score, first) in scores.into_iter().zip(*first.get_or_insert(scores)) {
                at_most("dB from the FP32 fragment path", (score - first).abs(), 0.2);
            }
        }
    });
}

#[test]
fn quality_converges_without_flicker_on_every_path() {
    converges_on_every_path(Preset::Quality);
}

#[test]
fn balanced_converges_without_flicker_on_every_path() {
    converges_on_every_path(Preset::Balanced);
}

#[test]
fn performance_converges_without_flicker_on_every_path() {
    converges_on_every_path(Preset::Performance);
}

#[test]
fn compute_gives_the_same_picture_and_runs_on_a_queue_without_graphics_where_there_is_one() {
    on_device_with(GpuOptions { compute_queue: true, ..Default::default() }, |gpu| {
        let family = gpu.compute_queue_family();
        let context = context_with(gpu, |desc| match family {
            Some(family) => desc.queue_family = family,
            None => desc.stage = Some(Stage::Compute),
        });
        let (mut run, mut usual) = (Run::in_context(gpu, &context, everything()), Run::new(gpu, everything()));
        assert_eq!(run.upscaler.support().path.stage, Stage::Compute);
        for _ in 0..4 {
            let frame = run.prepare(&moving);
            // SAFETY: the images are shared between the queues and rest in the state described; submitting waits.
            let record = |commands| unsafe { run.upscaler.record(commands, &frame) };
            if family.is_some() { gpu.submit_compute(record) } else { gpu.submit(record) }.unwrap().unwrap();
            same("compute against fragment", &run.images.get(&frame.output), &usual.last(&moving, 1));
        }
    });
}

//! Poor devices, every shader path, queues, frames in flight, and what can be asked beforehand.

use super::scenes::{DISPLAY, busy, finished};
use super::{Run, desc, desc_with, psnr};
use ash::vk::Format;
use upframe_cli::gpu::GpuOptions;
use upframe_tests::check::{at_least, at_most, equal};
use upframe_tests::{Images, context, context_with, on_device, on_device_with, paths, spy, warnings};
use upframe_vk::{
    ComposeFrame, Compositor, FrameGenerator, FrameGeneratorDesc, GenerateFrame, GenerationView, Precision, Stage,
    Warning,
};

/// An engine may generate and compose on a thread that presents.
const _: fn() -> Box<dyn Send> = || Box::new(None::<(FrameGenerator, Compositor, GenerateFrame, ComposeFrame)>);

#[test]
fn every_path_keeps_to_the_baseline_formats_and_gives_the_same_quality() {
    let desc =
        desc_with(|desc| (desc.color_format, desc.output_format) = (Format::R8G8B8A8_UNORM, Format::R8G8B8A8_UNORM));
    on_device(|gpu| {
        let mut first = None;
        for (precision, stage) in paths(gpu) {
            let context = spy::context(gpu, |desc| (desc.precision, desc.stage) = (Some(precision), Some(stage)));
            let mut run = Run::in_context(gpu, &context, desc);
            let path = run.generator.support().path;
            assert_eq!((path.precision, path.stage), (precision, stage));
            let mut error = 0.0;
            run.prepare(&run.render(&busy, 0));
            spy::notes(|notes| notes.work.clear());
            for (index, time, view) in [1, 2, 3, 4]
                .map(|index| (index, 0.5, None))
                .into_iter()
                .chain([(5, 0.5, Some(GenerationView::All)), (6, 1.0, None)])
            {
                let pair = [index - 1, index].map(|index| run.render(&busy, index));
                run.prepare(&pair[1]);
                let generated = run.generate(&pair, time, view);
                let declared = spy::declared_storage(&run.generator.passes().unwrap());
                assert_eq!(spy::notes(|notes| std::mem::take(&mut notes.work)), declared, "{path:?}");
                if index <= 4 {
                    let score = psnr(&generated, &finished(&busy, index as f32 - 0.5, DISPLAY));
                    at_least(format_args!("{precision:?} {stage:?}, frame {index}, dB"), score, 30.0);
                    error += score / 4.0;
                }
            }
            at_most("dB from the FP32 fragment path", (error - *first.get_or_insert(error)).abs(), 0.2);
            spy::notes(|notes| assert_eq!(notes.beyond_baseline(), [], "{path:?}"));
        }
    });
}

#[test]
fn a_device_without_any_extension_runs_and_its_path_and_memory_are_known_before_creation() {
    on_device_with(GpuOptions { float16: false, ..Default::default() }, |gpu| {
        let context = context(gpu);
        let small = FrameGenerator::query(&context, &desc()).unwrap();
        let large = FrameGeneratorDesc::new([1280, 720], [1920, 1080], Format::R8G8B8A8_UNORM);
        let large = FrameGenerator::query(&context, &large).unwrap().memory.total();
        assert_eq!(context.memory_bytes(), 0, "asking allocates nothing");
        assert!(small.memory.total() < large && large <= 18 * 1920 * 1080, "{large} bytes at 1920x1080");
        assert!(small.path.precision == Precision::Fp32 && small.path.precision_reason.contains("shaderFloat16"));

        let mut run = Run::in_context(gpu, &context, desc());
        assert_eq!((run.generator.support(), context.memory_bytes()), (small, small.memory.total()));
        at_least("dB", psnr(&run.halfway(&busy), &finished(&busy, 1.5, DISPLAY)), 30.0);
    });
}

#[test]
fn generation_runs_frames_behind_on_a_queue_without_graphics_where_there_is_one() {
    on_device_with(GpuOptions { compute_queue: true, ..Default::default() }, |gpu| {
        let family = gpu.compute_queue_family();
        let apart = context_with(gpu, |desc| match family {
            Some(family) => desc.queue_family = family,
            None => desc.stage = Some(Stage::Compute),
        });
        let desc = desc_with(|desc| desc.frames_ahead = 2);
        let mut run = Run::around(gpu, FrameGenerator::across_queues(&context(gpu), &apart, &desc).unwrap(), desc);
        assert_eq!(run.generator.support().path.stage, Stage::Compute);
        let mut prompt = Run::new(gpu, super::desc());
        let frames: Vec<_> = (0..7).map(|index| run.render(&busy, index)).collect();
        frames[..3].iter().for_each(|rendered| run.prepare(rendered));
        for index in 1..5 {
            run.prepare(&frames[index + 2]);
            let pair = [frames[index - 1].clone(), frames[index].clone()];
            let frame = run.upload_pair(&pair);
            // SAFETY: the images are shared between the queues and rest in the state described; submitting waits.
            let record = |commands| unsafe { run.generator.generate(commands, &frame) };
            if family.is_some() { gpu.submit_compute(record) } else { gpu.submit(record) }.unwrap().unwrap();
            at_least("against one queue, dB", psnr(&run.images.get(&frame.output), &prompt.between(&pair)), 45.0);
        }
    });
}

#[test]
fn more_frames_in_flight_than_configured_overwrite_nothing_and_frames_may_be_skipped() {
    on_device(|gpu| {
        let mut heard = None;
        let context = context_with(gpu, |desc| {
            (desc.frames_in_flight, desc.guard_frames_in_flight) = (2, true);
            heard = Some(warnings(desc));
        });
        let (mut run, mut waited) = (Run::in_context(gpu, &context, desc()), Run::new(gpu, desc()));
        // Generation is off in frame 3, which is not even prepared.
        let frames = [1, 2, 4, 5].map(|index| {
            let pair = [index - 1, index].map(|index| run.render(&busy, index));
            waited.prepare(&pair[1]);
            let expected = waited.generate(&pair, 0.5, None);
            at_least("dB", psnr(&expected, &finished(&busy, index as f32 - 0.5, DISPLAY)), 24.0);
            let (geometry, frame) = (run.upload_geometry(&pair[1]), run.upload_pair(&pair));
            (geometry, frame, std::mem::replace(&mut run.images, Images::new(gpu)), expected)
        });
        // SAFETY: each frame has images of its own, in the state described, and `submit` waits.
        let all = |commands| unsafe {
            frames.iter().try_for_each(|(geometry, frame, ..)| {
                run.generator.prepare(commands, geometry)?;
                run.generator.generate(commands, frame)
            })
        };
        gpu.submit(all).unwrap().unwrap();
        for (_, frame, images, expected) in &frames {
            equal("at once and one by one", &images.get(&frame.output), expected);
        }
        assert!(heard.unwrap()().contains(&Warning::FramesInFlight));
    });
}

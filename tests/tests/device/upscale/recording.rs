//! The upscaler among the engine's own commands: frames in flight, barriers and refused frames.

use super::{Run, desc};
use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stages};
use upframe_tests::check::equal;
use upframe_tests::scene::{moving, still};
use upframe_tests::{Images, context_with, on_device, warnings};
use upframe_vk::{Error, ImageState, InputError, Rect, Stage, UpscaleFrame, Warning};

#[test]
fn more_frames_in_flight_than_configured_overwrite_nothing() {
    on_device(|gpu| {
        let expected = Run::new(gpu, desc()).play(&moving, 8);
        let mut heard = None;
        let context = context_with(gpu, |desc| {
            (desc.frames_in_flight, desc.guard_frames_in_flight) = (2, true);
            heard = Some(warnings(desc));
        });
        let mut run = Run::in_context(gpu, &context, desc());
        let in_own_images = |_| (run.prepare(&moving), std::mem::replace(&mut run.images, Images::new(gpu)));
        let frames: Vec<_> = (0..8).map(in_own_images).collect();
        // SAFETY: each frame has images of its own, in the state described, and `submit` waits.
        let all = |commands| frames.iter().try_for_each(|(frame, _)| unsafe { run.upscaler.record(commands, frame) });
        gpu.submit(all).unwrap().unwrap();
        for ((frame, images), expected) in frames.iter().zip(&expected) {
            equal("at once and one by one", &images.get(&frame.output), expected);
        }
        assert_eq!(heard.unwrap()(), [Warning::FramesInFlight]);
    });
}

/// Clears the colour in the same command buffer, and tells Upframe that it is then in the state `told`.
fn upscale_after_clear(run: &mut Run, told: ImageState) {
    let mut frame = run.prepare(&still);
    frame.color.before = told;
    let (gpu, color) = (&run.gpu, run.images.owner(&frame.color));
    let range =
        vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR).level_count(1).layer_count(1);
    // SAFETY: the layouts are as told. A wrong stage makes a race, which harms only the pixels.
    let record = |commands| unsafe {
        color.barrier(commands, color.desc().layout, Layout::GENERAL);
        gpu.device().cmd_clear_color_image(commands, color.raw(), Layout::GENERAL, &Default::default(), &[range]);
        run.upscaler.record(commands, &frame)
    };
    gpu.submit(record).unwrap().unwrap();
}

#[test]
fn a_missing_barrier_is_caught_and_a_stated_one_is_made() {
    on_device(|gpu| {
        for stage in [Stage::Fragment, Stage::Compute] {
            let mut run = Run::in_context(gpu, &context_with(gpu, |desc| desc.stage = Some(stage)), desc());
            upscale_after_clear(&mut run, ImageState::new(Layout::GENERAL, Stages::TRANSFER, Access::TRANSFER_WRITE));
            gpu.check().unwrap();
            upscale_after_clear(&mut run, ImageState::new(Layout::GENERAL, Stages::VERTEX_SHADER, Access::SHADER_READ));
            let messages = gpu.take_messages();
            assert!(messages.iter().any(|text| text.contains("SYNC-HAZARD")), "{stage:?}: {messages:?}");
        }
    });
}

#[test]
fn a_refused_frame_names_its_fault_and_leaves_history_alone() {
    type Fault = fn(&mut UpscaleFrame);
    let faults: [(Fault, &str); 8] = [
        (|frame| frame.color.rect.size = [0, 24], "color"),
        (|frame| frame.depth.rect = Rect::new([1, 0], [32, 24]), "depth"),
        (|frame| frame.motion.rect.size = [31, 24], "motion"),
        (|frame| frame.output.rect.size = [63, 48], "output"),
        (|frame| frame.reactive = Some(frame.depth), "reactive"),
        (|frame| frame.jitter = [f32::NAN, 0.0], "jitter"),
        (|frame| frame.pre_exposure = 0.0, "pre_exposure"),
        (|frame| frame.sharpness = 1.5, "sharpness"),
    ];
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc());
        let expected = run.last(&moving, 4);
        run.restart().play(&moving, 3);
        let good = run.prepare(&moving);
        for (fault, name) in faults {
            let mut frame = good;
            frame.reset = true;
            fault(&mut frame);
            let error = run.submit(&frame).unwrap_err();
            assert!(matches!(error, Error::Input(_)) && error.to_string().contains(name), "{name}: {error}");
        }
        let mut empty = good;
        empty.output.rect.size = [0, 0];
        assert!(matches!(run.submit(&empty), Err(Error::Input(InputError::Size { .. }))));
        run.submit(&good).unwrap();
        equal("after the refusals", &run.images.get(&good.output), &expected);
    });
}

//! The trainer of frame generation and its results. The features come from the shaders, so most tests need a device.

use std::fs;

use upframe_capture::Picture;
use upframe_fit::generation::mode::Mode;
use upframe_fit::generation::record::{Recipe, Record, shader_file, shipped_folder};
use upframe_fit::generation::run::Runner;
use upframe_fit::generation::scenes::{self, Clip, NEAR, SIZE};
use upframe_fit::generation::targets;
use upframe_fit::generation::train::{errors, fit, mean_score};
use upframe_harness::rig::Rig;
use upframe_tests::check::{at_least, at_most, largest};
use upframe_tests::{context_with, on_device};
use upframe_vk::{FrameGenerator, Precision};

fn shipped(mode: Mode) -> Record {
    Record::read(&shipped_folder(), mode).unwrap()
}

#[test]
fn the_shaders_have_the_weights_of_the_shipped_recipe() {
    for mode in Mode::all() {
        let record = shipped(mode);
        assert_eq!(record.recipe, Recipe::shipped(mode));
        assert!(record.recipe.held_out_clips.end <= record.recipe.training_clips.start);
        let source = fs::read_to_string(shader_file(mode)).unwrap().replace("\r\n", "\n");
        assert!(source == record.hlsl(mode), "{mode:?} is stale: run `upframe-fit generation generate`");
    }
}

/// The shaders' features must still be those that the weights were trained on.
#[test]
fn the_shipped_weights_have_their_recorded_scores() {
    let clips: Vec<_> = Recipe::shipped(Mode::Quality).held_out_clips.map(scenes::clip).collect();
    for mode in Mode::all() {
        let record = shipped(mode);
        let (model, weights) = record.model(mode).unwrap();
        let psnr = mean_score(&errors(&model, &weights, &targets(mode, &clips).unwrap())).psnr;
        at_most(format_args!("{mode:?}, dB from the record"), f64::from(psnr - record.held_out_score.psnr).abs(), 0.1);
    }
}

fn generate(rig: &mut Rig<FrameGenerator>, clip: &Clip, time: f32) -> Picture {
    use upframe_core::interpolate::{GenerateFrame, PrepareFrame};
    for (index, rendered) in
        (0..).zip([&clip.previous, &clip.current]).filter(|_| !rig.desc.color_only).collect::<Vec<_>>()
    {
        let mut frame = PrepareFrame::new(index, rendered.depth.clone(), rendered.motion.clone());
        frame.jitter = rendered.jitter;
        frame.near = NEAR;
        let frame = rig.upload(&frame);
        // SAFETY: The rig's images rest in the state that it describes.
        unsafe { rig.submit(&[frame]) }.unwrap();
    }
    let mut frame =
        GenerateFrame::new(1, clip.previous.color.clone(), clip.current.color.clone(), Picture::new(SIZE, 4));
    frame.time = time;
    let frame = rig.upload(&frame);
    // SAFETY: The rig's images rest in the state that it describes.
    unsafe { rig.submit(&[frame]) }.unwrap();
    rig.images.get(&frame.output)
}

#[test]
fn the_model_gives_the_pictures_of_the_shaders() {
    let with_text = (0..).map(scenes::clip).find(|clip| clip.name.contains("text")).unwrap();
    let clips = [with_text, scenes::clip(5), scenes::clip(6)];
    on_device(|gpu| {
        let context = context_with(gpu, |desc| desc.precision = Some(Precision::Fp32));
        for mode in Mode::all() {
            let (model, weights) = shipped(mode).model(mode).unwrap();
            for (clip, target) in clips.iter().zip(targets(mode, &clips).unwrap()) {
                let example = &target.example;
                let expected = Runner::new(&model).forward(&weights, example, example.truth.rect).color;
                let mut rig = Rig::new(gpu, &context, mode.desc(SIZE)).unwrap();
                let shown = generate(&mut rig, clip, example.time);
                let pairs =
                    shown.pixels().zip(&expected.texels).flat_map(|(shown, expected)| shown[..3].iter().zip(expected));
                let squares: f32 = pairs.map(|(shown, expected)| (shown - expected.clamp(0.0, 1.0)).powi(2)).sum();
                let decibels = -10.0 * (squares / (3 * expected.texels.len()) as f32).log10();
                at_least(format_args!("{mode:?} on {}, dB", clip.name), f64::from(decibels), 48.0);
            }
        }
    });
}

#[test]
fn whatever_the_weights_a_pixel_stays_near_the_range_of_the_frames() {
    let clips = [scenes::clip(5)];
    for mode in Mode::all() {
        let example = targets(mode, &clips).unwrap().remove(0).example;
        let (model, mut weights) = shipped(mode).model(mode).unwrap();
        let read = || example.previous.texels.iter().chain(&example.current.texels).flat_map(|texel| &texel[..3]);
        let [low, high] = [f32::min, f32::max].map(|choose| read().copied().reduce(choose).unwrap());
        for seed in 0..4 {
            weights.randomize(seed, 30.0);
            let color = Runner::new(&model).forward(&weights, &example, example.truth.rect).color;
            let values = color.texels.iter().flat_map(|texel| &texel[..3]);
            let beyond = largest(values.map(|value| (value - high).max(low - value)));
            // The sharpening adds a quarter of a second difference on each axis at most.
            at_most(format_args!("{mode:?}, beyond the range"), beyond, f64::from(high - low));
        }
    }
}

#[test]
fn training_improves_the_score_and_gives_the_same_weights_again() {
    let mode = Mode::Performance;
    let targets = targets(mode, &[4, 5, 6, 7].map(scenes::clip)).unwrap();
    let trained = |steps| {
        let recipe = Recipe { steps, ..Recipe::shipped(mode) };
        Record { layers: fit(mode, &targets, &recipe), recipe, held_out_score: Default::default() }
    };
    let [untrained, once, again] = [1, 100, 100].map(trained);
    assert_eq!(once, again);
    let [before, after] = [untrained, once].map(|record| {
        let (model, weights) = record.model(mode).unwrap();
        f64::from(mean_score(&errors(&model, &weights, &targets)).psnr)
    });
    at_least("dB after training", after, before + 0.5);
}

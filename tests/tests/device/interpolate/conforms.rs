//! The conformance suite, for frame generation.

use super::in_mode::{Calls, InMode};
use super::*;
use upframe_vk::DisplayEncoding::{Pq, ScRgb};

suite!(
    FrameGenerator,
    inputs::every_depth_format_and_direction_gives_the_same_picture,
    inputs::motion_in_any_unit_scale_and_jitter_gives_the_same_picture,
);

mod performance {
    super::suite!(super::super::in_mode::Performance);
}

mod color_only {
    super::suite!(super::super::in_mode::ColorOnly);
}

mod extrapolation {
    super::suite!(super::super::in_mode::Ahead, inputs::every_depth_format_and_direction_gives_the_same_picture);
}

mod color_only_extrapolation {
    super::suite!(super::super::in_mode::ColorOnlyAhead);
}

impl Conforms for FrameGenerator {
    const SCENES: Scenes = scenes::TWO_CAMERAS;
    const RENDER_SIZES: [[u32; 2]; 3] = [scenes::RENDER, [57, 38], [50, 33]];
    const PERMUTATIONS: &[Change<FrameGeneratorDesc>] = &[in_8_bits];
    const OPTIONS: &[Change<Pictures>] = &[
        |Then(_, frame)| frame.time = 0.25,
        |Then(_, frame)| frame.time = 1.0,
        |Then(_, frame)| frame.debug_view = Some(GenerationView::All),
    ];
    const MEMORY: Budget = ([1280, 720], 1.0..=18.0);
    // A read at a rectangle's edge stays 1/64 of a pixel further in, which can tip a close choice of candidates.
    // So only the PSNR is bounded.
    const TOLERANCE: f64 = 1.0;
    const BAD_DESCS: &[Fault<FrameGeneratorDesc>] = &[
        (|desc| desc.factor = 1, "Value", "`factor`"),
        (|desc| desc.frames_ahead = 17, "Value", "`frames_ahead`"),
        (|desc| desc.color_format = Format::R32_UINT, "Image", "integer"),
        (|desc| encode(desc, Pq).color_format = Format::B8G8R8A8_SRGB, "Image", "PQ"),
        (|desc| encode(desc, ScRgb).output_format = Format::R8G8B8A8_UNORM, "Image", "scRGB"),
        (|desc| desc.display_size = [0, 4], "Size", "`display_size`"),
        (|desc| (desc.color_only, desc.preset) = (true, GenerationPreset::Performance), "Image", "`color_only`"),
        (|desc| (desc.color_only, desc.max_render_size) = (false, [4, 0]), "Size", "`max_render_size`"),
    ];
    const MISTAKES: &[Mistake<Pictures>] = &[
        (|Then(frame, _)| frame.jitter = frame.jitter.map(|pixels| pixels * 2.0), Warning::JitterLarge),
        (|Then(frame, _)| frame.reset = true, Warning::AlwaysReset),
        (|Then(frame, _)| frame.motion_scale = [1920.0, 1080.0], Warning::MotionScale),
    ];
    const SUSPECT_DESCS: &[Mistake<FrameGeneratorDesc>] =
        &[(|desc| in_8_bits(encode(desc, Pq)), Warning::PqColorCoarse)];
    const COARSE_FORMATS: &[CoarseFormat] = &[COARSE_MOTION, COARSE_DEPTH];

    fn refuse_bad_frames(run: &mut Run, Then(reset, mut generate): Uploaded<Self>) {
        let in_preparing: &[Fault<PrepareFrame<Image>>] = &[
            (|frame| frame.depth.rect.size = [0, 43], "Size", "`depth`"),
            (|frame| frame.motion.rect.origin = [1, 0], "RectOutside", "`motion`"),
            (|frame| frame.motion = frame.depth, "Image", "`motion`"),
            (|frame| frame.jitter = [f32::NAN, 0.0], "Value", "`jitter`"),
            (|frame| frame.far = 0.01, "Value", "`far`"),
            (|frame| frame.delta_ms = -1.0, "Value", "`delta_ms`"),
        ];
        let in_generating: &[Fault<GenerateFrame<Image>>] = &[
            (|frame| frame.previous.rect.size = [95, 64], "SizeMismatch", "`previous`"),
            (|frame| frame.current.format = Format::R8G8B8A8_SRGB, "Image", "color_format"),
            (|frame| frame.output = frame.current, "Image", "separate"),
            (|frame| frame.time = 1.5, "Value", "`extrapolation`"),
            (|frame| frame.time = f32::NAN, "Value", "`time`"),
            (|frame| frame.index = 3, "NotPrepared", "frame 3 was not prepared"),
            (|frame| frame.index = 1, "NotPrepared", "`frames_ahead`"),
        ];
        generate.index = 2;
        run.refuses(reset, in_preparing);
        run.refuses(generate, in_generating);
    }

    fn check_at_any_size(run: &mut Run) {
        let pair = run.pair(&|_, _| Point { motion: [1.5, -2.5], ..Point::lit([0.2, 0.5, 2.0]) });
        at_most("the worst pixel", difference(&run.between(&pair), &pair[0].color), STEP);
    }
}

impl<const M: usize> Conforms for InMode<M> {
    const SCENES: Scenes = FrameGenerator::SCENES;
    const RENDER_SIZES: [[u32; 2]; 3] = FrameGenerator::RENDER_SIZES;
    const PERMUTATIONS: &[Change<FrameGeneratorDesc>] = FrameGenerator::PERMUTATIONS;
    const OPTIONS: &[Change<Self::Pictures>] = &[
        |calls| calls.generated().time -= 0.25,
        |calls| calls.generated().time = 1.0,
        |calls| calls.generated().debug_view = Some(GenerationView::All),
    ];
    const MEMORY: Budget = FrameGenerator::MEMORY;
    const TOLERANCE: f64 = FrameGenerator::TOLERANCE;
    const BAD_DESCS: &[Fault<FrameGeneratorDesc>] = FrameGenerator::BAD_DESCS;
    const SUSPECT_DESCS: &[Mistake<FrameGeneratorDesc>] = FrameGenerator::SUSPECT_DESCS;
    const COARSE_FORMATS: &[CoarseFormat] = if Self::MODE.color_only { &[] } else { FrameGenerator::COARSE_FORMATS };

    fn refuse_bad_frames(run: &mut crate::run::Run<Self>, mut good: Uploaded<Self>) {
        let in_generating: &[Fault<Calls<M, Image>>] = &[
            (|calls| calls.generated().previous.rect.size = [95, 64], "SizeMismatch", "`previous`"),
            (|calls| calls.generated().output = calls.generated().current, "Image", "separate"),
            (|calls| calls.generated().time = -0.01, "Value", "`time`"),
            (|calls| calls.generated().time = f32::NAN, "Value", "`time`"),
            (|calls| calls.generated().time = MAX_EXTRAPOLATION_TIME + 0.01, "Value", "`time`"),
        ];
        good.prepare = None;
        good.generated().index = 2;
        run.refuses(good, in_generating);
        if !Self::MODE.extrapolation {
            run.refuses(good, &[(|calls| calls.generated().time = 1.01, "Value", "`extrapolation`")]);
        }
        if Self::MODE.color_only {
            let Then(geometry, _) = next_pictures(run, &scenes::busy);
            let prepare = Some(run.upload(&geometry));
            run.refuses(Calls { prepare, generate: None }, &[(usual, "Image", "`prepare` must not be called")]);
        } else {
            run.refuses(good, &[(|calls| calls.generated().index = 3, "NotPrepared", "frame 3 was not prepared")]);
        }
    }

    fn check_at_any_size(run: &mut crate::run::Run<Self>) {
        let flat: Scene = &|_, _| Point { motion: [1.5, -2.5], ..Point::lit([0.2, 0.5, 2.0]) };
        at_most("the worst pixel", difference(&run.last(flat, 3), &aliased(flat, 0.0, run.display_size)), STEP);
    }
}

fn encode(desc: &mut FrameGeneratorDesc, encoding: DisplayEncoding) -> &mut FrameGeneratorDesc {
    desc.encoding = encoding;
    desc
}

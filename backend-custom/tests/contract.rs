//! Every effect's jobs, checked against what the documentation promises a backend.

use std::collections::HashSet;
use upframe_custom::*;

const RENDER: [u32; 2] = [67, 41];
const DISPLAY: [u32; 2] = [101, 61];

/// A backend that runs nothing, and follows which resources have contents.
#[derive(Default)]
struct Auditor {
    /// Resources with a level.
    written: HashSet<(usize, u32)>,
    latest: Vec<Job>,
    fails: bool,
    warnings: Vec<Warning>,
}

fn levels(plan: &Plan, used: &Use) -> Vec<(usize, u32)> {
    let all = if let Shape::Image { levels, .. } = plan.resources[used.resource].shape { levels } else { 1 };
    assert!(used.level.is_none_or(|level| level < all));
    used.level.map_or(0..all, |level| level..level + 1).map(|level| (used.resource, level)).collect()
}

fn format_of<H>(plan: &Plan, recording: &Recording<H>, used: &Use) -> Option<Format> {
    match plan.resources[used.resource].shape {
        Shape::Image { format, .. } => Some(format),
        Shape::Caller => Some(recording.images[used.resource].as_ref().expect("the image is given").format),
        _ => None,
    }
}

/// The numbers that SPIR-V gives its bindings.
fn binding_numbers(mut words: &[u32]) -> Vec<u32> {
    let mut numbers = Vec::new();
    words = &words[5..];
    while let Some(first) = words.first() {
        let (instruction, rest) = words.split_at((first >> 16) as usize);
        if let [0x0004_0047, _, 33, number] = instruction {
            numbers.push(*number);
        }
        words = rest;
    }
    numbers.sort();
    numbers
}

fn audit_slots<H>(plan: &Plan, recording: &Recording<H>, job: &Job, pipeline: &Pipeline) {
    let draws = pipeline.stage == Stage::Fragment;
    assert_eq!(draws, matches!(job.work, Work::Draw { .. }));
    assert_eq!(job.push_constants.len(), pipeline.push_constant_bytes as usize);
    assert!(binding_numbers(&pipeline.spirv).into_iter().eq(0..pipeline.bindings.len() as u32));
    let mut filled = 0;
    let mut find = |uses: &[Use], slot| {
        let used = uses.iter().find(|each| each.slot == slot).expect("the slot is filled");
        filled += 1;
        (plan.resources[used.resource].usage, format_of(plan, recording, used))
    };
    for (slot, binding) in pipeline.bindings.iter().enumerate() {
        match binding.kind {
            BindingKind::Uniforms { bytes, .. } => assert_eq!(job.uniforms.len(), bytes as usize),
            BindingKind::Texture { .. } => assert!(matches!(find(&job.reads, slot), (usage, Some(_)) if usage.read)),
            BindingKind::StorageImage { format, atomic, .. } => {
                let (usage, bound) = find(&job.writes, slot);
                assert!(usage.storage && (usage.atomic || !atomic) && bound == Some(format));
            }
            BindingKind::StorageBuffer { written, .. } => {
                assert_eq!(find(if written { &job.writes } else { &job.reads }, slot).1, None);
            }
            _ => {}
        }
    }
    for (location, format) in pipeline.targets.iter().enumerate().filter(|(_, format)| format.is_some()) {
        let (usage, bound) = find(&job.writes, location);
        assert!(usage.target && bound == *format);
    }
    assert_eq!(filled, job.reads.len() + job.writes.len());
}

impl Backend for Auditor {
    type Handle = &'static str;
    type Error = &'static str;

    fn record(&mut self, plan: &Plan, recording: &Recording<Self::Handle>) -> Result<(), Self::Error> {
        if self.fails {
            return Err("out of descriptors");
        }
        let span = |index: usize| match plan.resources[index].life {
            Life::Aliasable { first, last, .. } => Some((first, last)),
            _ => None,
        };
        let mut live = HashSet::new();
        for job in &recording.jobs {
            for &index in &job.acquire {
                let (first, last) = span(index).unwrap();
                assert!(live.iter().filter_map(|&other| span(other)).all(|other| other.0 <= last && first <= other.1));
                assert!(live.insert(index) && job.writes.iter().any(|each| each.resource == index));
            }
            let mut uses = job.reads.iter().chain(&job.writes);
            assert!(uses.all(|at| span(at.resource).is_none() || live.contains(&at.resource)));
            match job.work {
                Work::Draw { pipeline, .. } | Work::Dispatch { pipeline, .. } => {
                    audit_slots(plan, recording, job, &plan.pipelines[pipeline]);
                }
                Work::Copy { rect, row_bytes, .. } => {
                    let [from, to] = [&job.reads, &job.writes].map(|uses| plan.resources[uses[0].resource]);
                    let needed = u64::from(row_bytes * rect.size[1]);
                    assert!(matches!(from.shape, Shape::Buffer { bytes, .. } if bytes >= needed));
                    assert!(from.usage.copy && to.usage.copy && row_bytes >= rect.size[0]);
                }
                _ => assert!(matches!(job.writes[..], [only] if plan.resources[only.resource].usage.clear)),
            }
            let writes: Vec<_> = job.writes.iter().flat_map(|each| levels(plan, each)).collect();
            for read in job.reads.iter().flat_map(|each| levels(plan, each)) {
                let resource = plan.resources[read.0];
                assert!(resource.life == Life::Input || self.written.contains(&read), "{}: {resource:?}", job.name);
                assert!(!writes.contains(&read));
            }
            self.written.extend(writes);
            assert!(job.release.iter().all(|index| live.remove(index)));
            self.written.retain(|(index, _)| !job.release.contains(index));
        }
        assert!(live.is_empty());
        for (index, resource) in plan.resources.iter().enumerate() {
            assert_eq!(resource.shape == Shape::Caller, matches!(resource.life, Life::Input | Life::Output));
            if resource.life == Life::Output && recording.images[index].is_some() {
                assert!(self.written.remove(&(index, 0)), "`{}` was not written", resource.name);
            }
        }
        self.latest.clone_from(&recording.jobs);
        Ok(())
    }

    fn on_warning(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }
}

fn configs() -> [(Config, Auditor); 2] {
    let mut drawing = Config::default();
    drawing.precision = Precision::Fp16;
    drawing.subgroups = true;
    let mut computing = Config::default();
    computing.stage = Stage::Compute;
    [drawing, computing].map(|config| (config, Auditor::default()))
}

fn rendered(name: &'static str) -> Image<&'static str> {
    Image::new(name, Format::Rgba16F, RENDER)
}

fn shown(name: &'static str) -> Image<&'static str> {
    Image::new(name, Format::Rgba8, DISPLAY)
}

fn upscale_frame() -> UpscaleFrame<&'static str> {
    UpscaleFrame::new(rendered("color"), rendered("depth"), rendered("motion"), shown("output"), [0.0; 2])
}

#[test]
fn the_upscaler_keeps_the_contract() {
    for (preset, optional) in [(Preset::Quality, true), (Preset::Balanced, false), (Preset::Performance, true)] {
        for (config, mut auditor) in configs() {
            let mut desc = UpscalerDesc::new(RENDER, DISPLAY, Format::Rgba8);
            desc.preset = preset;
            desc.reactive = optional;
            desc.opaque = optional;
            desc.alpha = optional;
            desc.exposure = ExposureSource::Automatic;
            let mut upscaler = Upscaler::new(&config, &desc).unwrap();
            for index in 0..5 {
                let mut frame = upscale_frame();
                [frame.reactive, frame.opaque] = ["mask", "opaque"].map(|name| optional.then(|| rendered(name)));
                if index >= 3 {
                    [frame.reactive, frame.opaque] = [None; 2];
                    frame.output.rect.size = RENDER;
                }
                frame.sharpness = f32::from(index == 1);
                frame.reset = index == 2;
                frame.debug_view = (index == 3).then_some(DebugView::All);
                upscaler.record(&mut auditor, &frame).unwrap();
                assert_eq!(matches!(auditor.latest[0].work, Work::Clear { .. }), index == 0 || frame.reset);
            }
        }
    }
}

#[test]
fn the_frame_generator_keeps_the_contract_and_reads_the_motion_that_it_prepared() {
    let modes = [
        (GenerationPreset::Quality, [0.3, 0.6]),
        (GenerationPreset::Performance, [0.3, 0.6]),
        (GenerationPreset::Quality, [1.3, 1.6]),
    ];
    for ((preset, times), (config, mut auditor)) in modes.into_iter().flat_map(|mode| configs().map(|it| (mode, it))) {
        let mut desc = FrameGeneratorDesc::new(RENDER, DISPLAY, Format::Rgba8);
        desc.frames_ahead = 1;
        desc.preset = preset;
        desc.extrapolation = times[0] > 1.0;
        let mut generator = FrameGenerator::new(&config, &desc).unwrap();
        let mut prepared = Vec::new();
        for index in 0..6 {
            generator.prepare(&mut auditor, &PrepareFrame::new(index, rendered("depth"), rendered("motion"))).unwrap();
            prepared.push(auditor.latest[0].writes[0].resource);
            for time in times.into_iter().filter(|_| index >= 2) {
                let mut frame = GenerateFrame::new(index - 1, shown("previous"), shown("current"), shown("output"));
                frame.time = time;
                generator.generate(&mut auditor, &frame).unwrap();
                let is_read = |image| auditor.latest.iter().flat_map(|job| &job.reads).any(|at| at.resource == image);
                assert!(prepared[index as usize - 2..].iter().copied().map(is_read).eq([true, true, false]));
            }
        }
    }
}

#[test]
fn every_mode_of_the_frame_generator_keeps_the_contract_in_any_order_of_times_and_views() {
    use GenerationPreset::{Performance, Quality};
    for (preset, color_only) in [(Quality, false), (Performance, false), (Quality, true)] {
        for (config, mut auditor) in configs() {
            let mut desc = FrameGeneratorDesc::new(RENDER, DISPLAY, Format::Rgba8);
            (desc.preset, desc.color_only, desc.extrapolation) = (preset, color_only, true);
            let mut generator = FrameGenerator::new(&config, &desc).unwrap();
            let times = [0.0, 0.5, 1.0, 1.5, MAX_EXTRAPOLATION_TIME];
            // Each time follows each other one within a frame, and is also the first of a frame.
            for (index, pair) in (0..).zip(times.into_iter().flat_map(|first| times.map(|second| [first, second]))) {
                let mut geometry = PrepareFrame::new(index, rendered("depth"), rendered("motion"));
                geometry.reset = index == 7;
                let refusal = generator.prepare(&mut auditor, &geometry).err().map(|error| error.to_string());
                assert_eq!(refusal.map(|text| text.starts_with("`color_only`")), color_only.then_some(true));
                for (time, view) in [(pair[0], None), (pair[1], None), (pair[1], Some(GenerationView::All))] {
                    let mut frame = GenerateFrame::new(index, shown("previous"), shown("current"), shown("output"));
                    (frame.time, frame.debug_view) = (time, view);
                    generator.generate(&mut auditor, &frame).unwrap();
                }
            }
        }
    }
}

#[test]
fn adaptive_shading_keeps_the_contract() {
    for (config, mut auditor) in configs() {
        let mut desc = AdaptiveShadingDesc::new(RENDER, ShadingRates::new([8, 8], &[[1, 1], [2, 2]]));
        desc.view_format = Some(Format::Rgba8);
        let mut shading = AdaptiveShading::new(&config, &desc).unwrap();
        let rates = Image::new("rates", Format::R8Uint, desc.rates.image_size(RENDER));
        for reprojection in [Reprojection::None, Reprojection::Motion { image: rendered("motion"), scale: [1.0; 2] }] {
            shading.rates(&mut auditor, &RatesFrame::new(RENDER, rates, reprojection)).unwrap();
            let copies = auditor.latest.iter().any(|job| matches!(job.work, Work::Copy { .. }));
            assert_eq!(copies, config.stage == Stage::Compute);
            shading.estimate(&mut auditor, &EstimateFrame::new(rendered("color"))).unwrap();
            shading.view(&mut auditor, &RateViewFrame::new(rendered("color"), shown("view"))).unwrap();
        }
    }
}

#[test]
fn checkerboard_rendering_keeps_the_contract() {
    let half = |name| Image::new(name, Format::Rgba16F, checkerboard_size(DISPLAY));
    let input = CheckerboardInput::new(half("color"), half("depth"), half("motion"));
    for (layout, anti_aliasing) in [(CheckerboardLayout::Layers, false), (CheckerboardLayout::Multisampled, true)] {
        for (config, mut auditor) in configs() {
            let mut desc = CheckerboardDesc::new(DISPLAY, Format::Rgba8, layout);
            desc.anti_aliasing = anti_aliasing;
            let mut checkerboard = Checkerboard::new(&config, &desc).unwrap();
            let mut bindings = checkerboard.plan().pipelines.iter().flat_map(|pipeline| &pipeline.bindings);
            let multisampled = bindings.any(|it| matches!(it.kind, BindingKind::Texture { multisampled: true, .. }));
            assert_eq!(multisampled, layout == CheckerboardLayout::Multisampled);
            for index in 0..3 {
                let mut frame = CheckerboardFrame::multisampled(input, shown("output"), index);
                frame.second_layer = (!multisampled).then_some(input);
                checkerboard.record(&mut auditor, &frame).unwrap();
            }
        }
    }
}

#[test]
fn the_effects_without_history_keep_the_contract() {
    for (config, _) in configs() {
        let mut spatial = SpatialUpscaler::new(&config, &SpatialUpscalerDesc::new(Format::Rgba8)).unwrap();
        spatial.record(&mut Auditor::default(), &SpatialFrame::new(rendered("color"), shown("output"))).unwrap();

        let mut flow = OpticalFlow::new(&config, &OpticalFlowDesc::new(DISPLAY, Format::Rgba8)).unwrap();
        let output = Image::new("flow", OpticalFlow::OUTPUT_FORMAT, flow_size(DISPLAY));
        flow.record(&mut Auditor::default(), &FlowFrame::new(shown("previous"), shown("current"), output)).unwrap();

        let mut compositor = Compositor::new(&config, &CompositorDesc::new(DISPLAY, Format::Rgba8)).unwrap();
        let mut auditor = Auditor::default();
        let pair = UiPair { with_ui: shown("ui"), without_ui: shown("color") };
        for ui in [Ui::None, Ui::Image(shown("ui")), Ui::Found { current: pair, previous: None }] {
            let mut frame = ComposeFrame::new(shown("color"), shown("output"));
            frame.ui = ui;
            compositor.record(&mut auditor, &frame).unwrap();
        }
    }
}

#[test]
fn the_backend_hears_of_each_kind_of_mistake_once() {
    let mut upscaler = Upscaler::new(&Config::default(), &UpscalerDesc::new(RENDER, DISPLAY, Format::Rgba8)).unwrap();
    let mut auditor = Auditor::default();
    let mut frame = upscale_frame();
    frame.motion.format = Format::Rg8Snorm;
    (0..40).for_each(|_| upscaler.record(&mut auditor, &frame).unwrap());
    assert_eq!(auditor.warnings, [Warning::MotionCoarse, Warning::JitterConstant]);
}

#[test]
fn a_failure_changes_nothing() {
    let desc = UpscalerDesc::new(RENDER, DISPLAY, Format::Rgba8);
    let [mut steady, mut troubled] =
        [(); 2].map(|()| (Upscaler::new(&Config::default(), &desc).unwrap(), Auditor::default()));
    for _ in 0..3 {
        let failed = troubled.0.record(&mut Auditor { fails: true, ..Auditor::default() }, &upscale_frame());
        assert_eq!(failed, Err(Error::Backend("out of descriptors")));
        for (upscaler, auditor) in [&mut steady, &mut troubled] {
            upscaler.record(auditor, &upscale_frame()).unwrap();
        }
        assert_eq!(steady.1.latest, troubled.1.latest);
    }
}

#[test]
fn bad_input_is_refused_by_name() {
    let mut config = Config::default();
    let mut desc = UpscalerDesc::new(RENDER, DISPLAY, Format::Rgba8);
    let mut upscaler = Upscaler::new(&config, &desc).unwrap();
    let mut outcome = |change: fn(&mut UpscaleFrame<&'static str>)| {
        let mut frame = upscale_frame();
        change(&mut frame);
        upscaler.record(&mut Auditor::default(), &frame).unwrap_err().to_string()
    };
    assert!(outcome(|frame| frame.output.format = Format::Bgra8).starts_with("`output` does not have the format"));
    assert!(outcome(|frame| frame.output.handle = "color").starts_with("`output` is the same image"));
    assert!(outcome(|frame| frame.output.packed = true).starts_with("`output` is written"));
    assert!(outcome(|frame| frame.motion.format = Format::Rg16Uint).starts_with("`motion` has an integer format"));
    assert!(outcome(|frame| frame.depth.size = [0, 0]).starts_with("`depth` is 0x0"));

    let mut frame = upscale_frame();
    frame.motion = Image::new("motion", Format::R32Uint, RENDER).packed();
    upscaler.record(&mut Auditor::default(), &frame).unwrap();

    for (bits, is_valid) in [(0, false), (3, false), (4, true), (32, true), (33, false)] {
        let mut config = config.clone();
        config.sub_texel_precision_bits = bits;
        let error = Upscaler::new(&config, &desc).err().map(|error| error.to_string());
        assert_eq!(error.map(|text| text.starts_with("`sub_texel_precision_bits`")), (!is_valid).then_some(true));
    }

    config.stage = Stage::Compute;
    for format in [Format::Bgra8Srgb, Format::D32F, Format::R32Uint] {
        desc.output_format = format;
        assert!(Upscaler::new(&config, &desc).is_err_and(|error| error.to_string().starts_with("`output_format`")));
    }
}

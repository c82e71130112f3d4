//! Every field of a descriptor or a frame reaches its place in the Rust API and no other, and the defaults agree.

use crate::choices::Choice;
use crate::image::Vulkan;
use crate::vulkan::*;
use crate::*;
use ash::vk::{self, Format as F, Handle};
use std::mem::MaybeUninit;
use upframe_vk::*;

const SMALL: [u32; 2] = [30, 20];
const LARGE: [u32; 2] = [61, 42];
const HDR: F = F::R16G16B16A16_SFLOAT;
const PAIR: UpframeVec2 = UpframeVec2 { x: 0.25, y: -0.75 };

fn rust(number: u64) -> Image {
    Image::new(vk::Image::from_raw(number), HDR, SMALL, ImageState::SAMPLED)
}

fn c(number: u64) -> UpframeImage {
    UpframeImage::of(&rust(number))
}

fn is<T>(value: T) -> MaybeUninit<T> {
    MaybeUninit::new(value)
}

/// Sets each field in turn in C and in Rust, and compares the conversion each time.
macro_rules! agree {
    ($type:ident { $($first:ident: $needed:expr),* }, $rust:expr;
     $($field:ident = $value:expr => $place:ident = $meaning:expr),*) => {
        agree!($type { $($first: $needed),* }, $rust, |from: &$type| from.get::<Vulkan>().unwrap(),
            |to: &_| format!("{to:?}"); $($field = $value => $place = $meaning),*)
    };
    ($type:ident { $($first:ident: $needed:expr),* }, $rust:expr, $convert:expr, $show:expr;
     $($field:ident = $value:expr => $place:ident = $meaning:expr),*) => {{
        #[allow(unused_mut, reason = "some have no optional field")]
        let (mut from, mut wanted) = ($type { $($first: $needed,)* ..$type::defaults() }, $rust);
        assert_eq!($show(&$convert(&from)), $show(&wanted));
        $(
            (from.$field, wanted.$place) = ($value, $meaning);
            assert_eq!($show(&$convert(&from)), $show(&wanted), stringify!($field));
        )*
    }};
}

#[test]
fn of_the_upscalers() {
    agree!(UpframeUpscalerDesc { max_render_size: extent(SMALL), display_size: extent(LARGE), output_format: HDR },
        UpscalerDesc::new(SMALL, LARGE, HDR);
        preset = is(UpframePreset::Balanced) => preset = Preset::Balanced,
        color_encoding = is(UpframeColorEncoding::Srgb) => color_encoding = ColorEncoding::Srgb,
        reversed_depth = 1 => reversed_depth = true,
        motion_units = is(UpframeMotionUnits::Ndc) => motion_units = MotionUnits::Ndc,
        jittered_motion = 1 => jittered_motion = true,
        exposure = is(UpframeExposureSource::Image) => exposure = ExposureSource::Image,
        reactive = 1 => reactive = true,
        opaque = 1 => opaque = true,
        composition = 256 => composition = true,
        alpha = 1 => alpha = true);
    agree!(UpframeUpscaleFrame { color: c(1), depth: c(2), motion: c(3), output: c(4) },
        UpscaleFrame::new(rust(1), rust(2), rust(3), rust(4), [0.0; 2]);
        reactive = c(5) => reactive = Some(rust(5)),
        opaque = c(6) => opaque = Some(rust(6)),
        composition = c(7) => composition = Some(rust(7)),
        exposure_image = c(8) => exposure_image = Some(rust(8)),
        jitter = PAIR => jitter = [0.25, -0.75],
        motion_scale = PAIR => motion_scale = [0.25, -0.75],
        exposure = 2.0 => exposure = 2.0,
        pre_exposure = 3.0 => pre_exposure = 3.0,
        near_plane = 4.0 => near = 4.0,
        far_plane = 5.0 => far = 5.0,
        delta_ms = 6.0 => delta_ms = 6.0,
        reset = 1 => reset = true,
        sharpness = 0.5 => sharpness = 0.5,
        debug_view = is(UpframeDebugView::All) => debug_view = Some(DebugView::All));
    agree!(UpframeSpatialUpscalerDesc { output_format: HDR }, SpatialUpscalerDesc::new(HDR);
        color_encoding = is(UpframeColorEncoding::Srgb) => color_encoding = ColorEncoding::Srgb,
        alpha = 1 => alpha = true);
    agree!(UpframeSpatialFrame { color: c(1), output: c(2) }, SpatialFrame::new(rust(1), rust(2));
        jitter = PAIR => jitter = [0.25, -0.75],
        sharpness = 0.5 => sharpness = 0.5);
}

#[test]
fn of_frame_generation() {
    agree!(UpframeFrameGeneratorDesc { max_render_size: extent(SMALL), display_size: extent(LARGE), color_format: HDR },
        FrameGeneratorDesc::new(SMALL, LARGE, HDR);
        output_format = F::R8_UNORM => output_format = F::R8_UNORM,
        encoding = is(UpframeDisplayEncoding::Pq) => encoding = DisplayEncoding::Pq,
        reversed_depth = 1 => reversed_depth = true,
        motion_units = is(UpframeMotionUnits::Uv) => motion_units = MotionUnits::Uv,
        jittered_motion = 1 => jittered_motion = true,
        factor = 3 => factor = 3,
        frames_ahead = 4 => frames_ahead = 4);
    agree!(UpframePrepareFrame { index: 9, depth: c(1), motion: c(2) }, PrepareFrame::new(9, rust(1), rust(2));
        jitter = PAIR => jitter = [0.25, -0.75],
        motion_scale = PAIR => motion_scale = [0.25, -0.75],
        near_plane = 4.0 => near = 4.0,
        far_plane = 5.0 => far = 5.0,
        delta_ms = 6.0 => delta_ms = 6.0,
        reset = 1 => reset = true);
    agree!(UpframeGenerateFrame { index: 9, previous: c(1), current: c(2), output: c(3) },
        GenerateFrame::new(9, rust(1), rust(2), rust(3));
        time = 0.0 => time = 0.0,
        debug_view = is(UpframeGenerationView::Flow) => debug_view = Some(GenerationView::Flow));
    agree!(UpframeOpticalFlowDesc { size: extent(SMALL), color_format: HDR }, OpticalFlowDesc::new(SMALL, HDR);
        encoding = is(UpframeDisplayEncoding::Scrgb) => encoding = DisplayEncoding::ScRgb);
}

#[test]
fn of_the_compositor() {
    agree!(UpframeCompositorDesc { display_size: extent(LARGE), output_format: HDR }, CompositorDesc::new(LARGE, HDR);
        encoding = is(UpframeDisplayEncoding::Pq) => encoding = DisplayEncoding::Pq,
        premultiplied_ui = 1 => premultiplied_ui = true,
        ui_copy_format = F::R8_UNORM => ui_copy_format = Some(F::R8_UNORM),
        factor = 3 => factor = 3,
        frames_ahead = 4 => frames_ahead = 4);
    agree!(UpframeComposeFrame { color: c(1), output: c(2) }, ComposeFrame::new(rust(1), rust(2));
        ui = c(3) => ui = Ui::Image(rust(3)),
        generated = 1 => generated = true,
        tear_lines = 1 => tear_lines = true,
        quarter_turns = 3 => quarter_turns = 3);

    let ui = |[ui, with_ui, without_ui, previous_with_ui, previous_without_ui]: [UpframeImage; 5]| {
        let plain = UpframeComposeFrame { color: c(8), output: c(9), ui, ..Structure::defaults() };
        let frame = UpframeComposeFrame { with_ui, without_ui, previous_with_ui, previous_without_ui, ..plain };
        frame.get::<Vulkan>().ok().map(|frame| format!("{:?}", frame.ui))
    };
    let pair = |first| UiPair { with_ui: rust(first), without_ui: rust(first + 1) };
    for (numbers, previous) in [([0, 1, 2, 0, 0], None), ([0, 1, 2, 3, 4], Some(pair(3)))] {
        assert_eq!(ui(numbers.map(c)), Some(format!("{:?}", Ui::Found { current: pair(1), previous })));
    }
    for numbers in [[5, 1, 2, 0, 0], [0, 1, 0, 0, 0], [0, 0, 0, 3, 4], [0, 1, 2, 0, 4]] {
        assert_eq!(ui(numbers.map(c)), None, "{numbers:?}");
    }
}

#[test]
fn of_adaptive_shading() {
    let rates = ShadingRates::new([8, 16], &[[2, 1], [2, 4], [4, 4]]);
    let in_c = UpframeShadingRates { tile_size: extent([8, 16]), allowed: 1 | 1 << 4 | 1 << 6 | 1 << 10 };
    assert_eq!(UpframeShadingRates::of(&rates), in_c);
    agree!(UpframeAdaptiveShadingDesc { max_render_size: extent(SMALL), rates: in_c },
        AdaptiveShadingDesc::new(SMALL, rates);
        color_encoding = is(UpframeColorEncoding::Srgb) => color_encoding = ColorEncoding::Srgb,
        mask = 1 => mask = true,
        view_format = HDR => view_format = Some(HDR));
    let [now, before] = [1.0, 2.0].map(|value| [[value, 3.0, 0.0, 0.0]; 4]);
    agree!(UpframeRatesFrame { render_size: extent(SMALL), output: c(1), view_projection: now,
            previous_view_projection: before },
        RatesFrame::new(SMALL, rust(1), Reprojection::None);
        motion = c(2) => reprojection = Reprojection::Motion { image: rust(2), scale: [1.0; 2] },
        motion_scale = PAIR => reprojection = Reprojection::Motion { image: rust(2), scale: [0.25, -0.75] },
        motion = c(0) => reprojection = Reprojection::None,
        depth = c(3) => reprojection =
            Reprojection::Depth { image: rust(3), view_projection: now, previous_view_projection: before },
        mask = c(4) => mask = Some(rust(4)),
        preset = is(UpframePreset::Quality) => preset = Preset::Quality,
        threshold = 0.0 => threshold = Some(0.0),
        motion_sensitivity = 2.0 => motion_sensitivity = 2.0,
        reset = 1 => reset = true);
    agree!(UpframeEstimateFrame { color: c(1) }, EstimateFrame::new(rust(1));
        exposure = 2.0 => exposure = 2.0,
        brightness_sensitivity = 3.0 => brightness_sensitivity = 3.0,
        rates_applied = 0 => rates_applied = false);
    agree!(UpframeRateViewFrame { color: c(1), output: c(2) }, RateViewFrame::new(rust(1), rust(2));
        view = is(UpframeRateView::Error) => view = RateView::Error);

    let both = UpframeRatesFrame { output: c(1), motion: c(2), depth: c(3), ..Structure::defaults() };
    let rates = UpframeShadingRates { allowed: 1 << 3, ..in_c };
    assert!(both.get::<Vulkan>().is_err());
    assert!(UpframeAdaptiveShadingDesc { rates, ..Structure::defaults() }.get::<Vulkan>().is_err());
}

#[test]
fn of_the_checkerboard() {
    let multisampled = is(UpframeCheckerboardLayout::Multisampled);
    agree!(UpframeCheckerboardDesc { display_size: extent(LARGE), output_format: HDR },
        CheckerboardDesc::new(LARGE, HDR, CheckerboardLayout::Layers);
        layout = multisampled => layout = CheckerboardLayout::Multisampled,
        color_encoding = is(UpframeColorEncoding::Srgb) => color_encoding = ColorEncoding::Srgb,
        reversed_depth = 1 => reversed_depth = true,
        motion_units = is(UpframeMotionUnits::Uv) => motion_units = MotionUnits::Uv,
        anti_aliasing = 1 => anti_aliasing = true);
    agree!(UpframeCheckerboardFrame { frame_index: 9, color: c(1), depth: c(2), motion: c(3), output: c(4) },
        CheckerboardFrame::multisampled(CheckerboardInput::new(rust(1), rust(2), rust(3)), rust(4), 9);
        jitter = PAIR => jitter = [0.25, -0.75],
        motion_scale = PAIR => motion_scale = [0.25, -0.75],
        pre_exposure = 2.0 => pre_exposure = 2.0,
        reset = 1 => reset = true);

    let mut query = UpframeCheckerboardQuery::defaults();
    (query.frame_index, query.display_size, query.layout) = (5, extent(LARGE), multisampled);
    crate::effects::checkerboard_sampling(&mut query).unwrap();
    assert_eq!([query.offsets[0].array()], CheckerboardLayout::Multisampled.offsets(5));
    let wanted = (1, checkerboard_size(LARGE), checkerboard_jitter(5), CHECKERBOARD_MIP_BIAS);
    assert_eq!((query.offset_count, size(query.size), query.jitter.array(), query.mip_bias), wanted);
}

#[test]
fn of_the_swapchain() {
    agree!(UpframeSwapchainSettings {}, SwapchainSettings::default(),
        |from: &UpframeSwapchainSettings| from.get().unwrap(), |to: &SwapchainSettings| *to;
        factor = 3 => factor = 3,
        min_frame_rate = 20.0 => min_frame_rate = 20.0,
        refresh_rate = 90.0 => refresh = Refresh::Fixed(90.0),
        variable_refresh = 1 => refresh = Refresh::Variable(90.0),
        debug_view = is(UpframeGenerationView::All) => debug_view = Some(GenerationView::All),
        tear_lines = 1 => tear_lines = true);

    let (surface, color_space) = (vk::SurfaceKHR::from_raw(1), vk::ColorSpaceKHR::HDR10_ST2084_EXT);
    let show = |to: &SurfaceDesc| {
        let ui = if let UiMode::Image { format, premultiplied } = to.ui { Some((format, premultiplied)) } else { None };
        let images = (to.surface, to.size, to.format, to.color_format, to.usage, to.present_mode, to.max_factor);
        let inputs = (to.max_render_size, to.reversed_depth, to.motion_units, to.jittered_motion);
        (images, inputs, to.engine_rotates, std::mem::discriminant(&to.ui), ui)
    };
    // SAFETY: there is no callback.
    let convert = |from: &UpframeSurfaceDesc| unsafe { from.get() }.unwrap();
    agree!(UpframeSurfaceDesc { surface: surface, size: extent(LARGE), format: HDR, color_space: color_space,
            max_render_size: extent(SMALL), ui_format: F::R8_UNORM },
        SurfaceDesc::new(surface, LARGE, vk::SurfaceFormatKHR { format: HDR, color_space }, SMALL), convert, show;
        color_format = F::R8G8_UNORM => color_format = F::R8G8_UNORM,
        usage = vk::ImageUsageFlags::STORAGE => usage = vk::ImageUsageFlags::STORAGE,
        present_mode = vk::PresentModeKHR::MAILBOX => present_mode = vk::PresentModeKHR::MAILBOX,
        max_factor = 4 => max_factor = 4,
        engine_rotates = 1 => engine_rotates = true,
        reversed_depth = 1 => reversed_depth = true,
        motion_units = is(UpframeMotionUnits::Uv) => motion_units = MotionUnits::Uv,
        jittered_motion = 1 => jittered_motion = true,
        ui_mode = is(UpframeUiMode::Image) => ui = UiMode::Image { format: F::R8_UNORM, premultiplied: false },
        premultiplied_ui = 1 => ui = UiMode::Image { format: F::R8_UNORM, premultiplied: true },
        ui_mode = is(UpframeUiMode::Found) => ui = UiMode::Found);
}

#[test]
fn of_images_whose_zeros_stand_for_the_usual() {
    use ImageState as S;
    let of_layout = |state: S| UpframeImageState { layout: state.layout, ..Default::default() };
    for state in [S::UNDEFINED, S::SAMPLED, S::COLOR_ATTACHMENT, S::DEPTH_ATTACHMENT, S::TRANSFER_SRC, S::GENERAL] {
        let image =
            UpframeImage { before: of_layout(state), after: Default::default(), rect: Default::default(), ..c(1) };
        assert_eq!(image.get("image").unwrap(), Image::new(image.handle, HDR, SMALL, state));
    }
    let exact = rust(1).with_rect(Rect::new([1, 2], [3, 4])).with_layer(5).then(S::STORAGE);
    assert_eq!(UpframeImage::of(&exact).get("image").unwrap(), exact);

    let set = vk::DescriptorSet::from_raw(6);
    let packed = UpframeImage { packed: 1, bindless_set: set, bindless_index: 7, ..c(1) };
    assert_eq!(packed.get("image").unwrap(), rust(1).packed().bindless(set, 7));
    assert_eq!(UpframeImage { stencil: 1, ..c(1) }.get("image").unwrap(), rust(1).stencil());
}

#[test]
fn each_choice_means_its_namesake() {
    fn check<T: Choice<Meaning: std::fmt::Debug> + std::fmt::Debug>() {
        for (index, &(number, meaning)) in T::ALL.iter().enumerate() {
            // SAFETY: the table has the numbers of the variants.
            let name = format!("{:?}", unsafe { std::mem::transmute_copy::<u32, T>(&number) });
            let name = if name == "Auto" { "None" } else { &name };
            assert_eq!(number as usize, index, "{} lacks a value", T::NAME);
            assert!(format!("{meaning:?}").to_lowercase().contains(&name.to_lowercase()), "{name} is {meaning:?}");
        }
    }
    check::<UpframePreset>();
    check::<UpframePrecision>();
    check::<UpframeStage>();
    check::<UpframeColorEncoding>();
    check::<UpframeDisplayEncoding>();
    check::<UpframeMotionUnits>();
    check::<UpframeExposureSource>();
    check::<UpframeDebugView>();
    check::<UpframeGenerationView>();
    check::<UpframeStandDown>();
    check::<UpframeRateView>();
    check::<UpframeCheckerboardLayout>();
}

#[test]
fn the_jitter_query_has_the_rust_apis_answers() {
    let mut query = UpframeJitterQuery::defaults();
    (query.frame_index, query.render_size, query.display_size) = (5, extent(SMALL), extent(LARGE));
    crate::sampling::jitter(&mut query).unwrap();
    let wanted = (upframe_vk::jitter(5, SMALL, LARGE), jitter_phases(SMALL, LARGE), mip_bias(SMALL, LARGE));
    assert_eq!((query.jitter.array(), query.phases, query.mip_bias), wanted);
}

//! The typed functions: each does its generic function's job, and takes no other structure.

use crate::header::{self, TypedFunction, typed_functions};
use crate::installed::folder;
use crate::wrappers::{OwnedObject, context_desc, extent, outcome, refused, with};
use crate::{backend, capture, effects, proxy, swapchain};
use ash::vk;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::mem::MaybeUninit;
use std::process::Command;
use upframe::*;
use upframe_harness::rig::HDR;
use upframe_tests::on_device;

thread_local! {
    /// While this is set, the wrappers call the typed functions, and note here those that succeed.
    static CALLED: RefCell<Option<BTreeSet<&'static str>>> = const { RefCell::new(None) };
}

/// The arguments of a generic function, beside its object and its structure.
#[derive(Clone, Copy)]
pub enum Job {
    Create(*mut *mut UpframeObject),
    Resize,
    Record(vk::CommandBuffer),
    Query,
    Control,
}

/// Calls the typed function for a job and a structure, if this thread is testing those and there is one.
///
/// # Safety
/// The preconditions of the generic function must hold.
pub unsafe fn call<T: Structure>(job: Job, object: *mut UpframeObject, structure: *mut T) -> Option<UpframeResult> {
    use {Job::*, UpframeType as Type};
    CALLED.with_borrow(|called| called.as_ref().map(drop))?;
    macro_rules! functions {
        ($($job:pat, $type:ident => $function:ident $arguments:tt;)*) => {
            match (job, T::TYPE) {
                // SAFETY: The typed function has the generic one's preconditions.
                $(($job, Type::$type) => (stringify!($function), unsafe { $function $arguments }),)*
                _ => return None,
            }
        };
    }
    let it = structure;
    let (name, result) = functions! {
        Create(made), ContextDesc => upframe_create_context(it.cast(), made);
        Create(made), BackendDesc => upframe_create_backend(it.cast(), made);
        Create(made), UpscalerDesc => upframe_create_upscaler(object, it.cast(), made);
        Create(made), SpatialUpscalerDesc => upframe_create_spatial_upscaler(object, it.cast(), made);
        Create(made), FrameGeneratorDesc => upframe_create_frame_generator(object, it.cast(), made);
        Create(made), CompositorDesc => upframe_create_compositor(object, it.cast(), made);
        Create(made), OpticalFlowDesc => upframe_create_optical_flow(object, it.cast(), made);
        Create(made), AdaptiveShadingDesc => upframe_create_adaptive_shading(object, it.cast(), made);
        Create(made), CheckerboardDesc => upframe_create_checkerboard(object, it.cast(), made);
        Create(made), QueueDesc => upframe_create_queue(object, it.cast(), made);
        Create(made), SwapchainDesc => upframe_create_swapchain(object, it.cast(), made);
        Create(made), ProxySwapchainDesc => upframe_create_proxy_swapchain(object, it.cast(), made);
        Resize, UpscalerDesc => upframe_resize_upscaler(object, it.cast());
        Resize, SpatialUpscalerDesc => upframe_resize_spatial_upscaler(object, it.cast());
        Resize, FrameGeneratorDesc => upframe_resize_frame_generator(object, it.cast());
        Resize, CompositorDesc => upframe_resize_compositor(object, it.cast());
        Resize, OpticalFlowDesc => upframe_resize_optical_flow(object, it.cast());
        Resize, AdaptiveShadingDesc => upframe_resize_adaptive_shading(object, it.cast());
        Resize, CheckerboardDesc => upframe_resize_checkerboard(object, it.cast());
        Record(commands), UpscaleFrame => upframe_upscale(object, commands, it.cast());
        Record(commands), SpatialFrame => upframe_upscale_spatial(object, commands, it.cast());
        Record(commands), PrepareFrame => upframe_prepare(object, commands, it.cast());
        Record(commands), GenerateFrame => upframe_generate(object, commands, it.cast());
        Record(commands), ComposeFrame => upframe_compose(object, commands, it.cast());
        Record(commands), CopyUi => upframe_copy_ui(object, commands, it.cast());
        Record(commands), FlowFrame => upframe_find_flow(object, commands, it.cast());
        Record(commands), RatesFrame => upframe_choose_rates(object, commands, it.cast());
        Record(commands), EstimateFrame => upframe_estimate_error(object, commands, it.cast());
        Record(commands), RateViewFrame => upframe_view_rates(object, commands, it.cast());
        Record(commands), CheckerboardFrame => upframe_resolve_checkerboard(object, commands, it.cast());
        Query, FeaturesQuery => upframe_query_features(it.cast());
        Query, MemoryQuery => upframe_query_memory(object, it.cast());
        Query, SupportQuery => upframe_query_support(object, it.cast());
        Query, PassesQuery => upframe_query_passes(object, it.cast());
        Query, RenderSizeQuery => upframe_query_render_size(it.cast());
        Query, JitterQuery => upframe_query_jitter(object, it.cast());
        Query, FlowSizeQuery => upframe_query_flow_size(it.cast());
        Query, AttachmentRatesQuery => upframe_query_attachment_rates(it.cast());
        Query, CheckerboardQuery => upframe_query_checkerboard(it.cast());
        Query, SurfaceQuery => upframe_query_surface(object, it.cast());
        Query, StatisticsQuery => upframe_query_statistics(object, it.cast());
        Query, PlanQuery => upframe_query_plan(object, it.cast());
        Query, CaptureQuery => upframe_query_capture(object, it.cast());
        Query, CaptureUsageQuery => upframe_query_capture_usage(it.cast());
        Control, CaptureDesc => upframe_capture(object, it.cast());
        Control, SurfaceDesc => upframe_configure(object, it.cast());
        Control, SwapchainSettings => upframe_set_swapchain_settings(object, it.cast());
        Control, HdrMetadata => upframe_set_hdr_metadata(object, (*it.cast::<UpframeHdrMetadata>()).metadata);
        Control, Acquire => upframe_acquire(object, it.cast());
        Control, Present => upframe_present(object, it.cast());
        Control, ProxyAcquire => upframe_proxy_acquire(object, it.cast());
        Control, ProxyPresent => upframe_proxy_present(object, it.cast());
        Control, WaitIdle => upframe_wait_idle(object);
        Control, ReleaseSurface => upframe_release_surface(object);
    };
    match outcome(result) {
        Err((_, message)) if !message.contains("VK_EXT_hdr_metadata") => {
            assert!(message.starts_with(&format!("{name}: ")), "{name} said: {message}")
        }
        // No display here has that extension, so being told so is as far as a call can get.
        _ => CALLED.with_borrow_mut(|called| called.iter_mut().for_each(|called| _ = called.insert(name))),
    }
    Some(result)
}

#[test]
fn the_tests_of_the_generic_functions_pass_through_the_typed_ones() {
    CALLED.set(Some(BTreeSet::new()));
    effects::the_upscaler_agrees_with_rust_and_gives_its_own_jitter();
    effects::the_spatial_upscaler_and_the_queries_agree_with_rust();
    effects::optical_flow_and_its_memory_agree_with_rust();
    effects::each_mode_of_the_frame_generator_agrees_with_rust();
    effects::the_compositor_agrees_with_rust_on_a_copied_ui_and_a_second_context();
    effects::adaptive_shading_agrees_with_rust_in_its_three_steps();
    effects::the_checkerboard_agrees_with_rust_over_two_frames();
    capture::an_upscaler_saves_its_frames_and_reports_a_failure_to_write();
    backend::plans_are_those_of_rust();
    swapchain::frames_are_generated_and_shown_in_two_ui_modes();
    proxy::images_are_acquired_ahead_and_a_new_proxy_takes_over();
    every_effect_is_resized_and_the_other_queries_answer();
    let called = CALLED.take().unwrap();
    let missed: Vec<_> =
        typed_functions(header::text()).iter().map(|it| it.name).filter(|name| !called.contains(name)).collect();
    assert!(missed.is_empty() && called.contains("upframe_upscale"), "{missed:?}");
}

fn every_effect_is_resized_and_the_other_queries_answer() {
    on_device(|gpu| {
        let on_device @ UpframeContextDesc { get_instance_proc_addr, instance, physical_device, .. } =
            context_desc(gpu);
        let context = OwnedObject::NONE.create(&on_device).unwrap();
        let rates = UpframeShadingRates { tile_size: extent([8; 2]), allowed: 1 | 1 << 5 };
        macro_rules! resizes {
            ($($type:ident { $($size:ident),* ; $($rest:tt)* })*) => {$(
                let sized = |side| with!($type { $($size: extent([side; 2]),)* $($rest)* });
                let effect = context.create(&sized(32)).unwrap();
                let bytes = || context.query(UpframeMemoryQuery::defaults()).unwrap().bytes;
                effect.resize(&sized(256)).unwrap();
                let resized = bytes();
                drop(effect);
                let effect = context.create(&sized(256)).unwrap();
                assert_eq!(resized, bytes(), stringify!($type));
                drop(effect);
            )*};
        }
        resizes! {
            UpframeUpscalerDesc { max_render_size, display_size; output_format: HDR }
            UpframeFrameGeneratorDesc { max_render_size, display_size; color_format: HDR }
            UpframeCompositorDesc { display_size; output_format: HDR, ui_copy_format: HDR }
            UpframeOpticalFlowDesc { size; color_format: HDR }
            UpframeAdaptiveShadingDesc { max_render_size; rates }
            UpframeCheckerboardDesc { display_size; output_format: HDR }
        }
        let spatial = with!(UpframeSpatialUpscalerDesc { output_format: HDR });
        context.create(&spatial).unwrap().resize(&spatial).unwrap();

        let features = with!(UpframeFeaturesQuery { get_instance_proc_addr, instance, physical_device });
        assert!(OwnedObject::NONE.query(features).unwrap().shader_float16 >= on_device.shader_float16);
        let query = with!(UpframeRenderSizeQuery { display_size: extent([300, 150]), ratio: 1.5 });
        assert_eq!(OwnedObject::NONE.query(query).unwrap().render_size, extent([200, 100]));
    });
}

/// Whether a compiler accepts a call of each function with a pointer to `other`, or else to its own structure.
fn compiles(compiler: &[&str], other: Option<&str>) -> Vec<bool> {
    let mut source = String::from("#include <upframe.h>\n");
    let mut count = 0;
    for TypedFunction { name, parameters } in typed_functions(header::text()) {
        let Some(own) = parameters.iter().find_map(|(_, structure)| *structure) else { continue };
        let arguments: Vec<_> = parameters.iter().map(|(_, structure)| structure.map_or("0", |_| "given")).collect();
        let given = other.unwrap_or(own);
        source += &format!("void call_{name}({given} *given) {{ {name}({}); }}\n", arguments.join(", "));
        count += 1;
    }
    let file = folder(&format!("typed-{}", compiler[0])).join("calls.c");
    std::fs::write(&file, source).unwrap();
    let mut command = Command::new(compiler[0]);
    let output =
        command.args(&compiler[1..]).args(["-fsyntax-only", "-w", "-I", "include"]).arg(file).output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    // Warnings are off, so a line is named only for an error.
    let has_error = |line| errors.contains(&format!("calls.c:{line}:"));
    (2..count + 2).map(|line| !has_error(line)).collect()
}

#[test]
fn another_structure_does_not_compile() {
    for compiler in [&["c++", "-xc++"][..], &["cc", "-std=c99"]] {
        let right = compiles(compiler, None);
        assert!(right.len() >= 45 && !right.contains(&false), "{right:?}");
        assert!(!compiles(compiler, Some("UpframeWaitIdle")).contains(&true));
    }
}

#[test]
fn a_structure_with_another_ones_tag_is_refused() {
    let mut query = UpframeJitterQuery::defaults();
    query.header.r#type = MaybeUninit::new(UpframeType::FlowSizeQuery);
    // SAFETY: The structure is as large as its header states.
    let result = outcome(unsafe { upframe_query_jitter(std::ptr::null_mut(), &mut query) });
    refused(result, UpframeResult::WrongType, "where an UpframeJitterQuery is needed");
}

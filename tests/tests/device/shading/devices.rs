//! Poor devices and other queues, and what can be asked beforehand.

use super::{Run, SIZE, desc, desc_with, share, varied_shot};
use ash::vk::{Format, ImageUsageFlags, SampleCountFlags as Samples};
use upframe_cli::gpu::GpuOptions;
use upframe_tests::check::{self, at_least};
use upframe_tests::{context, context_with, on_device, on_device_with, paths, spy};
use upframe_vk::{AdaptiveShading, Precision, RateView, Stage, attachment_rates};

#[test]
fn a_device_without_any_extension_runs_and_path_and_memory_are_known_beforehand() {
    on_device_with(GpuOptions { float16: false, ..Default::default() }, |gpu| {
        let context = context(gpu);
        let support = AdaptiveShading::query(&context, &desc()).unwrap();
        let large = AdaptiveShading::query(&context, &desc_with(|desc| desc.max_render_size = [1920, 1080])).unwrap();
        assert_eq!(context.memory_bytes(), 0, "asking allocates nothing");
        assert!((support.memory.total()..3 * 1920 * 1080).contains(&large.memory.total()), "{large:?}");
        let mut run = Run::in_context(gpu, &context, desc());
        at_least("coarse tiles", share(&run.settled(&varied_shot(SIZE, 0), 2), |it| it != [1, 1]), 0.2);
        assert_eq!((run.shading.support(), support.path.precision), (support, Precision::Fp32));
        assert!((support.memory.persistent..=support.memory.total()).contains(&context.memory_bytes()));
    });
}

#[test]
fn every_path_gives_the_same_rates_with_the_baseline_formats_and_binds_storage_as_declared() {
    on_device(|gpu| {
        let mut first = None;
        for (precision, stage) in paths(gpu) {
            let context = spy::context(gpu, |desc| (desc.precision, desc.stage) = (Some(precision), Some(stage)));
            let mut run = Run::in_context(gpu, &context, desc_with(|it| it.view_format = Some(Format::R8G8B8A8_UNORM)));
            assert!(!run.shading.support().output_usage.contains(ImageUsageFlags::STORAGE));
            run.frame(&varied_shot(SIZE, 0));
            spy::notes(|notes| notes.work.clear());
            let shot = varied_shot(SIZE, 1);
            let rates = run.frame(&shot);
            run.view(&shot.color, RateView::Overlay, SIZE);
            check::equal(format_args!("{precision:?} {stage:?}"), &rates, first.get_or_insert(rates.clone()));
            let declared = spy::declared_storage(&run.shading.passes().unwrap());
            assert_eq!(declared.iter().map(|pass| pass.len()).sum::<usize>(), 4 * usize::from(stage == Stage::Compute));
            spy::notes(|notes| assert_eq!((&notes.work, notes.beyond_baseline()), (&declared, vec![])));
        }
    });
}

#[test]
fn it_runs_on_a_queue_without_graphics_where_there_is_one() {
    on_device_with(GpuOptions { compute_queue: true, ..Default::default() }, |gpu| {
        let family = gpu.compute_queue_family();
        let context = context_with(gpu, |desc| match family {
            Some(family) => desc.queue_family = family,
            None => desc.stage = Some(Stage::Compute),
        });
        let (mut run, shot) = (Run::in_context(gpu, &context, desc()), varied_shot(SIZE, 0));
        let (before, after) = (run.before(&shot), run.after(&shot.color));
        // SAFETY: the images are shared between the queues and rest in the state described; submitting waits.
        let record =
            |commands| unsafe { run.shading.estimate(commands, &after).and(run.shading.rates(commands, &before)) };
        if family.is_some() { gpu.submit_compute(record) } else { gpu.submit(record) }.unwrap().unwrap();
        at_least("coarse tiles", share(&run.read_rates(&before.output), |it| it != [1, 1]), 0.2);
    });
}

#[test]
fn a_devices_rates_are_those_of_the_sample_count() {
    on_device(|gpu| {
        // SAFETY: the handles are the harness's.
        let at = |samples| unsafe { attachment_rates(gpu.entry(), gpu.instance(), gpu.physical_device(), samples) };
        assert!(at(Samples::TYPE_1 | Samples::TYPE_4).is_err());
        let [single, most] = [Samples::TYPE_1, Samples::TYPE_64].map(|samples| at(samples).unwrap());
        if matches!(std::env::var("GPU_LAB_DEVICE").as_deref(), Ok("adreno" | "radeon")) {
            assert_eq!(single.map(|rates| rates.tile_size), Some([8, 8]));
        }
        // Vulkan demands 2x2 at one sample, and no device has it at 64.
        assert_eq!(
            [single, most].map(|it| it.map(|rates| rates.allows([2, 2]))),
            [true, false].map(|it| single.and(Some(it)))
        );
    });
}

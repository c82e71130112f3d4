//! The barriers round the rate image. The validation layer may not report a lacking one.

use super::{Run, SIZE, desc, varied_shot};
use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stages};
use std::cell::RefCell;
use upframe_cli::gpu::{Gpu, GpuOptions, ImageDesc};
use upframe_tests::{context_desc, on_device_with};
use upframe_vk::{Context, Image, ImageState, Stage};

const ATTACHMENT: ImageState = ImageState::SHADING_RATE_ATTACHMENT;

#[derive(Debug)]
enum Command {
    /// A draw or a copy.
    Work,
    Barrier(vk::Image, [ImageState; 2]),
}

struct Listener {
    real: ash::DeviceFnV1_0,
    /// What the driver is told in place of the attachment's state, which it may not know.
    stand_in: ImageState,
    heard: Vec<Command>,
}

// Each test has a thread, and Upframe calls Vulkan only on its caller's.
thread_local!(static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) });

fn with<T>(act: impl FnOnce(&mut Listener) -> T) -> T {
    LISTENER.with_borrow_mut(|listener| act(listener.as_mut().unwrap()))
}

unsafe extern "system" fn barrier(
    commands: vk::CommandBuffer,
    from: Stages,
    to: Stages,
    flags: vk::DependencyFlags,
    memory_count: u32,
    memory: *const vk::MemoryBarrier<'_>,
    buffer_count: u32,
    buffers: *const vk::BufferMemoryBarrier<'_>,
    count: u32,
    images: *const vk::ImageMemoryBarrier<'_>,
) {
    // SAFETY: the arguments are those of a valid call, and the stand-in is a state that the image can have.
    with(|Listener { real, stand_in, heard }| unsafe {
        let mut images: Vec<_> = (0..count as usize).map(|index| *images.add(index)).collect();
        for image in &mut images {
            let before = ImageState::new(image.old_layout, from, image.src_access_mask);
            heard.push(Command::Barrier(
                image.image,
                [before, ImageState::new(image.new_layout, to, image.dst_access_mask)],
            ));
            if image.old_layout == ATTACHMENT.layout {
                image.old_layout = stand_in.layout;
            }
            if image.new_layout == ATTACHMENT.layout {
                (image.new_layout, image.dst_access_mask) = (stand_in.layout, stand_in.access);
            }
        }
        let [from, to] = [from, to]
            .map(|it| if it.contains(ATTACHMENT.stages) { it & !ATTACHMENT.stages | stand_in.stages } else { it });
        let images = images.as_ptr();
        (real.cmd_pipeline_barrier)(
            commands,
            from,
            to,
            flags,
            memory_count,
            memory,
            buffer_count,
            buffers,
            count,
            images,
        );
    });
}

unsafe extern "system" fn end_pass(commands: vk::CommandBuffer) {
    with(|listener| listener.heard.push(Command::Work));
    // SAFETY: the arguments are those of a valid call.
    with(|listener| unsafe { (listener.real.cmd_end_render_pass)(commands) });
}

unsafe extern "system" fn copy(
    commands: vk::CommandBuffer,
    buffer: vk::Buffer,
    image: vk::Image,
    layout: Layout,
    count: u32,
    regions: *const vk::BufferImageCopy,
) {
    with(|listener| listener.heard.push(Command::Work));
    // SAFETY: the arguments are those of a valid call.
    with(|listener| unsafe {
        (listener.real.cmd_copy_buffer_to_image)(commands, buffer, image, layout, count, regions)
    });
}

fn listening(gpu: &Gpu, stage: Stage, stand_in: ImageState) -> Context {
    let (real, mut table) = (gpu.device(), gpu.device().fp_v1_0().clone());
    LISTENER.set(Some(Listener { real: table.clone(), stand_in, heard: Vec::new() }));
    (table.cmd_pipeline_barrier, table.cmd_end_render_pass, table.cmd_copy_buffer_to_image) = (barrier, end_pass, copy);
    let (v1_1, v1_2, v1_3) = (real.fp_v1_1().clone(), real.fp_v1_2().clone(), real.fp_v1_3().clone());
    let device = ash::Device::from_parts_1_3(real.handle(), table, v1_1, v1_2, v1_3);
    let mut desc = context_desc(gpu);
    (desc.device, desc.stage) = (&device, Some(stage));
    // SAFETY: the handles are the harness's, and every call is passed on to the driver.
    unsafe { Context::new(&desc) }.unwrap()
}

#[test]
fn the_rates_are_written_after_the_last_frame_has_read_them_and_before_the_next_does() {
    on_device_with(GpuOptions { rate_attachment: true, ..Default::default() }, |gpu| {
        let (stand_in, usage) = match gpu.enabled().rate_attachment {
            Some(_) => (ATTACHMENT, vk::ImageUsageFlags::FRAGMENT_SHADING_RATE_ATTACHMENT_KHR),
            None => (ImageState::SAMPLED, vk::ImageUsageFlags::SAMPLED),
        };
        let drawn = (Stage::Fragment, Stages::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE);
        for (stage, writer, write) in [drawn, (Stage::Compute, Stages::TRANSFER, Access::TRANSFER_WRITE)] {
            let mut run = Run::in_context(gpu, &listening(gpu, stage, stand_in), desc());
            let mut frame = run.before(&varied_shot(SIZE, 0));
            let desc =
                ImageDesc::new(frame.output.size, frame.output.format, usage | run.shading.support().output_usage);
            let image = gpu.create_image(&ImageDesc { layout: stand_in.layout, ..desc }).unwrap();
            frame.output = Image::new(image.raw(), desc.format, desc.size, ATTACHMENT);
            run.submit_rates(&frame).unwrap();

            let heard = with(|listener| std::mem::take(&mut listener.heard));
            let written = heard.iter().rposition(|command| matches!(command, Command::Work)).unwrap();
            let [before, after] = [&heard[..written], &heard[written..]].map(|commands| {
                let of_rates = |command: &Command| match *command {
                    Command::Barrier(handle, states) if handle == image.raw() => Some(states),
                    _ => None,
                };
                commands.iter().find_map(of_rates).unwrap_or_else(|| panic!("{stage:?}: no barrier in {commands:?}"))
            });
            let reads = Stages::FRAGMENT_SHADING_RATE_ATTACHMENT_KHR;
            for (state, stages, access) in [
                (before[0], reads, Access::empty()),
                (before[1], writer, write),
                (after[0], writer, write),
                (after[1], reads, Access::FRAGMENT_SHADING_RATE_ATTACHMENT_READ_KHR),
            ] {
                assert!(state.stages.contains(stages) && state.access.contains(access), "{stage:?}: {state:?}");
            }
            assert_eq!([before[0].layout, after[1].layout], [Layout::FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR; 2]);
        }
    });
}

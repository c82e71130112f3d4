//! The proxy swapchain over a real one, under validation.

use crate::wrappers::{OwnedObject, c_image, context_desc, extent, refused, with};
use ash::vk::{self, Format, ImageUsageFlags as Usage};
use upframe::UpframeResult::{Input, Misuse, NullPointer, OutOfDate, Timeout};
use upframe::*;
use upframe_capture::Picture;
use upframe_harness::rig::{Images, Place};
use upframe_harness::window::Window;
use upframe_tests::on_device_with;
use upframe_tests::present::proxy::{create_info, make_presentable};

const SIZE: [u32; 2] = [64, 40];

#[test]
pub fn images_are_acquired_ahead_and_a_new_proxy_takes_over() {
    on_device_with(Window::gpu_options(), |gpu| {
        let window = Window::unseen(gpu, SIZE).unwrap();
        let mut images = Images::new(gpu);
        let [depth, motion] =
            [("depth", Format::R32_SFLOAT), ("motion", Format::R16G16_SFLOAT)].map(|(name, format)| {
                c_image(&images.put(name, &Picture::new(SIZE, 2), (format, Usage::empty()), Place::default()))
            });
        let context = OwnedObject::NONE.create(&context_desc(gpu)).unwrap();
        let queue = with!(UpframeQueueDesc { queue: *gpu.queue().lock(), family: gpu.queue_family() });
        let queue = context.create(&queue).unwrap();
        let queues = with!(UpframeSwapchainDesc { queue: queue.0 });
        refused(context.create(&with!(UpframeProxySwapchainDesc { queues: &queues })), NullPointer, "`create_info`");
        let info = create_info(&window, SIZE);
        let desc = with!(UpframeProxySwapchainDesc { queues: &queues, create_info: &info, max_factor: 3 });
        refused(context.create(&UpframeProxySwapchainDesc { max_factor: 5, ..desc }), Input, "`max_factor`");
        let first = context.create(&desc).unwrap();
        first.control(with!(UpframeSwapchainSettings { factor: 3 })).unwrap();
        let surface = first.query(UpframeSurfaceQuery::defaults()).unwrap();
        assert_eq!((surface.size, surface.image_count), (extent(SIZE), 3));

        let acquire = || first.control(UpframeProxyAcquire::defaults());
        let indices = [(); 3].map(|()| acquire().unwrap().index);
        refused(acquire(), Timeout, "");
        for index in indices {
            // SAFETY: The list has three images, and this one has been acquired.
            let image = unsafe { *surface.color_images.add(index as usize) };
            // The pacing thread is kept off the queue, whose lock the harness does not know.
            first.control(UpframeWaitIdle::defaults()).unwrap();
            let record = |commands: vk::CommandBuffer| {
                // SAFETY: The command buffer is recording, and the image is the proxy's.
                unsafe { make_presentable(gpu, commands, image) };
                first.record(commands, &with!(UpframePrepareFrame { depth, motion }))
            };
            gpu.submit(record).unwrap().unwrap();
            assert_eq!(first.control(with!(UpframeProxyPresent { index })).unwrap().suboptimal, vk::FALSE);
        }
        refused(first.control(with!(UpframeProxyPresent { index: 0 })), Misuse, "acquired");

        let second = context.create(&UpframeProxySwapchainDesc { old_swapchain: first.0, ..desc }).unwrap();
        refused(acquire(), OutOfDate, "out of date");
        let statistics = second.query(UpframeStatisticsQuery::defaults()).unwrap();
        assert_eq!((statistics.rendered, statistics.shown + statistics.dropped), (3, 1 + 2 * 3));
        second.control(UpframeProxyAcquire::defaults()).unwrap();
    });
}

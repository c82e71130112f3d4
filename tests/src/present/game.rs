//! An engine that uploads its frames. It waits for nothing but `acquire`, so that any hazard reaches validation.

use super::display;
use super::intercept::Intercepted;
use super::pictures::{BADGE, SPEED, badge, landscape};
use super::screenshot::{barrier, whole};
use crate::context_desc;
use ash::vk::{self, Format};
use std::sync::MutexGuard;
use std::time::Duration;
use upframe_cli::gpu::{self, Buffer, Gpu, ImageDesc};
use upframe_cli::window::Window;
use upframe_vk::{
    Context, Error, Frame, Image, ImageState, PrepareFrame, SurfaceDesc, SurfaceInfo, Swapchain, SwapchainDesc,
    SwapchainSettings, UiMode,
};

/// The window's size at first.
pub const SIZE: [u32; 2] = [64, 40];
/// No machine is so slow; only a deadlock takes this long.
const HANG: Duration = Duration::from_secs(120);
/// Of one image, at any size that the window is given.
const BYTES: usize = 4 * 96 * 96;

/// A swapchain in a window, with all that feeds it.
pub struct Game {
    /// Not configured at first.
    pub swapchain: Swapchain,
    /// What [`Self::configure`] asks for.
    pub desc: SurfaceDesc,
    /// The swapchain's context.
    pub context: Context,
    /// Where the frames go.
    pub window: Window,
    gpu: Gpu,
    depth: gpu::Image,
    motion: gpu::Image,
    pool: vk::CommandPool,
    /// `acquire` promises that the frame before the latest has finished, so two are enough.
    turns: [(vk::CommandBuffer, Buffer); 2],
    layer: Intercepted,
    _turn: MutexGuard<'static, ()>,
}

impl Game {
    /// A game in a window that nobody sees.
    pub fn new(gpu: &Gpu, change: impl FnOnce(&mut SwapchainDesc<'_>)) -> Self {
        Self::in_window(gpu, Window::unseen(gpu, SIZE).unwrap(), change)
    }

    /// A game in a window of [`SIZE`].
    pub fn in_window(gpu: &Gpu, window: Window, change: impl FnOnce(&mut SwapchainDesc<'_>)) -> Self {
        let (turn, layer, device) = (display::take_turn(SIZE), Intercepted::new(gpu), gpu.device());
        let mut context = context_desc(gpu);
        (context.instance, context.device) = (&layer.1, &layer.2);
        let mut swapchain = SwapchainDesc::new(&layer.0, gpu.queue().clone());
        change(&mut swapchain);
        let mut desc = SurfaceDesc::new(window.surface(), SIZE, window.format().unwrap(), SIZE);
        (desc.color_format, desc.usage) = (Format::R8G8B8A8_UNORM, vk::ImageUsageFlags::TRANSFER_DST);
        desc.motion_units = upframe_vk::MotionUnits::DisplayPixels;
        let constant = |format, texel: &[f32]| {
            let image = gpu.create_image(&ImageDesc::new([8, 8], format, vk::ImageUsageFlags::SAMPLED)).unwrap();
            image.write(&texel.repeat(64), texel.len()).map(|()| image).unwrap()
        };
        let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
        // SAFETY: the handles are the harness's, whose queues are used only under their locks.
        unsafe {
            let context = Context::new(&context).unwrap();
            let pool = device.create_command_pool(&info.queue_family_index(gpu.queue_family()), None).unwrap();
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let staging = || gpu.create_buffer(2 * BYTES, vk::BufferUsageFlags::TRANSFER_SRC).unwrap();
            Self {
                swapchain: Swapchain::new(&context, &swapchain).unwrap(),
                desc,
                context,
                window,
                gpu: gpu.clone(),
                depth: constant(Format::R32_SFLOAT, &[0.5]),
                motion: constant(Format::R16G16_SFLOAT, &[SPEED, 0.0]),
                pool,
                turns: [(); 2].map(|()| (device.allocate_command_buffers(&info).unwrap()[0], staging())),
                layer,
                _turn: turn,
            }
        }
    }

    /// Drops the swapchain with whatever it has pending, and makes another, on one queue.
    pub fn replace_swapchain(&mut self) {
        let desc = SwapchainDesc::new(&self.layer.0, self.gpu.queue().clone());
        // SAFETY: as in `in_window`.
        self.swapchain = unsafe { Swapchain::new(&self.context, &desc) }.unwrap();
    }

    /// Configures the swapchain for the window as it is now.
    pub fn configure(&mut self) -> Result<SurfaceInfo, Error> {
        self.desc.surface = self.window.surface();
        // SAFETY: the window outlives the swapchain.
        unsafe { self.swapchain.configure(&self.desc) }
    }

    /// Sets the factor, and all else to its default.
    pub fn set_factor(&mut self, factor: u32) {
        let mut settings = SwapchainSettings::default();
        settings.factor = factor;
        self.swapchain.set(&settings).unwrap();
    }

    /// Gives the window a new size as the display lies, or none.
    pub fn resize(&self, size: [u32; 2]) {
        if !size.contains(&0) {
            self.window.resize(size);
        }
        display::with(|display| display.size = size);
    }

    /// The next frame; fails the test on a deadlock.
    pub fn acquire(&mut self) -> Result<Frame, Error> {
        self.swapchain.acquire(HANG).inspect_err(|error| assert_ne!(*error, Error::Timeout, "the swapchain hangs"))
    }

    /// The depth and motion of frame `index`.
    pub fn geometry(&self, index: u64) -> PrepareFrame {
        let image = |it: &gpu::Image| Image::new(it.raw(), it.desc().format, it.desc().size, ImageState::SAMPLED);
        PrepareFrame::new(index, image(&self.depth), image(&self.motion))
    }

    fn paint(&mut self, frame: &Frame) {
        let (index, [width, height]) = (frame.index, frame.color.size.map(|side| side as usize));
        let found = matches!(self.desc.ui, UiMode::Found);
        let opaque = |[red, green, blue]: [f32; 3]| [red, green, blue, 1.0].map(|value| (value * 255.0).round() as u8);
        let paint = |bytes: &mut [u8]| {
            for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
                let scene = opaque(landscape(index as f32, x, y));
                let ui = if x.max(y) < BADGE {
                    opaque(badge(index))
                } else if found {
                    scene
                } else {
                    [0; 4]
                };
                for (start, texel) in [(0, scene), (BYTES, ui)] {
                    bytes[start + 4 * (y * width + x)..][..4].copy_from_slice(&texel);
                }
            }
        };
        self.turns[index as usize % 2].1.map(paint).unwrap();
    }

    /// Draws a frame and submits it. The commands are submitted even if `prepare` fails.
    pub fn render(&mut self, frame: &mut Frame, prepare: Option<&PrepareFrame>) -> Result<(), Error> {
        self.paint(frame);
        let (device, (commands, staging)) = (self.gpu.device(), &self.turns[frame.index as usize % 2]);
        // SAFETY: this turn's earlier frame has finished, and the images are as the swapchain says.
        unsafe {
            device.begin_command_buffer(*commands, &Default::default()).unwrap();
            for (image, start) in [Some(&mut frame.color), frame.ui.as_mut()].into_iter().flatten().zip([0, BYTES]) {
                image.after = ImageState::TRANSFER_DST;
                let states = [image.before, image.after].map(|state| (state.stages, state.layout, state.access));
                barrier(device, *commands, image.handle, states);
                let region = whole(image.size).buffer_offset(start as u64);
                device.cmd_copy_buffer_to_image(*commands, staging.raw(), image.handle, image.after.layout, &[region]);
            }
            let prepared = prepare.map_or(Ok(()), |geometry| self.swapchain.prepare(*commands, geometry));
            device.end_command_buffer(*commands).unwrap();
            let submit = vk::SubmitInfo::default().command_buffers(std::slice::from_ref(commands));
            let queue = self.gpu.queue().lock();
            self.layer.on_queue(*queue, |queue| device.queue_submit(queue, &[submit], vk::Fence::null())).unwrap();
            prepared
        }
    }

    /// Presents a frame that was rendered.
    pub fn present(&mut self, frame: Frame) -> Result<(), Error> {
        // SAFETY: `render` has submitted its work, or else the swapchain refuses the frame.
        unsafe { self.swapchain.present(frame, &[]) }
    }

    /// A whole frame. Returns its index.
    pub fn frame(&mut self) -> Result<u64, Error> {
        let mut frame = self.acquire()?;
        let index = frame.index;
        self.render(&mut frame, Some(&self.geometry(index)))?;
        self.present(frame).map(|()| index)
    }

    /// Plays until `count` more generated frames have been shown, however many a busy machine drops, and lets the
    /// swapchain finish.
    pub fn play(&mut self, count: u64) {
        let wanted = self.swapchain.statistics().generated + count;
        let enough = (0..1000).any(|played| {
            // A game that outruns the pacing thread has all its generated frames dropped, so slow down until it does not.
            std::thread::sleep(std::time::Duration::from_micros(100 * played));
            self.frame().map(|_| self.swapchain.statistics().generated >= wanted).unwrap()
        });
        assert!(enough, "too few frames were generated: {:?}", self.swapchain.statistics());
        self.swapchain.wait_idle().unwrap();
    }

    /// Plays until something fails.
    pub fn play_to_failure(&mut self) -> Error {
        (0..100).find_map(|_| self.frame().err()).expect("nothing failed")
    }
}

impl Drop for Game {
    fn drop(&mut self) {
        self.swapchain.release_surface();
        // SAFETY: the swapchain has waited for the queues.
        unsafe { self.gpu.device().destroy_command_pool(self.pool, None) };
    }
}

//! An engine that uploads its frames. It waits for nothing but `acquire`, so that any hazard reaches validation.

use super::android::Android;
use super::display::{self, Display, PERIOD, virtual_clock};
use super::pictures::{BADGE, SPEED, badge, landscape};
use super::screenshot::{barrier, whole};
use super::watchdog::Watchdog;
use super::{census, extensions, queue, surface, timeline};
use crate::spy::{self, Layer, driver};
use ash::vk::{self, ColorSpaceKHR as Space, Format, ImageUsageFlags as Usage};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use upframe_capture::Picture;
use upframe_harness::gpu::{Buffer, Gpu};
use upframe_harness::rig::{Images, Place};
use upframe_harness::window::Window;
use upframe_vk::{
    Context, Error, Frame, ImageState, PrepareFrame, SurfaceDesc, SurfaceInfo, Swapchain, SwapchainDesc,
    SwapchainSettings, UiMode,
};

/// The window's size at first.
pub const SIZE: [u32; 2] = [64, 40];
/// The virtual time that each frame takes at first, in seconds. It is no multiple of the display's period.
pub const FRAME_TIME: f64 = 0.043;
/// Only a deadlock takes this long.
pub const HANG: Duration = Duration::from_secs(120);
/// The bytes of one image, at any size that the window is given.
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
    /// The device.
    pub gpu: Gpu,
    /// The virtual time that a frame takes on the CPU, in seconds.
    pub cpu_time: f64,
    /// The time that it then takes on the imitated GPU, with its generation. It counts only on Android.
    pub gpu_time: f64,
    /// When that GPU ends the frame before the latest, and the latest.
    gpu_ends: [u64; 2],
    watchdog: Watchdog,
    images: Images,
    pool: vk::CommandPool,
    /// `acquire` promises that the frame before the latest has finished, so two are enough.
    uploads: [(vk::CommandBuffer, Buffer); 2],
    /// The loader, with the imitated display.
    pub entry: ash::Entry,
    /// This is last, as the other fields need the hooks while they are dropped.
    _turn: Turn,
}

/// Pacing threads can share the hooks of only one test at a time, so games take turns.
struct Turn {
    _guard: MutexGuard<'static, ()>,
}

impl Turn {
    fn take() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = Self { _guard: TURN.lock().unwrap_or_else(PoisonError::into_inner) };
        spy::share_with_pacing_threads();
        turn
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        // This drops the hooks, which hold the device that the test is about to close.
        spy::share_with_pacing_threads();
    }
}

impl Game {
    /// A game on the virtual clock, in a window that nobody sees.
    pub fn new(gpu: &Gpu, change: impl FnOnce(&mut SwapchainDesc<'_>)) -> Self {
        let mut game = Self::in_real_time(gpu, Window::unseen(gpu, SIZE).unwrap(), change);
        game.swapchain.set_virtual_clock(virtual_clock);
        display::with(|display| display.real_time = false);
        // Each game starts at a vblank, whatever ran on this thread before.
        virtual_clock(virtual_clock(0.0).ceil());
        game
    }

    /// A game on the system's clock, in a window of [`SIZE`].
    pub fn in_real_time(gpu: &Gpu, window: Window, change: impl FnOnce(&mut SwapchainDesc<'_>)) -> Self {
        let turn = Turn::take();
        let color_spaces = vec![Space::HDR10_ST2084_EXT];
        let fresh = Display { size: SIZE, period: PERIOD, color_spaces, real_time: true, ..Default::default() };
        display::with(|display| *display = fresh);
        let layer = Layer::new(gpu);
        let watchdog = Watchdog::start();
        surface::install(&layer);
        queue::install(&layer, gpu);
        timeline::install(&layer);
        census::install(&layer, &watchdog);
        extensions::install(&layer);
        driver::install(&layer);
        let warn = |warning| display::with(|display| display.warnings.push((warning, std::thread::current().id())));
        let context = layer.context(|desc| desc.on_warning = Some(Arc::new(warn))).unwrap();
        let entry = layer.entry();
        let device = gpu.device();
        let mut swapchain = SwapchainDesc::new(&entry, gpu.queue().clone());
        change(&mut swapchain);
        let mut desc = SurfaceDesc::new(window.surface(), SIZE, window.format().unwrap(), SIZE);
        desc.color_format = Format::R8G8B8A8_UNORM;
        desc.usage = Usage::TRANSFER_DST;
        desc.motion_units = upframe_vk::MotionUnits::DisplayPixels;
        let mut images = Images::new(gpu);
        let mut put = |name, picture, format| images.put(name, &picture, (format, Usage::SAMPLED), Place::default());
        put("depth", Picture::filled([8, 5], 1, 0.5), Format::R32_SFLOAT);
        put("motion", Picture::from_fn([8, 5], |_, _| [SPEED, 0.0]), Format::R16G16_SFLOAT);
        let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
        // SAFETY: The handles are the harness's, whose queues are used only under their locks.
        unsafe {
            let pool = device.create_command_pool(&info.queue_family_index(gpu.queue_family()), None).unwrap();
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let staging = || gpu.create_buffer(2 * BYTES, vk::BufferUsageFlags::TRANSFER_SRC).unwrap();
            Self {
                swapchain: Swapchain::new(&context, &swapchain).unwrap(),
                desc,
                context,
                window,
                gpu: gpu.clone(),
                cpu_time: FRAME_TIME,
                gpu_time: 0.0,
                gpu_ends: [0; 2],
                watchdog,
                images,
                pool,
                uploads: [(); 2].map(|()| (device.allocate_command_buffers(&info).unwrap()[0], staging())),
                entry,
                _turn: turn,
            }
        }
    }

    /// Puts the window on a phone, while the swapchain has no surface.
    ///
    /// The imitated GPU takes work in the order in which the two threads really submit it. So for times that are the
    /// same in every run, play with [`Self::step`].
    pub fn on_android(&mut self, phone: Android) {
        display::with(|display| {
            display.period = phone.period;
            // One image is on the screen, and two are for the game.
            display.min_image_count = Some(3);
            display.composite_alpha = Some(vk::CompositeAlphaFlagsKHR::INHERIT);
            display.color_spaces = vec![
                Space::PASS_THROUGH_EXT,
                Space::BT709_LINEAR_EXT,
                Space::DISPLAY_P3_NONLINEAR_EXT,
                Space::EXTENDED_SRGB_LINEAR_EXT,
                Space::EXTENDED_SRGB_NONLINEAR_EXT,
            ];
            display.android = Some(phone);
        });
    }

    /// Drops the swapchain with whatever it has pending, and makes another, on one queue.
    pub fn replace_swapchain(&mut self) {
        self.replace_swapchain_with(|_| ());
    }

    /// As [`Self::replace_swapchain`], with the options that `change` sets.
    pub fn replace_swapchain_with(&mut self, change: impl FnOnce(&mut SwapchainDesc<'_>)) {
        let mut desc = SwapchainDesc::new(&self.entry, self.gpu.queue().clone());
        change(&mut desc);
        // SAFETY: The queues are the harness's, and are used only under their locks.
        self.swapchain = unsafe { Swapchain::new(&self.context, &desc) }.unwrap();
        if !display::with(|display| display.real_time) {
            self.swapchain.set_virtual_clock(virtual_clock);
        }
    }

    /// Configures the swapchain for the window as it is now.
    pub fn configure(&mut self) -> Result<SurfaceInfo, Error> {
        self.desc.surface = self.window.surface();
        if display::with(|display| display.android.is_some()) {
            // The real driver would tell the old swapchain of the resize, so its window changes only now.
            self.resize_window(display::with(|display| display.size));
        }
        // SAFETY: The window outlives the swapchain.
        unsafe { self.swapchain.configure(&self.desc) }
    }

    /// Puts the settings back to their defaults, but for those that `change` sets.
    pub fn set(&mut self, change: impl FnOnce(&mut SwapchainSettings)) {
        let mut settings = SwapchainSettings::default();
        change(&mut settings);
        self.swapchain.set_settings(&settings).unwrap();
    }

    /// Gives the window a new size in the display's native orientation. A size of zero minimizes it.
    pub fn resize(&self, size: [u32; 2]) {
        if display::with(|display| display.android.is_none()) {
            self.resize_window(size);
        }
        display::with(|display| display.size = size);
    }

    fn resize_window(&self, size: [u32; 2]) {
        if !size.contains(&0) {
            self.window.resize(size);
        }
    }

    /// The next frame; fails the test on a deadlock.
    pub fn acquire(&mut self) -> Result<Frame, Error> {
        self.watchdog.note_progress();
        let start = Instant::now();
        let frame = self.swapchain.acquire(HANG);
        // The wait has taken no virtual time, but it ends only once the GPU has finished every frame but the latest.
        virtual_clock(self.gpu_ends[0] as f64 * 1e-9);
        // A timeout that a test has injected comes at once.
        assert!(frame.as_ref().err() != Some(&Error::Timeout) || start.elapsed() < HANG / 2, "the swapchain hangs");
        frame
    }

    /// When the imitated GPU ends the latest frame, in nanoseconds.
    pub fn gpu_end(&self) -> u64 {
        self.gpu_ends[1]
    }

    /// The depth and motion of frame `index`.
    pub fn geometry(&self, index: u64) -> PrepareFrame {
        PrepareFrame::new(index, self.images["depth"], self.images["motion"])
    }

    fn paint(&mut self, frame: &Frame) {
        let index = frame.index;
        let [width, height] = frame.color.size.map(|side| side as usize);
        let hud_less = matches!(self.desc.ui, UiMode::Found);
        let opaque = |[red, green, blue]: [f32; 3]| [red, green, blue, 1.0].map(|value| (value * 255.0).round() as u8);
        let paint = |bytes: &mut [u8]| {
            for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
                let scene = opaque(landscape(index as f32, x, y));
                let beside_badge = if hud_less { scene } else { [0; 4] };
                let ui = if x.max(y) < BADGE { opaque(badge(index)) } else { beside_badge };
                for (start, texel) in [(0, scene), (BYTES, ui)] {
                    bytes[start + 4 * (y * width + x)..][..4].copy_from_slice(&texel);
                }
            }
        };
        self.uploads[index as usize % 2].1.map(paint).unwrap();
    }

    /// Draws a frame and submits it. The commands are submitted even if `prepare` fails.
    pub fn render(&mut self, frame: &mut Frame, prepare: Option<&PrepareFrame>) -> Result<(), Error> {
        let prepared = self.record(frame, prepare);
        let submit =
            vk::SubmitInfo::default().command_buffers(std::slice::from_ref(&self.uploads[frame.index as usize % 2].0));
        let queue = self.gpu.queue().lock();
        self.gpu_ends = [self.gpu_ends[1], display::with(|display| display.submit_frame(*queue, self.gpu_time))];
        // SAFETY: The commands were just recorded, and the queue is locked.
        queue::on_queue(*queue, |queue| unsafe { self.gpu.device().queue_submit(queue, &[submit], vk::Fence::null()) })
            .unwrap();
        prepared
    }

    /// Records a frame's commands, and submits nothing.
    pub fn record(&mut self, frame: &mut Frame, prepare: Option<&PrepareFrame>) -> Result<(), Error> {
        self.paint(frame);
        virtual_clock(virtual_clock(0.0) + self.cpu_time);
        let device = self.gpu.device();
        let (commands, staging) = &self.uploads[frame.index as usize % 2];
        // SAFETY: The previous frame of this command buffer has finished, and the images are as the swapchain says.
        unsafe {
            device.begin_command_buffer(*commands, &Default::default()).unwrap();
            for (image, start) in [Some(&mut frame.color), frame.ui.as_mut()].into_iter().flatten().zip([0, BYTES]) {
                image.after = ImageState::TRANSFER_DST;
                barrier(&self.gpu, *commands, image.handle, [image.before, image.after]);
                let region = whole(image.size).buffer_offset(start as u64);
                device.cmd_copy_buffer_to_image(*commands, staging.raw(), image.handle, image.after.layout, &[region]);
            }
            let prepared = prepare.map_or(Ok(()), |geometry| self.swapchain.prepare(*commands, geometry));
            device.end_command_buffer(*commands).unwrap();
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
        self.acquire().and_then(|frame| self.finish(frame))
    }

    /// Renders a frame that was acquired, prepares it unless there is only colour, and presents it. Returns its index.
    pub fn finish(&mut self, mut frame: Frame) -> Result<u64, Error> {
        let index = frame.index;
        self.render(&mut frame, Some(&self.geometry(index)).filter(|_| !self.desc.color_only))?;
        self.present(frame).map(|()| index)
    }

    /// Plays `count` frames, and waits until they have been shown.
    pub fn play(&mut self, count: u64) {
        (0..count).for_each(|_| _ = self.frame().unwrap());
        self.swapchain.wait_idle().unwrap();
    }

    /// Plays `count` frames. In real time the threads take turns, a frame each, while in virtual time they overlap.
    pub fn step(&mut self, count: u64) {
        (0..count).for_each(|_| self.play(1));
    }

    /// Plays until something fails. The swapchain lets a game get only three frames ahead of a failure.
    pub fn play_to_failure(&mut self) -> Error {
        (0..10).find_map(|_| self.frame().err()).expect("nothing failed")
    }
}

impl Drop for Game {
    fn drop(&mut self) {
        self.swapchain.release_surface();
        // SAFETY: The swapchain has waited for the queues.
        unsafe { self.gpu.device().destroy_command_pool(self.pool, None) };
    }
}

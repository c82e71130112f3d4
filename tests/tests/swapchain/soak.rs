//! 10,000 frames of random changes and faults, on the system's clock. `UPFRAME_SEED` chooses another sequence.

use crate::{latest_swapchain, on_device};
use ash::vk::{self, Format, ObjectType, PresentModeKHR as Mode};
use fastrand::Rng;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use upframe_harness::{gpu::Gpu, window::Window};
use upframe_tests::present::android::Android;
use upframe_tests::present::native_window::RateWindow;
use upframe_tests::present::{Game, display, draw_badge, live_objects};
use upframe_tests::spy::driver;
use upframe_vk::{Error, GenerationPreset, NativeWindow, Refresh, Statistics, UiMode};

const FRAMES: u64 = 10_000;
/// Leaks are looked for after every so many frames.
const ROUND: u64 = 1000;
/// The swapchain is replaced by one with other queues or extensions after every so many rounds.
const ROUNDS_OF_A_SWAPCHAIN: u64 = 2;
/// The display is this fast, so that the test does not wait for it.
const HERTZ: f32 = 4000.0;
const SIZE: [u32; 2] = [20, 12];
/// Far more frames are thrown away in a row than any pool or ring has room for.
const DISCARDED_IN_A_ROW: usize = 1100;
/// The most Vulkan objects at any time. The largest configuration has about half as many.
const MOST_OBJECTS: isize = 1000;
/// A context keeps these for its life, so they grow with each new kind of UI.
const KEPT: [ObjectType; 4] =
    [ObjectType::PIPELINE, ObjectType::PIPELINE_LAYOUT, ObjectType::DESCRIPTOR_SET_LAYOUT, ObjectType::RENDER_PASS];
/// Each preset, and whether it has only colour.
const GENERATORS: [(GenerationPreset, bool); 3] =
    [(GenerationPreset::Quality, false), (GenerationPreset::Performance, false), (GenerationPreset::Quality, true)];
const FAULTS: [(&str, vk::Result); 19] = [
    ("vkAcquireNextImageKHR", vk::Result::ERROR_OUT_OF_DATE_KHR),
    ("vkAcquireNextImageKHR", vk::Result::SUBOPTIMAL_KHR),
    ("vkAcquireNextImageKHR", vk::Result::TIMEOUT),
    ("vkAcquireNextImageKHR", vk::Result::ERROR_SURFACE_LOST_KHR),
    ("vkQueuePresentKHR", vk::Result::ERROR_OUT_OF_DATE_KHR),
    ("vkQueuePresentKHR", vk::Result::SUBOPTIMAL_KHR),
    ("vkQueuePresentKHR", vk::Result::ERROR_SURFACE_LOST_KHR),
    ("vkQueuePresentKHR", vk::Result::ERROR_OUT_OF_HOST_MEMORY),
    ("vkQueueSubmit", vk::Result::ERROR_OUT_OF_DEVICE_MEMORY),
    ("vkWaitForFences", vk::Result::ERROR_OUT_OF_HOST_MEMORY),
    ("vkResetFences", vk::Result::ERROR_OUT_OF_DEVICE_MEMORY),
    ("vkAllocateDescriptorSets", vk::Result::ERROR_OUT_OF_HOST_MEMORY),
    ("vkCreateFramebuffer", vk::Result::ERROR_OUT_OF_HOST_MEMORY),
    ("vkCreateImage", vk::Result::ERROR_OUT_OF_DEVICE_MEMORY),
    ("vkCreateImageView", vk::Result::ERROR_OUT_OF_HOST_MEMORY),
    ("vkCreateSemaphore", vk::Result::ERROR_OUT_OF_HOST_MEMORY),
    ("vkCreateSwapchainKHR", vk::Result::ERROR_OUT_OF_DEVICE_MEMORY),
    ("vkGetPastPresentationTimingGOOGLE", vk::Result::ERROR_OUT_OF_DATE_KHR),
    ("vkGetPhysicalDeviceSurfaceCapabilitiesKHR", vk::Result::ERROR_SURFACE_LOST_KHR),
];

fn pick<T: Clone>(random: &mut Rng, choices: &[T]) -> T {
    random.choice(choices).unwrap().clone()
}

struct Soak {
    uis: [UiMode; 4],
    game: Game,
    random: Rng,
    /// The phone's, if the game is on one.
    window: Option<NativeWindow>,
    /// Makes the next pacing thread panic as it starts.
    thread_panics: Arc<AtomicBool>,
    frames: u64,
    direct: u64,
    discarded: u64,
    most_objects: isize,
    errors: BTreeMap<String, u32>,
    /// The counts of the swapchains that have been replaced.
    totals: Statistics,
}

impl Soak {
    fn new(gpu: &Gpu, phone: Option<Android>) -> Self {
        let mut game = Game::in_real_time(gpu, Window::unseen(gpu, SIZE).unwrap(), |_| ());
        game.desc.max_factor = 4;
        game.desc.extrapolation = true;
        let window = phone.map(|phone| {
            game.on_android(phone);
            // The panel's whole rate stands for 120 Hz.
            RateWindow::new(|rate| display::phone(|phone| phone.requests.push(rate * HERTZ / 120.0))).native()
        });
        let image = UiMode::Image { format: Format::R8G8B8A8_UNORM, premultiplied: false };
        Self {
            uis: [UiMode::None, image, UiMode::HUD_LESS, draw_badge(gpu, |_| ())],
            game,
            random: Rng::with_seed(std::env::var("UPFRAME_SEED").map_or(1, |seed| seed.parse().unwrap())),
            window,
            thread_panics: Arc::default(),
            frames: 0,
            direct: 0,
            discarded: 0,
            most_objects: 0,
            errors: BTreeMap::new(),
            totals: Statistics::default(),
        }
    }

    /// Throws a frame away at one of three points: once it is acquired, recorded with its `prepare`, or submitted.
    fn discard(&mut self, point: u32) -> Result<(), Error> {
        let mut frame = self.game.acquire()?;
        self.discarded += 1;
        let geometry = self.game.geometry(frame.index);
        let geometry = Some(&geometry).filter(|_| !self.game.desc.color_only);
        match point {
            0 => Ok(()),
            1 => self.game.record(&mut frame, geometry),
            _ => self.game.render(&mut frame, geometry),
        }
    }

    /// Does something to the game, or mostly nothing.
    fn upset(&mut self) -> Result<(), Error> {
        let Self { game, random, .. } = self;
        match random.u32(..2000) {
            0..400 => game.set(|settings| {
                settings.factor = if random.u32(..5) == 0 { pick(random, &[2, 2, 3, 4]) } else { 1 };
                settings.extrapolate = random.bool();
                settings.refresh = pick(random, &[Refresh::Unknown, Refresh::Fixed(HERTZ), Refresh::Variable(HERTZ)]);
                settings.requested_frame_rate = pick(random, &[0.0, 0.0, 60.0, 120.0]);
            }),
            400..414 => {
                let (call, result) = pick(random, &FAULTS);
                driver::fail(call, result);
            }
            414..434 => {
                for _ in 0..random.u32(1..6) {
                    let point = self.random.u32(..3);
                    self.discard(point)?;
                }
            }
            434..439 => game.swapchain.wait_idle()?,
            439..441 => game.swapchain.release_surface(),
            441..443 => display::with(|display| display.quarter_turns ^= 2),
            443..445 => game.resize([0, 0]),
            445..451 => game.resize(pick(random, &[SIZE, [33, 21], [17, 30], [9, 9]])),
            451..453 => self.thread_panics.store(true, Ordering::Relaxed),
            453..461 => {
                game.desc.direct_passthrough = random.bool();
                // Direct frames need the surface's format and no UI.
                let fits = game.desc.direct_passthrough && random.u32(..4) > 0;
                game.desc.ui = if fits { UiMode::None } else { pick(random, &self.uis) };
                game.desc.color_format = if fits { game.desc.format.format } else { Format::R8G8B8A8_UNORM };
                (game.desc.preset, game.desc.color_only) = pick(random, &GENERATORS);
                game.desc.native_window = self.window.filter(|_| random.bool());
                let modes = [Mode::FIFO, Mode::FIFO_RELAXED, Mode::MAILBOX, Mode::IMMEDIATE];
                game.desc.present_mode = pick(random, &modes);
                display::with(|display| display.spare_images = pick(random, &[None, None, Some(0), Some(2)]));
                game.configure()?;
            }
            _ => {}
        }
        Ok(())
    }

    fn frame(&mut self) -> Result<(), Error> {
        let frame = self.game.acquire()?;
        self.direct += u64::from(frame.direct);
        self.game.finish(frame).map(|_| self.frames += 1)
    }

    /// Plays until `end` frames have been presented, and answers each error as an engine would.
    fn play_until(&mut self, end: u64) {
        while self.frames < end {
            let mut outcome = self.upset().and_then(|()| self.frame());
            while let Err(error) = outcome {
                match error {
                    Error::OutOfDate | Error::OutOfMemory | Error::Callback(_) => {}
                    // For a direct frame, the driver's timeout goes to the engine, which just tries again.
                    Error::Timeout if self.game.desc.direct_passthrough => break,
                    Error::SurfaceLost => self.game.window.renew_surface().unwrap(),
                    Error::Minimized => self.game.resize(latest_swapchain().size),
                    _ => panic!("frame {}: {error}", self.frames),
                }
                *self.errors.entry(error.to_string()).or_insert(0) += 1;
                outcome = self.game.configure().map(drop);
            }
            self.most_objects = self.most_objects.max(live_objects().values().sum());
        }
    }

    /// Goes back to the first configuration, with no fault pending. Returns the objects and the memory that it has.
    fn baseline(&mut self) -> (BTreeMap<ObjectType, isize>, u64) {
        let game = &mut self.game;
        game.swapchain.release_surface();
        driver::take();
        self.thread_panics.store(false, Ordering::Relaxed);
        display::with(|display| display.spare_images = None);
        game.desc.ui = UiMode::None;
        game.desc.direct_passthrough = false;
        (game.desc.preset, game.desc.color_only) = GENERATORS[0];
        game.desc.color_format = Format::R8G8B8A8_UNORM;
        game.desc.present_mode = Mode::FIFO;
        // The other size comes first, so that no generator is kept that has already seen frames.
        for size in [[10, 10], SIZE] {
            game.resize(size);
            game.configure().unwrap();
        }
        let mut objects = live_objects();
        objects.retain(|kind, _| !KEPT.contains(kind));
        (objects, game.context.memory_bytes())
    }

    /// Replaces the swapchain by the `number`th. On a phone most have display timing, and one has a second queue.
    fn replace_swapchain(&mut self, number: u64) {
        self.game.swapchain.release_surface();
        let Statistics { rendered, shown, generated, dropped, .. } = self.game.swapchain.statistics();
        self.totals.rendered += rendered;
        self.totals.shown += shown;
        self.totals.generated += generated;
        self.totals.dropped += dropped;
        let gpu = self.game.gpu.clone();
        let panics = self.thread_panics.clone();
        let is_phone = self.window.is_some();
        self.game.replace_swapchain_with(|desc| {
            desc.compute_queue = gpu.compute_queue().cloned();
            desc.display_timing = is_phone && number != 1;
            desc.present_queue = (is_phone && number == 2).then(|| display::second_queue(&gpu));
            desc.on_thread_start =
                Some(Arc::new(move || assert!(!panics.swap(false, Ordering::Relaxed), "no priority")));
        });
    }

    /// Throws the first frames away. None of the later ones of those may cost anything.
    fn discard_many(&mut self) {
        let [early, late] = [20, DISCARDED_IN_A_ROW].map(|count| {
            (0..count).for_each(|_| self.discard(1).unwrap());
            (live_objects(), self.game.context.memory_bytes())
        });
        assert_eq!(early, late);
    }

    /// Plays all frames, and checks for leaks on the way and at the end. Returns how many swapchains the driver made.
    fn run(&mut self) -> u64 {
        self.replace_swapchain(0);
        let at_first = live_objects();
        for number in 0..FRAMES / ROUND / ROUNDS_OF_A_SWAPCHAIN {
            let baseline = self.baseline();
            if number == 0 {
                self.discard_many();
            }
            for _ in 0..ROUNDS_OF_A_SWAPCHAIN {
                self.play_until(self.frames + ROUND);
                assert_eq!(self.baseline(), baseline, "after {} frames", self.frames);
            }
            self.replace_swapchain(number + 1);
        }
        // The allocator keeps an empty block of each type of memory.
        let mut at_last = live_objects();
        let blocks = at_last.remove(&ObjectType::DEVICE_MEMORY).unwrap_or(0);
        assert_eq!((at_last, self.game.context.memory_bytes()), (at_first, 0));
        assert!(blocks <= 2 && self.most_objects < MOST_OBJECTS, "{blocks} blocks, {} objects", self.most_objects);

        let swapchains = display::with(|display| display.swapchains.clone());
        let resizes = swapchains.windows(2).filter(|pair| pair[0].size != pair[1].size).count();
        let Self { direct, discarded, most_objects, errors, totals: Statistics { generated, dropped, .. }, .. } =
            &*self;
        println!("{} swapchains, {resizes} resizes, {most_objects} objects at most", swapchains.len());
        println!("{direct} direct, {discarded} discarded, {generated} generated, {dropped} dropped, {errors:#?}");
        assert!(errors.len() == 5 && *generated > 0 && *direct > 0 && self.totals.rendered == FRAMES);
        swapchains.len() as u64
    }
}

fn presents() -> u64 {
    display::with(|display| display.presents.len() as u64)
}

#[test]
fn ten_thousand_frames_of_toggles_resizes_and_errors_neither_hang_nor_leak() {
    on_device(|gpu| {
        let mut soak = Soak::new(gpu, None);
        let ends = soak.run();
        let Statistics { shown, generated, .. } = soak.totals;
        // Each swapchain's end may cost the three frames that are on their way, and one present that was refused.
        assert!(shown - generated >= FRAMES - 3 * ends);
        assert!((shown..=shown + ends).contains(&presents()));
    });
}

#[test]
fn nor_do_they_on_android() {
    on_device(|gpu| {
        let mut phone = Android::new(HERTZ as u64);
        phone.default_divisor = 2;
        let mut soak = Soak::new(gpu, Some(phone));
        let ends = soak.run();
        assert!(presents() >= (FRAMES - 3 * ends).max(soak.totals.shown));
        display::phone(|phone| {
            let appeared = phone.history.iter().filter(|buffer| buffer.shown_at.is_some()).count();
            println!("{appeared} pictures appeared, and {} were counted as shown", soak.totals.shown);
            // Every request for a frame rate has been withdrawn.
            assert_eq!((phone.excess_acquires, phone.requests.last()), (0, Some(&0.0)));
        });
    });
}

//! 10,000 frames of seeded mischief. `UPFRAME_SEED` chooses another sequence.

use crate::on_device;
use ash::vk::{self, Format, PresentModeKHR as Mode};
use std::collections::BTreeMap;
use upframe_tests::present::{Game, display, draw_badge};
use upframe_vk::{Error, Refresh, SwapchainSettings, UiMode};

const FRAMES: u64 = 10_000;
const SIZE: [u32; 2] = [20, 12];
const FAULTS: [(&str, vk::Result); 13] = [
    ("acquire", vk::Result::ERROR_OUT_OF_DATE_KHR),
    ("acquire", vk::Result::SUBOPTIMAL_KHR),
    ("acquire", vk::Result::TIMEOUT),
    ("acquire", vk::Result::ERROR_SURFACE_LOST_KHR),
    ("present", vk::Result::ERROR_OUT_OF_DATE_KHR),
    ("present", vk::Result::SUBOPTIMAL_KHR),
    ("present", vk::Result::ERROR_SURFACE_LOST_KHR),
    ("present", vk::Result::ERROR_OUT_OF_HOST_MEMORY),
    ("submit", vk::Result::ERROR_OUT_OF_DEVICE_MEMORY),
    ("wait_for_fences", vk::Result::ERROR_OUT_OF_HOST_MEMORY),
    ("create_image_view", vk::Result::ERROR_OUT_OF_HOST_MEMORY),
    ("create_semaphore", vk::Result::ERROR_OUT_OF_HOST_MEMORY),
    ("create_swapchain", vk::Result::ERROR_OUT_OF_DEVICE_MEMORY),
];

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

/// Does something to the game, or mostly nothing. A new size is rare, as it means compiling the pipelines again.
fn upset(game: &mut Game, dice: &mut Dice, uis: &[UiMode]) -> Result<(), Error> {
    match dice.below(2000) {
        0..400 => {
            let mut settings = SwapchainSettings::default();
            settings.factor = if dice.below(8) == 0 { dice.pick(&[2, 2, 3, 4]) } else { 1 };
            settings.refresh = dice.pick(&[Refresh::Unknown, Refresh::Fixed(4000.0), Refresh::Variable(4000.0)]);
            game.swapchain.set(&settings)?;
        }
        400..410 => display::with(|display| display.fault = Some(dice.pick(&FAULTS))),
        410..420 => _ = game.acquire()?,
        420..425 => game.swapchain.wait_idle()?,
        425..427 => game.swapchain.release_surface(),
        427..429 => display::with(|display| display.quarter_turns ^= 2),
        429..431 => game.resize([0, 0]),
        431..433 => game.resize(dice.pick(&[SIZE, [33, 21], [17, 30], [9, 9]])),
        433..437 => {
            (game.desc.ui, game.desc.present_mode) =
                (dice.pick(uis), dice.pick(&[Mode::FIFO, Mode::MAILBOX, Mode::IMMEDIATE]));
            game.configure()?;
        }
        _ => {}
    }
    Ok(())
}

#[test]
fn ten_thousand_frames_of_toggles_resizes_and_errors_neither_hang_nor_leak() {
    on_device(|gpu| {
        let mut dice = Dice(std::env::var("UPFRAME_SEED").map_or(1, |seed| seed.parse().unwrap()));
        let image = UiMode::Image { format: Format::R8G8B8A8_UNORM, premultiplied: false };
        let uis = [UiMode::None, image, UiMode::Found, draw_badge(gpu, |_| ())];
        let mut game = Game::new(gpu, |desc| desc.compute_queue = gpu.compute_queue().cloned());
        game.desc.max_factor = 4;
        game.resize(SIZE);
        game.configure().unwrap();
        let (memory, mut errors, mut frames) = (game.context.memory_bytes(), BTreeMap::new(), 0);
        while frames < FRAMES {
            let mut outcome = upset(&mut game, &mut dice, &uis).and_then(|()| game.frame().map(|_| frames += 1));
            while let Err(error) = outcome {
                match error {
                    Error::OutOfDate | Error::OutOfMemory => {}
                    Error::SurfaceLost => game.window.renew_surface().unwrap(),
                    Error::Minimized => game.resize(display::with(|display| display.made.last().unwrap().size)),
                    _ => panic!("frame {frames}: {error}"),
                }
                *errors.entry(error.to_string()).or_insert(0) += 1;
                outcome = game.configure().map(drop);
            }
        }
        game.swapchain.release_surface();
        let (statistics, presents) = (game.swapchain.statistics(), display::with(|display| display.presents.len()));
        let made = display::with(|display| display.made.clone());
        let resizes = made.windows(2).filter(|pair| pair[0].size != pair[1].size).count();
        println!(
            "{} swapchains, {resizes} resizes, {} generated, {} dropped, {errors:#?}",
            made.len(),
            statistics.generated,
            statistics.dropped
        );
        assert!(errors.len() == 4 && resizes > 0 && statistics.generated > 0);
        // Each swapchain's end may cost the three frames that are on their way, and one present that was refused.
        assert!(
            statistics.rendered == FRAMES && statistics.shown - statistics.generated >= FRAMES - 3 * made.len() as u64
        );
        assert!((statistics.shown..=statistics.shown + made.len() as u64).contains(&(presents as u64)));

        game.resize(SIZE);
        display::with(|display| display.fault = None);
        game.desc.ui = UiMode::None;
        game.configure().unwrap();
        assert_eq!((game.context.memory_bytes(), display::with(|display| display.alive)), (memory, 1));
    });
}

//! Display timing, present-wait and HDR, against the imitations in `tests/src/present/extensions.rs`.

use crate::{on_device, shows_well};
use ash::vk::{self, Format};
use upframe_tests::present::{Game, display};
use upframe_vk::{Error, Refresh, SwapchainSettings};

fn fails_through(game: &mut Game, call: &'static str) {
    display::with(|display| display.fault = Some((call, vk::Result::ERROR_SURFACE_LOST_KHR)));
    assert_eq!(game.play_to_failure(), Error::SurfaceLost);
}

/// Keeps a quick machine from being too fast for the imitated display.
fn slow_down(game: &mut Game, gpu: &upframe_cli::gpu::Gpu) {
    let pause = std::time::Duration::from_nanos(2 * display::PERIOD);
    game.desc.ui = upframe_tests::present::draw_badge(gpu, move |_| std::thread::sleep(pause));
}

#[test]
fn with_display_timing_presents_name_their_times_and_the_gaps_are_the_displays() {
    on_device(|gpu| {
        let mut game = Game::new(gpu, |desc| desc.display_timing = true);
        slow_down(&mut game, gpu);
        game.configure().unwrap();
        // Once blanks have been reported, presents aim halfway between two.
        let times = || display::with(|display| Vec::from_iter(display.presents.iter().map(|it| it.time.unwrap())));
        let aimed = |time: &vk::PresentTimeGOOGLE| {
            (time.desired_present_time % display::PERIOD).abs_diff(display::PERIOD / 2) < 100
        };
        let settled = (0..100).any(|_| {
            game.play(8);
            times().iter().rev().take(4).all(aimed)
        });
        assert!(settled && times().iter().map(|time| time.present_id).eq(1..=times().len() as u32), "{:?}", times());
        let gaps = game.swapchain.statistics().gaps;
        let whole = |gap: &std::time::Duration| (gap.as_nanos() as u64 + 500) % display::PERIOD < 1000;
        assert!(!gaps.is_empty() && gaps.iter().all(whole), "{gaps:?}");

        display::with(|display| display.capture = true);
        shows_well(&mut game, 2, |picture| picture);
        fails_through(&mut game, "past_timing");
    });
}

#[test]
fn with_present_wait_every_present_has_an_id_that_is_waited_for() {
    on_device(|gpu| {
        let mut game = Game::new(gpu, |desc| desc.present_wait = true);
        slow_down(&mut game, gpu);
        let mut settings = SwapchainSettings::default();
        settings.refresh = Refresh::Fixed(1e9 / display::PERIOD as f32);
        game.swapchain.set(&settings).and_then(|()| game.configure()).unwrap();
        game.play(4);
        display::with(|display| {
            let count = display.presents.len() as u64;
            assert!(display.presents.iter().map(|present| present.id.unwrap()).eq(1..=count));
            assert!(display.awaited >= count - 1);
        });
        fails_through(&mut game, "wait_for_present");
    });
}

#[test]
fn the_colour_space_and_the_metadata_reach_every_swapchain() {
    on_device(|gpu| {
        let mut game = Game::new(gpu, |desc| desc.hdr_metadata = true);
        game.set_factor(1);
        game.desc.format.color_space = vk::ColorSpaceKHR::HDR10_ST2084_EXT;
        for (configures, luminance) in [(true, None), (false, Some(600.0)), (true, None), (false, Some(1000.0))] {
            if configures {
                game.configure().unwrap();
            }
            if let Some(luminance) = luminance {
                game.swapchain.set_hdr_metadata(&vk::HdrMetadataEXT::default().max_luminance(luminance)).unwrap();
            }
            game.frame().and_then(|_| game.swapchain.wait_idle()).unwrap();
        }
        display::with(|display| {
            let luminances: Vec<_> = display.presents.iter().map(|present| present.luminance).collect();
            assert_eq!(luminances, [None, Some(600.0), Some(600.0), Some(1000.0)]);
            assert!(display.made.iter().all(|made| made.format == game.desc.format));
        });
        // The colour space has set the encoding of generation.
        game.desc.color_format = Format::R8G8B8A8_SRGB;
        assert!(game.configure().unwrap_err().to_string().contains("the encoding is PQ"));
    });
}

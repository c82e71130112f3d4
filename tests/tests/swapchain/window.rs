//! What happens to windows: resizing, minimizing, turning, hiding and losing their surface.

use crate::{in_game, recovers, shows_well};
use ash::vk;
use std::time::Duration;
use upframe_cli::Picture;
use upframe_tests::present::{SIZE, display};
use upframe_vk::Error;

fn latest() -> display::Made {
    display::with(|display| *display.made.last().unwrap())
}

#[test]
fn a_resized_or_minimized_window_is_out_of_date_until_it_is_configured() {
    in_game(|game| {
        assert_eq!(game.acquire().err(), Some(Error::OutOfDate));
        recovers(game);
        game.resize([0, 0]);
        assert_eq!(game.play_to_failure(), Error::OutOfDate);
        for _ in 0..2 {
            assert_eq!(
                (game.configure().err(), game.acquire().err()),
                (Some(Error::Minimized), Some(Error::OutOfDate))
            );
        }
        game.resize([51, 37]);
        recovers(game);
        assert_eq!((latest().size, display::with(|display| display.alive)), ([51, 37], 1));

        // Where the surface has no size, the descriptor's counts.
        game.resize(SIZE);
        display::with(|display| display.sizeless = true);
        game.desc.size = [0, 7];
        assert_eq!(game.configure().err(), Some(Error::Minimized));
        game.desc.size = SIZE;
        assert_eq!(game.configure().unwrap().size, SIZE);
    });
}

#[test]
fn a_turned_phone_gets_pre_rotated_images_and_is_then_no_longer_suboptimal() {
    in_game(|game| {
        game.configure().unwrap();
        for turns in [1, 3, 2, 0] {
            let size = display::with(|display| {
                display.quarter_turns = turns;
                display.upright_size()
            });
            assert_eq!(game.play_to_failure(), Error::OutOfDate);
            let (info, transform) = (game.configure().unwrap(), vk::SurfaceTransformFlagsKHR::from_raw(1 << turns));
            assert_eq!(
                (info.size, info.transform, latest().size, latest().transform),
                (size, transform, SIZE, transform)
            );
            // A quarter turn clockwise takes the top left corner to the top right.
            let turn_back = |it: Picture| {
                let pixel = |x, y: usize| <[f32; 3]>::try_from(it.pixel(it.width - 1 - y, x)).unwrap();
                Picture::from_fn([it.height as u32, it.width as u32], pixel)
            };
            shows_well(game, 2, |picture| (0..turns).fold(picture, |picture, _| turn_back(picture)));
        }
        display::with(|display| display.quarter_turns = 1);
        game.desc.engine_rotates = true;
        recovers(game);
        assert_eq!(latest().transform, vk::SurfaceTransformFlagsKHR::ROTATE_90);

        // Suboptimal for a reason that no new swapchain would mend.
        display::with(|display| display.fault = Some(("present", vk::Result::SUBOPTIMAL_KHR)));
        shows_well(game, 2, |picture| picture);
    });
}

#[test]
fn a_surface_that_is_lost_or_released_takes_its_swapchain_with_it() {
    in_game(|game| {
        game.configure().unwrap();
        for call in ["acquire", "present", "capabilities", "suspend"] {
            game.frame().unwrap();
            display::with(|display| display.fault = Some((call, vk::Result::ERROR_SURFACE_LOST_KHR)));
            match call {
                "suspend" => game.swapchain.release_surface(),
                "capabilities" => assert_eq!(game.configure().err(), Some(Error::SurfaceLost)),
                _ => assert_eq!(game.play_to_failure(), Error::SurfaceLost),
            }
            assert_eq!((display::with(|display| display.alive), game.acquire().err()), (0, Some(Error::OutOfDate)));
            game.window.renew_surface().unwrap();
            recovers(game);
        }
    });
}

#[test]
fn a_hidden_window_times_out_and_what_is_pending_never_blocks_a_replacement() {
    in_game(|game| {
        for ending in ["shown again", "configured", "dropped"] {
            game.configure().unwrap();
            display::with(|display| display.stuck = true);
            let mut pending = 0;
            while let Ok(mut frame) = game.swapchain.acquire(Duration::from_millis(20)) {
                let geometry = game.geometry(frame.index);
                game.render(&mut frame, Some(&geometry)).and_then(|()| game.present(frame)).unwrap();
                pending += 1;
                assert!(pending <= 3, "the queue is not bounded");
            }
            assert_eq!(game.swapchain.acquire(Duration::ZERO).err(), Some(Error::Timeout));
            let before = game.swapchain.statistics();
            match ending {
                "configured" => {
                    game.configure().unwrap();
                    assert!(pending > 0 && game.swapchain.statistics().dropped >= before.dropped + pending);
                }
                "dropped" => {
                    game.replace_swapchain();
                    assert_eq!((display::with(|display| display.alive), game.context.memory_bytes()), (0, 0));
                    game.configure().unwrap();
                }
                _ => {}
            }
            display::with(|display| display.stuck = false);
            shows_well(game, 2, |picture| picture);
        }
    });
}

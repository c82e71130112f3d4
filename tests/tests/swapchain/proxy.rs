//! The swapchain in Vulkan's own shape, as an engine uses it. The layer's and the drop-in's tests have more of it.

use crate::{in_game, latest_swapchain, take_pictures, times};
use ash::vk::{self, SurfaceTransformFlagsKHR as Transform};
use upframe_tests::check;
use upframe_tests::present::proxy::{create_info, draw};
use upframe_tests::present::{Game, HANG, SIZE, display};
use upframe_vk::{Error, MotionUnits, ProxyDesc, ProxyPresent, ProxySwapchain, SharedQueue, SwapchainDesc};

struct Player<'a> {
    game: &'a Game,
    info: vk::SwapchainCreateInfoKHR<'static>,
    present_queue: Option<SharedQueue>,
    frame: u32,
}

impl<'a> Player<'a> {
    fn new(game: &'a Game) -> Self {
        Self { game, info: create_info(&game.window, SIZE), present_queue: None, frame: 0 }
    }

    fn open(
        &self,
        old: Option<&mut ProxySwapchain>,
        change: impl FnOnce(&mut ProxyDesc),
    ) -> Result<ProxySwapchain, Error> {
        let queues = SwapchainDesc::new(&self.game.entry, self.game.gpu.queue().clone());
        // SAFETY: The create info has no pointers, and the window and the harness's queues outlive the proxy.
        unsafe {
            let mut desc = ProxyDesc::new(&self.info)?;
            desc.surface.motion_units = MotionUnits::DisplayPixels;
            // No picture is then ever dropped, however slow the machine.
            desc.borrows_queue = self.present_queue.is_none();
            change(&mut desc);
            ProxySwapchain::new(&self.game.context, &queues.present_queue(self.present_queue.clone()), &desc, old)
        }
    }

    /// Acquires an image and draws the next frame into it, which is prepared if that is asked for.
    fn draw(&mut self, proxy: &mut ProxySwapchain, prepares: bool) -> Result<u32, Error> {
        // SAFETY: Nothing is to be signalled, and the commands run before the present.
        unsafe {
            let (index, _) = proxy.acquire(HANG, vk::Semaphore::null(), vk::Fence::null())?;
            draw(&self.game.gpu, &self.info, proxy.images()[index as usize], self.frame, |commands| {
                if prepares {
                    proxy.prepare(commands, &self.game.geometry(0)).unwrap();
                }
            });
            self.frame += 1;
            Ok(index)
        }
    }

    fn play(&mut self, proxy: &mut ProxySwapchain) -> Result<bool, Error> {
        let index = self.draw(proxy, true)?;
        // SAFETY: The image has been drawn, and that has completed.
        unsafe { proxy.present(&ProxyPresent::new(index, &[])) }
    }
}

#[test]
fn prepared_frames_get_generated_ones_between_them() {
    in_game(|game| {
        let mut player = Player::new(game);
        let three = |desc: &mut ProxyDesc| (desc.surface.max_factor, desc.settings.factor) = (3, 3);
        let mut proxy = player.open(None, three).unwrap();
        (0..4).for_each(|_| assert_eq!(player.play(&mut proxy), Ok(false)));
        let times = times(&take_pictures(), 0);
        check::holds(format_args!("{times:?}"), times.iter().copied().eq((0..10).map(|third| 4 * third)));
    });
}

#[test]
fn a_swapchain_that_is_out_of_date_takes_its_images_and_semaphores_back_and_is_replaced() {
    in_game(|game| {
        let device = game.gpu.device();
        let mut player = Player::new(game);
        let mut old = player.open(None, |_| ()).unwrap();
        player.play(&mut old).unwrap();
        let held = [(); 2].map(|()| player.draw(&mut old, false).unwrap());
        game.resize([48, 32]);
        player.info.image_extent = vk::Extent2D { width: 48, height: 32 };
        // SAFETY: The images have been drawn, and each signal of the semaphore is waited for before the next.
        unsafe {
            let semaphore = [device.create_semaphore(&Default::default(), None).unwrap()];
            let present = |proxy: &mut ProxySwapchain, index| {
                let signal = vk::SubmitInfo::default().signal_semaphores(&semaphore);
                device.queue_submit(*game.gpu.queue().lock(), &[signal], vk::Fence::null()).unwrap();
                proxy.present(&ProxyPresent::new(index, &semaphore))
            };
            assert_eq!(present(&mut old, held[0]), Err(Error::OutOfDate));
            assert_eq!(player.draw(&mut old, false), Err(Error::OutOfDate));
            let mut new = player.open(Some(&mut old), |_| ()).unwrap();
            assert_eq!(present(&mut old, held[1]), Err(Error::OutOfDate));
            drop(old);
            let index = player.draw(&mut new, false).unwrap();
            assert_eq!(present(&mut new, index), Ok(false));
            assert_eq!((new.statistics().rendered, latest_swapchain().size), (3, [48, 32]));
            drop(new);
            device.destroy_semaphore(semaphore[0], None);
        }
    });
}

#[test]
fn a_rotated_display_takes_upright_and_pre_rotated_images_and_another_rotation_is_suboptimal() {
    in_game(|game| {
        display::with(|display| display.quarter_turns = 1);
        let mut player = Player::new(game);
        for (transform, [width, height]) in [(Transform::IDENTITY, [SIZE[1], SIZE[0]]), (Transform::ROTATE_90, SIZE)] {
            (player.info.pre_transform, player.info.image_extent) = (transform, vk::Extent2D { width, height });
            let mut proxy = player.open(None, |_| ()).unwrap();
            assert_eq!((player.play(&mut proxy), player.play(&mut proxy)), (Ok(false), Ok(false)));
            assert_eq!((latest_swapchain().size, latest_swapchain().transform), (SIZE, Transform::ROTATE_90));
        }
        let mut proxy = player.open(None, |_| ()).unwrap();
        display::with(|display| display.quarter_turns = 3);
        assert_eq!([(); 3].map(|()| player.play(&mut proxy))[2], Ok(true));
        drop(proxy);
        assert!(player.open(None, |_| ()).is_err_and(|error| error.to_string().contains("`preTransform`")));
    });
}

#[test]
fn mistakes_are_refused_by_name_and_a_panic_becomes_an_error() {
    in_game(|game| {
        let good = Player::new(game).info;
        let protected = vk::SwapchainCreateFlagsKHR::PROTECTED;
        let translucent = vk::CompositeAlphaFlagsKHR::PRE_MULTIPLIED;
        let keep: fn(&mut ProxyDesc) = |_| ();
        for (info, change, named) in [
            (good.flags(protected), keep, "PROTECTED"),
            (good.composite_alpha(translucent), keep, "PRE_MULTIPLIED"),
            (good.min_image_count(65), keep, "`minImageCount`"),
            (good, |desc| desc.sharpness = 2.0, "`sharpness`"),
            (good, |desc| desc.upscaled_size = Some([32, 20]), "32x20"),
            (good, |desc| desc.layout = vk::ImageLayout::UNDEFINED, "`layout`"),
            (good, |desc| desc.settings.extrapolate = true, "`extrapolation`"),
        ] {
            let error = Player { info, ..Player::new(game) }.open(None, change).err().unwrap();
            assert!(error.to_string().contains(named), "{error}");
        }
        let mut player = Player::new(game);
        let mut proxy = player.open(None, keep).unwrap();
        let index = player.draw(&mut proxy, false).unwrap();
        // SAFETY: Only the last present has an image that was acquired, and it records nothing.
        unsafe {
            for wrong in [index + 1, 99] {
                assert!(matches!(proxy.present(&ProxyPresent::new(wrong, &[])), Err(Error::Misuse(_))));
            }
            let present = ProxyPresent::new(index, &[]);
            let guard = game.gpu.queue().lock();
            assert!(matches!(proxy.present(&present), Err(Error::Misuse(_))));
            drop(guard);
            assert_eq!(proxy.present_with(&present, |_, _| panic!("no")), Err(Error::Callback("no".into())));
        }
    });
}

/// The lab's Radeon driver runs these, as it has a compute family.
mod queues {
    use super::*;
    use upframe_tests::compute_family;
    use upframe_tests::present::proxy::make_presentable;
    use upframe_vk::ImageState;

    #[test]
    fn a_present_queue_without_graphics_copies_generated_and_supplied_frames() {
        crate::on_device(|gpu| {
            let Some(compute) = compute_family(gpu).and(gpu.compute_queue()) else { return };
            let game = Game::new(gpu, |_| ());
            let mut player = Player { present_queue: Some(compute.clone()), ..Player::new(&game) };
            let mut proxy = player.open(None, |desc| desc.acquire_queue = Some(compute.clone())).unwrap();
            (0..5).for_each(|_| _ = player.play(&mut proxy).unwrap());
            let mut proxy = player.open(Some(&mut proxy), |desc| desc.supplies_frames = true).unwrap();
            for _ in 0..5 {
                let index = player.draw(&mut proxy, false).unwrap();
                let mut present = ProxyPresent::new(index, &[]);
                present.queue = Some(compute);
                // SAFETY: The image has been drawn, and each target is left in the state that it names.
                let presented = unsafe {
                    proxy.present_with(&present, |commands, targets| {
                        for target in targets.generated.iter_mut().chain([&mut targets.color]) {
                            make_presentable(gpu, commands, target.handle);
                            target.after = ImageState::PRESENT;
                        }
                        Ok(())
                    })
                };
                presented.unwrap();
            }
            proxy.wait_idle().unwrap();
            let raw = *compute.lock();
            display::with(|display| {
                assert!(display.presents.len() >= 10 && display.presents.iter().all(|each| each.queue == raw));
                // Each picture is copied there, and each of the last five images is released there.
                assert_eq!(
                    display.submissions.iter().filter(|queue| **queue == raw).count(),
                    display.presents.len() + 5
                );
            });
        });
    }
}

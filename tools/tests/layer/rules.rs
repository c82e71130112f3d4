//! The loader's rules and Vulkan's, on the scenarios of `program.c`.

use crate::landscape::error;
use crate::{FRAMES, counts, report, run, shows, stage};

const PASSING: &str = "upframe: passing frames through unchanged: ";

#[test]
fn a_program_for_vulkan_1_0_gets_each_factor() {
    for factor in 1..=4 {
        let stage = stage("factors");
        let log = stage.run(&mut run(&stage, &format!("--factor {factor}"), "program plain"), 0);
        let generated = shows(&stage, 0, FRAMES, factor);
        let dropped = (FRAMES - 1) * (factor - 1) - generated;
        assert_eq!(counts(&stage), [FRAMES, generated, FRAMES + generated, dropped]);
        assert_eq!(log.matches("upframe:").count(), log.matches("upframe: hiding ").count(), "{log}");
    }
}

#[test]
fn images_can_all_be_acquired_ahead_and_be_presented_in_any_order() {
    let stage = stage("ahead");
    stage.run(&mut run(&stage, "", "program ahead"), 0);
    shows(&stage, 0, FRAMES, 2);
}

#[test]
fn instances_devices_and_swapchains_are_independent() {
    let stage = stage("many");
    let log = stage.run(&mut run(&stage, "", "program many"), 0);
    let generated: usize =
        [2, 1, 2, 2, 2].into_iter().zip(0..).map(|(factor, at)| shows(&stage, at, FRAMES, factor)).sum();
    assert_eq!(counts(&stage)[..3], [5 * FRAMES, generated, 5 * FRAMES + generated]);
    assert!(log.contains("witness: vkCreateSwapchainKHR has the unknown structure"), "{log}");
    assert!(log.contains(&format!("{PASSING}the swapchain's pNext chain has a structure of type 2000000001")), "{log}");
}

#[test]
fn every_use_of_a_shared_queue_is_locked() {
    let stage = stage("busy");
    // Without vsync each picture is presented at its own time, in the middle of the program's frame.
    stage.run(
        run(&stage, "--factor 4", "program busy").env("IMMEDIATE", "1").env("UPFRAME_KEEP_PRESENT_MODE", "true"),
        0,
    );
    shows(&stage, 0, 3 * FRAMES, 4);
    assert!(stage.log().contains("64x40 in mode 0"));
}

#[test]
fn a_spare_queue_presents_and_without_one_vsync_is_on() {
    for (variable, count, queue, mode) in
        [("WITNESS_QUEUES", "3", "0.1", 0), ("WITNESS_COMPUTE", "2", "1.0", 0), ("WITNESS_QUEUES", "1", "0.0", 2)]
    {
        let stage = stage("spare");
        let log = stage.run(run(&stage, "--factor 3", "program slow").env(variable, count).env("IMMEDIATE", "1"), 0);
        shows(&stage, 0, 2 * FRAMES, 3);
        assert!(
            log.contains(&format!("presented on the queue {queue}")) && log.contains(&format!("in mode {mode}")),
            "{log}"
        );
        assert_eq!(log.contains("so vsync is on"), mode == 2, "{log}");
    }
}

#[test]
fn spare_queues_can_be_left_alone() {
    let stage = stage("no-spare");
    let mut program = run(&stage, "", "program plain");
    let log = stage.run(program.env("WITNESS_QUEUES", "3").env("UPFRAME_SPARE_QUEUES", "false"), 0);
    assert!(log.contains("presented on the queue 0.0"), "{log}");
}

#[test]
fn a_hidden_window_holds_up_no_call_for_ever() {
    let stage = stage("hidden");
    stage.run(&mut run(&stage, "", "program hidden"), 0);
    let [rendered, generated, shown, _] = counts(&stage);
    // Only the image that was presented while there was no room for it is lost.
    assert_eq!([shown, shown - generated], [stage.shown(0).len(), rendered - 1]);
    assert!(error(stage.shown(0).last().unwrap(), rendered as f32 - 1.0, 1) < 1.0);
}

#[test]
fn waiting_for_the_device_shows_the_frames_that_are_on_their_way() {
    let stage = stage("idle");
    // With a queue to itself and no vsync, the pacing thread holds the last frame back for most of an interval.
    stage.run(
        run(&stage, "--factor 4", &format!("program abrupt idle {FRAMES}"))
            .env("WITNESS_QUEUES", "3")
            .env("IMMEDIATE", "1"),
        7,
    );
    shows(&stage, 0, FRAMES, 4);
}

#[test]
fn an_image_that_is_presented_on_another_family_changes_owner() {
    let stage = stage("family");
    let log = stage.run(run(&stage, "", "program other-family").env("WITNESS_COMPUTE", "1"), 0);
    shows(&stage, 0, FRAMES, 2);
    assert_eq!(log.matches("an image goes from family 1 to 0").count(), 2 * FRAMES, "{log}");
}

#[test]
fn no_function_hands_a_proxy_to_the_driver() {
    let stage = stage("handles");
    stage.run(&mut run(&stage, "", "program handles"), 0);
    shows(&stage, 0, FRAMES, 2);
}

#[test]
fn unknown_extensions_pass_through_and_those_of_presentation_turn_the_layer_off() {
    for (extension, factor) in
        [("VK_TEST_shader_novelty", 2), ("VK_TEST_present_novelty", 1), ("VK_KHR_present_wait", 1)]
    {
        let stage = stage("extended");
        let hides = extension != "VK_KHR_present_wait";
        let mut program = run(&stage, "", &format!("program extended {extension}"));
        let log = stage.run(program.env("UPFRAME_HIDE_EXTENSIONS", hides.to_string()), 0);
        (0..2).for_each(|swapchain| _ = shows(&stage, swapchain, FRAMES, factor));
        for seen in ["vkCreateDevice has the unknown structure", &format!("{extension} is enabled")] {
            assert!(log.contains(&format!("witness: {seen}")), "{log}");
        }
        assert!(log.contains("offered: VK_TEST_present_novelty"), "{log}");
        assert_eq!(log.contains("offered: VK_KHR_present_wait"), !hides, "{log}");
        assert_eq!(log.matches("set UPFRAME_HIDE_EXTENSIONS=false").count(), usize::from(hides), "{log}");
        let reason = format!("the program has enabled {extension}");
        assert_eq!(log.matches(&format!("{PASSING}{reason}")).count(), 2 - factor, "{log}");
        assert_eq!(report(&stage)["passed_through"], serde_json::json!(vec![reason; 2 - factor]));
    }
}

#[test]
fn a_failure_at_the_start_leaves_the_program_its_own_swapchain_at_its_full_size() {
    for options in ["", "--upscale 2"] {
        let stage = stage("early-failure");
        let log =
            stage.run(run(&stage, options, "program plain").env("WITNESS_FAIL", "vkCreateGraphicsPipelines 1"), 0);
        assert_eq!(log.matches(&format!("{PASSING}out of memory")).count(), 1, "{log}");
        // A program that was told of a smaller surface is first sent back for the true size.
        shows(&stage, usize::from(!options.is_empty()), FRAMES, 1);
        assert_eq!(counts(&stage), [FRAMES, 0, FRAMES, 0]);
    }
}

#[test]
fn after_a_failure_in_play_the_program_goes_on_with_its_own_swapchain() {
    let stage = stage("late-failure");
    let log = stage.run(run(&stage, "", "program long").env("WITNESS_FAIL", "vkAcquireNextImageKHR 6"), 0);
    assert_eq!(log.matches(&format!("{PASSING}out of memory")).count(), 1, "{log}");
    let [before, after] = [0, 1].map(|swapchain| stage.shown(swapchain).len());
    assert!(before == 5 && after >= FRAMES, "{before} and {after}\n{log}");
    assert_eq!(counts(&stage)[2], before + after);
}

#[test]
fn a_program_may_exit_with_frames_on_their_way() {
    for (how, frames) in [("exit", 1), ("exit", FRAMES), ("thread", 3 * FRAMES)] {
        let stage = stage("abrupt");
        let mut program = run(&stage, "--factor 4", &format!("program abrupt {how} {frames}"));
        stage.run(program.env("WITNESS_QUEUES", "3").env("IMMEDIATE", "1"), 7);
        let generated = shows(&stage, 0, frames, 4);
        assert_eq!(counts(&stage)[..3], [frames, generated, frames + generated]);
    }
}

#[test]
fn upscaling_has_the_program_render_smaller_and_fills_the_window() {
    let stage = stage("upscale");
    stage.run(run(&stage, "--factor 1 --upscale 3", "program plain").env("WINDOW", "96x48"), 0);
    let shown = stage.shown(0);
    assert_eq!(shown.len(), FRAMES);
    for (picture, frame) in shown.iter().zip(0..) {
        let error = error(picture, frame as f32, 3);
        assert!([picture.width, picture.height] == [96, 48] && error < 2.0, "{error} steps off");
    }
}

#[test]
fn sharpening_steepens_the_programs_own_picture() {
    let contrast = |options: &str| {
        let stage = stage("sharpness");
        stage.run(&mut run(&stage, &format!("--factor 1 {options}"), "program plain"), 0);
        let picture = stage.picture(0, 2).unwrap();
        assert!(error(&picture, 2.0, 1) < 5.0);
        let step = |(x, y): (usize, usize)| (picture.pixel(x, y)[1] - picture.pixel(x - 1, y)[1]).powi(2);
        (0..picture.height).flat_map(|y| (1..picture.width).map(move |x| (x, y))).map(step).sum::<f32>()
    };
    let [plain, sharp] = ["", "--sharpness 1"].map(contrast);
    assert!(sharp > 1.02 * plain, "{sharp} against {plain}");
}

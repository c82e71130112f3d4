//! Builds the C client against the library and Upframe's own C API, and runs each of its parts under validation.
//! `backend-vk/capi/sdk/checks/windows` runs the same client under Wine.
#![cfg(target_os = "linux")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use upframe_tests::witness::{self, SOURCES, Stage};

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("ffx")
}

/// Where Cargo has put the two libraries.
fn libraries() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

/// The folder with the witness and `client`.
fn built() -> &'static Path {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| {
        let folder = scratch().join("built");
        witness::build(&folder);
        let sources = ["main", "calls", "upscaling", "generation", "swapchain"];
        let mut arguments = Vec::from(sources.map(|name| format!("{CRATE}/tests/client/{name}.c")));
        arguments.extend([format!("{SOURCES}/host.c"), format!("-I{CRATE}/../capi/include")]);
        // A descriptor's later fields are left at zero, as a game would leave them.
        arguments.extend(["-Wno-missing-field-initializers".into(), format!("-L{}", libraries().display())]);
        arguments.extend(["amd_fidelityfx_vk", "upframe", "vulkan", "X11", "m"].map(|name| format!("-l{name}")));
        witness::compile(&folder.join("client"), arguments);
        folder
    })
}

/// Runs parts of the client, and returns its stage.
fn passes(parts: &str, variables: &[(&str, &str)]) -> Stage {
    let stage = Stage::new(scratch().join(parts), built());
    let mut client = stage.command(built().join("client"));
    client.args(parts.split(' ')).env("LD_LIBRARY_PATH", libraries()).envs(variables.iter().copied());
    let log = stage.run(&mut client, 0);
    assert!(parts.split(' ').all(|part| log.contains(&format!("passed: {part}"))), "{log}");
    stage
}

#[test]
fn the_library_exports_the_five_functions_and_nothing_else() {
    let listed = Command::new("nm")
        .args(["-D", "--defined-only", "-j"])
        .arg(libraries().join("libamd_fidelityfx_vk.so"))
        .output();
    let names = String::from_utf8(listed.unwrap().stdout).unwrap();
    let five = ["ffxConfigure", "ffxCreateContext", "ffxDestroyContext", "ffxDispatch", "ffxQuery"];
    assert_eq!(Vec::from_iter(names.lines()), five);
}

#[test]
fn queries_give_amds_answers() {
    passes("queries", &[]);
}

#[test]
fn what_cannot_be_honoured_gives_a_code_and_a_message() {
    passes("mistakes", &[]);
}

#[test]
fn upscaling_equals_upframes_own_with_every_flag() {
    passes("upscaling", &[]);
}

#[test]
fn the_reactive_mask_follows_the_formula_with_every_flag() {
    passes("mask", &[]);
}

#[test]
fn generation_without_a_swapchain_equals_upframes_own() {
    passes("generation", &[]);
}

#[test]
fn the_variable_chooses_the_preset_and_turns_on_the_log() {
    let stage = passes("upscaling generation", &[("UPFRAME_FFX", "performance,speedy,log=a,b.log")]);
    let log = std::fs::read_to_string(stage.folder.join("a,b.log")).unwrap();
    assert!(log.matches("with the preset Performance").count() == 2 && log.contains("has `speedy`"), "{log}");
}

#[test]
fn the_swapchain_works_on_one_queue() {
    let log = passes("swapchain-one", &[]).log();
    assert!(log.contains("swapchain 1 is 64x40 in mode 2"), "{log}");
}

#[test]
fn the_swapchain_presents_on_a_queue_of_its_own() {
    let log = passes("swapchain-four", &[("WITNESS_QUEUES", "4")]).log();
    assert!(log.contains("swapchain 1 is 64x40 in mode 0") && log.contains("1 is presented on the queue 0.2"), "{log}");
}

#[test]
fn the_swapchain_presents_without_graphics_and_submits_through_the_game() {
    let log = passes("swapchain-radeon", &[("WITNESS_COMPUTE", "3")]).log();
    assert!(log.contains("1 is presented on the queue 1.1"), "{log}");
}

//! The entry point that Android's `NativeActivity` calls. What is printed goes to logcat.

use crate::Options;
use clap::Parser;
use std::io::ErrorKind;
use std::process::ExitCode;
use upframe_samples::Result;
use winit::event_loop::EventLoop;
use winit::platform::android::EventLoopBuilderExtAndroid;
use winit::platform::android::activity::{AndroidApp, WindowManagerFlags};

/// An activity has no command line, so this file in the app's own folder stands in for one.
const ARGUMENTS: &str = "arguments.txt";

/// Also makes the app's folder the one that relative paths start from.
fn options(app: &AndroidApp) -> Result<Options> {
    std::env::set_current_dir(app.internal_data_path().ok_or("the app has no folder")?)?;
    let text = match std::fs::read_to_string(ARGUMENTS) {
        Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
        other => other.map_err(|error| format!("{ARGUMENTS}: {error}"))?,
    };
    Ok(Options::try_parse_from(["upframe-demo"].into_iter().chain(text.split_whitespace()))?)
}

// SAFETY: nothing else has this name, and android-activity declares it with this signature.
#[unsafe(no_mangle)]
fn android_main(app: AndroidApp) {
    app.set_window_flags(WindowManagerFlags::KEEP_SCREEN_ON, WindowManagerFlags::empty());
    let status = options(&app).inspect_err(|error| eprintln!("{error}")).map(|options| {
        let mut events = EventLoop::builder();
        events.with_android_app(app);
        crate::main(&options, events)
    });
    // Another thread carries what was printed to logcat, and needs a moment.
    std::thread::sleep(std::time::Duration::from_millis(200));
    // Android may start the next activity in this process, where winit cannot make a second event loop.
    std::process::exit(if status.is_ok_and(|status| status == ExitCode::SUCCESS) { 0 } else { 1 });
}

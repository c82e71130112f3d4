//! Upframe in a window. `main.rs` starts it on the desktop, and `android.rs` on Android.

#[cfg(target_os = "android")]
mod android;
mod app;
pub mod camera;
mod figures;
mod game;
mod graphics;
pub mod model;
mod options;
mod panel;
pub mod resolution;
mod settings;

pub use options::Options;

use std::process::ExitCode;
use upframe_cli::Outputs;
use upframe_samples::{Result, renderer::Renderer};
use winit::application::ApplicationHandler;
use winit::error::EventLoopError;
use winit::event_loop::{EventLoop, EventLoopBuilder};

/// Runs the demo to its end, and prints what went wrong.
pub fn main(options: &Options, events: EventLoopBuilder<()>) -> ExitCode {
    match run(options, events, |events, mut app| events.run_app(&mut app)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Sets the demo up, lets `drive` pass it the events, and writes the report.
pub fn run(
    options: &Options,
    mut events: EventLoopBuilder<()>,
    drive: impl FnOnce(EventLoop<()>, &mut dyn ApplicationHandler) -> std::result::Result<(), EventLoopError>,
) -> Result<()> {
    let model = options.model.as_deref().map(model::Model::load).transpose()?;
    model.iter().flat_map(|model| &model.notes).for_each(|note| eprintln!("note: {note}"));
    let outputs = Outputs::protecting(model.iter().flat_map(|model| model.files.clone()));
    options.report.iter().try_for_each(|file| outputs.prepare(file))?;

    let events = events.build().map_err(|_| {
        "cannot open a window: on Linux, DISPLAY must name an X11 or XWayland server, and libxkbcommon-x11, libXcursor \
         and libXi must be installed. `upframe-sample compare` needs no window"
    })?;
    // Drivers may use the connection to the display until the device is gone.
    let display = events.owned_display_handle();
    let gpu = graphics::open_device(&display, options)?;
    let scene = model.map_or_else(|| options.scene.build(options.seed), |model| model.scene);
    let renderer = Renderer::with_techniques(&gpu, scene, options.scene.techniques)?;
    let mut app = app::App::new(options, graphics::Graphics::new(&gpu, renderer)?);
    drive(events, &mut app)?;
    let (game, outcome) = app.close();
    outcome?;

    if let Some(last) = &game.figures {
        let (totals, device) = (&last.presentation, &gpu.info().name);
        println!(
            "{} frames rendered, {} generated and {} shown on {device}",
            totals.rendered, totals.generated, totals.shown
        );
    }
    if let Some((file, log)) = options.report.as_ref().zip(game.log) {
        let last = game.figures.ok_or("no frame was drawn, so there is no report")?;
        outputs.write_json(file, &log.report(&gpu.info().name, &game.settings, &last))?;
    }
    Ok(gpu.finish()?)
}

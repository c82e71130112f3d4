//! The real pacing thread and a real swapchain under Xvfb, fed by a game that sleeps through its frames.
//!
//!     cargo bench --profile dev -p upframe-tests --bench pacing -- [PLOT.svg]
//!
//! Xvfb has no vblank. The rows with one use an imitation of `VK_GOOGLE_display_timing`. A second table is
//! of the imitated phone. `--android` prints only that, and runs it five times slower than life, for a busy machine.

mod android;
mod plot;
mod score;

use ash::vk::PresentModeKHR as Mode;
use score::Run;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use upframe_harness::{gpu::Gpu, window::Window};
use upframe_tests::present::{Game, SIZE, display};
use upframe_vk::{Refresh, UiMode, internals::pacing_clock};

const FRAMES: usize = 300;
const HITCH: usize = 150;
const MODES: [(&str, bool); 2] = [("interpolated", false), ("predicted", true)];

struct Case {
    name: &'static str,
    factor: u32,
    refresh: Refresh,
    /// In milliseconds, by frame.
    frame_time: fn(usize) -> f64,
}

/// Uniform from -2 to 2.
fn noise(index: usize) -> f64 {
    4.0 * fastrand::Rng::with_seed(index as u64).f64() - 2.0
}

fn cases() -> [Case; 9] {
    let case = |name, factor, refresh, frame_time| Case { name, factor, refresh, frame_time };
    let hitch = |index| if index == HITCH { 150.0 } else { 20.0 + noise(index) };
    [
        case("immediate, 20 ms", 2, Refresh::Unknown, |_| 20.0),
        case("immediate, 20 ± 2 ms", 2, Refresh::Unknown, |index| 20.0 + noise(index)),
        case("immediate, 20 ± 2 ms and a hitch", 2, Refresh::Unknown, hitch),
        case("immediate, 20 to 40 ms", 2, Refresh::Unknown, |index| 20.0 + 20.0 * index as f64 / FRAMES as f64),
        case("immediate, 40 ms", 4, Refresh::Unknown, |_| 40.0),
        case("variable to 144 Hz, 20 ms", 2, Refresh::Variable(144.0), |_| 20.0),
        case("60 Hz, 33.3 ms", 2, Refresh::Fixed(60.0), |_| 100.0 / 3.0),
        case("120 Hz, 33.3 ms", 2, Refresh::Fixed(120.0), |_| 100.0 / 3.0),
        case("120 Hz, 20 ± 2 ms and a hitch", 2, Refresh::Fixed(120.0), hitch),
    ]
}

fn play(case: &Case, extrapolate: bool) -> Run {
    // A device for each X server, as Mesa takes a new connection for a closed one at the same address.
    let gpu = &Gpu::new(&Window::gpu_options()).unwrap_or_else(|error| panic!("{error}"));
    let period = if let Refresh::Fixed(rate) = case.refresh { Some(1.0 / f64::from(rate)) } else { None };
    let window = Window::x11(gpu, None, SIZE).unwrap_or_else(|error| panic!("{error}"));
    let mut game = Game::in_real_time(gpu, window, |desc| desc.display_timing = period.is_some());
    period.inspect(|period| display::with(|display| display.period = (period * 1e9) as u64));
    let pictures = Arc::new(Mutex::new(Vec::new()));
    let heard = pictures.clone();
    game.desc.ui =
        UiMode::Callback(Arc::new(move |target| heard.lock().unwrap().push((target.index as usize, target.time))));
    game.desc.present_mode = if case.refresh == Refresh::Unknown { Mode::IMMEDIATE } else { Mode::FIFO };
    game.desc.max_factor = case.factor;
    game.desc.extrapolation = extrapolate;
    game.set(|settings| {
        settings.extrapolate = extrapolate;
        settings.factor = case.factor;
        settings.refresh = case.refresh;
    });
    game.configure().unwrap();

    let mut rendered = Vec::new();
    let mut due = 0.0;
    for index in 0..FRAMES {
        let mut frame = game.acquire().unwrap();
        // Like a game's own limiter, it makes up for small delays and not for large ones.
        let now = pacing_clock();
        due = if now - due < 0.005 { due } else { now } + (case.frame_time)(index) / 1000.0;
        std::thread::sleep(Duration::try_from_secs_f64(due - now).unwrap_or_default());
        let geometry = game.geometry(frame.index);
        game.render(&mut frame, Some(&geometry)).unwrap();
        rendered.push(pacing_clock());
        game.present(frame).unwrap();
    }
    game.swapchain.wait_idle().unwrap();
    let mut shown = vec![Vec::new(); FRAMES];
    let presents = display::with(|display| std::mem::take(&mut display.presents));
    let times = presents.iter().map(|it| 1e-9 * if period.is_some() { it.vblank } else { it.called_at } as f64);
    let mut rendered_shown = Vec::new();
    for (&(index, picture_time), time) in pictures.lock().unwrap().iter().zip(times) {
        shown[index].push(time);
        rendered_shown.extend((picture_time == 1.0).then_some(time));
    }
    Run { factor: case.factor, period, rendered, shown, rendered_shown, statistics: game.swapchain.statistics() }
}

fn main() {
    if std::env::args().any(|argument| argument == "--android") {
        return android::print_table(5);
    }
    print!("| display and game | factor | generation | shown fps | even gaps | frames to recover | added latency, ms ");
    println!("| of which generation and composition | dropped |");
    println!("|{}", " --- |".repeat(9));
    let mut panels = Vec::new();
    for (case, (mode, extrapolate)) in cases().iter().flat_map(|case| MODES.map(|mode| (case, mode))) {
        let run = play(case, extrapolate);
        let hitch = Some(HITCH).filter(|&frame| (case.frame_time)(frame) > 100.0);
        println!("| {} | {} | {mode} | {} |", case.name, case.factor, run.figures(hitch));
        panels.push((format!("{}, {}x, {mode}", case.name, case.factor), run.gaps().collect()));
    }
    android::print_table(1);
    // Cargo passes `--bench`, and runs this in the package's folder.
    let file = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let file =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(file.unwrap_or("out/pacing.svg".into()));
    upframe_capture::Outputs::default()
        .write(&file, plot::svg(&panels).as_bytes())
        .unwrap_or_else(|error| panic!("{error}"));
    println!("\n{}", file.canonicalize().unwrap_or(file).display());
}

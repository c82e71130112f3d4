//! The rates of games that the GPU limits, on the imitated phone and one queue, where each present blocks.

use crate::MODES;
use std::time::Duration;
use upframe_harness::{gpu::Gpu, window::Window};
use upframe_tests::present::{Game, SIZE, android::Android, display};

/// The panel's rate, and the milliseconds that a frame takes on the CPU and on the GPU.
const CASES: [(u64, f64, f64); 3] = [(120, 10.0, 16.5), (60, 14.0, 32.5), (120, 10.0, 25.5)];
const WARM_UP: usize = 40;
const FRAMES: usize = 120;

/// When each picture appeared after the warm-up, in seconds, and how many were dropped. All takes `slowdown` times
/// longer.
fn play((hertz, cpu, gpu_time): (u64, f64, f64), extrapolate: bool, slowdown: u64) -> (Vec<f64>, usize) {
    let gpu = &Gpu::new(&Window::gpu_options()).unwrap_or_else(|error| panic!("{error}"));
    let window = Window::x11(gpu, None, SIZE).unwrap_or_else(|error| panic!("{error}"));
    let mut game = Game::in_real_time(gpu, window, |desc| desc.display_timing = true);
    let seconds = |milliseconds: f64| milliseconds * slowdown as f64 / 1000.0;
    game.on_android(Android::new(hertz / slowdown));
    game.gpu_time = seconds(gpu_time);
    game.desc.extrapolation = extrapolate;
    game.set(|settings| settings.extrapolate = extrapolate);
    game.configure().unwrap();
    let mut first = 0;
    for index in 0..WARM_UP + FRAMES {
        let frame = game.acquire().unwrap();
        if index == WARM_UP {
            first = display::phone(|phone| phone.history.len());
        }
        std::thread::sleep(Duration::from_secs_f64(seconds(cpu)));
        game.finish(frame).unwrap();
    }
    game.swapchain.wait_idle().unwrap();
    let buffers = display::phone(|phone| phone.history.split_off(first));
    let times: Vec<_> = buffers.iter().filter_map(|it| Some(it.shown_at? as f64 * 1e-9 / slowdown as f64)).collect();
    let dropped = buffers.len() - times.len();
    (times, dropped)
}

pub fn print_table(slowdown: u64) {
    println!("\n| Android, factor 2 | generation | ideal fps | shown fps | even gaps | dropped by the compositor |");
    println!("|{}", " --- |".repeat(6));
    for (case @ (hertz, cpu, gpu), (mode, extrapolate)) in CASES.into_iter().flat_map(|case| MODES.map(|it| (case, it)))
    {
        let (times, dropped) = play(case, extrapolate, slowdown);
        let period = 1.0 / hertz as f64;
        let ideal = (gpu / 2000.0).max(period);
        let gaps = (times.len() - 1) as f64;
        let rate = gaps / (times[times.len() - 1] - times[0]);
        let even = times.windows(2).filter(|pair| (pair[1] - pair[0] - ideal).abs() < 0.999 * period).count();
        let even = 100.0 * even as f64 / gaps;
        println!(
            "| {hertz} Hz, CPU {cpu} ms, GPU {gpu} ms | {mode} | {:.1} | {rate:.1} | {even:.1}% | {dropped} |",
            1.0 / ideal
        );
    }
}

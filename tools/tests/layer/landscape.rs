//! What `program.c` draws, and the time that a picture of it shows.

use upframe_capture::Picture;

/// As in `tests/c/host.c`.
fn landscape(time: f32, x: f32, y: f32) -> [f32; 3] {
    let x = x + 4.0 * time;
    [0.0, 1.0, 2.0].map(|turn: f32| {
        let broad = ((0.11 + 0.04 * turn) * x + 0.21 * y + 2.0 * (0.047 * x - 0.13 * y + turn).sin()).sin();
        0.5 + 0.28 * broad + 0.17 * (0.29 * x - (0.17 + 0.11 * turn) * y + 3.0 * (0.031 * x + 0.09 * y).sin()).sin()
    })
}

/// The RMS error in steps of 8 bits of a picture that was upscaled by `ratio`, without the columns that scroll in or
/// out.
pub fn error(picture: &Picture, time: f32, ratio: usize) -> f32 {
    let drawn_at = |shown: usize| (shown as f32 + 0.5) / ratio as f32 - 0.5;
    let pixels =
        (ratio..picture.height - ratio).flat_map(|y| (6 * ratio..picture.width - 6 * ratio).map(move |x| (x, y)));
    let pairs =
        pixels.step_by(3).flat_map(|(x, y)| picture.pixel(x, y).iter().zip(landscape(time, drawn_at(x), drawn_at(y))));
    let errors: Vec<_> = pairs.map(|(seen, wanted)| (seen - wanted).powi(2)).collect();
    255.0 * (errors.iter().sum::<f32>() / errors.len() as f32).sqrt()
}

/// The times that pictures show, in twelfths of a frame. Each must show its time well.
pub fn times(pictures: &[Picture]) -> Vec<i32> {
    let mut latest = 0;
    let time_of = |picture| {
        let candidates = (latest - 12..=latest + 24).map(|time| (error(picture, time as f32 / 12.0, 1), time));
        let (error, time) = candidates.min_by(|first, second| first.0.total_cmp(&second.0)).unwrap();
        // A rendered frame is only rounded, and a picture that was a twelfth of a frame off would have an error of 4.
        assert!(error <= if time % 12 == 0 { 0.35 } else { 2.5 }, "{error} steps off at {time}/12");
        latest = time;
        time
    };
    pictures.iter().map(time_of).collect()
}

//! The times of a frame's predicted pictures.
//!
//! The game's thread chooses them when it records generation, before anyone knows when the frame will be ready. So they
//! count from the moment at which the rendered picture appears, and the pacer then keeps to them.

use super::estimate::{REGULAR, SlidingWindow};

/// No picture is predicted further than this fraction of a frame, so that the next frame shows a later time.
const FURTHEST: f64 = 0.95;

/// When the display can show predicted pictures. Each number is how many refreshes a typical frame lasts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Spacing {
    /// At any moment.
    #[default]
    Free,
    /// On any vblank.
    Vblanks(f64),
    /// Each one refresh after the picture before it, as they are presented ahead and cannot name their times.
    Consecutive(f64),
}

/// How long after the rendered picture each predicted one is to appear.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forecast {
    pictures: u32,
    pub(super) spacing: Spacing,
}

impl Forecast {
    /// Spreads a frame's `pictures`, the rendered one included, as evenly as the spacing allows.
    pub fn new(pictures: u32, spacing: Spacing) -> Self {
        Self { pictures, spacing }
    }

    /// The delay of `picture`, which counts from 1, as a fraction of the typical frame time.
    pub(super) fn fraction(&self, picture: u32) -> f64 {
        let [picture, count] = [picture, self.pictures].map(f64::from);
        match self.spacing {
            Spacing::Vblanks(refreshes) if refreshes > count => {
                // Later pictures need their share of the vblanks even if the next frame makes the earlier of its two.
                let latest = refreshes.floor() - (count - picture) * (refreshes / count).floor();
                (picture * refreshes / count).round().min(latest) / refreshes
            }
            Spacing::Consecutive(refreshes) => picture / refreshes.max(count),
            _ => picture / count,
        }
    }
}

/// The game time that the latest frames have covered.
#[derive(Default)]
pub struct GameSteps {
    recent: SlidingWindow<5>,
}

impl GameSteps {
    /// Notes the game time from the previous frame to the latest, in any unit.
    pub fn push(&mut self, step: f32) {
        self.recent.push(f64::from(step));
    }

    /// The [`time`](crate::interpolate::GenerateFrame::time) of a picture that is predicted from the latest frame.
    ///
    /// Its unit is the latest step. After a hitch that is long and the next is not, so the same time would overshoot.
    pub fn time(&self, forecast: &Forecast, picture: u32) -> f32 {
        let latest = self.recent.iter().next_back().filter(|step| *step > 0.0);
        let scale = latest.map_or(1.0, |latest| (self.recent.median() / latest).min(REGULAR));
        (1.0 + (forecast.fraction(picture) * scale).min(FURTHEST)) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pictures_are_spread_over_whole_refreshes_and_leave_the_last_to_the_next_frame() {
        for (refreshes, wanted) in [(2.4, &[1.0][..]), (3.99, &[2.0]), (4.8, &[1.0, 2.0, 3.0]), (5.5, &[1.0, 3.0, 4.0])]
        {
            let forecast = Forecast::new(wanted.len() as u32 + 1, Spacing::Vblanks(refreshes));
            let is_wanted =
                |(picture, wanted): (u32, &f64)| (forecast.fraction(picture) * refreshes - wanted).abs() < 1e-9;
            assert!((1..).zip(wanted).all(is_wanted), "{refreshes}: {forecast:?}");
        }
        let second_of_four = |spacing| Forecast::new(4, spacing).fraction(2);
        assert_eq!(
            [Spacing::Free, Spacing::Vblanks(3.5), Spacing::Consecutive(8.0)].map(second_of_four),
            [0.5, 0.5, 0.25]
        );
    }

    #[test]
    fn a_prediction_covers_the_usual_game_time_and_never_a_whole_step() {
        let time_after = |latest, picture| {
            let mut steps = GameSteps::default();
            [20.0, 20.0, 20.0, latest].into_iter().for_each(|step| steps.push(step));
            steps.time(&Forecast::new(8, Spacing::Free), picture)
        };
        assert_eq!([20.0, 160.0, 16.0, 1.0, 0.0].map(|latest| time_after(latest, 4)), [1.5, 1.0625, 1.625, 1.625, 1.5]);
        assert_eq!(time_after(1.0, 7), 1.95);
    }
}

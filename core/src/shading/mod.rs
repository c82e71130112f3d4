//! Adaptive shading: a shading rate for each tile, from the error that coarse shading would have caused in the frame
//! before. After Yang et al. 2019, "Visually Lossless Content and Motion Adaptive Shading in Games".

mod camera;
mod checks;
mod constants;
mod frame;
mod passes;
mod rates;

pub use frame::{AdaptiveShadingDesc, EstimateFrame, RateView, RateViewFrame, RatesFrame, Reprojection};
#[doc(hidden)]
pub use passes::Planner;
pub use rates::ShadingRates;

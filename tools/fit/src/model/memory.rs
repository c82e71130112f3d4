//! The two ways of weighing the new colour against history. Each returns the new colour's share and the next weight.

use crate::autodiff::Value;

/// A weight of 1 is this many samples that hit the pixel's centre.
const FULL_WEIGHT: f32 = 16.0;
const AGE_STEP: f32 = 1.0 / 3.0;

pub(super) struct Evidence {
    pub weight: Value,
    pub valid: Value,
    pub speed: Value,
    pub surprise: Value,
    pub trust: Value,
}

pub(super) fn by_weight(Evidence { weight, trust, .. }: Evidence, keep: Value, gain: Value) -> (Value, Value) {
    let kept = (weight * keep).min(trust);
    let added = (gain.saturate() * gain.saturate() + 0.01) * (1.0 / FULL_WEIGHT);
    (added / (kept * trust + added), kept + added)
}

pub(super) fn by_age(evidence: Evidence, keep: Value, gain: Value) -> (Value, Value) {
    let Evidence { weight: age, valid, speed, surprise, trust } = evidence;
    let old = (age * 3.0 - 2.0).saturate();
    let unchanged = 1.0 - old * (surprise * 4.0 - 3.4).saturate();
    let held = (age * 3.0 + speed).saturate() * valid * unchanged;
    let kept = held * keep * trust * (1.0 - old * (1.0 - trust));
    let added = gain * gain + 0.002;
    let older = (age + 0.08).max(AGE_STEP).min(trust * trust + 0.64);
    (added / (kept + added), older * unchanged * (5.0 - speed * 2.0).saturate())
}

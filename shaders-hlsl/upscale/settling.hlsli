// Stops the accumulation where a still picture has settled.
//
// After a cycle of jitter, a still scene has nothing new to tell. Going on would only add shimmer, and let any small
// bias of the networks add up over hundreds of frames. So a block that has been at rest for 33 to 48 frames keeps its
// history as it is, but for the clamp. The analysis goes on watching it, and wakes it in the frame in which it changes.
#include "upscale/bounds.hlsli"

// The hints' age is 1 in a settled block, and at most this elsewhere.
static const real OLDEST = 0.9;
// History that wakes may have missed a slow fade, so it weighs only as much as six frames.
static const real WAKING_AGE = 0.15;
// Where the network keeps less age than this, it sees something move without motion vectors.
static const real LEAST_RESTING_AGE = 0.2;
// Balanced's network doubts a block beside one that has woken, so at the same age one block would wake the next.
static const real LEAST_SETTLED_AGE = 0.1;
// In display pixels a frame. A still camera's motion vectors have rounding errors well below this.
static const float LEAST_MOTION = 0.004;
// Of the sum of a block's four masks. Up to this it may be one particle that lies still, and that jitter hits now and
// then. Such a block wakes when its colour changes.
static const real LEAST_COVERAGE = 1;

// A block's rest counter has two bits. It rises by `step`, which is a third in every sixteenth frame and otherwise 0.
bool is_full(real rest) {
    return rest > 0.9;
}

// `forced` is the rejection that the bounds call for, and `age` is what the network would keep.
real next_rest(real rest, real step, float motion, real coverage, real forced, real age) {
    bool disturbed = motion > LEAST_MOTION || coverage > LEAST_COVERAGE || (is_full(rest) && forced > 0);
    real least_age = BALANCED && is_full(rest) ? LEAST_SETTLED_AGE : LEAST_RESTING_AGE;
    return !disturbed && age > least_age ? rest + step : 0;
}

// At rest the stored noise level falls by only 3% in sixteen frames. Otherwise a thin line that jitter hits once in a
// cycle would be a surprise every time.
real noise_at_rest(real rest, real step, real stored) {
    return rest > 0.2 ? stored * (1 - 0.09 * step) : 0;
}

// The hints that `analyse` hands on.
Hints settle(Hints hints, bool settled) {
    if (settled) hints.rejection = 0;
    hints.age = settled ? 1 : min(hints.age, OLDEST);
    return hints;
}

// Reads the nearest texel. A filtered read would leave a ring round each active block that never settles.
bool is_settled(Texture2D<float4> hints, float2 uv) {
    return hints.SampleLevel(point_clamp, uv, 0).w > 0.5 + 0.5 * OLDEST;
}

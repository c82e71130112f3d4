// axes: precision stage
// At display size: accumulates the merged, jittered frames. History is held to the range of the 3x3 pixels round it.
#include "checkerboard/output.hlsli"

Texture2D<float4> merged;
// The motion of each pair of pixels, free of jitter, in this frame and the one before.
Texture2D<float2> moved;
Texture2D<float2> moved_before;
// Its alpha is the weight of all that it holds.
Texture2D<float4> history;

// The most weight that history keeps. At rest it holds three whole cycles of jitter, and has then settled: further
// samples would only make the phases count unequally, and add up rounding errors. Resampling allows far less.
static const real STILL_WEIGHT = 48;
static const real SLOW_WEIGHT = 15, MOVING_WEIGHT = 1.5;
// The part of its neighbours that every pixel takes, which removes what aliasing a few jitter phases leave.
static const real LEAST_SMOOTHING = 0.05;
// At rest the clamp is wider by this part of its range on each side. A peak's mean lies above half of its samples, so
// a tight clamp would wear it down, the more the longer history is.
static const real STILL_MARGIN = 0.25;

// Luma and two colour differences (YCoCg, unscaled). A box in these is much tighter than one in RGB.
real3 to_axes(real3 rgb) {
    return real3(rgb.r + rgb.b + 2 * rgb.g, 2 * (rgb.r - rgb.b), 2 * rgb.g - (rgb.r + rgb.b));
}

real3 from_axes(real3 axes) {
    return 0.25 * real3(axes.x + axes.y - axes.z, axes.x + axes.z, axes.x - axes.y - axes.z);
}

// A conversion or a store may truncate to 16 bits, which would darken history a little in every frame; so round first.
float4 round_to_half(float4 value) {
    return asfloat((asuint(value) + 0x1000) & ~0x1FFFu);
}

real3 clamp_with_margin(real3 color, real3 low, real3 high, real margin) {
    return clamp(color, low - (high - low) * margin, high + (high - low) * margin);
}

// A bilinear read at `phase` between two texels blurs by about phase (1 - phase) second differences, and skews
// towards the nearer texel. This undoes both. `mean` is that of the cross of five pixels.
real4 sharp_history(float2 uv, real2 phase, out real3 mean) {
    real4 centre = (real4)round_to_half(history.SampleLevel(linear_clamp, uv, 0));
    real2 blur = phase - phase * phase;
    real3 sharp = centre.rgb;
    mean = centre.rgb;
    [unroll] for (int axis = 0; axis < 2; axis++) {
        float2 step = axis == 0 ? float2(display.texel.x, 0) : float2(0, display.texel.y);
        real3 ahead = (real3)history.SampleLevel(linear_clamp, uv + step, 0).rgb;
        real3 back = (real3)history.SampleLevel(linear_clamp, uv - step, 0).rgb;
        sharp += (2 * centre.rgb - ahead - back) * (0.75 * blur[axis]);
        sharp += (ahead - back) * (0.4 * blur[axis] * (0.5 - phase[axis]));
        mean += ahead + back;
    }
    mean *= 0.2 * (real)display.history_gain;
    return real4(sharp * (real)display.history_gain, centre.a);
}

// The new frame's cross of five pixels.
struct Cross {
    real3 low, high;
    real3 mean;
    // What the colours gain when they are moved along their slope by the jitter, to the pixel's centre.
    real3 shift;
};

// `sides` are left, right, above and below.
Cross read_cross(real3 own, real3 sides[4]) {
    Cross cross = {own, own, own, (real3)0};
    [unroll] for (int side = 0; side < 4; side++) {
        cross.low = min(cross.low, sides[side]);
        cross.high = max(cross.high, sides[side]);
        cross.mean += sides[side];
    }
    cross.mean *= 0.2;
    real2 way = 0.5 * (real2)display.jitter;
    cross.shift = (sides[1] - sides[0]) * way.x + (sides[3] - sides[2]) * way.y;
    return cross;
}

// In motion history is too short to average the jitter out. So the new colour is moved to the pixel's centre, a little
// further than the central difference says since that understates fine detail, and takes a little of its neighbours.
// Where the light has changed, the filled pixels may lag. Half of the mean takes most of their pattern out.
real3 recentred(real3 own, Cross cross, real speed, real light_change) {
    real3 shift = cross.shift * (1.2 * max(speed, light_change));
    real smoothing = max(max(0.3 * speed, 0.5 * light_change), LEAST_SMOOTHING);
    return clamp(own + shift + (cross.mean - own) * smoothing, cross.low, cross.high);
}

// 1 where the mean colours of the cross agree, and 0 where they differ by about three quarters of its range.
// Aliasing seldom moves a mean so far, but a change of light does, and on a rough surface the clamp does not see that.
real same_light(Cross cross, real3 past_mean, real least_range) {
    real change = dot(abs(cross.mean + cross.shift - past_mean), 1);
    return saturate(2.35 - 3 * change / (dot(cross.high - cross.low, 1) + least_range));
}

#define MERGED(x, y) (real3)merged.SampleLevel(point_clamp, uv, 0, int2(x, y)).rgb

Targets shade(float2 position) {
    float2 uv = position * display.texel;
    real3 own = MERGED(0, 0);
    real3 around[8] = {
        MERGED(-1, -1), MERGED(0, -1), MERGED(1, -1), MERGED(-1, 0), MERGED(1, 0), MERGED(-1, 1), MERGED(0, 1), MERGED(1, 1)
    };
    real3 low = to_axes(own), high = low;
    [unroll] for (int index = 0; index < 8; index++) {
        low = min(low, to_axes(around[index]));
        high = max(high, to_axes(around[index]));
    }

    float2 motion = moved.SampleLevel(point_clamp, position * display.position_to_pair_uv, 0);
    float2 previous = uv + motion * display.texel;
    real3 past_mean;
    real4 past = sharp_history(saturate(previous), saturate((real2)frac(motion)), past_mean);
    // The offset keeps the rounding errors of a still camera's vectors from counting as motion.
    real speed = saturate(4 * (real)(abs(motion.x) + abs(motion.y)) - 0.016);
    real margin = speed > 0 ? (real)0 : STILL_MARGIN;
    real3 excess = to_axes(past.rgb) - clamp_with_margin(to_axes(past.rgb), low, high, margin);
    real3 held = past.rgb - from_axes(excess);

    real3 sides[4] = {around[3], around[4], around[1], around[6]};
    Cross cross = read_cross(own, sides);
    // The box is rounded as finely as the brightest channel, so a dark channel needs a range of its own.
    real3 darkest = min(min(around[0], around[2]), min(around[5], around[7]));
    real3 brightest = max(max(around[0], around[2]), max(around[5], around[7]));
    held = clamp_with_margin(held, min(darkest, cross.low), max(brightest, cross.high), margin);

    // History is of something else, and weighs less, where it had to be held, where the light has changed, or where it
    // moved otherwise.
    real least_range = 0.01 * high.x + 1e-4;
    real fit = saturate(1 - (1 + 2 * speed) * dot(abs(excess), 1) / (dot(high - low, 1) + least_range));
    real unchanged = same_light(cross, past_mean, least_range);
    fit *= unchanged;
    float2 turn = motion - moved_before.SampleLevel(point_clamp, saturate((position + motion) * display.position_to_pair_uv), 0);
    fit *= saturate(1.25 - 0.5 * (real)(abs(turn.x) + abs(turn.y)));
    real most = speed > 0 ? lerp(SLOW_WEIGHT, MOVING_WEIGHT, speed) : STILL_WEIGHT;
    real kept = on_screen(previous) ? min(past.a, most) * fit : 0;
    // Settled history that no longer fits has missed a slow fade, and needs some time to catch up.
    if (past.a > STILL_WEIGHT && fit < 1) kept = min(kept, SLOW_WEIGHT);
    own = recentred(own, cross, speed, 1 - unchanged);

    real share = kept < STILL_WEIGHT ? rcp(kept + 1) : (real)0;
    // No `lerp`: it may round even where both colours are equal, and history would add that up.
    float3 root = kept > 0 ? held + (own - held) * share : own;
    float4 result = float4(clamp(root, 0, BRIGHTEST_ROOT), kept + 1);
    Targets targets = {round_to_half(result), to_output(result.rgb)};
    return targets;
}

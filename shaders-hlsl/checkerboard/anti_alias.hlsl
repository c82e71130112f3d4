// axes: precision stage
// At display size: accumulates the merged, jittered frames. History is held to the range of the 3x3 pixels round it.
#include "checkerboard/output.hlsli"

Texture2D<float4> merged;
// The motion of each pair of pixels, free of jitter, in this frame and the one before.
Texture2D<float2> moved;
Texture2D<float2> moved_before;
// Its alpha is the weight of all that it holds.
Texture2D<float4> history;

// The most weight that history keeps: enough for a whole cycle of jitter at rest, and less where resampling blurs it.
static const real STILL_WEIGHT = 14;
static const real MOVING_WEIGHT = 2.5;
// A filled pixel is only a guess, where a shaded one weighs 1.
static const real FILLED_WEIGHT = 0.75;

// Luma and two colour differences (YCoCg, unscaled). A box in these is much tighter than one in RGB.
real3 to_axes(real3 rgb) {
    return real3(rgb.r + rgb.b + 2 * rgb.g, 2 * (rgb.r - rgb.b), 2 * rgb.g - (rgb.r + rgb.b));
}

real3 from_axes(real3 axes) {
    return 0.25 * real3(axes.x + axes.y - axes.z, axes.x + axes.z, axes.x - axes.y - axes.z);
}

// A bilinear read at `phase` between two texels blurs by about phase (1 - phase) second differences, and skews
// towards the nearer texel. This undoes both.
real4 sharp_history(float2 uv, real2 phase) {
    real4 centre = (real4)history.SampleLevel(linear_clamp, uv, 0);
    real2 blur = phase - phase * phase;
    real3 sharp = centre.rgb;
    [unroll] for (int axis = 0; axis < 2; axis++) {
        float2 step = axis == 0 ? float2(display.texel.x, 0) : float2(0, display.texel.y);
        real3 ahead = (real3)history.SampleLevel(linear_clamp, uv + step, 0).rgb;
        real3 back = (real3)history.SampleLevel(linear_clamp, uv - step, 0).rgb;
        sharp += (2 * centre.rgb - ahead - back) * (0.75 * blur[axis]);
        sharp += (ahead - back) * (0.4 * blur[axis] * (0.5 - phase[axis]));
    }
    return real4(sharp * (real)display.history_gain, centre.a);
}

// In motion history is too short to average the jitter out. So the new colour is moved along its slope to the pixel's
// centre, and takes a little of its neighbours. `sides` are left, right, above and below.
real3 recentred(real3 own, real3 sides[4], real speed) {
    real2 way = 0.5 * (real2)display.jitter;
    real3 change = (sides[1] - sides[0]) * way.x + (sides[3] - sides[2]) * way.y;
    real3 low = own, high = own;
    [unroll] for (int side = 0; side < 4; side++) {
        change += 0.0625 * (sides[side] - own);
        low = min(low, sides[side]);
        high = max(high, sides[side]);
    }
    return clamp(own + change * speed, low, high);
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
    real4 past = sharp_history(saturate(previous), saturate((real2)frac(motion)));
    real3 excess = to_axes(past.rgb) - clamp(to_axes(past.rgb), low, high), held = past.rgb - from_axes(excess);

    // History is of something else, and weighs less, where it had to be held or where it moved otherwise.
    real3 range = high - low;
    real fit = saturate(1 - dot(abs(excess), 1) / (dot(range, 1) + 0.01 * high.x + 1e-4));
    float2 turn = motion - moved_before.SampleLevel(point_clamp, saturate((position + motion) * display.position_to_pair_uv), 0);
    fit *= saturate(1.25 - 0.5 * (real)(abs(turn.x) + abs(turn.y)));
    real speed = saturate(4 * (real)(abs(motion.x) + abs(motion.y)));
    real kept = on_screen(previous) ? min(past.a, lerp(STILL_WEIGHT, MOVING_WEIGHT, speed)) * fit : 0;
    real fresh = was_shaded(position) ? 1 : FILLED_WEIGHT;
    real3 sides[4] = {around[3], around[4], around[1], around[6]};
    own = recentred(own, sides, speed);

    // No `lerp`: it may round even where both colours are equal, and history would add that up.
    float3 root = kept > 0 ? held + (own - held) * (fresh / (kept + fresh)) : own;
    float4 result = float4(clamp(root, 0, BRIGHTEST_ROOT), kept + fresh);
    // A store may truncate to 16 bits, which would darken history a little in every frame; so round first.
    Targets targets = {asfloat((asuint(result) + 0x1000) & ~0x1FFFu), to_output(result.rgb)};
    return targets;
}

// axes: preset precision stage
// At render size, in Quality and Balanced: filters the new samples into the picture that takes the place of rejected
// history, refines the blocks' hints for each pixel, and dilates the motion.
//
//   5 3 6   Balanced reads samples 0 to 4, the cross.
//   1 0 2   Quality reads the corners too, and compares the cross with history.
//   7 4 8
#include "upscale/analysis.hlsli"

Texture2D<float4> block_hints;

#define SHARED_TARGETS(T) \
    T(0, float4, hints, "rgba8") T(1, float4, filtered, "rgba16f") T(2, float4, dilated_motion, "rgba16f")
#if QUALITY
#define TARGETS(T) SHARED_TARGETS(T) T(3, float4, next_state, "rgba8")
#else
#define TARGETS(T) SHARED_TARGETS(T)
#endif
#define PASS_SIZE more.render_size
#include "common/pixel_pass.hlsli"
#include "upscale/residuals.hlsli"

// Contrasts far below this cannot be seen, so they are not magnified into features.
static const real LEAST_CONTRAST = 0.02;

// The new samples round a pixel.
struct Neighbourhood {
    real3 cross[5];
    real3 low, high;
    real range;
    // For the cross and for the corners: the squares of the four, less four times the square of the centre.
    real3 rings[2];
    // Each sample of the cross, and all of the corners, summed over the channels.
    real sums[5], corner_sum;
};

Neighbourhood read_neighbourhood(float2 position) {
    Neighbourhood near = (Neighbourhood)0;
    [unroll] for (int tap = 0; tap < (QUALITY ? 9 : 5); tap++) {
        real3 color = (real3)to_history(load_color(inside(position + TAPS[tap])).rgb);
        if (tap == 0) {
            near.low = near.high = color;
            near.rings[0] = near.rings[1] = -4 * color * color;
        } else {
            near.low = min(near.low, color);
            near.high = max(near.high, color);
            near.rings[tap / 5] += color * color;
        }
        if (tap < 5) {
            near.cross[tap % 5] = color;
            near.sums[tap % 5] = sum(color);
        } else {
            near.corner_sum += sum(color);
        }
    }
    near.range = sum(near.high - near.low);
    return near;
}

// `unit` and the factors here bring each feature to about -1 to 1.
void describe_samples(Neighbourhood near, real unit, inout PixelAnalysisFeatures x) {
    real middle = 0.5 * sum(near.low + near.high);
    real mean = 0.2 * (near.sums[0] + near.sums[1] + near.sums[2] + near.sums[3] + near.sums[4]);
    x.brightness = middle / 3;
    x.flatness = LEAST_CONTRAST * unit;
    x.range = near.range * rcp(near.range + 0.5);
    x.peak = (near.sums[0] - middle) * unit;
    x.peak_size = abs(x.peak);
    x.skew = 2 * (middle - mean) * unit;
    x.checker = 0.25 * abs(6 * near.sums[0] - 10 * mean + near.corner_sum) * unit;
    x.gradient = 0.5 * (abs(near.sums[2] - near.sums[1]) + abs(near.sums[4] - near.sums[3])) * unit;
}

// Blurs, or with weights below 0 sharpens, but never beyond the colours of the neighbours.
real3 filter(Neighbourhood near, PixelAnalysisResult y) {
    real3 centre = near.cross[0], tone = centre * centre + near.rings[0] * (0.5 * y.cross);
    if (QUALITY) tone += near.rings[1] * (0.5 * y.corners);
    return clamp(sqrt(max(tone, 0)), near.low, near.high);
}

Targets shade(float2 position) {
    Targets targets;
    // A texel of dilated motion belongs to its pixel's upper left corner. It is in display pixels, which suit halves.
    targets.dilated_motion = float4(dilate_motion(gather_corner(position - 0.5)) * frame.display_size, 0, 0);

    PixelAnalysisFeatures x = (PixelAnalysisFeatures)0;
    Neighbourhood near = read_neighbourhood(position);
#if QUALITY
    // This needs the most registers, so it comes before the reads whose results would have to wait in them.
    Residuals residuals = compare_with_history(position, describe_geometry(position, x), near.cross);
#endif
    float2 block_uv = (position - frame.display_to_render.yw) * more.render_to_blocks;
    Hints block = decode_hints(block_hints.SampleLevel(linear_clamp, block_uv, 0));
    x.block_rejection = block.rejection;
    x.block_hint = block.learned;
    x.block_age = block.age;
    x.scale = (real)frame.display_to_render.x;
    x.mask = reactivity(inside(position));
    real least_rejection = max(saturate(SMALL_CHANGE_GAIN * block.rejection), mask_rejection(x.mask));

#if QUALITY
    real unit = rcp(0.35 * near.range + 1.5 * residuals.rms + LEAST_CONTRAST);
    describe_samples(near, unit, x);
    describe_residuals(residuals, near.range, unit, x);
    x.block_radius = surprise(residuals.rms, block.radius);
    PixelAnalysisResult y = pixel_analysis(x);

    real noise = next_noise(residuals, near.range, y);
    least_rejection = max(least_rejection, forced_rejection(residuals));
    // The noise level leaves room for a line that only one of five samples has hit lately.
    Hints advice = advise(y, least_rejection, near.range / 3 + max(block.radius, 2 * noise * noise), x.age);
    real age = is_settled(block_hints, block_uv) ? min(advice.age, WAKING_AGE) : advice.age;
    targets.next_state = float4(noise, age + AGE_STEP, y.memory0, y.memory1);
#elif BALANCED
    describe_samples(near, rcp(0.5 * near.range + LEAST_CONTRAST), x);
    x.block_radius = surprise(near.range / 3, block.radius);
    PixelAnalysisResult y = pixel_analysis(x);
    Hints advice = advise(y, least_rejection, near.range / 3 + block.radius, block.age);
#else
    // Performance never runs this pass, and has no network for it.
    PixelAnalysisResult y = (PixelAnalysisResult)0;
    Hints advice = block;
#endif
    targets.hints = encode_hints(advice);
    targets.filtered = ten_bits(filter(near, y), 0);
    return targets;
}

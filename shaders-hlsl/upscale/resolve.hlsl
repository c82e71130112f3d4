// axes: preset precision stage
// At display size: reprojects history, replaces its rejected part with the filtered frame, and adds the new sample.
#include "upscale/history.hlsli"
#include "upscale/networks.hlsli"
#include "upscale/settling.hlsli"

Texture2D<float4> block_hints;
// These three are from `filter`, which Performance does without.
Texture2D<float4> hints;
Texture2D<float4> filtered;
Texture2D<float2> dilated_motion;

// On Mali, what the second target needs waits in registers while the first is written, and history needs less.
#define TARGETS(T) T(0, float4, output, CALLER_FORMAT) T(1, float4, next_history, "rgba16f")
#define PASS_SIZE frame.display_size
#include "common/pixel_pass.hlsli"

// Contrasts far below this cannot be seen, so they are not magnified into features.
static const real LEAST_CONTRAST = 0.03;
// History of full age weighs as much as this many samples of full gain.
static const real FULL_WEIGHT = 16;
// Every sample counts a little, and the filtered colour counts a little where there is no history.
static const real LEAST_SAMPLE_WEIGHT = 0.01, FILTERED_WEIGHT = 0.16;

// Reprojected history, and its shape.
struct History {
    real3 color;
    // Twice what the nearest sample would gain if it were moved along history's slope to the pixel's centre.
    real3 shift;
    // The second differences along both axes, added.
    real3 curvature;
    // The same as one number, with and without their signs. Only Quality looks beyond green.
    real peak, detail;
    real blur;
    // The previous frame's.
    real rejection;
};

// A bilinear read at `phase` between two texels blurs by phase (1 - phase). The reads round it tell what was lost.
History reproject(float2 uv, float2 motion_in_pixels, real2 from_sample) {
    real2 phase = (real2)frac(motion_in_pixels), blur = saturate(phase - phase * phase);
    HistoryFilterResult gains = history_filter();
    real4 texel = to_real(history_texel(uv));
    // What was lost is summed apart from the centre, so that FP16 rounds the colour only once.
    real3 centre = texel.rgb, lost = 0;
    History past = (History)0;
    real2 bends = 0;
#if PERFORMANCE
    // One pair of reads serves both axes. Its distance along each is in proportion to the blur, up to a whole texel.
    // That sharpens along one diagonal, so the jitter's sign picks the other diagonal in every second frame.
    float2 step = (blur * (frame.display_to_render.y > 0 ? real2(4, 4) : real2(4, -4))) * frame.display_texel;
    real3 bend = 2 * centre - (real3)history_texel(uv + step).rgb - (real3)history_texel(uv - step).rgb;
    lost = bend * ((blur.x + blur.y) * (0.25 * gains.even_growth) + 0.25 * gains.even);
    bends.x = bend.g;
#else
    real2 even = blur * (blur * gains.even_growth + gains.even);
    real2 odd = blur * (blur * gains.odd_growth + gains.odd) * (0.5 - phase);
    [unroll] for (int axis = 0; axis < 2; axis++) {
        float2 after = uv, before = uv;
        after[axis] += frame.display_texel[axis];
        before[axis] -= frame.display_texel[axis];
        real3 ahead = (real3)history_texel(after).rgb, behind = (real3)history_texel(before).rgb;
        real3 bend = 2 * centre - ahead - behind, slope = ahead - behind;
        lost += bend * even[axis];
        lost += slope * odd[axis];
        past.shift += slope * from_sample[axis];
        past.curvature += bend;
        bends[axis] = QUALITY ? sum(bend) * (1.0 / 3) : bend.g;
    }
#endif
    past.color = limit_overshoot(centre + lost, centre);
    past.peak = bends.x + bends.y;
    past.detail = abs(bends.x) + abs(bends.y);
    past.blur = blur.x + blur.y;
    past.rejection = texel.a;
    return past;
}

// What this frame offers a pixel.
struct Samples {
    real3 nearest;
    real3 filtered;
};

// Performance's filtered colour. The sampler mixes linear light, in which a highlight would swamp its neighbours. So
// the result may rise above `nearest` only about as far as white neighbours would raise it in the space of history.
real3 limit_bilinear(real3 bilinear, real3 nearest, real2 from_sample) {
    real neighbours = 1.2 * (from_sample.x + from_sample.y);
    return min(bilinear, nearest * (1 - neighbours) + neighbours);
}

// Returns the distance of history from the filtered colour. The factors bring each feature to about -1 to 1.
real describe_color(Samples samples, History past, inout BlendFeatures x) {
    real distance = sum(abs(samples.nearest - past.color)), filtered_distance = sum(abs(samples.filtered - past.color));
    real range = sum(abs(samples.filtered - samples.nearest));
    real unit = rcp(distance + (PERFORMANCE ? past.detail : 0.5 * range + 1.5 * past.detail) + LEAST_CONTRAST);
    x.brightness = past.color.g * past.color.g;
    x.blur = 2 * past.blur;
    x.old_rejection = past.rejection;
    x.distance = distance * unit;
    x.filtered_distance = filtered_distance * unit;
    x.detail = past.detail * unit;
    x.range = 0.5 * range * unit;
    x.residual = sum(samples.nearest - past.color) * unit;
    x.filtered_residual = sum(samples.filtered - past.color) * unit;
    x.sharpening = 3 * past.peak * unit * x.residual;
    x.shifted_distance = abs(x.residual + 0.5 * sum(past.shift) * unit);
    return filtered_distance;
}

// Returns the square of the new colour. Squares are x / (1 + x) of light, in which a thin bright line keeps its share.
real3 accumulate(Samples samples, History past, real age, real rejection, real active, BlendResult y) {
    real smooth = saturate(y.smooth);
    real3 fresh = samples.nearest + (samples.filtered - samples.nearest) * smooth;
    // The same without the difference, which would wait in two of the registers that Balanced is short of on Mali.
    if (BALANCED) fresh = mad(samples.filtered, smooth, samples.nearest * (1 - smooth));
    if (!PERFORMANCE) fresh = limit_overshoot(fresh + past.shift * (0.5 * saturate(y.shift)), fresh);
    // The sample's weight, alone and with that of the filtered colour.
    real2 weights = saturate(y.gain) * saturate(y.gain) + (LEAST_SAMPLE_WEIGHT + real2(0, FILTERED_WEIGHT));
    real trust = 1 - rejection;
    // The raw sample counts only as far as history is trusted, so rejected history never shows the render grid.
    real share = active * trust * weights.x * rcp(FULL_WEIGHT * age * trust + weights.y);
    if (QUALITY) past.color += past.curvature * history_sharpening(y.sharpen, rejection + share + past.blur);
    // No `lerp`: it may round even where both colours are equal, and history would add that up.
    real3 base = past.color + (samples.filtered - past.color) * rejection, tone = base * base;
    return min(mad(fresh * fresh - tone, share, tone), BRIGHTEST_TONE);
}

Targets shade(float2 position) {
    float2 render = mapped(position, frame.display_to_render), read_at = inside(render);
#if PERFORMANCE
    float2 motion = dilate_motion(round(read_at)), motion_in_pixels = motion * frame.display_size;
    // Performance makes do with this offset's size in render pixels, and leaves the scale to `analyse`.
    real2 from_sample = 0.5 - abs((real2)(read_at - round(read_at)));
#else
    float2 motion_in_pixels = dilated_motion.SampleLevel(point_clamp, (read_at + 0.5) * frame.state_texel, 0);
    float2 motion = motion_in_pixels * frame.display_texel;
    // From the nearest sample to the pixel's centre, in display pixels.
    real2 from_sample = (real2)((frac(render) - 0.5) / frame.display_to_render.xz);
#endif

    // Read without jitter. A pixel that was active in only some phases would drift toward the samples of those.
    float2 block_uv = position * frame.display_to_blocks;
    real active = is_settled(block_hints, block_uv) ? (real)0 : (real)1;

    Samples samples;
#if PERFORMANCE
    float3 light = sample_color(read_at).rgb;
    real3 color = (real3)to_history(light);
    samples.nearest = (real3)to_history(load_color(read_at).rgb);
    samples.filtered = limit_bilinear(color, samples.nearest, from_sample);
    Hints advice = decode_hints(block_hints.SampleLevel(linear_clamp, block_uv, 0));
#else
    float3 light = load_color(read_at).rgb;
    real3 color = samples.nearest = (real3)to_history(light);
    float2 hints_uv = read_at * frame.state_texel;
    samples.filtered = (real3)filtered.SampleLevel(linear_clamp, hints_uv, 0).rgb;
    Hints advice = decode_hints(hints.SampleLevel(linear_clamp, hints_uv, 0));
#endif

    float2 previous = saturate(position * frame.display_texel + motion);
    History past = reproject(previous, motion_in_pixels, from_sample);

    BlendFeatures x = (BlendFeatures)0;
    real distance = describe_color(samples, past, x);
    x.miss = PERFORMANCE ? 4 * dot(from_sample, from_sample) : saturate(dot(from_sample, from_sample));
    // A settled pixel ignores the network, so this only moves the read of `active` to where registers are free.
    if (BALANCED) x.miss *= active;
    x.rejection = advice.rejection;
    x.hint = advice.learned;
    x.age = advice.age;
    x.excess = distance * rcp(distance + 3 * advice.radius + 0.01);
    BlendResult y = blend(x);
    // Performance cannot move a sample along the slope, so it smooths it wherever history is partly rejected.
    if (PERFORMANCE) y.smooth = advice.learned + 2 * advice.rejection;

    real least_rejection = PERFORMANCE ? saturate(SMALL_CHANGE_GAIN * advice.rejection) : advice.rejection;
    real rejection = max(active * reject_more(least_rejection, y.rejection), clamp_rejection(distance, advice.radius));
    rejection = max(rejection, trail_rejection(past.rejection, -sum(samples.filtered - past.color)));
    real3 tone = accumulate(samples, past, advice.age, rejection, active, y);

    Targets targets;
    targets.next_history = store_for_next_frame(tone, rejection);
    targets.output = float4(to_output(tone, color, light, frame_exposure().previous_white, PERFORMANCE), 1);
    return targets;
}

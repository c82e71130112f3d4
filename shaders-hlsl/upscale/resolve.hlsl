// axes: preset precision stage
// At display size: reprojects history and blends the new samples into it, as a fitted network directs.
#include "upscale/history.hlsli"
#include "upscale/memory.hlsli"
#include "upscale/networks.hlsli"

Texture2D<float4> hints;

#if SPLIT_HISTORY
#define TARGETS(T) T(0, float4, next_history, "") T(1, float, next_weight, "") T(2, float4, output, "")
#else
#define TARGETS(T) T(0, float4, next_history, "rgba16f") T(1, float4, output, CALLER_FORMAT)
#endif
#define PASS_SIZE frame.display_size
#include "common/pixel_pass.hlsli"

// History round a reprojected pixel: along each axis, its second difference and twice its first.
struct Patch {
    float3 stored;
    real3 centre;  // at this frame's exposure, unlike the rest
    real3 bend[2];
    real3 slope[2];
};

Patch read_patch(float2 uv) {
    Patch patch;
    patch.stored = stored_color(uv);
    real3 centre = (real3)patch.stored;
    patch.centre = reexpose(centre);
    float2 after = uv + frame.display_texel, before = uv - frame.display_texel;
    real3 ahead[2] = {history_color(float2(after.x, uv.y)), history_color(float2(uv.x, after.y))};
    real3 back[2] = {history_color(float2(before.x, uv.y)), history_color(float2(uv.x, before.y))};
    [unroll] for (int axis = 0; axis < 2; axis++) {
        patch.bend[axis] = 2 * centre - (ahead[axis] + back[axis]);
        patch.slope[axis] = ahead[axis] - back[axis];
    }
    return patch;
}

// A bilinear read at `phase` between two texels blurs by phase (1 - phase); the patch's shape tells what was lost.
real3 deblur(Patch patch, real2 phase, real2 blur) {
    HistoryFilterResult fitted = history_filter();
    real2 even = blur * (blur * fitted.even_growth + fitted.even);
#if QUALITY
    real2 odd = blur * (blur * fitted.odd_growth + fitted.odd) * (phase - 0.5);
    real3 sharper = (real3)patch.stored + patch.bend[0] * even.x + patch.bend[1] * even.y;
    return reexpose(saturate(sharper + patch.slope[0] * odd.x + patch.slope[1] * odd.y));
#else
    // The bends are small enough to stay at the previous frame's exposure.
    return saturate(patch.centre + patch.bend[0] * even.x + patch.bend[1] * even.y);
#endif
}

// What this frame offers a pixel.
struct Samples {
    real3 nearest;
    real3 bilinear;
    // Twice what the nearest sample would gain if it were moved along history's slope to the pixel's centre.
    real3 shift;
};

// Returns the surprise.
real describe_color(Samples samples, Patch patch, real3 past, inout ControlFeatures x) {
    real residual = sum(samples.nearest - past), distance = sum(abs(samples.nearest - past));
    real2 bends = real2(sum(patch.bend[0]), sum(patch.bend[1]));
    real range = sum(abs(samples.bilinear - samples.nearest)), detail = abs(bends.x) + abs(bends.y);
    real unit = rcp(distance + 0.5 * (range + detail) + LEAST_CONTRAST), half_unit = 0.5 * unit;
    x.residual = residual * unit;
    x.distance = distance * unit;
    x.range = range * half_unit;
    x.detail = detail * half_unit;
    x.flatness = LEAST_CONTRAST * unit;
    x.peak = (bends.x + bends.y) * half_unit;
    real soft_residual = residual + sum(samples.bilinear - samples.nearest);
    x.soft_residual = soft_residual * unit;
    x.soft_distance = abs(x.soft_residual);
    x.shifted_distance = abs((residual + 0.5 * sum(samples.shift)) * unit);
    x.sharpening = 2 * x.residual * x.peak;
    return 0.5 * (distance + abs(soft_residual)) - detail;
}

float3 blend(Samples samples, Patch patch, real3 past, ControlResult y, real new_share) {
    real3 difference = samples.bilinear - samples.nearest;
    // Below 0 this sharpens, which Performance needs to make up for its plainer network.
    real smooth = PERFORMANCE ? y.smooth : saturate(y.smooth);
    real3 fresh = samples.nearest + difference * smooth + samples.shift * y.shift;
    // Near 1 a small overshoot would expand to a blinding pixel.
    real3 limit = 0.75 * max(samples.nearest, patch.centre) + (BRIGHTEST_HISTORY - 0.75);
    // No `lerp`: it may round even where both colours are equal, and history would add that up.
#if QUALITY
    past += (samples.bilinear - past) * y.soften;
    return saturate(min(past + (fresh - past) * new_share + abs(difference) * (0.25 * y.lift), limit));
#else
    // Halves do not hold the steps of 10 bits exactly, so only the change is a half.
    real3 rounded = (real3)patch.stored, change = (past - rounded) + (fresh - past) * new_share;
    return saturate(patch.stored + min(change, limit - rounded));
#endif
}

Targets shade(float2 position) {
    float2 render = mapped(position, frame.display_to_render), read_at = inside(render);
    float2 moved = load_motion(nearest_of_four(read_at)), pixels = moved * frame.display_size;
    float2 previous = position * frame.display_texel + moved, uv = saturate(previous);

    Patch patch = read_patch(uv);
    real2 phase = (real2)frac(pixels), blur = saturate(phase - phase * phase);
    real3 past = deblur(patch, phase, blur);

    real2 offset = (real2)((frac(render) - 0.5) / frame.display_to_render.xz);
    Samples samples;
    samples.nearest = to_history(load_color(read_at).rgb);
    samples.bilinear = to_history(sample_color(read_at).rgb);
    samples.shift = patch.slope[0] * offset.x + patch.slope[1] * offset.y;

    ControlFeatures x = (ControlFeatures)0;
    Evidence evidence;
    evidence.surprise = describe_color(samples, patch, past, x);
    evidence.speed = (real)(abs(pixels.x) + abs(pixels.y));
    evidence.valid = all(uv == previous) ? (real)frame.has_history : 0;
    evidence.weight = x.weight = history_weight(uv) * evidence.valid;
    x.miss = saturate(dot(offset, offset));
    x.scale = (real)frame.display_to_render.x;
    x.blur = 2 * (blur.x + blur.y);
    x.moving = saturate(8 * evidence.speed);
    x.speed = saturate(0.125 * evidence.speed);
    x.reactive = reactivity(read_at);
#if !PERFORMANCE
    real4 hinted = 2 * (real4)hints.SampleLevel(linear_clamp, read_at * frame.state_texel, 0) - 1;
    x.hint0 = hinted.x;
    x.hint1 = hinted.y;
    x.hint2 = hinted.z;
    x.hint3 = hinted.w;
#endif
    ControlResult y = control(x);

    evidence.trust = (1 - x.reactive * x.reactive) * (1 - 0.85 * load_composition(read_at));
    // Where history must be forgotten, so must its slope. The other presets' networks see to that.
    if (PERFORMANCE) y.shift *= saturate(8 * evidence.trust);
    Memory memory = remember(evidence, saturate(y.keep), y.gain);
    float3 result = blend(samples, patch, past, y, memory.new_share);

    Targets targets;
    targets.next_history = encode_history(result, memory.next_weight);
#if SPLIT_HISTORY
    targets.next_weight = targets.next_history.a;
#endif
    targets.output = float4(to_output(result), 1);
    return targets;
}

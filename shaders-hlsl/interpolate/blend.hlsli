// One pixel of the generated frame. Both frames are warped along each candidate motion, and the pixel network weighs
// the colours. Whatever it says, the result is a weighted mean of those reads with a bounded amount of sharpening, so
// content that it does not know gives a cross-fade or a blur. tools/fit/src/generation/model.rs restates this file.
#ifndef interpolate_blend_hlsli
#define interpolate_blend_hlsli
#include "interpolate/networks.hlsli"
#include "interpolate/overlay.hlsli"

// interpolate/select.hlsl describes the first three.
Texture2D<float4> near_path;
RELAXED_TEXTURE(float4, latents);
OPTIONAL_TEXTURE(float4, other_path);
OPTIONAL_TEXTURE(float4, unsplatted_flow);

// No candidate weighs more than two to this power times the near one, which keeps the sum within FP16.
static const real MAX_LOG_WEIGHT = 12;
// Extrapolation cannot check a candidate against a second frame. So the background weighs at most this beside the
// foreground, or it would wear thin things away.
static const real MAX_BACKGROUND_WEIGHT = 0.25;
// Colours are the same below the first level, and a difference stands out if its level is higher by the second.
static const real SAME_LEVEL = 0.28, DISTINCT_LEVEL = 0.15;
// The background keeps this fraction of its weight behind a thin thing that matches in both frames.
static const real BEHIND_THIN_THINGS = 0.3;
// A difference of colour up to this, summed over the channels, may come from a vignette or a fade.
static const real FADE_ERROR = 0.2;
// About what rounding to 8 bits adds to a difference of colour.
static const real COLOR_NOISE = 0.003;
// A difference of colour between the frames, summed over the channels, that allows the full blur.
static const real BLUR_DIFFERENCE = 0.03;

// The offsets from a pixel to the previous frame (xy) and to the current one (zw), for each candidate that moves.
struct Paths {
    float4 near, other;
    float4 flow;  // only extrapolation has this third one
};

Paths load_paths(float2 position, inout PixelFeatures x) {
    float2 uv = position * frame.block_texel;
    real4 stored = (real4)latents.SampleLevel(linear_clamp, uv, 0);
    unpack(x.latent0, x.latent1, stored.xy);
    unpack(x.latent2, x.latent3, stored.zw);
    Paths paths = (Paths)0;
    paths.near = near_path.SampleLevel(point_clamp, uv, 0);
    if (has_unsplatted_flow) {
        paths.other = paths.near.zwzw;
        paths.near = paths.near.xyxy;
        float2 flow = unsplatted_flow.SampleLevel(linear_clamp, (position + paths.near.zw) * frame.flow_texel, 0).xy;
        paths.flow = flow.xyxy * (2 * (frame.time - 1));
    }
    if (has_other_path) paths.other = other_path.SampleLevel(point_clamp, uv, 0);
    return paths;
}

// The colours of the previous and of the current frame along one path.
struct Warp {
    real3 before, after;
};

Warp warp(float2 position, float4 path) {
    Warp result;
    result.after = current_color(position + path.zw);
    result.before = result.after;
    if (!extrapolates) result.before = previous_color(position + path.xy);
    return result;
}

real difference_of(real3 first, real3 second) {
    real3 difference = abs(perceived(first) - perceived(second));
    return difference.x + difference.y + difference.z;
}

real color_level(real3 first, real3 second) {
    return level_of(difference_of(first, second) + COLOR_NOISE);
}

// A candidate's colour times its weight. `side` moves it from the frame's time towards one of the two frames.
real3 weighted(Warp warped, real side, real weight) {
    if (extrapolates) return weight * warped.after;
    real after_weight = weight * saturate((real)frame.time + side);
    return (weight - after_weight) * warped.before + after_weight * warped.after;
}

// The weights of the near, the other and the flow candidate, which sum to 1, and the still candidate's share of the
// result.
real4 candidate_weights(PixelFeatures x, PixelResult y) {
    // Where another surface has come or gone, only the candidates that know depth may show. So no limb vanishes, and
    // no fence stands still.
    real allowed = marks_displaced() ? saturate(1 - 4 * x.latent3) : 1;
    real other = exp2(min(y.other, MAX_LOG_WEIGHT));
    if (extrapolates && !color_only) other = min(other, MAX_BACKGROUND_WEIGHT);
    // Where a thin thing belongs, both frames show only background, which matches perfectly and would wear it away.
    bool is_unchanged = max(x.still_error, x.other_error) < SAME_LEVEL;
    if (mends_overlays() && is_unchanged && x.near_to_still > x.near_error + DISTINCT_LEVEL) other *= BEHIND_THIN_THINGS;
    real flow = extrapolates ? allowed * exp2(min(y.flow, MAX_LOG_WEIGHT)) : 0;
    real near = rcp(extrapolates ? 1 + other + flow : 1 + other);
    return real4(near, other * near, flow * near, allowed * saturated_square(y.still));
}

// The Performance preset sees no colour but the pixel's own, where a moving pattern can pass for a still one. So a
// pixel may stay only if it does not `change` at all, or if the game's vector gives an `error` that no fade explains.
real may_stay(real change, real error) {
    return max(saturate(1 - change * (1 / OVERLAY_DIFFERENCE)), saturate(error * (1 / FADE_ERROR) - 1));
}

// Sharpens or blurs `color` with four taps round one candidate's reads. Both frames show the same thing, so the
// previous one gives the horizontal taps and the current one the vertical: they do the work of two bicubic filters.
real3 filtered(real3 color, float2 position, float4 path, Warp warped, real sharpness, real blur) {
    const float2 X = float2(1, 0), Y = float2(0, 1);
    float2 from = position + path.xy, to = position + path.zw;
    real3 horizontal, vertical = current_color(to - Y) + current_color(to + Y);
    if (extrapolates) horizontal = current_color(to - X) + current_color(to + X);
    else horizontal = previous_color(from - X) + previous_color(from + X);

    // A bilinear tap at the fraction f blurs with the variance f (1 - f), which a second difference undoes. A sharpness
    // of 0.5 is right for a parabola, and finer detail needs more.
    real2 phase = (real2)frac(path.zw);
    real2 amount = sharpness * (phase - phase * phase);
    real3 detail = amount.x * (2 * warped.before - horizontal) + amount.y * (2 * warped.after - vertical);
    // Beside a highlight in linear light, the ringing would be far below black.
    if (linear_color) detail = clamp(detail, -0.5 * abs(color), abs(color));
    return lerp(color, 0.25 * (horizontal + vertical), blur) + detail;
}

// The colour of a pixel, and what the debug views show of how it was made.
struct Blend {
    real3 color;
    real4 weights;
    bool cut;
};

Blend blend(float2 position) {
    PixelFeatures x = (PixelFeatures)0;
    Paths paths = load_paths(position, x);
    Warp near = warp(position, paths.near), other = warp(position, paths.other), still = warp(position, 0);
    Warp flow = other;
    if (extrapolates) flow = warp(position, paths.flow);

    x.near_error = color_level(near.before, near.after);
    x.other_error = color_level(other.before, other.after);
    x.still_error = color_level(still.before, still.after);
    x.near_to_other = color_level(near.after, other.after);
    x.near_to_still = color_level(near.after, still.after);
    x.near_to_other_before = color_level(near.before, other.before);
    PixelResult y = pixel_network(x);

    real4 weights = candidate_weights(x, y);
    real change = difference_of(still.before, still.after);
    if (!uses_flow) weights.w *= may_stay(change, difference_of(near.before, near.after));
    real3 color = weighted(near, y.near_side, weights.x) + weighted(other, y.other_side, weights.y);
    if (extrapolates) color += weights.z * flow.after;

    // The filter follows the flow where that leads. In the Performance preset the near candidate nearly always does.
    float4 path = paths.near;
    Warp main = near;
    if (extrapolates ? weights.z > weights.x + weights.y : uses_flow && weights.y > weights.x) {
        path = extrapolates ? paths.flow : paths.other;
        main = flow;
    }
    // A picture that stands still is neither sharpened nor blurred.
    real may_blur = saturate(extrapolates ? (real)length_of(path.zw) : change * (1 / BLUR_DIFFERENCE));
    color = filtered(color, position, path, main, saturated_square(y.sharpen), saturate(exp2(y.blur)) * may_blur);

    real3 still_color = extrapolates ? still.after : lerp(still.before, still.after, (real)frame.time);
    [branch] if (mends_overlays() && weights.w > 0) {
        mend_overlay(still_color, weights.w, position, paths.near, change);
    }
    color = lerp(color, still_color, weights.w);

    bool cut = paths.near.x > 0.5 * CUT_MARK;
    Blend result = {cut ? still.after : color, weights, cut};
    return result;
}
#endif

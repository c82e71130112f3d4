// One pixel of the generated frame. Both frames are warped along each candidate motion, and the pixel network weighs
// the colours. Whatever it says, the result is a weighted mean of those reads with a bounded amount of sharpening, so
// content that it does not know gives a cross-fade or a blur. tools/fit/src/generation/model.rs restates this file.
#ifndef interpolate_blend_hlsli
#define interpolate_blend_hlsli
#include "interpolate/networks.hlsli"
#include "common/finished.hlsli"

// interpolate/select.hlsl describes the first four.
Texture2D<float4> near_path;
RELAXED_TEXTURE(float4, latents);
OPTIONAL_TEXTURE(float4, far_path);
OPTIONAL_TEXTURE(float4, flow_motion);
OPTIONAL_TEXTURE(float4, unsplatted_flow);

// No candidate weighs more than two to this power times the near one, which keeps the sum within FP16.
static const real MAX_LOG_WEIGHT = 12;
// 0.5 would undo the blur of a bilinear tap on a parabola. Finer detail loses more than that.
static const real MAX_SHARPNESS = 1;
// A difference of colour between the frames, summed over the channels, that allows the full blur.
static const real BLUR_DIFFERENCE = 0.03;

// The offsets from a pixel to the previous frame (xy) and to the current one (zw), for each candidate that moves.
struct Paths {
    float4 near, far, flow;
};

Paths load_paths(float2 position, inout PixelFeatures x) {
    float2 uv = position * frame.block_texel;
    real4 stored = (real4)latents.SampleLevel(linear_clamp, uv, 0) * LATENT_RANGE - 0.5 * LATENT_RANGE;
    unpack(x.latent0, x.latent1, stored.xy);
    unpack(x.latent2, x.latent3, stored.zw);
    Paths paths = (Paths)0;
    paths.near = near_path.SampleLevel(point_clamp, uv, 0);
    if (has_unsplatted_flow) {
        paths.far = paths.near.zwzw;
        paths.near = paths.near.xyxy;
        float2 flow = unsplatted_flow.SampleLevel(linear_clamp, (position + paths.near.zw) * frame.flow_texel, 0).xy;
        paths.flow = flow.xyxy * (2 * (frame.time - 1));
    }
    if (has_far_path) paths.far = far_path.SampleLevel(point_clamp, uv, 0);
    if (has_flow_motion) {
        float4 flow = flow_motion.SampleLevel(linear_clamp, uv, 0);
        unpack(x.latent4, x.latent5, (real2)flow.zw);
        // The flow follows the curve of the background.
        float2 curvature = lerp(paths.far.xy, paths.far.zw, frame.time);
        paths.flow = float4(in_previous(curvature, flow.xy), in_current(curvature, flow.xy));
    }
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

// The constant is the noise of 8 bits, and the factor makes a visible difference about 0.
real color_level(real3 first, real3 second) {
    return log2(12 * difference_of(first, second) + 0.12);
}

// The weight of the current frame in a candidate's colour.
real current_weight(real side) {
    return extrapolates ? 1 : saturate((real)frame.time + side);
}

real3 color_of(Warp warped, real side) {
    if (extrapolates) return warped.after;
    return lerp(warped.before, warped.after, current_weight(side));
}

// The weights of the near, the far, the flow and the still candidate, which sum to 1.
real4 candidate_weights(PixelResult y) {
    real4 weights = real4(1, exp2(min(real3(y.far, y.flow, y.still), MAX_LOG_WEIGHT)));
    if (!uses_flow) weights.z = 0;
    return weights * rcp(weights.x + weights.y + weights.z + weights.w);
}

real saturated_square(real value) {
    return saturate(value) * saturate(value);
}

// Sharpens or blurs `color` with four taps round one candidate's reads. Both frames show the same thing, so the
// previous one gives the horizontal taps and the current one the vertical: they do the work of two bicubic filters.
real3 filtered(real3 color, float2 position, float4 path, Warp warped, real sharpness, real blur) {
    const float2 X = float2(1, 0), Y = float2(0, 1);
    float2 from = position + path.xy, to = position + path.zw;
    real3 horizontal, vertical = current_color(to - Y) + current_color(to + Y);
    if (extrapolates) horizontal = current_color(to - X) + current_color(to + X);
    else horizontal = previous_color(from - X) + previous_color(from + X);

    // A bilinear tap at the fraction f blurs with the variance f (1 - f), which a second difference undoes.
    real4 phases = (real4)frac(path);
    real4 variances = phases - phases * phases;
    real2 amount = sharpness * (extrapolates ? variances.zw : lerp(variances.xy, variances.zw, (real)frame.time));
    real3 detail = amount.x * (2 * warped.before - horizontal) + amount.y * (2 * warped.after - vertical);
    // Beside a highlight in linear light, the ringing would be far below black.
    if (linear_color) detail = clamp(detail, -0.5 * abs(color), abs(color));
    return lerp(color, 0.25 * (horizontal + vertical), blur) + detail;
}

// The colour of a pixel, and what the debug views show of how it was made.
struct Blend {
    real3 color;
    real4 weights;
    float2 flow;
    bool cut;
};

Blend blend(float2 position) {
    PixelFeatures x = (PixelFeatures)0;
    Paths paths = load_paths(position, x);
    Warp near = warp(position, paths.near), still = warp(position, 0);
    Warp far = near, flow = near;
    [branch] if (any(paths.far.zw != paths.near.zw)) far = warp(position, paths.far);
    if (uses_flow) flow = warp(position, paths.flow);

    x.near_error = color_level(near.before, near.after);
    x.far_error = color_level(far.before, far.after);
    x.flow_error = color_level(flow.before, flow.after);
    x.still_error = color_level(still.before, still.after);
    x.near_to_far = color_level(near.after, far.after);
    x.near_to_flow = color_level(near.after, flow.after);
    x.near_to_still = color_level(near.after, still.after);
    x.near_to_far_before = color_level(near.before, far.before);
    PixelResult y = pixel_network(x);

    real4 weights = candidate_weights(y);
    real3 color = weights.x * color_of(near, y.near_side) + weights.y * color_of(far, y.far_side);
    color += weights.w * color_of(still, 0);
    if (uses_flow) color += weights.z * color_of(flow, y.flow_side);

    float4 path = paths.near;
    Warp main = near;
    if (uses_flow && weights.z > weights.x + weights.y) {
        path = paths.flow;
        main = flow;
    }
    // A picture that stands still is neither sharpened nor blurred.
    real change = (real)length_of(path.zw);
    if (!extrapolates) change = difference_of(still.before, still.after) * (1 / BLUR_DIFFERENCE);
    real blur = saturated_square(y.blur) * saturate(change);
    color = filtered(color, position, path, main, MAX_SHARPNESS * saturated_square(y.sharpen), blur);

    bool cut = paths.near.x > 0.5 * CUT_MARK;
    float2 flow_shown = extrapolates ? paths.flow.zw / (frame.time - 1) : paths.flow.xy - paths.flow.zw;
    Blend result = {cut ? still.after : color, weights, flow_shown, cut};
    return result;
}
#endif

// Every read of the two finished frames that frame generation and optical flow compare. An engine that packs them
// otherwise replaces this file: see docs/own-shaders.md. Before including it, declare push constants named `frame` with
//
//   float4 previous_uv, current_uv          the `mapped` argument from a display position to texture coordinates
//   float4 previous_bounds, current_bounds  the lowest coordinates that may be read, then the highest
#ifndef common_finished_hlsli
#define common_finished_hlsli
#include "common/prelude.hlsli"

OPTION(bool, linear_color);     // scRGB, or an _SRGB format that the hardware decodes
OPTION(bool, unbounded_color);  // a floating-point format
OPTION(bool, whole_frames);     // both frames fill their images, so the sampler's own clamp keeps reads inside them

RELAXED_TEXTURE(float4, previous);
RELAXED_TEXTURE(float4, current);

// In scRGB this is thirty times the brightest display, and it still leaves room for sums in FP16.
static const float COLOR_LIMIT = 4096;

real3 sample_finished(Texture2D<float4> image, float2 position, float4 mapping, float4 bounds) {
    float2 uv = whole_frames ? position * mapping.xz : clamp(mapped(position, mapping), bounds.xy, bounds.zw);
    float3 color = image.SampleLevel(linear_clamp, uv, 0).rgb;
    // NaN fails the comparison, and becomes black.
    [unroll] for (int i = 0; i < 3; i++) {
        if (unbounded_color) color[i] = color[i] > -COLOR_LIMIT ? min(color[i], COLOR_LIMIT) : 0;
    }
    return (real3)color;
}

real3 previous_color(float2 position) {
    return sample_finished(previous, position, frame.previous_uv, frame.previous_bounds);
}

real3 current_color(float2 position) {
    return sample_finished(current, position, frame.current_uv, frame.current_bounds);
}

// Makes a colour roughly perceptually uniform. Display-encoded colour is so already. Linear light x becomes the square
// root of its Reinhard tone mapping x / (1 + x), and keeps its sign.
real3 perceived(real3 color) {
    if (!linear_color) return color;
    float3 magnitude = abs((float3)color);
    return (real3)((float3)color * rsqrt(magnitude * (1 + magnitude) + 1e-3));
}
#endif

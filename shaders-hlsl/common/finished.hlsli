// Every read of the two finished frames. Before including this, declare push constants named `frame` with
//
//   float4 previous_uv, current_uv          display position to texture coordinates, for `mapped`
//   float4 previous_bounds, current_bounds  the lowest coordinates that may be read, then the highest
#include "common/prelude.hlsli"

OPTION(bool, linear_color);     // scRGB, or an _SRGB format that the hardware decodes
OPTION(bool, unbounded_color);  // a floating-point format

Texture2D<float4> previous;
Texture2D<float4> current;

// Thirty times the brightest display, with room left for sums in FP16.
static const float COLOR_LIMIT = 4096;

real3 sample_finished(Texture2D<float4> image, float2 position, float4 mapping, float4 bounds) {
    float3 color = image.SampleLevel(linear_clamp, clamp(mapped(position, mapping), bounds.xy, bounds.zw), 0).rgb;
    // NaN fails the comparison, and becomes black.
    [unroll] for (int at = 0; at < 3; at++) {
        if (unbounded_color) color[at] = color[at] > -COLOR_LIMIT ? min(color[at], COLOR_LIMIT) : 0;
    }
    return (real3)color;
}

real3 previous_color(float2 position) {
    return sample_finished(previous, position, frame.previous_uv, frame.previous_bounds);
}

real3 current_color(float2 position) {
    return sample_finished(current, position, frame.current_uv, frame.current_bounds);
}

// A colour on a scale whose steps look about equal. For linear light that is the root of x / (1 + x), with its sign.
real3 perceived(real3 color) {
    if (!linear_color) return color;
    float3 magnitude = abs((float3)color);
    return (real3)((float3)color * rsqrt(magnitude * (1 + magnitude) + 1e-3));
}

// The mean squared difference of the channels, as perceived.
real disagreement(real3 first, real3 second) {
    real3 difference = perceived(first) - perceived(second);
    return dot(difference, difference) * (real)(1.0 / 3);
}

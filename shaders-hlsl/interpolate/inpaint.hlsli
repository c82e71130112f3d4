// The inpainting pyramid, after Gortler and others (1996): colour is pulled up, and pushed back down into the holes.
#include "common/prelude.hlsli"

// The twin of core/src/interpolate/constants.rs.
struct Step {
    float2 size;          // of the target
    float2 finer_texel;   // 1 / the size of `finer`
    float2 coarse_texel;  // 1 / the size of `coarser`
};
[[vk::push_constant]] ConstantBuffer<Step> pyramid;

// A level is a quarter as wide as the one below.
static const float RATIO = 4;

// A colour, and how much of it either frame shows.
Texture2D<float4> finer;

// The mean of four bilinear taps, each by how much of it is shown.
float4 shown_mean(Texture2D<float4> level, float2 position, float2 texel) {
    // Even where nothing is shown, the mean is a colour from nearby.
    const float LEAST_WEIGHT = 0.001;
    float4 sum = 0;
    [unroll] for (int tap = 0; tap < 4; tap++) {
        float4 value = level.SampleLevel(linear_clamp, (position + 2 * float2(tap & 1, tap >> 1) - 1) * texel, 0);
        sum += float4(value.rgb, 1) * (value.a * value.a + LEAST_WEIGHT);
    }
    return float4(sum.rgb / sum.a, sqrt(saturate(0.25 * sum.a - LEAST_WEIGHT)));
}

// axes: stage
// The colour to fill with: from the finest level that shows enough. Alpha takes the cut along to the last pass.
#include "interpolate/inpaint.hlsli"

Texture2D<float4> coarser;
Texture2D<float> cut;

#define TARGETS(T) T(0, float4, fill, "rgba16f")
#define PASS_SIZE pyramid.size
#include "common/pixel_pass.hlsli"

// A level that shows this much needs no coarser one.
static const float ENOUGH = 0.5;

Targets shade(float2 position) {
    float4 fine = finer.SampleLevel(point_clamp, position * pyramid.finer_texel, 0);
    float4 coarse = coarser.SampleLevel(linear_clamp, position / RATIO * pyramid.coarse_texel, 0);
    float3 widest = shown_mean(coarser, position / RATIO, pyramid.coarse_texel).rgb;
    float3 color = lerp(lerp(widest, coarse.rgb, saturate(coarse.a / ENOUGH)), fine.rgb, saturate(fine.a / ENOUGH));
    Targets targets = {float4(color, cut[uint2(0, 0)])};
    return targets;
}

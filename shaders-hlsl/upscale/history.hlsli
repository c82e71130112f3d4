// Reads and writes history in the form that the preset keeps it in.
//
// Quality has four halves. The others have colour in 10 bits, except in compute, where no image has 10 bits.
#include "upscale/shared.hlsli"

// The weight has an image of its own.
#define SPLIT_HISTORY (BALANCED && !COMPUTE)
// An age in the two bits of alpha stands in for the weight, which saves a read and a target.
#define COARSE_WEIGHT PERFORMANCE

Texture2D<float4> history;
Texture2D<float> weight;

// At the previous frame's exposure.
float3 stored_color(float2 uv) {
    return history.SampleLevel(linear_clamp, uv, 0).rgb;
}

real3 history_color(float2 uv) {
    return (real3)stored_color(uv);
}

// From 0 to 1.
real history_weight(float2 uv) {
#if SPLIT_HISTORY
    return (real)weight.SampleLevel(linear_clamp, uv, 0);
#else
    return (real)history.SampleLevel(linear_clamp, uv, 0).a;
#endif
}

float4 encode_history(float3 color, real total_weight) {
#if COARSE_WEIGHT
    // With the dither, an age that grows by a little in each frame steps up now and then.
    total_weight += (real)frame.dither;
#endif
    float4 stored = float4(color, saturate(total_weight));
#if COMPUTE && !QUALITY
    // The weights were fitted to the steps that the fragment path's images have. Halves hold 1024 of them exactly.
    const float4 STEPS = float4(1024, 1024, 1024, COARSE_WEIGHT ? 3 : 255);
    stored = round(stored * STEPS) / STEPS;
#endif
#if (COMPUTE && !QUALITY) || (!FP16 && QUALITY)
    // A store may truncate to 16 bits, which would darken history a little in every frame; so round first.
    stored = asfloat((asuint(stored) + 0x1000) & ~0x1FFFu);
#endif
    return stored;
}

// axes: stage
// At render size: a reactive mask in the caller's image, from how much transparent surfaces changed the opaque colour.
// The steps are those that AMD documents for FSR's mask, so that values which a game has tuned keep their meaning.
#include "common/prelude.hlsli"

// core/src/upscale/reactive_mask.rs fills this in.
struct MaskConstants {
    uint2 color_origin;
    uint2 opaque_origin;
    float2 output_origin;
    float2 size;
    float scale;
    float threshold;
    float binary_value;
    uint tone_map;  // this and the rest are 0 or 1
    uint inverse_tone_map;
    uint largest_channel;
    uint binary;
};
[[vk::push_constant]] ConstantBuffer<MaskConstants> mask;

Texture2D<float4> color;
Texture2D<float4> opaque;

#define TARGETS(T) T(0, float4, output, CALLER_FORMAT)
#define PASS_SIZE mask.size
#define PASS_ORIGIN mask.output_origin
#include "common/pixel_pass.hlsli"

// The inverse of white would be infinite, so it stops at the largest half.
static const float LEAST_HEADROOM = 1.0 / 65504;

float largest(float3 value) {
    return max(value.r, max(value.g, value.b));
}

// Reinhard's curve on the largest channel, which keeps the hue, and its inverse.
float3 compared(float3 value) {
    if (mask.tone_map != 0) value /= 1 + max(largest(value), 0);
    if (mask.inverse_tone_map != 0) value /= max(1 - largest(value), LEAST_HEADROOM);
    return value;
}

Targets shade(float2 position) {
    uint2 pixel = uint2(min(position, mask.size - 0.5));
    float3 before = compared(opaque[pixel + mask.opaque_origin].rgb);
    float3 change = abs(compared(color[pixel + mask.color_origin].rgb) - before);
    float reactivity = mask.scale * (mask.largest_channel != 0 ? largest(change) : length(change));
    if (mask.binary != 0) reactivity = reactivity < mask.threshold ? 0 : mask.binary_value;
    Targets targets = {reactivity.xxxx};
    return targets;
}

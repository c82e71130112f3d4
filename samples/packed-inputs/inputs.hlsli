// An engine's own hlsl/upscale/inputs.hlsli. Its images are in a bindless table, its motion is fixed point with flags,
// and a stencil bit marks what is reactive. src/gbuffer.rs writes them so.
#ifndef upscale_inputs_hlsli
#define upscale_inputs_hlsli
#include "common/color.hlsli"
#include "upscale/constants.hlsli"

// Set 1 is the engine's.
[[vk::binding(0, 1)]] Texture2D<float4> floats[4];
[[vk::binding(1, 1)]] Texture2D<uint4> uints[4];

// Upframe fills each member that a pass reads with the `bindless_index` of the input of that name.
struct ImageIndices {
    uint color;
    uint depth;
    uint motion;
    uint reactive;
    uint composition;
    uint opaque;
};
ConstantBuffer<ImageIndices> image_indices;

OPTION(bool, has_reactive);
OPTION(bool, has_composition);

#if DYNAMIC_INDEXING
#define READ(table, index, call) table[index].call
#else
// Without shaderSampledImageArrayDynamicIndexing, as on Debian 12's lavapipe, every index must be a constant.
#define READ(table, index, call) \
    (index < 2 ? (index == 0 ? table[0].call : table[1].call) : (index == 2 ? table[2].call : table[3].call))
#endif

// Each channel of motion is 14 bits of signed 32nds of a pixel, over two flags.
static const uint FLAG_BITS = 2;
static const float MOTION_STEP = 1.0 / 32;
// In the flags of x.
static const uint SCROLLING = 1;
// In the stencil.
static const uint TRANSPARENT = 8;
static const float TRANSPARENT_REACTIVITY = 0.875;

float4 load_float(uint index, float2 position, float4 mapping) {
    return READ(floats, index, SampleLevel(point_clamp, mapped(position, mapping), 0));
}

// This engine renders into the corner of its images, all at one size, so a position is also a texel.
uint4 load_uint(uint index, float2 position) {
    return READ(uints, index, Load(int3(position, 0)));
}

float4 load_color(float2 position) {
    return load_float(image_indices.color, position, frame.color_uv);
}

float4 sample_color(float2 position) {
    return READ(floats, image_indices.color, SampleLevel(linear_clamp, mapped(position, frame.color_uv), 0));
}

float4 load_opaque(float2 position) {
    return load_float(image_indices.opaque, position, more.opaque_uv);
}

float load_depth(float2 position) {
    return load_float(image_indices.depth, position, frame.depth_uv).x;
}

float4 gather_depth(float2 position) {
    return READ(floats, image_indices.depth, GatherRed(point_clamp, mapped(position, frame.depth_uv)));
}

float2 load_motion(float2 position) {
    int2 steps = (int2)(load_uint(image_indices.motion, position).xy << 16) >> (16 + FLAG_BITS);
    return mapped(steps * MOTION_STEP, frame.motion_to_uv);
}

real load_reactive(float2 position) {
    if (!has_reactive) return 0;
    return load_uint(image_indices.reactive, position).x & TRANSPARENT ? (real)TRANSPARENT_REACTIVITY : 0;
}

real load_composition(float2 position) {
    if (!has_composition) return 0;
    return load_uint(image_indices.composition, position).x & SCROLLING ? 1 : 0;
}

#endif

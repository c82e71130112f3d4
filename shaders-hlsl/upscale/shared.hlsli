// What the upscaler's passes agree on: borders, depth order, exposure, and what history holds.
#include "upscale/inputs.hlsli"

OPTION(bool, srgb_output);
OPTION(bool, reversed_depth);

// History is compressed, exposed colour, with a weight from 0 to 1 in alpha or, if split, in an image of its own.
#define SPLIT_HISTORY (PERFORMANCE && !COMPUTE)

// What exposure.hlsl wrote, unless the exposure is a constant.
OPTIONAL_TEXTURE(float4, exposure);

// Even at the centre of a border texel a filter may touch the texel outside, with a weight of 0 that NaN survives.
static const float EDGE_INSET = 1.0 / 64;

// The nearest render position at which no kind of read leaves the inputs' rectangles.
float2 inside(float2 position) {
    return clamp(position, 0.5 + EDGE_INSET, frame.render_limit);
}

// False if `first` is NaN.
bool is_nearer(float first, float second) {
    return reversed_depth ? first > second : first < second;
}

// The distance of the near plane over that of a device depth, whatever the projection.
float nearness(float device_depth) {
    return device_depth * more.depth_to_nearness.x + more.depth_to_nearness.y;
}

// The centre of whichever of the four texels round `position` is nearest the camera; edges take its motion.
float2 nearest_of_four(float2 position) {
    float2 corner = round(inside(position));
    float4 depths = gather_depth(corner);
    bool2 right = bool2(is_nearer(depths.z, depths.w), is_nearer(depths.y, depths.x));
    bool lower = is_nearer(right.y ? depths.y : depths.x, right.x ? depths.z : depths.w);
    return corner + float2((lower ? right.y : right.x) ? 0.5 : -0.5, lower ? 0.5 : -0.5);
}

struct Exposure {
    float scale;
    float inverse;
    // What exposed light has been multiplied by since the previous frame.
    float history_gain;
};

Exposure frame_exposure() {
    float3 values = float3(frame.exposure, frame.inverse_exposure, frame.history_gain);
    if (has_exposure) values = exposure.Load(int3(0, 0, 0)).xyz;
    Exposure result = {values.x, values.y, values.z};
    return result;
}

// From the caller's linear colour to the space of history.
real3 to_history(float3 light) {
    return compress(light * frame_exposure().scale);
}

// The previous frame's history, 0 to 1, at this frame's exposure.
real3 reexpose(real3 previous) {
    real3 scaled = previous * (real)frame_exposure().history_gain;
    return scaled / (scaled + (1 - previous));
}

// From the space of history to what the caller's output stores.
float3 to_output(real3 compressed) {
    const float LARGEST_HALF = 65504;
    float3 light = min(expand(compressed) * frame_exposure().inverse, LARGEST_HALF);
    if (srgb_output) light = linear_to_srgb(light);
    return light;
}

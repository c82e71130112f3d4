// Every read of the caller's depth and motion. An engine that packs them otherwise replaces this file: see
// docs/own-shaders.md. Such files declare the names below, which therefore stay as they are. "Nearness" is inverse
// depth, and the "reach" is the maximum length of a packed vector: half the screen's longer side.
//
// Each function takes a position on a grid of `preparation.size` texels, which covers the screen.
#ifndef interpolate_inputs_hlsli
#define interpolate_inputs_hlsli
#include "common/prelude.hlsli"

// core/src/interpolate/prepare.rs fills this in.
struct Preparation {
    float4 depth_uv;           // maps a position to the texture coordinates of each input, through `mapped`
    float4 motion_uv;
    float4 motion_to_reach;    // maps stored motion to a fraction of the maximum length, free of jitter
    float2 depth_to_nearness;  // the scale and the offset from device depth to inverse depth
    float2 jitter;             // in texels of the grid
    float2 size;               // of the grid
};
[[vk::push_constant]] ConstantBuffer<Preparation> preparation;

Texture2D<float> depth;
Texture2D<float2> motion;

// Inverse depth: the distance of the near plane over that of the surface.
float load_nearness(float2 position) {
    float device_depth = depth.SampleLevel(point_clamp, mapped(position, preparation.depth_uv), 0);
    return device_depth * preparation.depth_to_nearness.x + preparation.depth_to_nearness.y;
}

// The previous position minus the present one, as a fraction of the maximum length.
float2 load_motion(float2 position) {
    float2 stored = motion.SampleLevel(point_clamp, mapped(position, preparation.motion_uv), 0);
    return mapped(stored, preparation.motion_to_reach);
}
#endif

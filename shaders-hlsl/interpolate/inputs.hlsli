// Every read of the caller's depth and motion. An engine that packs them otherwise replaces this file.
//
// Each function takes a position in texels of the field, which covers the screen.
#include "common/prelude.hlsli"

// The twin of core/src/interpolate/prepare.rs.
struct Preparation {
    float4 depth_uv;           // position to the texture coordinates of each input, for `mapped`
    float4 motion_uv;
    float4 motion_to_reach;    // stored motion to a share of the reach, free of jitter
    float2 depth_to_nearness;  // scale and offset
    float2 jitter;             // in texels of the field
    float2 size;               // of the field
};
[[vk::push_constant]] ConstantBuffer<Preparation> preparation;

Texture2D<float> depth;
Texture2D<float2> motion;

// The distance of the near plane over that of the surface.
float load_nearness(float2 position) {
    float device_depth = depth.SampleLevel(point_clamp, mapped(position, preparation.depth_uv), 0);
    return device_depth * preparation.depth_to_nearness.x + preparation.depth_to_nearness.y;
}

// The previous position minus the present one, as a share of the reach.
float2 load_motion(float2 position) {
    float2 stored = motion.SampleLevel(point_clamp, mapped(position, preparation.motion_uv), 0);
    return mapped(stored, preparation.motion_to_reach);
}

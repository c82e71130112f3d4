// axes: precision stage
// Makes the base of the pyramid: the luma of both frames at half their size.
//
// The mean of four halves often lies midway between two, and where a frame lies in its image would then decide how it
// is rounded. The search would turn that into another vector, so every permutation computes in 32 bits.
#undef FP16
#define FP16 0
#include "common/prelude.hlsli"
#include "flow/cleared.hlsli"

// core/src/flow/pyramid.rs fills this in, and common/finished.hlsli describes the first four members.
struct LumaConstants {
    float4 previous_uv;
    float4 previous_bounds;
    float4 current_uv;
    float4 current_bounds;
    float2 size;  // of the target
};
[[vk::push_constant]] ConstantBuffer<LumaConstants> frame;
#include "common/finished.hlsli"

// Red is the previous frame, and green the current one.
#define TARGETS(T) T(0, float4, lumas, "rgba8") T(1, uint, cleared, "r32ui")
#define PASS_SIZE frame.size
#include "common/pixel_pass.hlsli"

// The weights are more even than those of true luma, so that red and blue things are followed too.
real brightness(real3 color) {
    return dot(perceived(color), real3(0.3, 0.5, 0.2));
}

Targets shade(float2 position) {
    float4 lumas = float4(brightness(previous_color(2 * position)), brightness(current_color(2 * position)), 0, 0);
    Targets targets = {lumas, cleared_value(position)};
    return targets;
}

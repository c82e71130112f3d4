// axes: stage
// Numbers the pixels of four targets, from 0, 100, 200 and 300.
#include "probe/probe.hlsli"

#define TARGETS(T) T(0, float4, first, "rgba16f") T(1, float4, second, "rgba16f") \
                   T(2, float4, third, "rgba16f") T(3, uint4, fourth, "r32ui")
#include "common/pixel_pass.hlsli"

Targets shade(float2 position) {
    uint number = uint(position.x) + side * uint(position.y);
    Targets targets = {(float4)number, (float4)(number + 100), (float4)(number + 200), (uint4)(number + 300)};
    return targets;
}

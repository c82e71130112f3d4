// axes: stage
// Puts the probe's three results side by side in the caller's image.
#include "probe/probe.hlsli"

Texture2D<float4> total;
StructuredBuffer<uint> counts;
Texture2D<uint> largest;

#define TARGETS(T) T(0, float4, output, CALLER_FORMAT)
#include "common/pixel_pass.hlsli"

Targets shade(float2 position) {
    uint2 pixel = uint2(position);
    Targets targets = {float4(total[pixel].x, counts[pixel.x], largest[uint2(0, pixel.y)], 1)};
    return targets;
}

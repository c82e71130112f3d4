// axes: stage
// Copies an image. With a sample mask, tests fill multisampled images by it.
#include "common/prelude.hlsli"

Texture2D<float4> source;

#define TARGETS(T) T(0, float4, copy, "rgba16f")
#define PASS_SIZE float2(16384, 16384)
#include "common/pixel_pass.hlsli"

Targets shade(float2 position) {
    Targets targets = {source[uint2(position)]};
    return targets;
}

// axes: none
// Makes four levels of the luma pyramid in one dispatch, each straight from `finer`. The threads cover the levels side
// by side, and each averages a square of bilinear taps that is half as wide again as its texel.
//
//     +---------------+-------+---+-+
//     |               |   2   | 3 |4|
//     |       1       +-------+---+-+
//     |               |
//     +---------------+
#include "flow/level.hlsli"

Texture2D<float2> finer;
[[vk::image_format("rgba8")]] RWTexture2D<float4> first;
[[vk::image_format("rgba8")]] RWTexture2D<float4> second;
[[vk::image_format("rgba8")]] RWTexture2D<float4> third;
[[vk::image_format("rgba8")]] RWTexture2D<float4> fourth;

static const int LEVELS = 4;
static const int TAPS = 4;  // on each axis
static const float FILTER_WIDTH = 1.5;

[numthreads(8, 8, 1)]
void main(uint2 thread : SV_DispatchThreadID) {
    float2 texel = thread, size = level.size;
    float ratio = 2;
    [unroll] for (int index = 1; index < LEVELS; index++) {
        if (texel.x >= size.x) {
            texel.x -= size.x;
            size = ceil(0.5 * size);
            ratio *= 2;
        }
    }
    if (any(texel >= size)) return;

    float2 centre = (texel + 0.5) * ratio * level.source_texel;
    float2 spacing = (FILTER_WIDTH / TAPS) * ratio * level.source_texel;
    float2 sum = 0;
    [unroll] for (int tap = 0; tap < TAPS * TAPS; tap++) {
        float2 offset = float2(tap % TAPS, tap / TAPS) - 0.5 * (TAPS - 1);
        sum += finer.SampleLevel(linear_clamp, centre + spacing * offset, 0);
    }
    float4 lumas = float4(sum / (TAPS * TAPS), 0, 0);
    if (ratio == 2) first[uint2(texel)] = lumas;
    if (ratio == 4) second[uint2(texel)] = lumas;
    if (ratio == 8) third[uint2(texel)] = lumas;
    if (ratio == 16) fourth[uint2(texel)] = lumas;
}

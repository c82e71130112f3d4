// axes: precision
// Makes packed motion from the optical flow, for frames that come without depth and motion. Each block takes the best
// of the four flow vectors round it. How well that matches stands in for depth, so that sure vectors win the splat.
#include "interpolate/constants.hlsli"

RELAXED_TEXTURE(float4, lumas);  // red is the previous frame, and green the current one
Texture2D<float4> flow;
[[vk::image_format("r32ui")]] RWTexture2D<uint> packed_motion;

// Differences of luma below this are noise.
static const real NOISE = 0.01;
static const float PRIORITY_PER_OCTAVE = 4;

real4 lumas_at(float2 position) {
    return (real4)lumas.SampleLevel(linear_clamp, position * frame.block_texel, 0);
}

// Three taps on a triangle round the block.
float2 tap_offset(int tap) {
    return tap == 0 ? float2(0, -2) : float2(tap == 1 ? -2 : 2, 1);
}

[numthreads(8, 8, 1)]
void main(uint2 block : SV_DispatchThreadID) {
    if (any(float2(block * BLOCK) >= frame.display_size)) return;
    float2 position = (float2(block) + 0.5) * BLOCK;
    float4 x = 2 * flow.GatherRed(point_clamp, position * frame.flow_texel);
    float4 y = 2 * flow.GatherGreen(point_clamp, position * frame.flow_texel);
    real3 now = real3(lumas_at(position + tap_offset(0)).y, lumas_at(position + tap_offset(1)).y, lumas_at(position + tap_offset(2)).y);
    float2 best = 0;
    real best_cost = 8;
    [unroll] for (int index = 0; index < 4; index++) {
        float2 motion = float2(x[index], y[index]);
        real cost = NOISE;
        [unroll] for (int tap = 0; tap < 3; tap++) cost += abs(lumas_at(position + motion + tap_offset(tap)).x - now[tap]);
        if (cost < best_cost) best = motion;
        best_cost = min(best_cost, cost);
    }
    real contrast = abs(now.x - now.y) + abs(now.y - now.z) + abs(now.z - now.x) + 4 * NOISE;
    float priority = 128 + PRIORITY_PER_OCTAVE * log2((float)contrast / (float)best_cost);
    packed_motion[block] = pack_motion((uint)priority, best / frame.max_motion);
}

// axes: precision
// Makes packed motion from the optical flow, for frames that come without depth and motion. Each block mixes the four
// flow vectors round it by how well they match, which leaves no steps between them. The best match stands in for depth,
// so that sure vectors win the splat.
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
    if (any(float2(block) >= frame.block_count)) return;
    float2 position = (float2(block) + 0.5) * BLOCK;
    float4 x = 2 * flow.GatherRed(point_clamp, position * frame.flow_texel);
    float4 y = 2 * flow.GatherGreen(point_clamp, position * frame.flow_texel);
    real3 now;
    [unroll] for (int tap = 0; tap < 3; tap++) now[tap] = lumas_at(position + tap_offset(tap)).y;
    float4 costs;
    [unroll] for (int index = 0; index < 4; index++) {
        real3 before;
        float2 source = position + float2(x[index], y[index]);
        [unroll] for (int tap = 0; tap < 3; tap++) before[tap] = lumas_at(source + tap_offset(tap)).x;
        real3 differences = abs(before - now);
        costs[index] = differences.x + differences.y + differences.z + NOISE;
    }
    float4 squares = costs * costs, weights = 1 / (squares * squares);
    float2 motion = float2(dot(weights, x), dot(weights, y)) / dot(weights, 1);

    real contrast = abs(now.x - now.y) + abs(now.y - now.z) + abs(now.z - now.x) + 4 * NOISE;
    float least_cost = min(min(costs.x, costs.y), min(costs.z, costs.w));
    float priority = 128 + PRIORITY_PER_OCTAVE * log2((float)contrast / least_cost);
    packed_motion[block] = pack_motion((uint)priority, motion / frame.max_motion);
}

// axes: none
// Splats each optical flow vector to the generated frame's time. Flow has no depth, so where several vectors land on
// one block, the one that improves most on the game's vector stays.
#include "interpolate/constants.hlsli"

Texture2D<uint> packed_motion;
Texture2D<float4> flow;  // as `match` in flow/match.hlsli returns it
[[vk::image_format("r32ui")]] RWTexture2D<uint> splatted_flow;

// A flow vector's priority is 255 if it removes a squared error of 1, and falls by this much for each halving of that.
static const float FLOW_PRIORITY_PER_OCTAVE = 12;
// The priority of a vector that matches no better than the game's.
static const float BASE_PRIORITY = 64;
// A particle's vector is also splatted, with this much less priority, where the game's vectors would fetch the particle
// from either frame. Otherwise it would leave a ghost at both ends of its path.
static const uint PATH_END_PENALTY = 24;

void splat(float2 position, uint packed) {
    if (on_display(position)) InterlockedMax(splatted_flow[uint2(position) / FLOW_BLOCK], packed);
}

[numthreads(8, 8, 1)]
void main(uint2 block : SV_DispatchThreadID) {
    if (any(float2(block * FLOW_BLOCK) >= frame.display_size)) return;
    float2 position = min((float2(block) + 0.5) * FLOW_BLOCK, frame.display_size - 0.5);
    float4 matched = flow[block];
    float2 motion = 2 * matched.xy;
    // The error that the vector removes (w) counts for less if it leaves much error behind (z).
    float gain = matched.w * matched.w / (matched.w + matched.z + 1e-7);
    float priority = clamp(255 + FLOW_PRIORITY_PER_OCTAVE * log2(gain + 1e-9), BASE_PRIORITY, 255);
    uint packed = pack_motion((uint)priority, motion / frame.max_motion);

    float2 target = position + motion * (1 - frame.time);
    splat(target, packed);
    if (priority > BASE_PRIORITY) {
        float2 relative_motion = motion - motion_of(packed_motion[uint2(position) / BLOCK]);
        splat(in_previous(target, relative_motion), packed - (PATH_END_PENALTY << 24));
        splat(in_current(target, relative_motion), packed - (PATH_END_PENALTY << 24));
    }
}

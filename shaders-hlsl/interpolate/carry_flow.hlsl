// axes: none
// Moves each flow vector to the in-between time. Flow has no depth, so the vector that explains the most stays.
#include "interpolate/moment.hlsli"

Texture2D<uint> field;
Texture2D<float4> flow;
[[vk::image_format("r32ui")]] RWTexture2D<uint> carried_flow;

// The rank of a vector that explains nothing more than the game's.
static const float PLAIN_RANK = 64;
// A particle's vector also goes to both ends of its path, a little weaker, so that it leaves no ghost there.
static const uint END_DISCOUNT = 24;

void land(float2 position, uint word) {
    if (on_display(position)) InterlockedMax(carried_flow[uint2(position) / FLOW_BLOCK], word);
}

[numthreads(8, 8, 1)]
void main(uint2 block : SV_DispatchThreadID) {
    if (any(float2(block * FLOW_BLOCK) >= frame.display_size)) return;
    float2 position = clamped((float2(block) + 0.5) * FLOW_BLOCK);
    float4 found = flow[block];
    float2 motion = 2 * found.xy;
    float evidence = found.w * found.w / (found.w + found.z + 1e-7);
    float rank = clamp(255 + RANKS_A_HALVING * log2(evidence + 1e-9), PLAIN_RANK, 255);
    uint word = motion_word((uint)rank, motion / frame.reach);

    float2 landing = position + motion * (1 - frame.time);
    land(landing, word);
    if (rank > PLAIN_RANK) {
        float2 against_scene = motion - motion_of(word_at(field, position));
        land(in_previous(landing, against_scene), word - (END_DISCOUNT << 24));
        land(in_current(landing, against_scene), word - (END_DISCOUNT << 24));
    }
}

// axes: none
// Moves each of the game's vectors to where its surface is at the in-between time. The nearest stays.
#include "interpolate/moment.hlsli"

Texture2D<uint> field;
[[vk::image_format("r32ui")]] RWTexture2D<uint> carried;

[numthreads(8, 8, 1)]
void main(uint2 texel : SV_DispatchThreadID) {
    float2 centre = float2(texel) + 0.5, size = round(frame.display_size * frame.to_field);
    if (any(centre > size)) return;
    uint word = field[texel];
    float2 landing = centre + motion_of(word) * (1 - frame.time) * frame.to_field;
    if (all(landing >= 0) && all(landing < size)) InterlockedMax(carried[uint2(landing)], word);
}

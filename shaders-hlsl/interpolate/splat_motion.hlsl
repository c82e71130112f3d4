// axes: none
// Splats (forward-warps) each packed vector to where its surface is at the generated frame's time. The atomic maximum
// is a depth test: where several vectors land on one texel, the one nearest the camera stays.
#include "interpolate/acceleration.hlsli"
#include "interpolate/depth_cut.hlsli"

Texture2D<uint> packed_motion;
OPTIONAL_TEXTURE(uint, previous_packed_motion);
[[vk::image_format("r32ui")]] RWTexture2D<uint> splatted_motion;

// Limbs and cameras swing, so an acceleration seldom lasts. Extrapolation continues this fraction of it.
static const float ACCELERATION_KEPT = 0.8;

[numthreads(8, 8, 1)]
void main(uint2 block : SV_DispatchThreadID) {
    float2 centre = float2(block) + 0.5;
    if (any(centre > frame.block_count)) return;
    uint packed = packed_motion[block];
    float2 motion = motion_of(packed);

    // Only the modes that find cuts from depth bind the previous vectors here.
    if (has_previous_packed_motion) {
        float2 source = BLOCK * centre + motion;
        uint4 quad = gather_packed(previous_packed_motion, source);
        uint before = quad.x;
        if (extrapolates) {
            Earlier earlier = find_earlier(packed, motion, quad);
            before = earlier.surface;
            // The splatted vector is that of the straight path which ends where the parabola does.
            motion += earlier.change * (ACCELERATION_KEPT * frame.curvature_scale / (frame.time - 1));
            packed = pack_motion(priority_of(packed), motion / frame.max_motion);
        }
        if (votes_for_cut(block, source, depth_steps(packed, before))) InterlockedAdd(splatted_motion[VOTES_TEXEL], 1);
    }

    float2 target = centre + motion * ((1 - frame.time) / BLOCK);
    float2 beyond = max(-target, target - frame.block_count);
    bool holds_votes = has_previous_packed_motion && max(target.x, target.y) < 1;
    if (max(beyond.x, beyond.y) < 0 && !holds_votes) InterlockedMax(splatted_motion[uint2(target)], packed);
}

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
    if (any(float2(block * BLOCK) >= frame.display_size)) return;
    float2 position = (float2(block) + 0.5) * BLOCK;
    uint packed = packed_motion[block];
    float2 motion = motion_of(packed);

    // Only the modes that find cuts from depth bind the previous vectors here.
    if (has_previous_packed_motion) {
        uint4 quad = gather_packed(previous_packed_motion, position + motion);
        bool was_on_display = on_display(clamp_to_display(position) + motion);
        float depth_change = abs(depth_steps(packed, most_alike(quad, packed))) * frame.has_previous_motion;
        bool votes = all(block % VOTE_SPACING == 0) && (!was_on_display || depth_change > CUT_DEPTH_STEPS);
        if (votes) InterlockedAdd(splatted_motion[VOTES_TEXEL], 1);
        if (extrapolates) {
            // The splatted vector is that of the straight path which ends where the parabola does.
            float scale = ACCELERATION_KEPT * frame.curvature_scale / (frame.time - 1);
            motion += scale * change_of_motion(packed, quad);
            packed = pack_motion(priority_of(packed), motion / frame.max_motion);
        }
    }

    float2 target = position + motion * (1 - frame.time);
    uint2 target_block = uint2(target / BLOCK);
    bool holds_votes = finds_cuts_from_depth() && all(target_block == VOTES_TEXEL);
    bool inside = all(target >= 0) && all(target < BLOCK * ceil(frame.display_size / BLOCK));
    if (inside && !holds_votes) InterlockedMax(splatted_motion[target_block], packed);
}

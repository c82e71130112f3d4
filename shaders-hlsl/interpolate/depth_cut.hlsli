// Scene cut detection from depth, for the modes that have no step to spare for cut.hlsl. While they are splatted, the
// vectors vote: one that leads off screen, or to a surface at quite another depth, is a sign of a cut.
//
// The votes are counted in the first texel of the splatted motion. The count has a priority of 0, like an empty texel.
#ifndef interpolate_depth_cut_hlsli
#define interpolate_depth_cut_hlsli
#include "interpolate/constants.hlsli"

static const uint2 VOTES_TEXEL = uint2(0, 0);
// One block in this many votes on each axis, so that a cut costs few atomics on the one texel.
static const uint VOTE_SPACING = 8;
// A vector votes for a cut if depth changes along it by more than this many steps, which is a factor of 1.5.
static const float CUT_DEPTH_STEPS = 7;
// It is a cut if more than this fraction of the voters say so.
static const float CUT_OF_VOTERS = 0.6;

bool finds_cuts_from_depth() {
    return !color_only && (extrapolates || !uses_flow);
}

// `source` is where the block's vector leads, and `depth_change` is in steps.
bool votes_for_cut(uint2 block, float2 source, float depth_change) {
    bool is_another = abs(depth_change) * frame.has_previous_motion > CUT_DEPTH_STEPS;
    return (block.x | block.y) % VOTE_SPACING == 0 && (distance_outside(source) > BLOCK || is_another);
}

bool is_cut(uint votes) {
    float2 voters = ceil(frame.block_count / VOTE_SPACING);
    return votes > CUT_OF_VOTERS * voters.x * voters.y;
}
#endif

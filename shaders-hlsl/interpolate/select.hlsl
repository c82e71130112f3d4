// axes: precision stage
// Candidate selection, for each block of 2x2 pixels: finds the candidate motions, and runs the block network on the
// evidence for each.
#include "interpolate/candidates.hlsli"
#include "interpolate/depth_cut.hlsli"

OPTIONAL_TEXTURE(float, cut);

// Extrapolation reads only the current frame, so `near_path` then holds the offsets of both candidates.
#define TARGETS(T) T(0, float4, near_path, "rgba16f") T(1, float4, latents, "rgba8") T(2, float4, other_path, "rgba16f")
#define PASS_SIZE frame.block_count
#include "common/pixel_pass.hlsli"

Targets shade(float2 block) {
    BlockFeatures x;
    Candidates found = find_candidates(BLOCK * block, x);
    BlockResult y = block_network(x);

    Targets targets;
    targets.near_path = extrapolates ? float4(found.near.zw, found.other.zw) : found.near;
    targets.other_path = found.other;
    targets.latents = real4(y.latent0, y.latent1, y.latent2, y.latent3) * (1 / LATENT_RANGE) + 0.5;
    if (marks_displaced()) targets.latents.w = x.displaced;
    if (has_cut) {
        if (cut[uint2(0, 0)] > 0.5) targets.near_path.x = CUT_MARK;
    }
    if (finds_cuts_from_depth() && is_cut(splatted_motion[VOTES_TEXEL])) targets.near_path.x = CUT_MARK;
    return targets;
}

// The candidate motions of one block, and the evidence for each that the block network weighs. The candidates are the
// nearest of the packed vectors nearby (the foreground), the farthest (the background), the optical flow, and no motion.
#ifndef interpolate_candidates_hlsli
#define interpolate_candidates_hlsli
#include "interpolate/surfaces.hlsli"

OPTIONAL_RELAXED_TEXTURE(float4, lumas);  // red is the previous frame, and green the current one
OPTIONAL_TEXTURE(float4, flow);           // as `match` in flow/match.hlsli returns it
OPTIONAL_TEXTURE(uint, splatted_flow);

// The taps of a patch are this many pixels from its centre on each axis.
static const float PATCH_RADIUS = 1.5;
// The interpolated flow replaces a splatted vector that is within this many pixels of it.
static const float FLOW_TOLERANCE = 2;

// The lumas of both frames at four places round a position.
struct Patch {
    real4 previous, current;
};

Patch patch_at(float2 position) {
    Patch patch;
    [unroll] for (int tap = 0; tap < 4; tap++) {
        float2 offset = PATCH_RADIUS * (2 * float2(tap & 1, tap >> 1) - 1);
        real2 both = (real2)lumas.SampleLevel(linear_clamp, (position + offset) * frame.block_texel, 0).xy;
        patch.previous[tap] = both.x;
        patch.current[tap] = both.y;
    }
    return patch;
}

real sum_of(real4 values) {
    real2 halves = values.xy + values.zw;
    return halves.x + halves.y;
}

// The constant is the noise of 8 bits, and the factor makes a visible difference about 0.
real luma_level(real4 differences) {
    return log2(8 * sum_of(abs(differences)) + 0.06);
}

real contrast_level(real4 taps) {
    return luma_level(taps - 0.25 * sum_of(taps));
}

// A candidate's lumas in the previous and in the current frame.
struct Match {
    real4 before, after;
};

Match match(float2 from, float2 to, out MatchFeatures x) {
    Patch before = patch_at(from), after = patch_at(to);
    x.error = luma_level(after.current - before.previous);
    x.pattern_error = contrast_level(after.current - before.previous);
    x.contrast_before = contrast_level(before.previous);
    x.contrast_after = contrast_level(after.current);
    x.change_before = luma_level(before.current - before.previous);
    x.change_after = luma_level(after.current - after.previous);
    Match found = {before.previous, after.current};
    return found;
}

real4 lumas_of(Match found) {
    return extrapolates ? found.after : 0.5 * (found.before + found.after);
}

float4 flow_at(float2 position) {
    return flow.SampleLevel(linear_clamp, position * frame.flow_texel, 0) * float4(2, 2, 1, 1);
}

// The flow is interpolated where the block comes from, so that it has no steps between its blocks. A splatted vector
// says where that is, and stays if the flow there belongs to something else. Without one, the near candidate says so.
float2 choose_flow(float2 position, Tracks tracks, inout BlockFeatures x) {
    float2 seed = tracks.near.motion;
    if (has_splatted_flow) {
        uint packed = splatted_flow[uint2(clamp_to_display(position)) / FLOW_BLOCK];
        uint best = max_of(splatted_flow.GatherRed(point_clamp, position * frame.flow_texel));
        if (packed == 0) packed = best;
        seed = packed != 0 ? motion_of(packed) : tracks.far.motion;
        x.flow_priority = (real)(max((float)priority_of(packed), 64) / 32 - 3);
    }
    float4 found = flow_at(in_current(position, seed));
    x.flow_spread = motion_level(found.xy - seed);
    x.flow_residual = (real)(0.5 * log2(found.z * 1000 + 0.01));
    x.flow_gain = (real)(0.5 * log2(found.w * 1000 + 0.01));
    if (!has_splatted_flow) return found.xy;
    return lerp(found.xy, seed, saturate(length_of(found.xy - seed) / FLOW_TOLERANCE - 1));
}

struct Candidates {
    float4 near, far;  // the offsets from the block to the previous frame (xy) and to the current one (zw)
    float2 flow;
};

Candidates find_candidates(float2 position, out BlockFeatures x) {
    x = (BlockFeatures)0;
    x.time = (real)(4 * (frame.time - (extrapolates ? 1.5 : 0.5)));
    Tracks tracks = follow_surfaces(position, x);
    Candidates found;
    found.near = float4(tracks.near.from, tracks.near.to) - position.xyxy;
    found.far = float4(tracks.far.from, tracks.far.to) - position.xyxy;
    found.flow = 0;
    if (!has_flow || !has_lumas) return found;

    found.flow = choose_flow(position, tracks, x);
    float2 from = in_previous(position, found.flow) + tracks.far.curvature;
    float2 to = in_current(position, found.flow) + tracks.far.curvature;
    x.flow_to_near = motion_level(found.flow - tracks.near.motion);
    x.flow_to_far = motion_level(found.flow - tracks.far.motion);
    x.flow_outside_before = !on_display(from);
    x.flow_outside_after = !on_display(to);

    Match near = match(tracks.near.from, tracks.near.to, x.near);
    Match far = match(tracks.far.from, tracks.far.to, x.far);
    Match along_flow = match(from, to, x.flow);
    x.near_to_far_luma = luma_level(lumas_of(near) - lumas_of(far));
    x.near_to_flow_luma = luma_level(lumas_of(near) - lumas_of(along_flow));
    x.far_to_flow_luma = luma_level(lumas_of(far) - lumas_of(along_flow));

    Patch still = patch_at(position);
    real4 change = abs(still.current - still.previous);
    x.still_error = luma_level(change);
    x.still_least_error = luma_level(min(min(change.x, change.y), min(change.z, change.w)));
    x.still_contrast = contrast_level(still.current);
    x.before_to_still_luma = luma_level(far.before - still.previous);
    x.after_to_still_luma = luma_level(far.after - still.current);
    return found;
}
#endif

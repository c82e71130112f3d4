// The candidate motions of one block, and the evidence for each that the block network weighs. The candidates are the
// nearest of the packed vectors nearby (the foreground), the farthest (the background), the flow, and no motion.
#ifndef interpolate_candidates_hlsli
#define interpolate_candidates_hlsli
#include "interpolate/surfaces.hlsli"

OPTIONAL_RELAXED_TEXTURE(float4, lumas);  // red is the previous frame, and green the current one
OPTIONAL_TEXTURE(float4, flow);           // as `match` in flow/match.hlsli returns it
OPTIONAL_TEXTURE(uint, splatted_flow);
OPTIONAL_RELAXED_TEXTURE(float4, evidence);

// The taps of a patch are this many pixels from its centre on each axis.
static const float PATCH_RADIUS = 1;
// About what rounding to 8 bits adds to the differences of a patch.
static const real LUMA_NOISE = 0.002;
// The interpolated flow replaces a splatted vector that is within this many pixels of it.
static const float FLOW_TOLERANCE = 3;
// At a silhouette, the level of the flow's error must be below this fraction of the near candidate's.
static const real FLOW_AT_EDGE = 0.8;
// Surfaces move nearly alike up to this level of parallax, which is about 2.5 pixels.
static const real SLIGHT_PARALLAX = 1.26;
// A match is good if the level of its error is below this multiple of the level of its contrast.
static const real GOOD_MATCH = 1;
// Motions that differ by less than this many pixels match equally well.
static const float SAME_MOTION = 0.1;

// The lumas of both frames at four places round a position.
struct Patch {
    real4 previous, current;
};

real2 lumas_at(float2 position, float2 offset) {
    return (real2)lumas.SampleLevel(linear_clamp, position * frame.block_texel + offset * frame.block_texel, 0).xy;
}

Patch patch_at(float2 position) {
    Patch patch;
    [unroll] for (int tap = 0; tap < 4; tap++) {
        real2 both = lumas_at(position, PATCH_RADIUS * (2 * float2(tap & 1, tap >> 1) - 1));
        patch.previous[tap] = both.x;
        patch.current[tap] = both.y;
    }
    return patch;
}

real sum_of(real4 values) {
    real2 halves = values.xy + values.zw;
    return halves.x + halves.y;
}

real luma_level(real4 differences) {
    return level_of(sum_of(abs(differences)) + LUMA_NOISE);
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
        uint packed = splatted_flow[uint2(min(position, frame.display_size - 0.5)) / FLOW_BLOCK];
        seed = packed != 0 ? motion_of(packed) : tracks.far.motion;
        x.flow_priority = (real)max((float)priority_of(packed) / 64, 1);
    }
    float4 found = flow_at(in_current(position, seed));
    x.flow_spread = motion_level(found.xy - seed);
    x.flow_residual = level_of((real)sqrt(found.z) + LUMA_NOISE);
    x.flow_gain = level_of((real)sqrt(max(found.w, 0)) + LUMA_NOISE);
    if (!has_splatted_flow) return found.xy;
    return lerp(found.xy, seed, saturate(length_of(found.xy - seed) / FLOW_TOLERANCE - 1));
}

// A small patch of text or of a fence matches at many distances. Four bilinear taps average the search's own
// comparisons over 4x4 of its blocks, where that is much less likely.
void gather_evidence(float2 position, inout BlockFeatures x) {
    real4 sum = 0;
    [unroll] for (int tap = 0; tap < 4; tap++) {
        float2 offset = FLOW_BLOCK * (2 * float2(tap & 1, tap >> 1) - 1);
        sum += (real4)evidence.SampleLevel(linear_clamp, position * frame.flow_texel + offset * frame.flow_texel, 0);
    }
    unpack(x.wide_game_error, x.wide_still_error, sum.xy);
    unpack(x.wide_contrast, x.wide_flow_error, sum.zw);
}

struct Candidates {
    // Each has the offsets from the block to the previous frame (xy) and to the current one (zw).
    real4 near;
    real4 other;  // the far candidate, or the flow
    float2 flow;  // its motion, which only a debug view needs
};

// The offsets are stored as halves, so they lose nothing here, and take half the registers.
real4 offsets_to(float2 from, float2 to, float2 position) {
    return (real4)(float4(from, to) - position.xyxy);
}

Candidates find_candidates(float2 position, out BlockFeatures x) {
    x = (BlockFeatures)0;
    x.time = (real)(4 * (frame.time - (extrapolates ? 1.5 : 0.5)));
    Tracks tracks = follow_surfaces(position, x);
    Candidates found;
    found.near = offsets_to(tracks.near.from, tracks.near.to, position);
    found.other = offsets_to(tracks.far.from, tracks.far.to, position);
    found.flow = 0;
    if (!has_flow || !has_lumas) return found;

    found.flow = choose_flow(position, tracks, x);
    float2 from = in_previous(position, found.flow) + tracks.far.curvature;
    float2 to = in_current(position, found.flow) + tracks.far.curvature;
    x.flow_to_near = motion_level(found.flow - tracks.near.motion);

    Match near = match(tracks.near.from, tracks.near.to, x.near);
    Match along_flow = near;
    x.flow = x.near;
    [branch] if (length_of(found.flow - tracks.near.motion) > SAME_MOTION) along_flow = match(from, to, x.flow);
    x.near_to_flow_luma = luma_level(lumas_of(near) - lumas_of(along_flow));

    // A pixel can afford two moving candidates. Within one surface, the flow is the only other motion. At a silhouette
    // it straddles both surfaces, so they must move nearly alike, or it must match much better than the near one.
    bool beats_both = x.flow.error < FLOW_AT_EDGE * x.near.error && !move_alike(found.flow, tracks.far.motion);
    bool takes_flow = !extrapolates && (color_only || tracks.one_surface || x.parallax < SLIGHT_PARALLAX || beats_both);
    if (takes_flow) found.other = offsets_to(from, to, position);
    x.other_is_flow = takes_flow;
    // Text may lie over any surface, and then the game's vectors do not match.
    if (!extrapolates && x.near.error > GOOD_MATCH * x.near.contrast_after) x.displaced = 0;

    Patch still = patch_at(position);
    x.still_error = luma_level(still.current - still.previous);
    x.still_contrast = contrast_level(still.current);
    real2 centre = lumas_at(position, 0);
    x.centre_error = level_of(abs(centre.y - centre.x) + LUMA_NOISE);
    if (has_evidence) gather_evidence(position, x);
    return found;
}
#endif

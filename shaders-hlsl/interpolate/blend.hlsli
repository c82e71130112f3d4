// One pixel of the in-between frame: both frames along three candidate motions, each weighted by how well they agree.
#include "interpolate/verdict.hlsli"
#include "common/finished.hlsli"

Texture2D<uint> carried;
Texture2D<uint> carried_flow;
Texture2D<uint4> candidates;
Texture2D<float4> verdicts;
Texture2D<float4> fill;

// Disagreements below this are noise.
static const float NOISE = 0.0002;
// Weights before any colour is seen: of the game's vector that landed on this very pixel, of flow that explains much,
// and of flow at an edge of the game's motion, which its blocks straddle. Any other is 1.
static const float LANDED_PRIOR = 2;
static const float PROVEN_PRIOR = 6;
static const float EDGE_PRIOR = 0.6;
// Flow that saved this much squared error is half proven.
static const float FLOW_EVIDENCE = 0.001;
// Both frames agree on the background wherever a wire or a spark is due, so agreement alone would lose those. What
// may lie behind another candidate is therefore doubted by a share of their difference: behind the near one where it
// landed, beside that, and behind proven flow.
static const real BEHIND_LANDED = 0.5;
static const real BEHIND_NEAR = 0.2;
static const real BEHIND_FLOW = 0.1;
// Motions that differ by this many pixels make an edge.
static const float EDGE_PIXELS = 2;
// Below this much of an edge, one game vector serves for both.
static const real ALIKE = 0.05;
// 0.5 would undo the blur of a bilinear tap as far as a parabola can.
static const real SHARPNESS = 0.68;

struct Track {
    float2 motion;
    real3 before;
    real3 after;
    real share;  // of `after`
    real doubt;  // the disagreement of the pixel and of its neighbourhood
};

Track follow(float2 position, float2 motion, real lean, real nearby) {
    real3 before = previous_color(in_previous(position, motion)), after = current_color(in_current(position, motion));
    real own = disagreement(before, after);
    Track track = {motion, before, after, current_share(lean), nearby + lerp(own, min(own, UNCHECKED), abs(lean))};
    return track;
}

real3 color_of(Track track) {
    return lerp(track.before, track.after, track.share);
}

// The weights of the near, the far and the flow candidate, which add up to 1.
real3 weigh(Track near, Track far, Track flow, bool2 landed, real edge, real proven) {
    real3 in_front = color_of(near), behind = color_of(far), flowed = color_of(flow);
    real from_flow = disagreement(in_front, flowed);
    real covered = edge * (landed.x ? BEHIND_LANDED : BEHIND_NEAR), overflown = BEHIND_FLOW * proven * (1 - edge);
    real3 doubts = real3(near.doubt, far.doubt, flow.doubt);
    doubts.yz += covered * real2(disagreement(in_front, behind), from_flow);
    doubts.xy += overflown * real2(from_flow, disagreement(behind, flowed));

    float flow_prior = lerp(lerp(1, PROVEN_PRIOR, proven), EDGE_PRIOR, edge);
    float3 priors = float3(lerp(1, LANDED_PRIOR, (float2)landed), flow_prior);
    float3 trust = rsqrt(NOISE + (float3)doubts), weights = priors * trust * trust * trust;
    return (real3)(weights / (weights.x + weights.y + weights.z));
}

// A bilinear tap at the fraction f blurs with the variance f (1 - f), which a second difference undoes. Both frames
// show the same thing, so one gives the difference across and the other that down: four taps do the work of a cubic.
real3 lost_detail(float2 position, Track track) {
    float2 then = in_previous(position, track.motion), now = in_current(position, track.motion);
    real2 first = (real2)frac(then - 0.5), second = (real2)frac(now - 0.5);
    real2 blur = lerp(first - first * first, second - second * second, track.share);
    // A frame that hides the surface has no say.
    real2 amount = SHARPNESS * blur * saturate(4 * real2(1 - track.share, track.share));
    const float2 X = float2(1, 0), Y = float2(0, 1);
    real3 across = (track.before - previous_color(then - X)) + (track.before - previous_color(then + X));
    real3 down = (track.after - current_color(now - Y)) + (track.after - current_color(now + Y));
    return amount.x * across + amount.y * down;
}

struct Blend {
    real3 color;
    real3 shares;  // of the near, the far and the flow candidate
    Verdict verdict;
    uint landed;
    float2 flow;
    bool cut;
};

Blend blend(float2 position) {
    uint2 pixel = uint2(position);
    Verdict verdict = unpack_verdict(verdicts.SampleLevel(linear_clamp, position * frame.verdict_texel, 0));
    Candidates found = unpack_candidates(candidates[pixel / 2]);
    uint landed = carried[uint2(position * frame.to_field)], flow_word = carried_flow[pixel / FLOW_BLOCK];
    float4 filling = fill.SampleLevel(linear_clamp, position * frame.fill_texel, 0);

    // A candidate may come from some pixels away. The vector that landed here replaces the one that is more like it.
    float2 near = motion_of(found.near), far = motion_of(found.far), own = motion_of(landed);
    float2 flow = flow_word != 0 ? motion_of(flow_word) : far;
    bool nearer = dot(own - near, own - near) < dot(own - far, own - far);
    bool is_near = landed != 0 && nearer, is_far = landed != 0 && !nearer;
    float evidence = exp2(((float)rank_of(flow_word) - 255) / RANKS_A_HALVING);
    real proven = (real)(evidence / (evidence + FLOW_EVIDENCE));
    real edge = max((real)saturate(length(near - far) / EDGE_PIXELS), abs(verdict.lean));

    // On a cut the far candidate stands still, and its tap of the current frame is the result.
    bool cut = filling.a > 0.5;
    position += cut ? 0 : found.bend;
    bool alike = edge < ALIKE && !cut;
    Track first = follow(position, is_near || (is_far && alike) ? own : near, 0, verdict.disagreements.x);
    Track second = first;
    [branch] if (!alike) {
        second = follow(position, cut ? 0 : is_far ? own : far, verdict.lean, verdict.disagreements.y);
    }
    Track third = follow(position, flow, 0, verdict.disagreements.z);
    real3 shares = weigh(first, second, third, bool2(is_near, is_far), edge, proven);
    real3 color = color_of(first);
    color += shares.y * (color_of(second) - color) + shares.z * (color_of(third) - color);

    Track best = first;
    if (shares.y > shares.x) best = second;
    if (shares.z > max(shares.x, shares.y)) best = third;
    real3 detail = lost_detail(position, best);
    // Beside a highlight in linear light, the ringing would be far below black.
    if (linear_color) detail = clamp(detail, -0.5 * abs(color), abs(color));
    color = lerp(color + detail, (real3)filling.rgb, verdict.lost);
    Blend result = {cut ? second.after : color, shares, verdict, landed, flow, cut};
    return result;
}

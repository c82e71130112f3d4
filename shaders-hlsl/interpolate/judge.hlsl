// axes: precision stage
// For each 2x2 pixels: picks the candidate motions, measures how well the two frames agree along each, and finds
// which frame hides the farther surface.
#include "interpolate/surfaces.hlsli"
#include "common/finished.hlsli"

Texture2D<uint> carried_flow;

// draft: a rough colour, and in alpha whether either frame shows it. Inpainting starts from it.
#define TARGETS(T) T(0, uint4, candidates, "rgba16ui") T(1, float4, verdicts, "rgba8") \
    T(2, float4, draft, CALLER_FORMAT)
#define PASS_SIZE ceil(0.5 * frame.display_size)
#include "common/pixel_pass.hlsli"

// Depth is believed only as far as the colours disagree too, fully at this much.
static const real HIDDEN_DISAGREEMENT = 0.001;
// Inpainting begins where even the best candidate disagrees by this much, and is whole at twice that.
static const real LOST_DISAGREEMENT = 0.02;
// Added to the disagreement of flow that cannot have a true match.
static const real BASELESS = 0.02;

struct Trial {
    real disagreement;
    real3 before;
    real3 after;
};

// Compares the frames at the two pixels `position + diagonal` and `position - diagonal`.
Trial try_motion(float2 position, float2 diagonal, float2 motion) {
    float2 then = in_previous(position, motion), now = in_current(position, motion);
    real3 before = previous_color(then + diagonal), after = current_color(now + diagonal);
    real other = disagreement(previous_color(then - diagonal), current_color(now - diagonal));
    Trial trial = {0.5 * (disagreement(before, after) + other), before, after};
    return trial;
}

Targets shade(float2 block) {
    float2 position = 2 * block;
    Candidates found = gather_candidates(position);
    uint flow_word = carried_flow[uint2(clamped(position)) / FLOW_BLOCK];
    float2 flow = motion_of(flow_word != 0 ? flow_word : found.far);
    found.bend = bend_of(position, found.near);
    position += found.bend;

    // The diagonals alternate, so that no direction of line is missed.
    float2 diagonal = float2(0.5, 2 * frac(0.5 * (block.x + block.y)) - 0.5);
    Trial near = try_motion(position, diagonal, motion_of(found.near));
    Trial far = try_motion(position, diagonal, motion_of(found.far));
    real flowed = try_motion(position, diagonal, flow).disagreement;
    flowed += BASELESS * baseless(position, flow);

    real2 hides = hidden_in_each(position, found.far);
    real lean = clamp(2 * (hides.x - hides.y), -1, 1) * saturate(far.disagreement * (1 / HIDDEN_DISAGREEMENT));
    far.disagreement = lerp(far.disagreement, min(far.disagreement, UNCHECKED), abs(lean));
    real least = min(near.disagreement, min(far.disagreement, flowed));
    real both = min(hides.x, hides.y), lost = saturate(2 * both) * saturate(least * (1 / LOST_DISAGREEMENT) - 1);
    // Behind a fence the frames may agree, but on its bars.
    real alone = 1 - hidden(found.far, found.near, motion_of(found.near));
    lost = max(lost, alone * saturate(2 * (hides.x + hides.y - 1)) * saturate(2 * both));
    if (off_both(position, motion_of(found.near)) && off_both(position, motion_of(found.far))) lost = 1;

    real3 rough = near.disagreement < far.disagreement ? near.after : lerp(far.before, far.after, current_share(lean));
    Verdict verdict = {real3(near.disagreement, far.disagreement, flowed), lean, lost};
    Targets targets = {pack_candidates(found), pack_verdict(verdict), float4(rough, 1 - lost)};
    return targets;
}

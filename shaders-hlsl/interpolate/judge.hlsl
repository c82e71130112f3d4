// axes: precision stage
// For each 2x2 pixels: picks the candidate motions, measures how well the two frames agree along each, and finds
// which frame hides the farther surface.
#include "interpolate/verdict.hlsli"
#include "common/finished.hlsli"

Texture2D<uint> field;
Texture2D<uint> previous_field;
Texture2D<uint> carried;
Texture2D<uint> carried_flow;

// draft: a rough colour, and in alpha whether either frame shows it. Inpainting starts from it.
#define TARGETS(T) T(0, uint4, candidates, "rgba16ui") T(1, float4, verdicts, "rgba8") \
    T(2, float4, draft, CALLER_FORMAT)
#define PASS_SIZE ceil(0.5 * frame.display_size)
#include "common/pixel_pass.hlsli"

// One surface in two frames: its rank changes by no more than x, and its motion by no more than y times itself plus
// SAME_PIXELS.
static const float2 SAME_WITHIN = float2(7, 0.6);
static const float2 SAME_AT_EDGE = float2(1, 0.3);
static const float SAME_PIXELS = 1;
// The true path of a steady approach is a hyperbola. If depth shrinks by the share d in a frame, that bends 1 + 1.5 d
// times as much as the parabola; and a rank is 0.058 of depth.
static const float PERSPECTIVE = 1.5 * 0.058;
// A nearer surface hides another if their motions differ by more than the first, fully at the second.
static const float HIDING_FROM = 1;
static const float HIDING_AT = 3;
// Depth is believed only as far as the colours disagree too, fully at this much.
static const real HIDDEN_DISAGREEMENT = 0.001;
// Inpainting begins where even the best candidate disagrees by this much, and is whole at twice that.
static const real LOST_DISAGREEMENT = 0.02;
// Added to the disagreement of flow that cannot have a true match.
static const real BASELESS = 0.02;

// The nearest and the farthest word of 4x4, so that thin things which depth has missed keep their motion.
Candidates gather_candidates(float2 position) {
    float2 uv = position / frame.display_size, texel = 1 / (frame.display_size * frame.to_field);
    uint near = 0, below_far = ~0u;
    [unroll] for (int quad = 0; quad < 4; quad++) {
        uint4 words = carried.GatherRed(point_clamp, uv + (2 * float2(quad & 1, quad >> 1) - 1) * texel);
        near = max(near, highest(words));
        // Taking 1 away makes "nothing" the highest.
        below_far = min(below_far, lowest(words - 1));
    }
    Candidates found = {near, below_far + 1, float2(0, 0)};
    // No vector lands on what the current frame hides. One of the frames shows that background in this place.
    uint behind = min(word_at(previous_field, position), word_at(field, position));
    if (near == 0) found.near = found.far = behind;
    if (word_at(carried, position) == 0 && rank_of(behind) + 1 < rank_of(found.far)) found.far = behind;
    return found;
}

float2 earlier_motion(uint word) {
    return motion_of(word) * frame.previous_scale;
}

uint4 four_words(Texture2D<uint> words, float2 position) {
    return words.GatherRed(point_clamp, position / frame.display_size);
}

uint nearest_of_four(Texture2D<uint> words, float2 position) {
    return highest(four_words(words, position));
}

// Whether two words from one place are of different surfaces, and not of one slope.
bool steps_back(uint near, uint far) {
    return rank_of(near) > rank_of(far) + 2;
}

// Three positions of a surface give a parabola. Under perspective even a steady camera moves things along one.
float2 bend_of(float2 position, uint word) {
    float2 motion = motion_of(word);
    uint4 then = four_words(previous_field, in_previous(position, motion));
    uint4 now = four_words(field, in_current(position, motion));
    uint before = highest(then);
    float2 change = earlier_motion(before) - motion;
    float approach = (float)rank_of(word) - (float)rank_of(before);
    // At an edge the previous frame may show another surface, whose parallax looks like an approach.
    bool edge = steps_back(word, lowest(now)) || steps_back(before, lowest(then));
    float2 limits = edge ? SAME_AT_EDGE : SAME_WITHIN;
    bool same = abs(approach) <= limits.x && length(change) < limits.y * length(motion) + SAME_PIXELS;
    return same ? change * frame.bending * (1 + PERSPECTIVE * approach) : 0;
}

// How surely the surface `other`, which a frame shows at `position`, hides the surface `word`.
real hidden(uint word, uint other, float2 other_motion) {
    float apart = length(other_motion - motion_of(word));
    return rank_of(other) > rank_of(word) ? (real)saturate((apart - HIDING_FROM) / (HIDING_AT - HIDING_FROM)) : 0;
}

// An edge is soft in colour and coarse in depth, so what is beside it counts as hidden too.
uint nearest_around(Texture2D<uint> words, float2 position) {
    float2 step = 0.5 / frame.to_field;
    return max(nearest_of_four(words, position + step), nearest_of_four(words, position - step));
}

// Whether the previous frame hides a surface, and whether the current one does.
real2 hidden_in_each(float2 position, uint word) {
    float2 then = in_previous(position, motion_of(word)), now = in_current(position, motion_of(word));
    uint before = nearest_around(previous_field, then), after = nearest_around(field, now);
    real in_first = hidden(word, before, earlier_motion(before)) * (real)frame.knows_previous;
    return real2(on_display(then) ? in_first : 1, on_display(now) ? hidden(word, after, motion_of(after)) : 1);
}

// Whether flow leads off screen, or carries a surface that the previous frame hides.
real baseless(float2 position, float2 flow) {
    float2 now = in_current(position, flow);
    uint surface = nearest_of_four(field, now), before = nearest_of_four(previous_field, now + motion_of(surface));
    real uncovered = hidden(surface, before, earlier_motion(before)) * (real)frame.knows_previous;
    return on_display(now) && on_display(in_previous(position, flow)) ? uncovered : 1;
}

bool off_both(float2 position, float2 motion) {
    return !on_display(in_previous(position, motion)) && !on_display(in_current(position, motion));
}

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
    real lean = (hides.x - hides.y) * saturate(far.disagreement * (1 / HIDDEN_DISAGREEMENT));
    far.disagreement = lerp(far.disagreement, min(far.disagreement, UNCHECKED), abs(lean));
    real least = min(near.disagreement, min(far.disagreement, flowed));
    real lost = min(hides.x, hides.y) * saturate(least * (1 / LOST_DISAGREEMENT) - 1);
    if (off_both(position, motion_of(found.near)) && off_both(position, motion_of(found.far))) lost = 1;

    real3 rough = near.disagreement < far.disagreement ? near.after : lerp(far.before, far.after, current_share(lean));
    Verdict verdict = {real3(near.disagreement, far.disagreement, flowed), lean, lost};
    Targets targets = {pack_candidates(found), pack_verdict(verdict), float4(rough, 1 - lost)};
    return targets;
}

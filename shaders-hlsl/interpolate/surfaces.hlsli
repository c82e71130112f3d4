// What depth and motion alone say of a place: which surfaces are near it, how their paths bend, and what hides them.
#include "interpolate/verdict.hlsli"

Texture2D<uint> field;
Texture2D<uint> previous_field;
Texture2D<uint> carried;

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
// At much the same depth, they must differ by this share of the motion more.
static const float RECEDING = 0.2;

// The nearest and the farthest word of 4x4, so that thin things which depth has missed keep their motion.
Candidates gather_candidates(float2 position) {
    float2 uv = position / frame.display_size, texel = 1 / (frame.display_size * frame.to_field);
    uint near = 0, below_far = ~0u;
    // A surface that stretches leaves gaps too, but only a texel wide.
    bool gap = false;
    [unroll] for (int quad = 0; quad < 4; quad++) {
        uint4 words = carried.GatherRed(point_clamp, uv + (2 * float2(quad & 1, quad >> 1) - 1) * texel);
        near = max(near, highest(words));
        gap = gap || highest(words) == 0;
        // Taking 1 away makes "nothing" the highest.
        below_far = min(below_far, lowest(words - 1));
    }
    Candidates found = {near, below_far + 1, float2(0, 0)};
    // No vector lands on what the current frame hides. One of the frames shows that background in this place.
    uint behind = min(word_at(previous_field, position), word_at(field, position));
    // Nor does one land on what has left the screen, which is best continued from the border that it crossed.
    float2 now = in_current(position, motion_of(behind));
    uint border = word_at(field, now);
    if (!on_display(now) && rank_of(border) <= rank_of(behind) + SAME_WITHIN.x) behind = border;
    if (near == 0) found.near = found.far = behind;
    if (gap && rank_of(behind) + 1 < rank_of(found.far)) found.far = behind;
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
    float2 motion = motion_of(word);
    // A surface that recedes was nearer and faster in the previous frame, but does not hide itself.
    float apart = length(other_motion - motion) - (steps_back(other, word) ? 0 : RECEDING * length(motion));
    return rank_of(other) > rank_of(word) ? (real)saturate((apart - HIDING_FROM) / (HIDING_AT - HIDING_FROM)) : 0;
}

// How surely a frame hides the surface `word` at `position`. An edge is soft in colour and coarse in depth, so what
// lies beside one counts as half hidden. `pace` turns the frame's motion into the current one's.
real hidden_around(Texture2D<uint> words, float pace, float2 position, uint word) {
    float2 step = 0.5 / frame.to_field;
    uint first = nearest_of_four(words, position + step), second = nearest_of_four(words, position - step);
    uint other = max(first, second);
    real reached = rank_of(min(first, second)) + 1 >= rank_of(other) ? 1 : 0.5;
    return reached * hidden(word, other, motion_of(other) * pace);
}

// Whether the previous frame hides a surface, and whether the current one does.
real2 hidden_in_each(float2 position, uint word) {
    float2 then = in_previous(position, motion_of(word)), now = in_current(position, motion_of(word));
    real in_first = hidden_around(previous_field, frame.previous_scale, then, word) * (real)frame.knows_previous;
    return real2(on_display(then) ? in_first : 1, on_display(now) ? hidden_around(field, 1, now, word) : 1);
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

// axes: stage
// Packs depth and motion into one motion word a texel, ranked by nearness.
#include "common/motion_word.hlsli"
#include "interpolate/inputs.hlsli"

#define TARGETS(T) T(0, uint, field, "r32ui")
#define PASS_SIZE preparation.size
#include "common/pixel_pass.hlsli"

// Steps of 6%, out to two million times the near plane's distance.
static const float RANKS_AN_OCTAVE = 12;

Targets shade(float2 position) {
    float2 source = clamp(position + preparation.jitter, 0.5, preparation.size - 0.5);
    uint rank = (uint)clamp(255 + RANKS_AN_OCTAVE * log2(max(load_nearness(source), 1e-9)), 1, 255);
    float2 moved = load_motion(source);
    // NaN fails the comparison, and stands still.
    Targets targets = {motion_word(rank, all(abs(moved) < 2) ? moved : 0)};
    return targets;
}

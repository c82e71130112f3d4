// axes: precision stage
// The finest level of flow where the game's vectors are known: it leaves them only for something clearly better.
#define RADIUS 1
#include "common/motion_word.hlsli"
#include "flow/match.hlsli"

// Motion words, ranked by nearness.
Texture2D<uint> guide;

#define TARGETS(T) T(0, float4, flow, "rgba16f")
#define PASS_SIZE level.size
#include "common/pixel_pass.hlsli"

// About one step of 8 bits, squared.
static const float LOYALTY = 0.00002;

bool is_whole(float2 centre) {
    return on_screen((centre - 2) * level.guide_texel) && on_screen((centre + 2) * level.guide_texel);
}

Targets shade(float2 position) {
    float2 uv = 2 * position * level.guide_texel;
    float2 expected = motion_of(highest(guide.GatherRed(point_clamp, uv)), level.guide_reach);
    Targets targets = {float4(expected, 0, 0)};
    // A moving patch that the screen's edge cuts has no true match, and a search would find a false one.
    bool whole = is_whole(2 * position) && is_whole(2 * position + expected);
    [branch] if (whole || all(abs(expected) < 0.5)) {
        targets.flow = match(position, expected, LOYALTY);
    }
    return targets;
}

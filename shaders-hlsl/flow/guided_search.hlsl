// axes: precision stage
// Finds one level of flow with the game's vectors as the prediction. Only a clearly better match replaces them.
#define RADIUS 1
#define MAX_REFINEMENT 1.1
#define MARGIN float2(1.4, 0.1)
// A particle changes the mean of its patch, and must not pass for lighting.
#define IGNORED_LIGHTING 0
#include "common/packed_motion.hlsli"
#include "flow/cleared.hlsli"
#include "flow/match.hlsli"

Texture2D<uint> guide;  // the game's packed motion

// `evidence` has the fourth roots of four differences of luma: along the game's vector, at rest, between neighbouring
// texels, and along the flow.
#define TARGETS(T) T(0, float4, flow, "rgba16f") T(1, uint, cleared, "r32ui") T(2, float4, evidence, "rgba8")
#define PASS_SIZE level.size
#include "common/pixel_pass.hlsli"

// This is about one step of 8 bits, squared.
static const float PREDICTION_BIAS = 0.00002;

bool patch_on_screen(float2 centre) {
    return on_screen((centre - 2) * level.guide_texel) && on_screen((centre + 2) * level.guide_texel);
}

Targets shade(float2 position) {
    float2 uv = 2 * position * level.guide_texel;
    float2 prediction = motion_of(max_of(guide.GatherRed(point_clamp, uv)), level.max_motion);
    float at_rest = sum_of_absolute_differences(previous_patch(2 * position), current_patch(2 * position), 0) / 16;
    float4 flow = float4(prediction, 0, 0);
    Fit predicted = (Fit)0;
    // A moving patch that the screen's edge cuts has no true match, and a search would find a false one.
    bool inside = patch_on_screen(2 * position) && patch_on_screen(2 * position + prediction);
    [branch] if (inside || all(abs(prediction) < 0.5)) {
        flow = match(position, prediction, PREDICTION_BIAS, predicted);
    }
    float4 squares = float4(max(predicted.error, 0), at_rest * at_rest, predicted.squared_gradient, flow.z);
    Targets targets = {flow, cleared_value(position), rsqrt(sqrt(rsqrt(squares + 1e-20)))};
    return targets;
}

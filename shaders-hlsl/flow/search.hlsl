// axes: precision stage
// Finds one level of optical flow from the pictures alone.
#define RADIUS 2
#define MAX_REFINEMENT 0.7
#define MARGIN float2(1.05, 0.03)
#define IGNORED_LIGHTING 0.7
#include "flow/match.hlsli"

#define TARGETS(T) T(0, float4, flow, "rgba16f")
#define PASS_SIZE level.size
#include "common/pixel_pass.hlsli"

// The prediction is no motion. The bias is against it, so that a flat patch follows the coarser level.
static const float PREDICTION_BIAS = -0.00002;

Targets shade(float2 position) {
    Fit at_rest;
    Targets targets = {match(position, 0, PREDICTION_BIAS, at_rest)};
    return targets;
}

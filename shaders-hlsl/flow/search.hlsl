// axes: precision stage
// One level of flow from the pictures alone.
#define RADIUS 2
#include "flow/match.hlsli"

#define TARGETS(T) T(0, float4, flow, "rgba16f")
#define PASS_SIZE level.size
#include "common/pixel_pass.hlsli"

// Negative, so that a flat patch follows the coarser level and does not stand still.
static const float LOYALTY = -0.00002;

Targets shade(float2 position) {
    Targets targets = {match(position, 0, LOYALTY)};
    return targets;
}

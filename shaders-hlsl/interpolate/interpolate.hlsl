// axes: precision stage
// Writes the generated frame.
#include "interpolate/blend.hlsli"
#include "interpolate/output.hlsli"

Targets shade(float2 position) {
    Targets targets = {to_output(blend(position).color)};
    return targets;
}

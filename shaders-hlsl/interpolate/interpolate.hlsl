// axes: precision stage
// Writes the in-between frame.
#include "interpolate/blend.hlsli"
#include "interpolate/output.hlsli"

#define TARGETS(T) T(0, float4, output, CALLER_FORMAT)
#define PASS_SIZE frame.display_size
#define PASS_ORIGIN frame.output_origin
#include "common/pixel_pass.hlsli"

Targets shade(float2 position) {
    Targets targets = {to_output(blend(min(position, frame.display_size - 0.5)).color)};
    return targets;
}

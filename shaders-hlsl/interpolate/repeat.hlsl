// axes: stage
// Writes a real frame where there is nothing to interpolate.
#include "interpolate/moment.hlsli"
#include "common/finished.hlsli"
#include "interpolate/output.hlsli"

#define TARGETS(T) T(0, float4, output, CALLER_FORMAT)
#define PASS_SIZE frame.display_size
#define PASS_ORIGIN frame.output_origin
#include "common/pixel_pass.hlsli"

Targets shade(float2 position) {
    Targets targets = {to_output(current_color(position))};
    return targets;
}

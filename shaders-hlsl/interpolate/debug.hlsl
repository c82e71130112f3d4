// axes: stage
// Shows how a frame was made. `GenerationView` in core/src/interpolate/frame.rs describes each view.
#include "interpolate/blend.hlsli"
#include "interpolate/candidates.hlsli"
#include "interpolate/output.hlsli"

static const uint MOTION = 0, FLOW = 1, DISOCCLUSION = 2, SOURCE = 3, INPAINTING = 4, ALL = 5;
// The motion, in pixels, that takes a channel halfway from grey to its end.
static const float HALF_SCALE = 4;

float3 motion_color(float2 motion) {
    return float3(0.5 + 0.5 * motion / (abs(motion) + HALF_SCALE), 0.5);
}

// How surely a frame hides a surface. A nearer one that moves in the same way, as on a slope, hides nothing.
float occlusion(SightingFeatures sighting) {
    return max(sighting.outside, color_only ? 0 : sighting.hidden * saturate(4 * (sighting.mismatch - 1)));
}

Targets shade(float2 position) {
    uint view = frame.debug_view;
    if (view == ALL) {
        float2 tiles = position / frame.display_size * float2(3, 2);
        view = (uint)tiles.x + 3 * (uint)tiles.y;
        position = floor(frac(tiles) * frame.display_size) + 0.5;
    }
    position = clamp_to_display(position);
    Blend blended = blend(position);
    BlockFeatures x;
    Candidates found = find_candidates((floor(position / BLOCK) + 0.5) * BLOCK, x);
    float3 source = blended.weights.xyz * (1 - blended.weights.w);
    if (x.other_is_flow > 0) source = source.xzy;
    float2 hidden = (1 - x.own_is_near) * float2(occlusion(x.far_before), occlusion(x.far_after));
    uint splatted = load_packed(splatted_motion, position);

    float3 shown = blended.cut ? float3(1, 0, 0) : extrapolates ? hidden.y : min(hidden.x, hidden.y);
    if (view == MOTION) shown = splatted >= LOWEST_VECTOR ? motion_color(motion_of(splatted)) : 0;
    if (view == FLOW) shown = motion_color(found.flow);
    if (view == DISOCCLUSION) shown = float3(hidden.x, 0, hidden.y);
    if (view == SOURCE) shown = source;
    if (linear_color) shown = srgb_to_linear(shown);
    Targets targets = {to_output(view == ALL ? blended.color : shown)};
    return targets;
}

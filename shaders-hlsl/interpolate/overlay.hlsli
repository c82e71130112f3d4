// Interpolation near text and other things that are drawn over the scene and stand still. A pixel that is the same in
// both frames stays. Any other shows the scene, whose reads must leave the overlay out. A bilinear read cannot, so each
// frame is read at two whole pixels, and those that are the same in both frames get no weight.
#ifndef interpolate_overlay_hlsli
#define interpolate_overlay_hlsli
#include "interpolate/constants.hlsli"
#include "common/finished.hlsli"

// Pixels that differ by this much between the frames are surely not part of an overlay.
static const real OVERLAY_DIFFERENCE = 0.008;
// The weight of the cross-fade, which is all that is left where the overlay hides the scene in both frames.
static const real CROSS_FADE_WEIGHT = 0.02;
// The soft edge of a letter changes with the scene behind it. So a read also loses its weight as it differs from the
// cross-fade, from the first of these differences to the second.
static const real ALIKE = 0.1, UNLIKE = 0.24;

// The colour of the current or of the previous frame at a pixel's centre (rgb), times the weight that it gets (a).
// Green alone is compared, as leaving out a pixel of the scene by mistake does little harm.
real4 scene_at(float2 position, bool in_current_frame, real weight, real expected_green) {
    real3 before = previous_color(position), after = current_color(position);
    real3 color = in_current_frame ? after : before;
    real changes = saturate(abs(perceived(before).g - perceived(after).g) * (1 / OVERLAY_DIFFERENCE));
    real alike = saturate(UNLIKE / (UNLIKE - ALIKE) - abs(perceived(color).g - expected_green) * (1 / (UNLIKE - ALIKE)));
    return real4(color, 1) * (weight * changes * alike);
}

// A linear filter along `axis`, and the nearest pixel across it.
real4 scene_along(float2 position, float2 axis, bool in_current_frame, real expected_green) {
    float2 first = floor(position - 0.5 * axis) + 0.5;
    real fraction = (real)dot(position - first, axis);
    real4 sum = scene_at(first, in_current_frame, 1 - fraction, expected_green);
    return sum + scene_at(first + axis, in_current_frame, fraction, expected_green);
}

// `path` is the scene's, and `change` is the difference between the two frames at `position` itself.
real3 mend_overlay(float2 position, float4 path, real3 cross_fade, real change) {
    float2 axis = abs(path.z) > abs(path.w) ? float2(1, 0) : float2(0, 1);
    real green = perceived(cross_fade).g;
    real4 sum = scene_along(position + path.xy, axis, false, green) + scene_along(position + path.zw, axis, true, green);
    real share = saturate(change * (1 / OVERLAY_DIFFERENCE)) * rcp(sum.a + CROSS_FADE_WEIGHT);
    return cross_fade * (1 - share * sum.a) + sum.rgb * share;
}
#endif

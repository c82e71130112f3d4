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
// Where the reads that change have less than this of their weight of 2, the pixel is surely near an overlay.
static const real SURE_OVERLAY = 0.7;
// Its share of the still candidate is then multiplied by this, which leaves no trace of a dragged letter.
static const real SURE_SHARE = 6;

// Sums over the reads of the scene.
struct SceneReads {
    real4 color;    // each colour times its weight, and the weights in alpha
    real changing;  // the filter's weights of those that differ between the frames
};

// Adds the colour of the current or of the previous frame at a pixel's centre. Green alone is compared, as leaving out
// a pixel of the scene by mistake does little harm.
void read_scene(inout SceneReads sums, float2 position, bool in_current_frame, real weight, real expected_green) {
    real3 before = previous_color(position), after = current_color(position);
    real3 color = in_current_frame ? after : before;
    weight *= saturate(abs(perceived(before).g - perceived(after).g) * (1 / OVERLAY_DIFFERENCE));
    real unlike = abs(perceived(color).g - expected_green);
    sums.changing += weight;
    sums.color += real4(color, 1) * (weight * saturate(UNLIKE / (UNLIKE - ALIKE) - unlike * (1 / (UNLIKE - ALIKE))));
}

// A linear filter along `axis`, and the nearest pixel across it.
void read_along(inout SceneReads sums, float2 position, float2 axis, bool in_current_frame, real expected_green) {
    float2 start = position - 0.5 * axis, first = floor(start) + 0.5;
    real fraction = (real)frac(axis.x > 0 ? start.x : start.y);
    read_scene(sums, first, in_current_frame, 1 - fraction, expected_green);
    read_scene(sums, first + axis, in_current_frame, fraction, expected_green);
}

// Mends the still candidate's `color`, which is a cross-fade, and raises its `share` where that is safe. `path` is the
// scene's, and `change` is the difference between the two frames at `position` itself.
void mend_overlay(inout real3 color, inout real share, float2 position, float4 path, real change) {
    float2 axis = abs(path.z) > abs(path.w) ? float2(1, 0) : float2(0, 1);
    SceneReads sums = (SceneReads)0;
    read_along(sums, position + path.xy, axis, false, perceived(color).g);
    read_along(sums, position + path.zw, axis, true, perceived(color).g);
    real changes = saturate(change * (1 / OVERLAY_DIFFERENCE));
    real scale = changes * rcp(sums.color.a + CROSS_FADE_WEIGHT);
    color = color * (1 - scale * sums.color.a) + sums.color.rgb * scale;
    if (changes * sums.changing < SURE_OVERLAY) share = saturate(SURE_SHARE * share);
}
#endif

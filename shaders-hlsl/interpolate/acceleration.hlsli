// Quadratic motion: the vectors of two frames give three positions of a surface, and so a parabola. Under perspective
// even a steady camera moves things along a curve.
#ifndef interpolate_acceleration_hlsli
#define interpolate_acceleration_hlsli
#include "interpolate/constants.hlsli"

// Two frames show the same surface if its quantized depth changes by at most this many steps, and its motion by less
// than the fraction x of its length plus y pixels. The limits are wide, because the path bends by only a small part of
// the change of motion, so taking another surface for the same costs little.
static const float SAME_SURFACE_DEPTH_STEPS = 7;
static const float2 SAME_SURFACE_CHANGE = float2(0.4, 3);
// Neighbouring texels of one slope differ by up to this many steps of depth. More than that is a depth edge.
static const uint SLOPE_DEPTH_STEPS = 2;
// The true path of a steady approach is a hyperbola. If depth shrinks by the fraction d in a frame, that curves
// 1 + (1 + time) d times as much as the parabola. One step of quantized depth is a fraction of 0.058, and a little less
// is taken, since a step can also come from rounding.
static const float DEPTH_STEP = 0.045;

float depth_steps(uint first, uint second) {
    return (int)(priority_of(first) - priority_of(second));
}

bool is_depth_edge(uint near, uint far) {
    return priority_of(near) > priority_of(far) + SLOPE_DEPTH_STEPS;
}

// The nearest or the farthest of four texels, whichever is more like `surface` in depth.
uint most_alike(uint4 quad, uint surface) {
    uint near = max_of(quad), far = min_of(quad);
    return depth_steps(near, surface) <= depth_steps(surface, far) ? near : far;
}

// What the previous frame shows where a surface came from.
struct Earlier {
    uint surface;
    float2 motion;  // scaled to the duration of the current frame
    float2 change;  // that motion minus the present one, or 0 if this is another surface
};

// `quad` is the previous packed motion round the place that `surface` came from.
Earlier find_earlier(uint surface, float2 motion, uint4 quad) {
    uint before = most_alike(quad, surface);
    float2 motion_before = previous_motion_of(before), change = motion_before - motion;
    float approach = depth_steps(surface, before);
    float limit = SAME_SURFACE_CHANGE.x * length_of(motion) + SAME_SURFACE_CHANGE.y;
    bool same = abs(approach) <= SAME_SURFACE_DEPTH_STEPS && length_of(change) < limit;
    Earlier earlier = {before, motion_before, change * (same ? 1 + DEPTH_STEP * (1 + frame.time) * approach : 0)};
    return earlier;
}
#endif

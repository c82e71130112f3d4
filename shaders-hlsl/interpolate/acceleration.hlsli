// Quadratic motion: the vectors of two frames give three positions of a surface, and so a parabola. Under perspective
// even a steady camera moves things along a curve.
#ifndef interpolate_acceleration_hlsli
#define interpolate_acceleration_hlsli
#include "interpolate/constants.hlsli"

// Two frames show the same surface if its quantized depth changes by at most x steps, and its motion by less than y
// times its length plus z pixels. The limit of depth is tighter at a depth edge.
static const float3 SAME_SURFACE = float3(7, 0.6, 1);
static const float3 SAME_SURFACE_AT_EDGE = float3(1, 0.6, 6);
// Neighbouring texels of one slope differ by up to this many steps of depth. More than that is a depth edge.
static const uint SLOPE_DEPTH_STEPS = 2;
// The true path of a steady approach is a hyperbola. If depth shrinks by the fraction d in a frame, that curves
// 1 + (1 + time) d times as much as the parabola, and one step of quantized depth is this fraction.
static const float DEPTH_STEP = 0.058;

float depth_steps(uint first, uint second) {
    return (float)priority_of(first) - (float)priority_of(second);
}

bool is_depth_edge(uint near, uint far) {
    return priority_of(near) > priority_of(far) + SLOPE_DEPTH_STEPS;
}

// The nearest or the farthest of four texels, whichever is more like `surface` in depth.
uint most_alike(uint4 quad, uint surface) {
    uint near = max_of(quad), far = min_of(quad);
    return depth_steps(near, surface) <= depth_steps(surface, far) ? near : far;
}

// The motion of `surface` in the frame before, minus its motion now. `quad` is what the previous frame shows where the
// surface came from. The result is 0 if that is another surface.
float2 change_of_motion(uint surface, uint4 quad) {
    uint before = most_alike(quad, surface);
    float2 motion = motion_of(surface), change = previous_motion_of(before) - motion;
    float approach = depth_steps(surface, before);
    float3 limits = abs(approach) <= SAME_SURFACE_AT_EDGE.x ? SAME_SURFACE_AT_EDGE : SAME_SURFACE;
    // At an edge the previous frame may show another surface, whose parallax looks like an approach.
    if (is_depth_edge(max_of(quad), min_of(quad))) limits = SAME_SURFACE_AT_EDGE;
    bool same = abs(approach) <= limits.x && length_of(change) < limits.y * length_of(motion) + limits.z;
    return same ? change * (1 + DEPTH_STEP * (1 + frame.time) * approach) : 0;
}
#endif

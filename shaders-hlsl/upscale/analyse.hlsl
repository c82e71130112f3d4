// axes: preset precision stage
// At render size: judges each sample against its neighbours and its past, and leaves hints for `resolve`.
#include "upscale/history.hlsli"
#include "upscale/networks.hlsli"

// The mean brightness, the logarithm of nearness, and the network's two memories.
Texture2D<float4> state;

#define TARGETS(T) T(0, float4, next_state, "rgba8") T(1, float4, hints, "rgba8")
#define PASS_SIZE more.render_size
#include "common/pixel_pass.hlsli"

struct Surface {
    float depth;
    float2 position;
};

void compare(float device_depth, float2 position, inout Surface nearest, inout Surface farthest) {
    Surface surface = {device_depth, position};
    if (is_nearer(device_depth, nearest.depth)) nearest = surface;
    if (is_nearer(farthest.depth, device_depth)) farthest = surface;
}

// 0 at 0, a half at `half_way`, and never beyond 1, even for NaN.
real squash(float size, float half_way) {
    return (real)saturate(size / (size + half_way));
}

float display_pixels(float2 uv_change) {
    return abs(uv_change.x) * frame.display_size.x + abs(uv_change.y) * frame.display_size.y;
}

// Looks at seven texels with two gathers. Returns the motion of the nearest, and its nearness from 2^-16 to 1 as 0 to 1.
float2 describe_geometry(float2 position, inout JudgeFeatures x, out real log_nearness) {
    float2 first = gather_corner(position - 0.5), second = gather_corner(position + 0.5);
    float4 upper = gather_depth(first), lower = gather_depth(second);
    Surface own = {lower.w, position}, nearest = own, farthest = own;
    compare(upper.x, first + float2(-0.5, 0.5), nearest, farthest);
    compare(lower.z, second + float2(0.5, -0.5), nearest, farthest);
    compare(upper.z, first + float2(0.5, -0.5), nearest, farthest);
    compare(lower.x, second + float2(-0.5, 0.5), nearest, farthest);
    compare(upper.w, first - 0.5, nearest, farthest);
    compare(lower.y, second + 0.5, nearest, farthest);

    float2 moved = load_motion(nearest.position);
    x.moving = (real)saturate(8 * display_pixels(moved));
    x.speed = squash(display_pixels(moved), 4);
    x.parallax = squash(display_pixels(moved - load_motion(farthest.position)), 1);
    x.dragged = squash(display_pixels(moved - load_motion(position)), 0.5);

    float near = nearness(nearest.depth), over_near = 4 / (near + 1e-7);
    x.edge = (real)saturate((near - nearness(farthest.depth)) * over_near);
    x.behind = (real)saturate((near - nearness(own.depth)) * over_near);
    log_nearness = (real)saturate(log2(near + 1e-5) / 16 + 1);
    return moved;
}

// Compares a cross of five samples with `past`, and their mean with `mean_before`.
void describe_color(float2 position, real3 past, real mean_before, inout JudgeFeatures x) {
    const float2 CROSS[4] = {float2(-1, 0), float2(1, 0), float2(0, -1), float2(0, 1)};
    real3 centre = to_history(load_color(inside(position)).rgb), low = centre, high = centre, total = centre;
    [unroll] for (int tap = 0; tap < 4; tap++) {
        real3 neighbour = to_history(load_color(inside(position + CROSS[tap])).rgb);
        low = min(low, neighbour);
        high = max(high, neighbour);
        total += neighbour;
    }
    real mean = sum(total) * (real)(1.0 / 15);
    x.brightness = mean;

    real range = 0.5 * sum(high - low), distance = sum(abs(centre - past));
    real unit = rcp(range + distance + LEAST_CONTRAST);
    x.residual = sum(centre - past) * unit;
    x.distance = distance * unit;
    x.outside = sum(abs(past - clamp(past, low, high))) * unit;
    x.range = range * unit;
    x.flatness = LEAST_CONTRAST * unit;
    x.peak = (sum(centre) - 3 * mean) * unit;
    x.peak_size = abs(x.peak);
    real brightening = (mean - mean_before) * unit;
    x.brightening = brightening * rcp(abs(brightening) + 0.33) * x.valid;
    x.change = abs(x.brightening);
}

Targets shade(float2 position) {
    Targets targets = (Targets)0;
#if !PERFORMANCE
    JudgeFeatures x;
    real log_nearness;
    float2 uv = position * more.render_texel + describe_geometry(position, x, log_nearness);
    float2 state_uv = min(saturate(uv) * more.previous_state_scale, more.previous_state_limit);
    real4 before = (real4)state.SampleLevel(linear_clamp, state_uv, 0);
    uv -= frame.display_to_render.yw * more.render_texel;
    x.valid = on_screen(uv) ? (real)frame.has_history : 0;
    x.weight = sqrt(history_weight(saturate(uv))) * x.valid;
    describe_color(position, reexpose(history_color(saturate(uv))), reexpose(before.x), x);

    real receding = 16 * (before.y - log_nearness) * x.valid;
    x.uncovered = saturate(receding);
    x.covered = saturate(-receding);
    x.reactive = sqrt(reactivity(inside(position)));
    x.scale = (real)frame.display_to_render.x;
    x.memory0 = (2 * before.z - 1) * x.valid;
    x.memory1 = (2 * before.w - 1) * x.valid;

    JudgeResult y = judge(x);
    targets.next_state = float4(x.brightness, log_nearness, y.memory0, y.memory1);
    targets.hints = float4(y.hint0, y.hint1, y.hint2, y.hint3);
#endif
    return targets;
}

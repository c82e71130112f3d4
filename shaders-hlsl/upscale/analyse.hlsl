// axes: preset precision stage
// At render size: the range of each texel's neighbourhood, and whether it shows a surface that was hidden.
#include "upscale/shared.hlsli"

// x: the depth, as `log_distance`.
Texture2D<float4> state;

// hints: the lowest and the highest luma nearby, then how far history is lost.
#define TARGETS(T) T(0, float4, next_state, "rgba8") T(1, float4, hints, "rgba8")
#define PASS_SIZE more.render_size
#include "common/pixel_pass.hlsli"

// 0 at the near plane and 1 at 65536 times its distance.
float log_distance(float device_depth) {
    return saturate(-log2(max(nearness(device_depth), 1e-6)) / 16);
}

Targets shade(float2 position) {
    real low = 1, high = 0;
    float2 nearest = inside(position);
    float nearest_depth = load_depth(nearest);
    [unroll] for (int tap = 0; tap < 9; tap++) {
        float2 neighbour = inside(position + float2(tap % 3 - 1, tap / 3 - 1));
        real value = luma(to_history(load_color(neighbour).rgb));
        low = min(low, value);
        high = max(high, value);
        float neighbour_depth = load_depth(neighbour);
        if (is_nearer(neighbour_depth, nearest_depth)) {
            nearest = neighbour;
            nearest_depth = neighbour_depth;
        }
    }
    float2 moved = load_motion(nearest);
    float2 uv = saturate(position * more.render_texel + moved);
    float before = state.SampleLevel(point_clamp, min(uv * more.previous_state_scale, more.previous_state_limit), 0).x;
    float now = log_distance(nearest_depth);
    // Under a still camera only jitter changes the depth.
    float lost = saturate((now - before) * 32 - 0.5) * saturate(length(moved * more.render_size));

    Targets targets = {float4(now, 0, 0, 0), float4(low, high, lost, 0)};
    return targets;
}

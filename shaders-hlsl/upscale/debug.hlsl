// axes: stage
// Shows what the upscaler sees, in place of the picture. The values are written as they are, without exposure.
#include "upscale/shared.hlsli"

Texture2D<float4> history;
Texture2D<float4> resolved;
OPTIONAL_TEXTURE(float, weight);
OPTIONAL_TEXTURE(float, resolved_weight);

#define TARGETS(T) T(0, float4, output, CALLER_FORMAT)
#define PASS_SIZE frame.display_size
#define PASS_ORIGIN more.output_origin
#include "common/pixel_pass.hlsli"

// In the order of `DebugView`.
static const uint MOTION = 0, DISOCCLUSION = 1, REACTIVITY = 2, HISTORY_WEIGHT = 3, ALL = 4;
// Motion of this many display pixels is half way to full colour.
static const float MOTION_SCALE = 4;

float weight_before(float2 uv) {
    if (has_weight) return weight.SampleLevel(linear_clamp, uv, 0);
    return history.SampleLevel(linear_clamp, uv, 0).a;
}

float weight_now(float2 uv) {
    if (has_resolved_weight) return resolved_weight.SampleLevel(point_clamp, uv, 0);
    return resolved.SampleLevel(point_clamp, uv, 0).a;
}

// History can be dropped by its weight, or, where it had little, overruled by the new colour.
float history_lost(float2 uv, float2 previous) {
    if (!on_screen(previous) || !frame.has_history) return 1;
    float before = weight_before(previous), dropped = (before - weight_now(uv)) / (before + 1e-4);
    real3 past = reexpose((real3)history.SampleLevel(linear_clamp, previous, 0).rgb);
    float3 change = abs(resolved.SampleLevel(point_clamp, uv, 0).rgb - past);
    return max(dropped, change.r + change.g + change.b);
}

float3 show(uint view, float2 position) {
    float2 uv = position * frame.display_texel;
    float2 render = inside(mapped(position, frame.display_to_render));
    if (view == REACTIVITY) return float3(reactivity(render), load_composition(render), 0);
    if (view == HISTORY_WEIGHT) return sqrt(weight_now(uv));
    if (view == MOTION) {
        float2 pixels = load_motion(render) * frame.display_size;
        return float3(0.5 + 0.5 * pixels / (abs(pixels) + MOTION_SCALE), 0.5);
    }
    return history_lost(uv, uv + load_motion(nearest_of_four(render)));
}

Targets shade(float2 position) {
    uint view = more.debug_view, pixels = 1;
    if (view == ALL) {
        float2 quarter = step(0.5 * frame.display_size, position);
        view = uint(quarter.x + 2 * quarter.y);
        position = 2 * position - quarter * frame.display_size - 0.5;
        pixels = 4;
    }
    float3 total = 0;
    [loop] for (uint pixel = 0; pixel < pixels; pixel++) {
        total += saturate(show(view, position + float2(pixel & 1, pixel >> 1)));
    }
    Targets targets = {float4(total / pixels, 1)};
    return targets;
}

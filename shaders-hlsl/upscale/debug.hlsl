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

float3 show(uint view, float2 position) {
    float2 uv = position * frame.display_texel;
    float2 render = inside(mapped(position, frame.display_to_render));
    if (view == REACTIVITY) return float3(load_reactive(render), load_composition(render), 0);
    if (view == HISTORY_WEIGHT) return weight_now(uv);
    if (view == MOTION) {
        float2 pixels = load_motion(render) * frame.display_size;
        return float3(0.5 + 0.5 * pixels / (abs(pixels) + MOTION_SCALE), 0.5);
    }
    float2 previous = uv + load_motion(nearest_of_four(render));
    float before = on_screen(previous) ? weight_before(previous) : 0;
    return before > 0 ? 1 - weight_now(uv) / before : 1;
}

Targets shade(float2 position) {
    uint view = more.debug_view;
    if (view == ALL) {
        float2 quarter = step(0.5 * frame.display_size, position);
        view = uint(quarter.x + 2 * quarter.y);
        position = 2 * position - quarter * frame.display_size;
    }
    Targets targets = {float4(saturate(show(view, position)), 1)};
    return targets;
}

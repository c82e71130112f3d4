// axes: preset precision stage subgroups
// At display size: reprojects history, holds it to the colours nearby, and adds the nearest sample.
#include "upscale/shared.hlsli"

Texture2D<float4> history;
Texture2D<float> weight;
Texture2D<float4> hints;

#if SPLIT_HISTORY
#define TARGETS(T) T(0, float4, next_history, "") T(1, float, next_weight, "") T(2, float4, output, "")
#else
#define TARGETS(T) T(0, float4, next_history, "rgba16f") T(1, float4, output, CALLER_FORMAT)
#endif
#define PASS_SIZE frame.display_size
#include "common/pixel_pass.hlsli"

// A stored weight of 1 is this many samples that hit the pixel's centre.
static const real FULL_WEIGHT = 8;

real4 sample_history(float2 uv) {
    float4 found = history.SampleLevel(linear_clamp, uv, 0);
#if SPLIT_HISTORY
    found.a = weight.SampleLevel(linear_clamp, uv, 0);
#endif
    return real4(reexpose((real3)saturate(found.rgb)), (real)found.a * FULL_WEIGHT);
}

Targets shade(float2 position) {
    float2 render = mapped(position, frame.display_to_render);
    float2 texel = inside(floor(render) + 0.5);
    real3 nearest = to_history(load_color(texel).rgb), low = nearest, high = nearest;
    [unroll] for (int tap = 0; tap < 9; tap++) {
        real3 neighbour = to_history(load_color(inside(texel + float2(tap % 3 - 1, tap / 3 - 1))).rgb);
        low = min(low, neighbour);
        high = max(high, neighbour);
    }

    float2 uv = position * frame.display_texel + load_motion(nearest_of_four(render));
    real4 past = sample_history(saturate(uv));
    real kept = on_screen(uv) ? (1 - load_reactive(texel)) * (1 - 0.5 * load_composition(texel)) : 0;
#if !PERFORMANCE
    kept *= 1 - (real)hints.SampleLevel(point_clamp, texel * frame.state_texel, 0).z;
#endif

    // The bilinear colour has a small weight, and so counts only where there is nothing better.
    float2 offset = (render - texel) / frame.display_to_render.xz;
    real sharp = (real)exp2(-3 * dot(offset, offset)), soft = 1.0 / 32, old = past.a * kept * kept;
    real total = old + sharp + soft;
    real3 blurred = to_history(sample_color(inside(render)).rgb);
    real3 result = clamp((clamp(past.rgb, low, high) * old + nearest * sharp + blurred * soft) / total, low, high);

    Targets targets;
    targets.next_history = float4(result, saturate(total / FULL_WEIGHT));
#if SPLIT_HISTORY
    targets.next_weight = targets.next_history.a;
#endif
    targets.output = float4(to_output(result), 1);
    return targets;
}

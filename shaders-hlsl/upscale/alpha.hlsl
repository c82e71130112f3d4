// axes: precision stage
// At display size: accumulates the colour's alpha in a history of its own.
#include "upscale/shared.hlsli"

// Alpha, and its weight in samples.
Texture2D<float2> alpha;

#define TARGETS(T) T(0, float4, next_alpha, "rgba16f")
#define PASS_SIZE frame.display_size
#include "common/pixel_pass.hlsli"

// History is resampled bilinearly, which blurs it, so less is kept in motion.
static const real STILL_WEIGHT = 12, MOVING_WEIGHT = 2;
// The weight of the bilinear value, which counts only where there is nothing better.
static const real SOFT = 1.0 / 32;

real load_alpha(float2 position) {
    return (real)saturate(load_color(inside(position)).a);
}

Targets shade(float2 position) {
    float2 render = mapped(position, frame.display_to_render);
    float2 texel = floor(render) + 0.5;
    real nearest = load_alpha(texel), low = nearest, high = nearest;
    [unroll] for (int tap = 0; tap < 9; tap++) {
        if (tap == 4) continue;
        real neighbour = load_alpha(texel + float2(tap % 3 - 1, tap / 3 - 1));
        low = min(low, neighbour);
        high = max(high, neighbour);
    }

    float2 moved = load_motion(nearest_of_four(render));
    float2 uv = position * frame.display_texel + moved;
    real2 past = (real2)alpha.SampleLevel(linear_clamp, saturate(uv), 0);
    real most = lerp(STILL_WEIGHT, MOVING_WEIGHT, (real)saturate(length(moved * frame.display_size)));
    real old = on_screen(uv) ? min(past.y, most) * (1 - load_reactive(inside(texel))) : 0;

    // A Gaussian about as wide as a display pixel.
    float2 offset = (render - texel) / frame.display_to_render.xz;
    real sharp = (real)exp2(-4 * dot(offset, offset));
    real blurred = (real)saturate(sample_color(inside(render)).a);
    real total = old + sharp + SOFT;
    real result = (clamp(past.x, low, high) * old + nearest * sharp + blurred * SOFT) / total;
    Targets targets = {float4(clamp(result, low, high), total, 0, 0)};
    return targets;
}

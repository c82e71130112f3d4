// axes: preset precision stage
// At render size: a reactive mask from how much transparent things changed the opaque colour.
#include "upscale/shared.hlsli"

#define TARGETS(T) T(0, float4, derived, "rgba8")
#define PASS_SIZE more.render_size
#include "common/pixel_pass.hlsli"

// A change of a quarter of the range of history makes a texel fully reactive.
static const real GAIN = 4;
// Some history is always kept, or a transparent surface would show the raw jitter. The more a preset's network
// steadies what lies still under the mask, the higher the mask can go.
static const real MOST_REACTIVE = QUALITY ? 0.975 : BALANCED ? 0.96 : 0.9;

Targets shade(float2 position) {
    position = inside(position);
    real3 change = abs(to_history(load_color(position).rgb) - to_history(load_opaque(position).rgb));
    real mask = min(GAIN * max(change.r, max(change.g, change.b)), MOST_REACTIVE);
    Targets targets = {float4(max(mask, load_reactive(position)), 0, 0, 0)};
    return targets;
}

// What the two passes at display size share. Each writes a history and the caller's output.
#include "checkerboard/shared.hlsli"
#include "common/color.hlsli"

OPTION(bool, decodes_output);

// The twin of that in core/src/checkerboard/constants.rs.
struct Display {
    float2 position_to_pair_uv;  // a factor, into the images that have one texel for each two pixels of a row
    float2 size;
    float2 texel;                // 1 / size
    float2 origin;
    float2 jitter;
    float pattern;               // see `was_shaded`
    float history_gain;          // brings history to this frame's pre-exposure
};
[[vk::push_constant]] ConstantBuffer<Display> display;

#define TARGETS(T) T(0, float4, next_history, "rgba16f") T(1, float4, output, CALLER_FORMAT)
#define PASS_SIZE display.size
#define PASS_ORIGIN display.origin
#include "common/pixel_pass.hlsli"

// The largest half whose square is a half too.
static const float BRIGHTEST_ROOT = 255.875;

bool was_shaded(float2 position) {
    return frac(0.5 * (position.x + position.y) + display.pattern) == 0;
}

// `root` is 0 to `BRIGHTEST_ROOT`.
float4 to_output(float3 root) {
    return float4(linear_input ? root * root : decodes_output ? srgb_to_linear(root) : saturate(root), 1);
}

// What the upscaler's passes agree on: borders, depth order, and the compressed, exposed colour of history.
#include "upscale/inputs.hlsli"

OPTION(bool, srgb_output);
OPTION(bool, reversed_depth);

// What exposure.hlsl wrote, unless the exposure is a constant.
OPTIONAL_TEXTURE(float4, exposure);
// What reactive.hlsl wrote, if it runs. It has taken the caller's mask in.
OPTIONAL_TEXTURE(float, derived_reactive);

// Even at the centre of a border texel a filter may touch the texel outside, with a weight of 0 that NaN survives.
static const float EDGE_INSET = 1.0 / 64;

// The nearest render position at which no kind of read leaves the inputs' rectangles.
float2 inside(float2 position) {
    return clamp(position, 0.5 + EDGE_INSET, frame.render_limit);
}

real reactivity(float2 position) {
    if (has_derived_reactive) return (real)derived_reactive.SampleLevel(point_clamp, position * frame.state_texel, 0);
    return load_reactive(position);
}

// False if `first` is NaN.
bool is_nearer(float first, float second) {
    return reversed_depth ? first > second : first < second;
}

// The distance of the near plane over that of a device depth, whatever the projection.
float nearness(float device_depth) {
    return device_depth * more.depth_to_nearness.x + more.depth_to_nearness.y;
}

// The nearest corner that four texels of the inputs' rectangles share.
float2 gather_corner(float2 position) {
    return round(inside(position));
}

// Of the four texels round `position`, which is `inside`, the one nearest the camera. The result is just short of its
// centre, where four texels of motion at display size may meet.
float2 nearest_of_four(float2 position) {
    const float REACH = 0.49;
    float2 corner = round(position);
    float4 depths = gather_depth(corner);
    bool2 right = bool2(is_nearer(depths.z, depths.w), is_nearer(depths.y, depths.x));
    bool lower = is_nearer(right.y ? depths.y : depths.x, right.x ? depths.z : depths.w);
    return corner + float2((lower ? right.y : right.x) ? REACH : -REACH, lower ? REACH : -REACH);
}

struct Exposure {
    float inverse;
    // What exposed light has been divided by since the previous frame.
    float history_loss;
};

Exposure frame_exposure() {
    float2 values = float2(frame.inverse_exposure, frame.history_loss);
    if (has_exposure) values = exposure.Load(int3(0, 0, 0)).xy;
    Exposure result = {values.x, values.y};
    return result;
}

// From the caller's linear colour to the space of history: the square root of x / (1 + x) of exposed light.
// There a highlight cannot swamp its neighbours, and equal steps look about equal. NaN, infinity and negatives become 0.
real3 to_history(float3 light) {
    return (real3)saturate(light * rsqrt(light * (light + frame_exposure().inverse) + 1e-36));
}

// The largest half below 1, which stands for an exposed light of about 1000.
static const real BRIGHTEST_HISTORY = 1 - 1.0 / 2048;

// A colour of the previous frame at this frame's exposure.
template <typename T>
T reexpose(T previous) {
    real loss = (real)frame_exposure().history_loss;
    return previous * rsqrt(previous * previous * (1 - loss) + loss);
}

// From the space of history, up to `BRIGHTEST_HISTORY`, to what the caller's output stores.
float3 to_output(float3 root) {
    const float LARGEST_HALF = 65504;
    float unit = frame_exposure().inverse;
    float3 light = min(unit * rcp(1 - root * root) - unit, LARGEST_HALF);
    if (srgb_output) light = linear_to_srgb(light);
    return light;
}

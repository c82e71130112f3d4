// What `analyse` and `filter` have in common.
#include "upscale/history.hlsli"
#include "upscale/networks.hlsli"
#include "upscale/settling.hlsli"

// 0 at 0, a half at `half_way`, and never beyond 1, even for NaN.
real squash(float size, float half_way) {
    return (real)saturate(size / (size + half_way));
}

float display_pixels(float2 uv_change) {
    return abs(uv_change.x) * frame.display_size.x + abs(uv_change.y) * frame.display_size.y;
}

// The half-way points are typical values in display pixels a frame. Even an eighth of a pixel blurs history.
// `parallax` is how much the motion differs nearby.
template <typename Features>
void describe_motion(float2 motion, float parallax, inout Features x) {
    x.moving = (real)saturate(8 * display_pixels(motion));
    x.speed = squash(display_pixels(motion), 4);
    x.parallax = squash(parallax, 1);
}

// 1 if history has this uv, else 0.
real in_history(float2 uv) {
    return on_screen(uv) ? (real)more.has_history : 0;
}

// What the previous frame, which may have had another render size, left at `uv`.
real4 read_previous(Texture2D<float4> image, float2 uv, float4 scale_and_limit) {
    return to_real(image.SampleLevel(linear_clamp, min(saturate(uv) * scale_and_limit.xy, scale_and_limit.zw), 0));
}

// A network's choices within the bounds that the code sets.
template <typename Result>
Hints advise(Result y, real least_rejection, real widest_radius, real age) {
    Hints advice;
    advice.rejection = reject_more(least_rejection, y.rejection);
    advice.radius = saturate(y.radius) * widest_radius;
    advice.learned = y.hint;
    advice.age = age * saturate(y.keep) * (1 - advice.rejection);
    return advice;
}

// Colour spaces.
#include "common/prelude.hlsli"

// ITU-R BT.709.
template <typename T>
T luma(vector<T, 3> rgb) {
    return dot(rgb, vector<T, 3>(0.2126, 0.7152, 0.0722));
}

// IEC 61966-2-1, both ways.
float3 srgb_to_linear(float3 encoded) {
    encoded = saturate(encoded);
    return lerp(encoded / 12.92, pow((encoded + 0.055) / 1.055, 2.4), step(0.04045, encoded));
}

float3 linear_to_srgb(float3 light) {
    light = saturate(light);
    return lerp(light * 12.92, 1.055 * pow(light, 1 / 2.4) - 0.055, step(0.0031308, light));
}

// The largest x for which x / (1 + x) is below 1 in FP16.
static const float BRIGHTEST = 2047;

// Exposed light as x / (1 + x), in which a highlight cannot swamp its neighbours. NaN and negatives become 0.
real3 compress(float3 light) {
    real3 x = (real3)clamp(light, 0, BRIGHTEST);
    return x / (1 + x);
}

float3 expand(real3 compressed) {
    return (float3)(compressed / max(1 - compressed, (real)(1 / (1 + BRIGHTEST))));
}

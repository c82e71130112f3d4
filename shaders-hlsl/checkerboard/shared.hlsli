// The space in which colours are mixed: the square root of light, or colour as encoded for display. There equal steps
// look about equal, and since all decisions rest on ratios, no exposure is needed.
#include "common/prelude.hlsli"

OPTION(bool, linear_input);

// NaN, infinity and negatives become 0.
real3 to_root(float3 stored) {
    real3 color = (real3)stored;
    return linear_input ? max(color * rsqrt(color), 0) : saturate(color);
}

// A rough luma in two instructions, and its value for (1, 1, 1). No two primaries have the same.
template <typename T>
T brightness(vector<T, 3> root) {
    return root.r + 2 * root.g + 0.5 * root.b;
}
static const real WHITE = 3.5;

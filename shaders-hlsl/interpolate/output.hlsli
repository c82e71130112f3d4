// Colour as the output image takes it.
#include "common/color.hlsli"

// Shaders see an _SRGB format as linear light, and the same picture in any other format as encoded.
OPTION(bool, encodes_output);
OPTION(bool, decodes_output);

float4 to_output(real3 color) {
    if (encodes_output) return float4(linear_to_srgb(color), 1);
    if (decodes_output) return float4(srgb_to_linear(color), 1);
    return float4(color, 1);
}

// The constants of one level of the pyramid: the twin of core/src/flow/pyramid.rs.
#include "common/prelude.hlsli"

struct Level {
    float2 size;          // of the target
    float2 source_texel;  // 1 / the size of the image that is read
    float2 parent_texel;  // 1 / the size of the next coarser flow
    float2 guide_texel;   // 1 / half the display size
    float2 output_origin;
    float parent_scale;   // 2, or 0 at the top, where there is no parent
    float guide_reach;    // in texels of the lumas
};
[[vk::push_constant]] ConstantBuffer<Level> level;

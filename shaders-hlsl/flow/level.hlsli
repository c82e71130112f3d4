// The constants of one level of the pyramid, as core/src/flow/pyramid.rs fills them in.
#ifndef flow_level_hlsli
#define flow_level_hlsli
#include "common/prelude.hlsli"

struct LevelConstants {
    float2 size;          // of the target
    float2 source_texel;  // 1 / the size of the image that is read
    float2 parent_texel;  // 1 / the size of the next coarser flow
    float2 guide_texel;   // 1 / the display size in texels of the lumas
    float2 output_origin;
    float parent_scale;   // 2, or 0 at the top, where there is no parent
    float max_motion;     // of a packed vector in `guide`, in texels of the lumas
};
[[vk::push_constant]] ConstantBuffer<LevelConstants> level;
#endif

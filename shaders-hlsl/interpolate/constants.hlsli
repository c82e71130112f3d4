// The constants of one generated frame, as core/src/interpolate/constants.rs fills them in. docs/generation-method.md
// explains the method. Thresholds in this folder were tuned on test scenes unless they state an origin.
//
// A position is in display pixels. A motion is the position in the previous frame minus that in the current one.
//
//     in_previous             position                         in_current           extrapolated position
//          o<--------------------+---------------------------------o- - - - - - - - - - - - +
//       time 0                  time                             time 1                time above 1
#ifndef interpolate_constants_hlsli
#define interpolate_constants_hlsli
#include "common/packed_motion.hlsli"

struct GenerationConstants {
    float4 previous_uv;         // common/finished.hlsli describes these four
    float4 previous_bounds;
    float4 current_uv;
    float4 current_bounds;
    float2 display_size;
    float2 output_origin;
    float2 block_count;
    float2 block_texel;         // scales a position to texture coordinates of the images with a texel for each block
    float2 flow_texel;          // scales a position to texture coordinates of the optical flow
    float time;                 // 0 at the previous frame, 1 at the current one
    float max_motion;           // the longest component that a packed vector holds, in pixels
    float duration_ratio;       // this frame's duration over the previous one's
    float curvature_scale;      // turns a change of motion into the offset from a straight path; 0 if unknown
    float has_previous_motion;  // 0 if the previous frame was not prepared, and its motion is a placeholder
    uint debug_view;
};
[[vk::push_constant]] ConstantBuffer<GenerationConstants> frame;

OPTION(bool, extrapolates);  // the time is above 1
OPTION(bool, color_only);    // the packed motion was found from the pictures, and has a confidence in place of depth
OPTION(bool, uses_flow);     // false when the Performance preset interpolates

// The side of the block of pixels that shares one packed vector and one set of candidates.
static const int BLOCK = 2;
// The side of the block of pixels that shares one flow vector.
static const int FLOW_BLOCK = 4;

float2 motion_of(uint packed) {
    return motion_of(packed, frame.max_motion);
}

// A vector of the previous frame, scaled to the duration of the current one.
float2 previous_motion_of(uint packed) {
    return motion_of(packed) * frame.duration_ratio;
}

float2 in_previous(float2 position, float2 motion) {
    return position + motion * frame.time;
}

float2 in_current(float2 position, float2 motion) {
    return position - motion * (1 - frame.time);
}

// How many pixels a position lies outside the display. It is negative inside.
float distance_outside(float2 position) {
    float2 beyond = max(-position, position - frame.display_size);
    return max(beyond.x, beyond.y);
}

bool on_display(float2 position) {
    return distance_outside(position) < 0;
}

float2 clamp_to_display(float2 position) {
    return clamp(position, 0.5, frame.display_size - 0.5);
}

uint load_packed(Texture2D<uint> image, float2 position) {
    return image[uint2(clamp_to_display(position) / BLOCK)];
}

uint4 gather_packed(Texture2D<uint> image, float2 position) {
    return image.GatherRed(point_clamp, position * frame.block_texel);
}

// The Manhattan length, which is cheaper than the true one and serves as well for comparisons.
float length_of(float2 motion) {
    return abs(motion.x) + abs(motion.y);
}
#endif

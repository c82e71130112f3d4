// The constants of one generated frame: the twin of core/src/interpolate/constants.rs.
//
// A "position" is in display pixels. A "motion" is the position in the previous frame minus that in the current one.
#include "common/motion_word.hlsli"

struct Moment {
    float4 previous_uv;    // see common/finished.hlsli
    float4 previous_bounds;
    float4 current_uv;
    float4 current_bounds;
    float2 display_size;
    float2 to_field;       // position to texels of a field
    float2 output_origin;
    float2 verdict_texel;  // position to the texture coordinates of `verdicts`
    float2 fill_texel;     // and of `fill`
    float time;            // 0 at the previous frame, 1 at the current one
    float reach;           // of a motion word, in pixels
    float previous_scale;  // this frame's duration over the previous one's
    float bending;         // change of motion to the distance from a straight path at `time`; 0 if unknown
    float knows_previous;  // 1 if `previous_field` is that, 0 if it is a stand-in
    uint debug_view;
};
[[vk::push_constant]] ConstantBuffer<Moment> frame;

// The side of a block of flow, in pixels.
static const int FLOW_BLOCK = 4;
// A flow vector's rank is 255 where it saves a squared error of 1, and so many less for each halving.
static const float RANKS_A_HALVING = 12;
// The longest bend, as a share of the reach.
static const float LONGEST_BEND = 1.0 / 16;

float2 motion_of(uint word) {
    return motion_of(word, frame.reach);
}

float2 in_previous(float2 position, float2 motion) {
    return position + motion * frame.time;
}

float2 in_current(float2 position, float2 motion) {
    return position - motion * (1 - frame.time);
}

bool on_display(float2 position) {
    return all(position >= 0) && all(position < frame.display_size);
}

float2 clamped(float2 position) {
    return clamp(position, 0.5, frame.display_size - 0.5);
}

uint word_at(Texture2D<uint> field, float2 position) {
    return field[uint2(clamped(position) * frame.to_field)];
}

// axes: stage
// Packs the game's depth and motion into 32 bits for each block of 2x2 display pixels, and takes the jitter out of both.
#include "common/packed_motion.hlsli"
#include "interpolate/inputs.hlsli"

// core/src/interpolate/prepare.rs fills this in. An engine's include declares the push constants, so they cannot grow.
struct PackingUniforms {
    float2 size;            // of the target
    float2 block_to_input;  // scales a position in the target to one that the include's functions take
};
ConstantBuffer<PackingUniforms> packing;

#define TARGETS(T) T(0, uint, packed_motion, "r32ui")
#define PASS_SIZE packing.size
#include "common/pixel_pass.hlsli"

// Depth is quantized in steps of 6%, from 255 at the near plane to 1 at two million times its distance.
static const float DEPTH_STEPS_PER_OCTAVE = 12;

// The Quality preset reads two depths a block and keeps the nearer, so that thin things keep their motion.
OPTION(bool, keeps_thin_things);

float2 input_position(float2 position) {
    return clamp(position * packing.block_to_input + preparation.jitter, 0.5, preparation.size - 0.5);
}

Targets shade(float2 position) {
    float2 source = input_position(keeps_thin_things ? position - 0.25 : position);
    float nearness = load_nearness(source);
    if (keeps_thin_things) {
        float2 other_source = input_position(position + 0.25);
        float other_nearness = load_nearness(other_source);
        if (other_nearness > nearness) source = other_source;
        nearness = max(nearness, other_nearness);
    }
    uint quantized_depth = (uint)clamp(255 + DEPTH_STEPS_PER_OCTAVE * log2(max(nearness, 1e-9)), 1, 255);
    float2 fraction = load_motion(source);
    // A vector longer than the screen counts as no motion. So does NaN, which fails the comparison.
    Targets targets = {pack_motion(quantized_depth, all(abs(fraction) < 2) ? fraction : 0)};
    return targets;
}

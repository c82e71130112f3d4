// axes: stage
// Packs the game's depth and motion into 32 bits for each block of 2x2 display pixels, without their jitter.
#include "common/packed_motion.hlsli"
#include "interpolate/inputs.hlsli"

// core/src/interpolate/prepare.rs fills this in. An engine's include declares the push constants, so they cannot grow.
struct PackingUniforms {
    float2 size;            // of the target
    float2 block_to_input;  // scales a position in the target to one that the include's functions take
    float2 spread;          // how far each of the two reads of depth lies from the block's centre
};
ConstantBuffer<PackingUniforms> packing;

#define TARGETS(T) T(0, uint, packed_motion, "r32ui")
#define PASS_SIZE packing.size
#include "common/pixel_pass.hlsli"

// Depth is quantized in steps of 6%, from 255 at the near plane to 1 at two million times its distance.
static const float DEPTH_STEPS_PER_OCTAVE = 12;

// The Quality preset reads two depths a block and keeps the nearer, so that thin things keep their motion.
OPTION(bool, keeps_thin_things);

float2 inside_input(float2 position) {
    return clamp(position, 0.5, preparation.size - 0.5);
}

Targets shade(float2 position) {
    float2 centre = position * packing.block_to_input + preparation.jitter;
    float2 spread = keeps_thin_things ? packing.spread : 0;
    float2 source = inside_input(centre - spread);
    float nearness = load_nearness(source);
    if (keeps_thin_things) {
        float2 other_source = inside_input(centre + spread);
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

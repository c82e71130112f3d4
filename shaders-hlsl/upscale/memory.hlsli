// What `analyse` remembers about a block and its neighbours.
//
// One block cannot tell text that scrolls without motion vectors from aliasing, but a region can over a few frames. So
// this image is read at an offset that follows the jitter, which spreads it over the neighbours at no cost.
#include "upscale/analysis.hlsli"

// Running means of the square root of the block's change, and of three numbers that the network chooses.
// Performance's image has only the first two channels.
Texture2D<float4> block_memory;

// The means cover about 8, 4, 2 and 8 frames.
static const real4 MEMORY_RATES = real4(0.125, 0.25, 0.5, 0.125);
// The offset of the read in render pixels, for each one of jitter: up to a whole block.
static const float MEMORY_SPREAD = 4;

// The learned numbers come out from -2 to 2. All are 0 where there is no history.
real4 read_memory(float2 uv, real valid) {
    float2 offset = MEMORY_SPREAD * frame.display_to_render.yw * more.render_texel;
    real4 texel = read_previous(block_memory, uv + offset, more.previous_blocks);
    return real4(texel.x, 4 * texel.yzw - 2) * valid;
}

// From -1 to 1, and above 0 if a square root of a change is larger than usual. Both count for little below 0.1.
real against_usual(real size, real4 memory) {
    return (size - memory.x) * rcp(size + memory.x + 0.1);
}

// `root_of_change` and `root_of_noise` are square roots.
void describe_memory(real4 memory, real root_of_change, real root_of_noise, inout BlockAnalysisFeatures x) {
    x.memory0 = memory.y;
    x.memory1 = memory.z;
    x.memory2 = memory.w;
    x.unusual = 2 * against_usual(root_of_change, memory);
    x.peakedness = against_usual(root_of_noise, memory);
}

// The network's outputs are scaled up, so that small weights can swing a slow mean.
float4 update_memory(real4 memory, real root_of_change, BlockAnalysisResult y) {
    real4 now = real4(root_of_change, 8 * real3(y.memory0, y.memory1, y.memory2));
    real4 means = memory * (1 - MEMORY_RATES) + now * MEMORY_RATES;
    if (PERFORMANCE) means.zw = 0;
    return float4(means.x, 0.25 * means.yzw + 0.5);
}

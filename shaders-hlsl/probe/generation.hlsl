// axes: stage
// Writes what frame generation's block network sees, for training. The output is a column of tiles, each with a texel
// for every block. The first three hold the candidates, and the others the members of `BlockFeatures`, four to a tile.
#include "interpolate/candidates.hlsli"

// The number of values in `BlockFeatures`. The initializer below compiles only if this is right.
static const int FEATURES = 51;
static const int CANDIDATE_TILES = 3, TILES = CANDIDATE_TILES + (FEATURES + 3) / 4;

#define TARGETS(T) T(0, float4, output, CALLER_FORMAT)
#define PASS_SIZE (frame.block_count * float2(1, TILES))
#include "common/pixel_pass.hlsli"

Targets shade(float2 position) {
    float rows = frame.block_count.y, tile = floor(position.y / rows);
    BlockFeatures x;
    position = BLOCK * float2(position.x, position.y - tile * rows);
    Candidates found = find_candidates(position, x);
    // Extrapolation's blend reads the flow itself, so that is passed on too.
    float4 flows = 0;
    if (has_flow) flows = 2 * flow.SampleLevel(point_clamp, position * frame.flow_texel, 0);
    Targets targets = {tile == 0 ? found.near : tile == 1 ? found.other : flows};
    real features[FEATURES] = {x};
    [unroll] for (int index = 0; index < FEATURES; index++) {
        if (tile == CANDIDATE_TILES + index / 4) targets.output[index % 4] = features[index];
    }
    return targets;
}

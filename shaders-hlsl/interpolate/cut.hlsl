// axes: none
// Scene cut detection, in one thread group. Two frames show different shots if most detail does not follow the flow.
//
// A search finds some match for any small patch, so each vector is tested on a ring outside the patch that it was
// fitted to. Only the ring's pattern counts, and not its mean or its contrast, so a fade or a flash is no cut.
#include "flow/level.hlsli"

// This is one level coarser than the lumas that the flow was found on, so that aliasing does not count.
Texture2D<float2> lumas;
Texture2D<float4> flow;
[[vk::image_format("rgba8")]] RWTexture2D<float4> cut;

static const uint RINGS = 128;
static const uint2 GRID = uint2(16, RINGS / 16);
static const int TAPS = 8;
// Positions are in texels of the finest lumas, as the flow is. A patch of the search reaches 2 from its centre.
static const float RING_RADIUS = 5;
// A ring is flat if the standard deviation of its luma is below x plus the fraction y of its mean. The first is half a
// step of 8 bits, so that dark shots vote too.
static const float2 FLAT_DEVIATION = float2(0.0015, 0.016);
// A ring matches if the two frames correlate at least this well. Unrelated ones give about 0.
static const float MIN_CORRELATION = 0.6;
// A ring that is flat in both frames does not vote, unless its mean luma changes by more than this.
static const float MAX_LUMA_CHANGE = 0.25;
// It is a cut if the mismatches exceed both of these fractions: of the votes, and of all rings.
static const float CUT_OF_VOTES = 0.6;
static const float CUT_OF_RINGS = 0.2;

// The upper 16 bits count the mismatches, and the lower 16 the matches.
groupshared uint votes;
static const uint MISMATCH = 1 << 16, MATCH = 1;

float2 lumas_on_ring(float2 centre, int tap) {
    float angle = tap * (radians(360) / TAPS);
    return lumas.SampleLevel(linear_clamp, (centre + RING_RADIUS * float2(cos(angle), sin(angle))) / level.size, 0);
}

// Returns MISMATCH, MATCH, or 0 for a flat ring.
uint vote(float2 centre, float2 motion) {
    // `products` are the squares of the previous frame and of the current one, and the product of both.
    float2 mean = 0;
    float3 products = 0;
    [unroll] for (int tap = 0; tap < TAPS; tap++) {
        float2 values = float2(lumas_on_ring(centre + motion, tap).x, lumas_on_ring(centre, tap).y);
        mean += values / TAPS;
        products += values.xyx * values.xyy / TAPS;
    }
    float3 covariance = products - mean.xyx * mean.xyy;
    float2 noise = FLAT_DEVIATION.x + FLAT_DEVIATION.y * mean;
    if (all(covariance.xy < noise * noise)) return abs(mean.x - mean.y) > MAX_LUMA_CHANGE ? MISMATCH : 0;
    return covariance.z > MIN_CORRELATION * sqrt(max(covariance.x * covariance.y, 1e-12)) ? MATCH : MISMATCH;
}

[numthreads(RINGS, 1, 1)]
void main(uint thread : SV_GroupIndex) {
    if (thread == 0) votes = 0;
    GroupMemoryBarrierWithGroupSync();
    // Each ring has its own row and column, so that no band of the screen is missed.
    uint2 cell = uint2(thread % GRID.x, thread / GRID.x);
    float2 uv = (cell + (cell.yx + 0.5) / GRID.yx) / GRID, centre = uv * level.size;
    float2 motion = flow.SampleLevel(point_clamp, uv, 0).xy;
    // What has just come on screen has no match, and is no sign of a cut.
    if (on_screen(uv + motion / level.size)) InterlockedAdd(votes, vote(centre, motion));
    GroupMemoryBarrierWithGroupSync();
    float mismatches = votes / MISMATCH, matches = votes % MISMATCH;
    if (thread == 0) cut[uint2(0, 0)] = mismatches > max(CUT_OF_VOTES * (mismatches + matches), CUT_OF_RINGS * RINGS);
}

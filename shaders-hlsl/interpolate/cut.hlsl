// axes: none
// One group decides whether the two frames show different shots: most detail then does not follow the flow.
//
// A search finds some match for any small patch, so each vector is tested on a ring outside the patch that it was
// fitted to. Only the ring's pattern counts and not its mean, so a fade or a flickering light is no cut.
#include "flow/level.hlsli"

// A coarser level than the flow's, so that aliasing does not count.
Texture2D<float2> lumas;
Texture2D<float4> flow;
[[vk::image_format("rgba8")]] RWTexture2D<float4> cut;

static const uint RINGS = 128;
static const uint2 GRID = uint2(16, RINGS / 16);
static const int TAPS = 8;
// Positions are in texels of the finest lumas, as the flow is. A patch of the search reaches 2 from its centre.
static const float RING_RADIUS = 5;
// A ring whose luma varies by less than this is plain, and has no say.
static const float PLAIN = 0.01;
// The share of the two frames' variance that may be left in their difference. Unrelated pictures leave all of it.
static const float SAME_PATTERN = 0.35;
// Beyond this change of mean luma a ring is lost, plain or not.
static const float JUMP = 0.25;
// A cut loses this share of the rings that have a say, and the second of all rings.
static const float CUT_SHARE = 0.6;
static const float LEAST_SHARE = 0.2;

// Lost rings in the upper half, and kept ones in the lower.
groupshared uint votes;
static const uint LOST = 1 << 16, KEPT = 1;

float2 lumas_on_ring(float2 centre, int tap) {
    float angle = tap * (radians(360) / TAPS);
    return lumas.SampleLevel(linear_clamp, (centre + RING_RADIUS * float2(cos(angle), sin(angle))) / level.size, 0);
}

// LOST, KEPT, or 0 for a plain ring.
uint vote(float2 centre, float2 motion) {
    // The previous frame, the current one and their difference.
    float3 mean = 0, square = 0;
    [unroll] for (int tap = 0; tap < TAPS; tap++) {
        float before = lumas_on_ring(centre + motion, tap).x, now = lumas_on_ring(centre, tap).y;
        float3 values = float3(before, now, now - before);
        mean += values / TAPS;
        square += values * values / TAPS;
    }
    float3 variance = square - mean * mean;
    if (abs(mean.z) > JUMP) return LOST;
    if (variance.x + variance.y < 2 * PLAIN * PLAIN) return 0;
    return variance.z < SAME_PATTERN * (variance.x + variance.y) ? KEPT : LOST;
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
    float lost = votes / LOST, kept = votes % LOST;
    if (thread == 0) cut[uint2(0, 0)] = lost > max(CUT_SHARE * (lost + kept), LEAST_SHARE * RINGS);
}

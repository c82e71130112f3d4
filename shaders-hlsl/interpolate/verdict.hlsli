// What `judge` hands to the last pass for each 2x2 pixels. There are three candidate motions: the nearest of the
// game's vectors nearby, the farthest, and the flow.
#include "interpolate/moment.hlsli"

// A surface that one frame hides cannot be checked. It counts as disagreeing by no more than this.
static const real UNCHECKED = 0.001;
// Stored disagreements end here. Above it in all three, neither frame shows the pixel.
static const real WORST_CODE = 0.75;

struct Verdict {
    real3 disagreements;  // between the two frames along each candidate
    real lean;            // of the far one: 1 if only the current frame shows it, -1 if only the previous one
    real lost;            // 1 if neither does
};

float4 pack_verdict(Verdict verdict) {
    real3 codes = lerp(min(2 * sqrt(verdict.disagreements), WORST_CODE), 1, verdict.lost);
    return float4(codes, verdict.lean * (127.0 / 255) + 128.0 / 255);
}

Verdict unpack_verdict(float4 stored) {
    real3 codes = (real3)stored.xyz;
    real lost = saturate((min(codes.x, min(codes.y, codes.z)) - WORST_CODE) * (1 / (1 - WORST_CODE)));
    Verdict verdict = {0.25 * codes * codes, (real)(stored.w * (255.0 / 127) - 128.0 / 127), lost};
    return verdict;
}

struct Candidates {
    uint near;    // motion words, whose ranks are not kept
    uint far;
    float2 bend;  // added to a position, it gives the point on the straight path between the frames
};

// Each rank gives way to one component of the bend, kept as a signed root.
uint4 pack_candidates(Candidates candidates) {
    float2 steps = sign(candidates.bend) * 127 * sqrt(saturate(abs(candidates.bend) / (LONGEST_BEND * frame.reach)));
    uint2 words = (uint2)(int2)round(steps) << 24 | (uint2(candidates.near, candidates.far) & 0xffffff);
    return uint4(words & 0xffff, words >> 16);
}

Candidates unpack_candidates(uint4 stored) {
    uint2 words = stored.xy | stored.zw << 16;
    float2 steps = (float2)((int2)words >> 24);
    Candidates candidates = {words.x, words.y, steps * abs(steps) * (frame.reach * (LONGEST_BEND / (127 * 127)))};
    return candidates;
}

// The share of the current frame in a surface's colour.
real current_share(real lean) {
    real time = (real)frame.time;
    return time + lean * (lean > 0 ? 1 - time : time);
}

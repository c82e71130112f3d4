// A motion in 24 bits under a rank in 8, so that an atomic maximum keeps the motion of the highest rank.
//
// Each component is the signed root of its share of the "reach", which is half the screen's longer side. Slow motion,
// whose errors show most, so gets the finest steps. No rank is 0, which leaves the word 0 for "nothing".
#include "common/prelude.hlsli"

static const float MOTION_STEPS = 2047;

uint motion_word(uint rank, float2 share_of_reach) {
    float2 root = sqrt(min(abs(share_of_reach), 1)) * MOTION_STEPS + 0.5;
    uint2 code = (uint2)int2(share_of_reach.x < 0 ? -root.x : root.x, share_of_reach.y < 0 ? -root.y : root.y) & 0xfff;
    return rank << 24 | code.x << 12 | code.y;
}

uint rank_of(uint word) {
    return word >> 24;
}

// In the unit of `reach`.
float2 motion_of(uint word, float reach) {
    float2 code = (float2)((int2)uint2(word << 8, word << 20) >> 20);
    return code * abs(code) * (reach * (1 / (MOTION_STEPS * MOTION_STEPS)));
}

uint highest(uint4 words) {
    return max(max(words.x, words.y), max(words.z, words.w));
}

uint lowest(uint4 words) {
    return min(min(words.x, words.y), min(words.z, words.w));
}

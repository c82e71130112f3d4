// What the fitted networks take and give. Their twins are in tools/fit/src/model, which writes upscale/weights/.
//
// Differences of colour are summed over the channels and divided by all the contrast nearby, so they lie within
// -1 to 1 at any brightness. A preset pays only for the features that its weights use.
#include "common/prelude.hlsli"

// One render texel.
struct JudgeFeatures {
    real residual;     // the sample minus history
    real distance;     // the same, channel by channel without sign
    real range;        // the range of the cross of five samples
    real flatness;     // 1 where there is no contrast at all
    real peak;         // the sample minus the cross's mean
    real peak_size;
    real brightness;   // that mean
    real brightening;  // the mean minus the previous frame's
    real change;
    real valid;        // whether the texel was on the screen before
    real moving;       // 1 from an eighth of a display pixel a frame
    real speed;
    real parallax;     // the nearest surface's motion against the farthest's
    real edge;         // the nearest surface's depth against the farthest's
    real behind;       // the nearest surface's depth against the texel's own
    real uncovered;    // how much nearer the surface here was in the previous frame
    real covered;      // how much farther
    real reactive;     // the square root of the mask
    real scale;        // render size over display size
    real memory0;      // the previous frame's results, from -1 to 1
    real memory1;
    // Quality only:
    real outside;      // how far history lies outside the cross's colours
    real weight;       // the square root of history's weight
    real dragged;      // the nearest surface's motion against the texel's own
};

// What these mean is left to the fit. Each is stored in 8 bits.
struct JudgeResult {
    real memory0;
    real memory1;
    real hint0;
    real hint1;
    real hint2;
    real hint3;
};

// One display pixel.
struct ControlFeatures {
    real weight;            // history's
    real miss;              // the squared distance to the nearest sample, in display pixels
    real scale;
    real blur;              // how much reprojection blurs history
    real moving;
    real speed;
    real reactive;
    real residual;          // the nearest sample minus history
    real distance;
    real range;             // the nearest sample against the bilinear colour
    real detail;            // history's curvature, without sign
    real flatness;
    real peak;              // history's curvature
    real soft_residual;     // the bilinear colour minus history
    real soft_distance;
    // Not in Performance:
    real shifted_distance;  // the residual, once the sample is moved along history's slope to the pixel's centre
    real sharpening;        // positive if the sample would deepen history's peak
    real hint0;             // from -1 to 1
    real hint1;
    real hint2;
    real hint3;
};

struct ControlResult {
    real keep;    // the part of history's weight that stays
    real gain;    // the square root of the new colour's weight
    real smooth;  // the new colour, from the nearest sample to the bilinear colour
    real shift;   // moves the new colour along history's slope
    // Quality only:
    real soften;  // moves history toward the bilinear colour
    real lift;    // brightens or darkens where the samples disagree
};

// How much curvature and slope undo the blur of a bilinear read.
struct HistoryFilterResult {
    real even;
    real even_growth;
    // Quality only:
    real odd;
    real odd_growth;
};

// Differences far below this cannot be seen.
static const real LEAST_CONTRAST = 0.03;

real sum(real3 channels) {
    return channels.r + channels.g + channels.b;
}

// Sums are made two at a time, which costs Mali one instruction a term.
void unpack(out real first, out real second, real2 pair) {
    first = pair.x;
    second = pair.y;
}

#if QUALITY
#include "upscale/weights/quality.hlsli"
#elif BALANCED
#include "upscale/weights/balanced.hlsli"
#else
#include "upscale/weights/performance.hlsli"
#endif

// The input features `x` and the outputs `y` of the two neural networks, which are small multilayer perceptrons. Each
// mode has its own weights, and pays only for the features that they use. docs/training.md says how weights/ is made.
//
// A "level" is the fourth root of a difference. A feature that a mode cannot measure is constant.
#ifndef interpolate_networks_hlsli
#define interpolate_networks_hlsli
#include "interpolate/constants.hlsli"

// The fourth root spreads small and large differences much as a logarithm does, in two instructions where Mali needs
// seven. The argument must be above 0.
real level_of(real difference) {
    return rsqrt(rsqrt(difference));
}

// What one frame's packed motion shows where a candidate is read from.
struct SightingFeatures {
    real hidden;    // 1 if one of the four texels there is clearly nearer than the candidate
    real missing;   // 1 if one is clearly farther
    real mismatch;  // the level by which their motion differs from the candidate's
    real outside;   // 1 off screen
};

// How the lumas of the two frames compare along a candidate's motion.
struct MatchFeatures {
    real error;            // the level of their difference
    real pattern_error;    // the same without its mean, which a change of brightness does not raise
    real contrast_before;  // the level of contrast in the previous frame
    real contrast_after;
    real change_before;    // the level of change between the frames at the place that is read in the previous one
    real change_after;     // the same for the current one. Both are low on text that is part of the frames
};

// One block of 2x2 pixels. tools/fit reads the members' names from this file.
struct BlockFeatures {
    real time;                   // 0 halfway between two rendered frames
    real speed;                  // the level of the far candidate's motion
    real near_speed;
    real parallax;               // the level of the difference between the near and the far motion
    real own_is_near;            // 1 if the vector that landed on this block is the near candidate
    real own_is_empty;           // 1 if none landed
    real empty_neighbours;       // the fraction of the four neighbours on which none landed
    real confidence;             // of the near vector, if it was found from the pictures
    real flow_gain;              // the level of the error that the flow removes, compared with the game's vector
    real flow_residual;          // the level of the error that it leaves
    real flow_priority;          // of the splatted flow vector
    real flow_spread;            // the level by which the flow where it is read from differs from that vector
    real flow_to_near;           // the level of the difference between the two motions
    real other_is_flow;          // 1 if the flow takes the place of the far candidate
    real near_to_flow_luma;      // the level of the difference between the two candidates' lumas
    real wide_game_error;        // the members of `evidence` in flow/guided_search.hlsl, over 20x20 pixels
    real wide_still_error;
    real wide_contrast;
    real wide_flow_error;
    real displaced;              // 1 if the surface here is another than the current frame shows at this place
    real still_error;            // the members of `MatchFeatures` for no motion
    real still_contrast;
    real centre_error;           // `still_error` from this block alone, which takes one read
    SightingFeatures near_before;
    SightingFeatures near_after;
    SightingFeatures far_before;
    SightingFeatures far_after;
    MatchFeatures near;
    MatchFeatures flow;
};

// What the block network tells the pixel network. Training gives these values their meaning.
struct BlockResult {
    real latent0, latent1, latent2, latent3;
};

// One pixel. Each level is that of a difference between two colours.
struct PixelFeatures {
    real latent0, latent1, latent2, latent3;                    // interpolated between the blocks
    real near_error, other_error, still_error;                  // between the two frames, along each candidate
    real near_to_other, near_to_still;                          // between two candidates in the current frame
    real near_to_other_before;                                  // and in the previous one
};

struct PixelResult {
    real other, flow;            // the logarithm of each candidate's weight over that of the near one
    real still;                  // the square root of the still candidate's share
    real near_side, other_side;  // moves a candidate's colour towards the current frame, or the previous one
    real unused;                 // the outputs are computed in pairs
    real sharpen;                // the square root of the sharpness
    real blur;                   // the logarithm of the blur's share
};

void unpack(out real first, out real second, real2 pair) {
    first = pair.x;
    second = pair.y;
}

#include "interpolate/weights/color_only.hlsli"
#include "interpolate/weights/extrapolation.hlsli"
#include "interpolate/weights/color_only_extrapolation.hlsli"
#include "interpolate/weights/performance.hlsli"
#include "interpolate/weights/quality.hlsli"

BlockResult block_network(BlockFeatures x) {
    if (extrapolates && color_only) return color_only_extrapolation_block(x);
    if (extrapolates) return extrapolation_block(x);
    if (color_only) return color_only_block(x);
    if (uses_flow) return quality_block(x);
    return performance_block(x);
}

PixelResult pixel_network(PixelFeatures x) {
    if (extrapolates && color_only) return color_only_extrapolation_pixel(x);
    if (extrapolates) return extrapolation_pixel(x);
    if (color_only) return color_only_pixel(x);
    if (uses_flow) return quality_pixel(x);
    return performance_pixel(x);
}

real saturated_square(real value) {
    return saturate(value) * saturate(value);
}

// Whether the still candidate mends overlays. In the other modes it is a plain cross-fade, or the current frame.
bool mends_overlays() {
    return uses_flow && !color_only && !extrapolates;
}

// Whether `displaced` takes the place of the fourth latent.
bool marks_displaced() {
    return uses_flow && !color_only;
}

// The latents are stored in 8 bits, from minus half of this to half of it.
static const real LATENT_RANGE = 8;
// No path has an offset this large, so it marks a scene cut.
static const float CUT_MARK = 60000;
#endif

// The input features `x` and the outputs `y` of the two neural networks, which are small multilayer perceptrons. Each
// mode has its own weights, and pays only for the features that they use. docs/training.md says how weights/ is made.
//
// A "level" is the logarithm of a difference. A feature that a mode cannot measure is constant.
#ifndef interpolate_networks_hlsli
#define interpolate_networks_hlsli
#include "interpolate/constants.hlsli"

// What one frame's packed motion shows where a candidate is read from.
struct SightingFeatures {
    real hidden;    // the fraction of the texels there that are nearer than the candidate
    real missing;   // the fraction that are farther
    real mismatch;  // the level by which the motion of the nearest of them differs from the candidate's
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
    real time;
    real speed;                  // the level of the far candidate's motion
    real near_speed;
    real parallax;               // the level of the difference between the near and the far motion
    real depth_gap;              // and that of their depths
    real own_is_near;            // 1 if the vector that landed on this block is the near candidate
    real own_is_empty;           // 1 if none landed
    real near_neighbours;        // the fraction of the four neighbours that are on the near surface
    real empty_neighbours;
    real near_is_occluder;       // 1 if the near candidate did not land nearby, but hides the far one in a frame
    real near_curvature;         // the level of each candidate's offset from a straight path
    real far_curvature;
    real confidence;             // of the near vector, if it was found from the pictures
    real flow_gain;              // the level of the error that the flow removes, compared with the game's vector
    real flow_residual;          // the level of the error that it leaves
    real flow_priority;          // of the splatted flow vector
    real flow_spread;            // the level by which the flow where it is read from differs from that vector
    real flow_to_near;           // the level of the difference between the two motions
    real flow_to_far;
    real flow_outside_before;    // 1 if the flow leads off screen in the previous frame
    real flow_outside_after;
    real near_to_far_luma;       // the level of the difference between the two candidates' lumas
    real near_to_flow_luma;
    real far_to_flow_luma;
    real before_to_still_luma;   // the same between the far candidate in the previous frame and this place in it
    real after_to_still_luma;
    real still_error;            // the members of `MatchFeatures` for no motion
    real still_least_error;
    real still_contrast;
    SightingFeatures near_before;
    SightingFeatures near_after;
    SightingFeatures far_before;
    SightingFeatures far_after;
    MatchFeatures near;
    MatchFeatures far;
    MatchFeatures flow;
};

// What the block network tells the pixel network. Training gives these values their meaning.
struct BlockResult {
    real latent0, latent1, latent2, latent3, latent4, latent5;
};

// One pixel. Each level is that of a difference between two colours.
struct PixelFeatures {
    real latent0, latent1, latent2, latent3, latent4, latent5;  // interpolated between the blocks
    real near_error, far_error, flow_error, still_error;        // between the two frames, along each candidate
    real near_to_far, near_to_flow, near_to_still;              // between two candidates in the current frame
    real near_to_far_before;                                    // and in the previous one
};

struct PixelResult {
    real far, flow, still;                // the logarithm of each candidate's weight over that of the near one
    real near_side, far_side, flow_side;  // moves a candidate's colour towards the current frame, or the previous one
    real sharpen;
    real blur;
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

// The first four latents are stored in 8 bits, from minus half of this to half of it.
static const real LATENT_RANGE = 8;
// No path has an offset this large, so it marks a scene cut.
static const float CUT_MARK = 60000;
#endif

// Block matching for one level of the pyramid. Before including this, define
//
//   RADIUS            of the search, in texels
//   MAX_REFINEMENT    the longest step below a texel, beyond which gradients no longer describe a patch
//   MARGIN            the search result's error is multiplied by x, plus y for each texel from the prediction
//   IGNORED_LIGHTING  the fraction of a change of mean luma that does not count against a match
//
//     . . . .     Each 2x2 block of lumas (B) gets one vector: where the 4x4 patch round it was in the previous frame.
//     . B B .     Two vectors compete. The prediction is a motion known beforehand. The search result is the best of
//     . B B .     that and four vectors of the coarser level, improved in whole texels. Each is refined below a texel.
//     . . . .     The search result must win by a margin, since bricks and lines of text match at many distances.
//
// Every thread works alone, so the subgroup size cannot matter. The constants were tuned on test scenes.
#ifndef flow_match_hlsli
#define flow_match_hlsli
#include "flow/level.hlsli"

RELAXED_TEXTURE(float4, lumas);  // red is the previous frame, and green the current one
Texture2D<float4> parent;        // the flow of the coarser level

// A vector replaces the prediction in the search only if its cost is below this fraction of the prediction's.
static const real REPLACE_BELOW = 0.95;
// The search prefers short steps: each squared texel of a step raises its cost by this fraction, and by this sum.
static const real STEP_PENALTY_FRACTION = 0.03, STEP_PENALTY = 0.01;
// This is added to the diagonal of the structure tensor, so that the refinement of a flat patch stays at rest.
static const float DAMPING = 0.001;
// This fraction of a patch's mean change is put down to lighting, and not to motion along a slope of luma.
static const float LIGHTING_FRACTION = 0.5;
// The gradients see only means of four texels, so this fraction of a vector's error is that before refinement.
static const float PREDICTION_UNREFINED = 0.05, SEARCH_UNREFINED = 0.1;
// The margin grows with the distance from the prediction up to this many texels.
static const float MARGIN_DISTANCE = 8;
// A distant result also pays this fraction of the patch's squared gradient: the error that aliasing alone can hide.
static const float MARGIN_OF_GRADIENT = 0.02;
// The residual leaves out a change of mean luma up to MAX_FADE, and this fraction of the squared gradient as aliasing.
static const float MAX_FADE = 0.08, ALIASING = 0.1;
// A disoccluded patch matches almost anything better than what hid it. So a vector's gain is capped at the patch's
// squared gradient, less this many times the vector's error.
static const float GAIN_ERROR_PENALTY = 2.5;

// 4x4 lumas, as four gathers in reading order.
struct Patch {
    real4 quads[4];
};

struct Fit {
    float2 motion;           // in texels of the lumas
    float error;             // the mean squared difference along it
    float residual;          // the part of the error that is neither aliasing nor a fade
    float squared_gradient;  // the mean over the patch
    float lighting_error;    // the squared change of mean luma
};

// The four texels round the corner `at`: lower left, lower right, upper right, upper left.
real4 previous_quad(float2 at) {
    return (real4)lumas.GatherRed(point_clamp, at * level.source_texel);
}

float2 quad_offset(int quad) {
    return 2 * float2(quad & 1, quad >> 1) - 1;
}

Patch previous_patch(float2 centre) {
    Patch patch;
    [unroll] for (int quad = 0; quad < 4; quad++) patch.quads[quad] = previous_quad(centre + quad_offset(quad));
    return patch;
}

Patch current_patch(float2 centre) {
    Patch patch;
    [unroll] for (int quad = 0; quad < 4; quad++) {
        patch.quads[quad] = (real4)lumas.GatherGreen(point_clamp, (centre + quad_offset(quad)) * level.source_texel);
    }
    return patch;
}

// The component of a gather that holds a texel.
int gather_component(int x, int y) {
    return (y & 1) ? (x & 1) : 3 - (x & 1);
}

real texel(Patch patch, int x, int y) {
    return patch.quads[y / 2 * 2 + x / 2][gather_component(x, y)];
}

real sum_of(real4 values) {
    real2 halves = values.xy + values.zw;
    return halves.x + halves.y;
}

// The part of the patches' mean difference that the search puts down to a change of lighting.
real lighting_between(Patch first, Patch second) {
    real4 sum = 0;
    [unroll] for (int quad = 0; quad < 4; quad++) sum += first.quads[quad] - second.quads[quad];
    return IGNORED_LIGHTING > 0 ? sum_of(sum) * (real)(IGNORED_LIGHTING / 16.0) : 0;
}

// `lighting` is taken off each difference.
real sum_of_absolute_differences(Patch first, Patch second, real lighting) {
    real4 sum = 0;
    [unroll] for (int quad = 0; quad < 4; quad++) {
        real4 differences = first.quads[quad] - second.quads[quad];
        sum += abs(IGNORED_LIGHTING > 0 ? differences - lighting : differences);
    }
    return sum_of(sum);
}

// Refines a vector of whole texels by one Lucas-Kanade (1981) step: the least-squares solution of g . step = c, for the
// spatial gradient g and the change in time c. Both are taken at the nine inner corners of the patches, each from the
// four texels round it, and are kept four times too large.
Fit refine(Patch before, Patch now, float2 motion, float unrefined_fraction) {
    real sums[4][4], changes[4][4];
    float3 tensor = float3(1, 0, 1) * (16 * DAMPING);  // the structure tensor: the sums of gx gx, gx gy and gy gy
    float3 totals = 0;                                 // the sums of gx, gy and c
    float2 gradient_change = 0;                        // the sum of g c
    float squared_change = 0, unrefined = 0;
    [unroll] for (int index = 0; index < 16; index++) {
        int x = index % 4, y = index / 4;
        sums[y][x] = texel(now, x, y) + texel(before, x, y);
        changes[y][x] = texel(now, x, y) - texel(before, x, y);
        unrefined += (float)changes[y][x] * (float)changes[y][x];
        if (x > 0 && y > 0) {
            real falling = sums[y][x] - sums[y - 1][x - 1], rising = sums[y - 1][x] - sums[y][x - 1];
            float2 gradient = float2(falling + rising, falling - rising);
            float change = (changes[y - 1][x - 1] + changes[y - 1][x]) + (changes[y][x - 1] + changes[y][x]);
            tensor += gradient.xxy * gradient.xyy;
            gradient_change += gradient * change;
            squared_change += change * change;
            totals += float3(gradient, change);
        }
    }

    // Solve the 2x2 system a step = b by Cramer's rule, with part of the means taken out as a change of lighting.
    float3 a = tensor - (LIGHTING_FRACTION / 9) * totals.xxy * totals.xyy;
    float2 b = gradient_change - (LIGHTING_FRACTION / 9) * totals.xy * totals.z;
    float2 step = clamp((a.zx * b - a.y * b.yx) / (a.x * a.z - a.y * a.y), -MAX_REFINEMENT, MAX_REFINEMENT);

    // The same sums give the error that is left after the step, with no further read.
    float left = squared_change - 2 * dot(step, gradient_change) + dot(tensor, step.xxy * step.xyy * float3(1, 2, 1));
    const float TO_MEAN_SQUARE = 1.0 / (9 * 16);
    float brightening = (totals.z - dot(totals.xy, step)) * (1.0 / (9 * 4));
    float error = lerp(left * TO_MEAN_SQUARE, unrefined / 16, unrefined_fraction);
    float squared_gradient = (tensor.x + tensor.z) * TO_MEAN_SQUARE;
    float tolerance = ALIASING * squared_gradient + min(brightening * brightening, MAX_FADE * MAX_FADE);
    float lighting_error = brightening * brightening;
    float residual = max(error - tolerance, 0);
    if (IGNORED_LIGHTING > 0) error -= IGNORED_LIGHTING * (2 - IGNORED_LIGHTING) * lighting_error;
    Fit fit = {motion + step, error, residual, squared_gradient, lighting_error};
    return fit;
}

static const int STEPS = 2 * RADIUS + 1;
// The table of costs has a border this wide, which takes the differences that belong to no step. Nothing reads it, so
// it compiles to nothing, whereas a test of each index takes DXC many seconds to unroll.
static const int BORDER = 3, TABLE = STEPS + 2 * BORDER;

// The best step of up to RADIUS texels from `centre`, if any costs less than `best_cost`. The window would not fit in a
// Mali's registers, so each gather is used up at once, and each row of costs as soon as it is complete.
float2 search_window(Patch now, float2 centre, real best_cost) {
    real costs[TABLE][TABLE] = (real[TABLE][TABLE])0;
    real2 best = 0;
    [unroll] for (int y = 0; y < STEPS + 3; y += 2) {
        [unroll] for (int x = 0; x < STEPS + 3; x += 2) {
            real4 window = previous_quad(centre + float2(x, y) - (RADIUS + 1));
            // Each of these four texels meets each texel of the patch at one step, and adds to that step's cost. The
            // subtraction takes whole gathers, or Mesa's Mali compiler would keep each half twice, and spill.
            [unroll] for (int pair = 0; pair < 16; pair++) {
                int at = pair / 4, quad = pair % 4;
                int column = BORDER + x + at % 2 - quad % 2 * 2, row = BORDER + y + at / 2 - quad / 2 * 2;
                real4 differences = window[gather_component(at % 2, at / 2)] - now.quads[quad];
                costs[row][column] += abs(differences.w);
                costs[row][column - 1] += abs(differences.z);
                costs[row - 1][column] += abs(differences.x);
                costs[row - 1][column - 1] += abs(differences.y);
            }
        }
        [unroll] for (int index = 0; index < 2 * STEPS; index++) {
            int row = y - 3 + index / STEPS, column = index % STEPS;
            if (row >= 0 && (row != RADIUS || column != RADIUS)) {
                float2 step = float2(column, row) - RADIUS;
                real squared = (real)dot(step, step);
                real cost = costs[BORDER + row][BORDER + column];
                cost = cost * (1 + STEP_PENALTY_FRACTION * squared) + STEP_PENALTY * squared;
                if (cost < best_cost) best = (real2)step;
                best_cost = min(best_cost, cost);
            }
        }
    }
    return (float2)best;
}

// Tries the four nearest vectors of the coarser level against `best`, then searches round the winner.
float2 search(float2 position, Patch now, float2 best, real best_cost, real best_lighting) {
    float2 parent_uv = 0.5 * position * level.parent_texel;
    float4 parent_x = round(parent.GatherRed(point_clamp, parent_uv) * level.parent_scale);
    float4 parent_y = round(parent.GatherGreen(point_clamp, parent_uv) * level.parent_scale);
    [unroll] for (int index = 0; index < 4; index++) {
        float2 candidate = float2(parent_x[index], parent_y[index]);
        Patch before = previous_patch(2 * position + candidate);
        real lighting = lighting_between(before, now), cost = sum_of_absolute_differences(before, now, lighting);
        if (cost < best_cost) {
            best = candidate;
            best_lighting = lighting;
        }
        best_cost = min(best_cost, cost);
    }
    [unroll] for (int quad = 0; quad < 4; quad++) {
        if (IGNORED_LIGHTING > 0) now.quads[quad] += best_lighting;
    }
    return best + search_window(now, 2 * position + best, best_cost);
}

// Returns the motion in texels of the lumas (xy), its residual (z), and its gain (w): the squared error that it removes
// compared with `prediction`. `bias` is a squared error in favour of the prediction, which decides in flat patches.
float4 match(float2 position, float2 prediction, float bias, out Fit predicted) {
    float2 centre = 2 * position, motion = round(prediction);
    Patch now = current_patch(centre), before = previous_patch(centre + motion);
    predicted = refine(before, now, motion, PREDICTION_UNREFINED);
    float4 result = float4(predicted.motion, predicted.residual, 0);
    // A flash or a fade must not make a brighter or darker patch elsewhere look better, so its error is forgiven. That
    // goes by the square of its part in the whole error, so a particle, which fills little of its patch, still counts.
    if (bias > 0) {
        predicted.error -= predicted.lighting_error * saturate(predicted.lighting_error / (predicted.error + bias));
    }
    // Where the prediction is right, nothing can beat it.
    [branch] if (predicted.error > bias) {
        real lighting = lighting_between(before, now), cost = sum_of_absolute_differences(before, now, lighting);
        // The last term is the bias as a sum of absolute differences: four times its signed square root.
        motion = search(position, now, motion, cost * REPLACE_BELOW - (real)(4 * bias * rsqrt(abs(bias))), lighting);
        Fit found = refine(previous_patch(centre + motion), now, motion, SEARCH_UNREFINED);
        float away = min(length(found.motion - prediction), MARGIN_DISTANCE);
        float aliasing_margin = MARGIN_OF_GRADIENT * found.squared_gradient * saturate(away * (2 / MARGIN_DISTANCE));
        if (found.error * (MARGIN.x + MARGIN.y * away) + aliasing_margin + bias < predicted.error) {
            float max_gain = max(found.squared_gradient - GAIN_ERROR_PENALTY * found.error, 0);
            result = float4(found.motion, found.residual, min(predicted.error - found.error, max_gain));
        }
    }
    return result;
}
#endif

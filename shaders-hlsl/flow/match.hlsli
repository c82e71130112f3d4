// Finds where the 4x4 lumas round a block of 2x2 were in the previous frame. Before including this, define RADIUS.
//
// Two answers compete. The "expected" one is a motion known beforehand. The "found" one is the best of that and four
// coarser vectors, improved by a search of whole texels. Each is refined below a texel, and the found one must win by
// a margin, as bricks and lines of text match at many distances. Every thread works alone, so the size of a subgroup
// cannot matter.
#include "flow/level.hlsli"

Texture2D<float4> lumas;
Texture2D<float4> parent;

// The search prefers what it has: a new vector must be this much better, and each squared texel of a step costs so
// much more, in proportion and in summed luma.
static const real KEEP_SHARE = 0.95;
static const real STEP_SHARE = 0.01;
static const real STEP_COST = 0.004;
// Keeps the refinement of a flat patch at rest.
static const float DAMPING = 0.0002;
// This much of a patch's mean change is put down to light, and not to motion up a slope of luma.
static const float RELIT = 0.5;
// Beyond this many texels, gradients no longer describe a patch.
static const float LONGEST_REFINEMENT = 0.7;
// The gradients see only the means of four texels, so these shares of the unrefined error count too.
static const float EXPECTED_DETAIL = 0.05;
static const float FOUND_DETAIL = 0.1;
// The found error is multiplied by the first, and by the second more for each texel from the expected vector, up to
// FAR. The third adds a share of the patch's squared gradient: the error that aliasing alone can hide.
static const float MARGIN = 1.4;
static const float MARGIN_A_TEXEL = 0.1;
static const float MARGIN_OF_GRADIENT = 0.05;
static const float FAR = 8;
// A patch may brighten or darken by this much, as in a fade, and still count as explained.
static const float FADE = 0.08;
static const float ALIASING = 0.1;
// What was hidden in the previous frame matches almost anything better than what hid it. So a vector earns no more
// than the patch's squared gradient, less this many times its error.
static const float STRICTNESS = 2.5;

// Four gathers, in reading order.
struct Patch {
    real4 quads[4];
};

struct Fit {
    float2 motion;      // in texels of the lumas
    float error;        // the mean squared difference along it
    float unexplained;  // the part of that which is neither aliasing nor a fade
    float steepness;    // the mean squared gradient
    float relit;        // the squared change of mean luma
    real cost;          // the `difference` of the patches
};

// Lower left, lower right, upper right, upper left of the corner `at`.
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
int lane(int x, int y) {
    return (y & 1) ? (x & 1) : 3 - (x & 1);
}

real texel(Patch patch, int x, int y) {
    return patch.quads[y / 2 * 2 + x / 2][lane(x, y)];
}

// The sum of absolute differences.
real difference(Patch first, Patch second) {
    real4 sum = 0;
    [unroll] for (int quad = 0; quad < 4; quad++) sum += abs(first.quads[quad] - second.quads[quad]);
    real2 halves = sum.xy + sum.zw;
    return halves.x + halves.y;
}

// One step of Lucas and Kanade (1981), over the nine inner corners of two patches.
Fit refine(Patch before, Patch now, float2 whole, float detail) {
    real sums[4][4], changes[4][4], cost = 0;
    // Gradients and changes are kept four times too large.
    float3 tensor = float3(1, 0, 1) * (16 * DAMPING), totals = 0;
    float2 pull = 0;
    float squares = 0, unrefined = 0;
    [unroll] for (int index = 0; index < 16; index++) {
        int x = index % 4, y = index / 4;
        sums[y][x] = texel(now, x, y) + texel(before, x, y);
        changes[y][x] = texel(now, x, y) - texel(before, x, y);
        unrefined += (float)changes[y][x] * (float)changes[y][x];
        cost += abs(changes[y][x]);
        if (x == 0 || y == 0) continue;
        real falling = sums[y][x] - sums[y - 1][x - 1], rising = sums[y - 1][x] - sums[y][x - 1];
        float2 gradient = float2(falling + rising, falling - rising);
        float change = (changes[y - 1][x - 1] + changes[y - 1][x]) + (changes[y][x - 1] + changes[y][x]);
        tensor += gradient.xxy * gradient.xyy;
        pull += gradient * change;
        squares += change * change;
        totals += float3(gradient, change);
    }
    float3 centred = tensor - (RELIT / 9) * totals.xxy * totals.xyy;
    float2 drawn = pull - (RELIT / 9) * totals.xy * totals.z;
    float2 step = (centred.zx * drawn - centred.y * drawn.yx) / (centred.x * centred.z - centred.y * centred.y);
    step = clamp(step, -LONGEST_REFINEMENT, LONGEST_REFINEMENT);
    float left = squares - 2 * dot(step, pull) + dot(tensor, step.xxy * step.xyy * float3(1, 2, 1));
    const float MEAN_SQUARE = 1.0 / (9 * 16);
    float brightening = (totals.z - dot(totals.xy, step)) * (1.0 / (9 * 4));
    float error = lerp(left * MEAN_SQUARE, unrefined / 16, detail), steepness = (tensor.x + tensor.z) * MEAN_SQUARE;
    float excused = ALIASING * steepness + min(brightening * brightening, FADE * FADE);
    Fit fit = {whole + step, error, max(error - excused, 0), steepness, brightening * brightening, cost};
    return fit;
}

static const int STEPS = 2 * RADIUS + 1;

// Adds the texel (x, y) of the search window to the cost of each step that covers it.
void charge(inout real costs[STEPS][STEPS], Patch now, int x, int y, real value) {
    [unroll] for (int index = 0; index < 16; index++) {
        int column = x - index % 4, row = y - index / 4;
        if (column >= 0 && column < STEPS && row >= 0 && row < STEPS) {
            costs[row][column] += abs(value - texel(now, index % 4, index / 4));
        }
    }
}

// The best step of up to RADIUS texels from `centre`, if any costs less than `least`. Each gather is used up at once
// and each row of costs as soon as it is whole, as the window would not fit in a Mali's registers.
float2 search(Patch now, float2 centre, real least) {
    real costs[STEPS][STEPS] = (real[STEPS][STEPS])0;
    real2 best = 0;
    [unroll] for (int y = 0; y < STEPS + 3; y += 2) {
        [unroll] for (int x = 0; x < STEPS + 3; x += 2) {
            real4 quad = previous_quad(centre + float2(x, y) - (RADIUS + 1));
            [unroll] for (int at = 0; at < 4; at++) {
                charge(costs, now, x + at % 2, y + at / 2, quad[lane(at % 2, at / 2)]);
            }
        }
        [unroll] for (int index = 0; index < 2 * STEPS; index++) {
            int row = y - 3 + index / STEPS, column = index % STEPS;
            if (row < 0 || (row == RADIUS && column == RADIUS)) continue;
            float2 step = float2(column, row) - RADIUS;
            real far = (real)dot(step, step), cost = costs[row][column] * (1 + STEP_SHARE * far) + STEP_COST * far;
            if (cost < least) best = (real2)step;
            least = min(least, cost);
        }
    }
    return (float2)best;
}

// The best of `whole`, which costs `least`, and the four nearest coarser vectors, improved by a search.
float2 find(float2 position, Patch now, float2 whole, real least) {
    float2 parent_uv = 0.5 * position * level.parent_texel;
    float4 across = round(parent.GatherRed(point_clamp, parent_uv) * level.parent_scale);
    float4 down = round(parent.GatherGreen(point_clamp, parent_uv) * level.parent_scale);
    [unroll] for (int index = 0; index < 4; index++) {
        float2 candidate = float2(across[index], down[index]);
        real cost = difference(previous_patch(2 * position + candidate), now);
        if (cost < least) whole = candidate;
        least = min(least, cost);
    }
    return whole + search(now, 2 * position + whole, least);
}

// xy: the motion, in texels of the lumas. z: the squared error that neither it nor a fade explains. w: how much error
// it saves over `expected`. `loyalty` is a squared error in favour of `expected`, which decides in flat patches.
float4 match(float2 position, float2 expected, float loyalty) {
    float2 centre = 2 * position, whole = round(expected);
    Patch now = current_patch(centre), before = previous_patch(centre + whole);
    Fit kept = refine(before, now, whole, EXPECTED_DETAIL);
    float4 result = float4(kept.motion, kept.unexplained, 0);
    // A flash or a fade must not make a brighter or darker patch elsewhere look better. Squaring the
    // share of the error that is such a change spares a particle, which is a small part of its patch.
    if (loyalty > 0) kept.error -= kept.relit * saturate(kept.relit / (kept.error + loyalty));
    // Where the expected vector is right, nothing can beat it.
    [branch] if (kept.error > loyalty) {
        whole = find(position, now, whole, kept.cost * KEEP_SHARE - (real)(4 * loyalty * rsqrt(abs(loyalty))));
        Fit found = refine(previous_patch(centre + whole), now, whole, FOUND_DETAIL);
        float away = min(length(found.motion - expected), FAR);
        float doubt = MARGIN_OF_GRADIENT * found.steepness * saturate(away * (2 / FAR));
        if (found.error * (MARGIN + MARGIN_A_TEXEL * away) + doubt + loyalty < kept.error) {
            float earned = max(found.steepness - STRICTNESS * found.error, 0);
            result = float4(found.motion, found.unexplained, min(kept.error - found.error, earned));
        }
    }
    return result;
}

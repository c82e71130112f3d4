// axes: preset precision stage
// For each block of 2x2 render pixels: decides how much history to keep.
//
// It compares the mean colour round the block with a running mean of its own. Jitter and noise move such a mean far
// less than they move one sample, so a change of light stands out from aliasing.
#include "upscale/memory.hlsli"

// The square root of the noise level, the age of history, the direction of the last change, and the drift.
Texture2D<float4> block_state;
// The running mean of the colour, and the rest counter.
Texture2D<float4> block_mean;

#define TARGETS(T) \
    T(0, float4, block_hints, "rgba8") T(1, float4, next_state, "rgba8") \
    T(2, float4, next_mean, "rgba16f") T(3, float4, next_memory, "rgba8")
#define PASS_SIZE more.block_count
#include "common/pixel_pass.hlsli"

// Four bilinear reads at this distance cover about 3x3 render pixels evenly.
static const float REACH = 0.75;
// Contrasts far below this cannot be seen, so they are not magnified into features.
static const real LEAST_CONTRAST = 0.015;
// The drift is a mean over about eight frames.
static const real DRIFT_RATE = 0.125;

// The new frame round a block.
struct Block {
    real3 mean;
    real contrast;
    real checker;
    // The largest of its four masks, and their sum.
    real mask, coverage;
    // Its own four samples, each summed over the channels. Performance does without them.
    real4 samples;
};

Block read_block(float2 centre) {
    const float2 CORNERS[4] = {{-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    Block block = (Block)0;
    real3 taps[4];
    [unroll] for (int corner = 0; corner < 4; corner++) {
        taps[corner] = (real3)to_history(sample_color(inside(centre + REACH * CORNERS[corner])).rgb);
        float2 own = inside(centre + 0.5 * CORNERS[corner]);
        real mask = reactivity(own);
        block.mask = max(block.mask, mask);
        block.coverage += mask;
        block.samples[corner] = sum((real3)to_history(load_color(own).rgb));
    }
    real3 mean = block.mean = 0.25 * ((taps[0] + taps[1]) + (taps[2] + taps[3]));
    block.contrast = 0.25 * sum(abs(taps[0] - mean) + abs(taps[1] - mean) + abs(taps[2] - mean) + abs(taps[3] - mean));
    block.checker = abs(sum((taps[0] + taps[3]) - (taps[1] + taps[2])));
    return block;
}

// The bilinear reads average noise and dither away, so only the raw samples tell those from a texture.
void describe_samples(Block block, real unit, inout BlockAnalysisFeatures x) {
    real4 four = block.samples;
    real above = max(max(four.x, four.y), max(four.z, four.w)) - sum(block.mean);
    real below = sum(block.mean) - min(min(four.x, four.y), min(four.z, four.w));
    x.sample_range = squash((above + below) * unit, 2);
    x.sample_skew = (above - below) * rcp(abs(above) + abs(below) + LEAST_CONTRAST);
    x.sample_checker = 0.5 * abs((four.x + four.w) - (four.y + four.z)) * rcp(above + below + LEAST_CONTRAST);
}

// How far jitter may move the mean of a block with this contrast. Thin lines and noise have shown themselves after five
// frames, and are part of the noise level from then on. Strong contrast that is new after that is more likely a spark.
real allowed_aliasing(real contrast, real age) {
    return min(0.5 * contrast, 0.07 + saturate(2 - 16 * age));
}

// How much of this frame's `change` counts as noise. It may grow only by half in a frame, so that a real change is
// rejected first. It does not grow in a flat area, where only the light can change. And where surfaces pass each other
// by 3 pixels a frame, a change is occlusion, as under a wide mask it is a particle.
real measure_noise(real change, real old_noise, real contrast, real aliasing, float parallax, real coverage) {
    real noise = min(change, 1.5 * old_noise + aliasing + NOISE_FLOOR);
    return min(noise, old_noise + 4 * contrast) * (real)saturate(2 - 0.6 * parallax - 8 * max(coverage - LEAST_COVERAGE, 0));
}

// A slow pan brings in less than half a block in a frame, where history would only repeat its last row. So rejection
// rises as the block's previous centre nears the screen's edge. At rest that is a whole render pixel away.
real border_rejection(float2 previous_centre) {
    float2 margins = (0.5 - abs(previous_centre - 0.5)) * more.render_size;
    return (real)saturate(0.95 - min(margins.x, margins.y));
}

Targets shade(float2 position) {
    // Blocks lie still on the screen, whatever the jitter.
    float2 centre = 2 * position + frame.display_to_render.yw;
    Block block = read_block(centre);
    real3 mean = block.mean;
    real contrast = block.contrast;

    BlockAnalysisFeatures x;
    float2 motion = plausible_motion(inside(centre));
    float parallax = display_pixels(plausible_motion(inside(centre + 1.5)) - plausible_motion(inside(centre - 1.5)));
    describe_motion(motion, parallax, x);
    float2 uv = 2 * position * more.render_texel;
    // The last blocks reach beyond the screen.
    float2 previous_centre = min(uv, 1 - more.render_texel) + motion;
    real valid = in_history(previous_centre);
    real border = border_rejection(previous_centre);
    real4 mean_texel = read_previous(block_mean, uv + motion, more.previous_blocks);
    real3 old_mean = mean_texel.rgb;
    real old_rest = mean_texel.a, rest_step = (real)more.rest_step;
    real4 before = read_previous(block_state, uv + motion, more.previous_blocks) * valid;
    real4 memory = read_memory(uv + motion, valid);

    // At another render size a block covers another part of the picture, whose mean differs by about its contrast.
    real old_noise = before.x * before.x + (real)more.resizing * contrast;
    real change = sum(abs(mean - old_mean));
    // Noise averages out of the drift. A fade takes it toward 1 or -1, however slow the fade is beside the contrast.
    real direction = sum(mean - old_mean) * rcp(max(change, old_noise) + NOISE_FLOOR);
    real drift = lerp(2 * before.w - valid, direction, DRIFT_RATE) * valid;

    // The factors here bring each feature to about -1 to 1.
    real unit = rcp(change + 0.5 * contrast + old_noise + LEAST_CONTRAST);
    x.mask = block.mask;
    x.scale = (real)frame.display_to_render.x;
    x.brightness = sum(mean) / 3;
    x.flatness = LEAST_CONTRAST * unit;
    x.change = change * unit;
    x.brightening = sum(mean - old_mean) * unit;
    x.contrast = 0.5 * contrast * unit;
    x.contrast_size = squash(contrast, 0.15);
    x.checker = squash(block.checker * unit, 0.5);
    x.noise = old_noise * unit;
    x.noise_size = squash(old_noise, 0.15);
    x.surprise = change * rcp(change + old_noise + NOISE_FLOOR);
    x.direction = direction;
    x.old_direction = 2 * before.z - valid;
    x.persistence = 2 * x.old_direction * direction;
    x.drift = abs(drift);
    x.agreement = drift * direction;
    x.age = before.y;
    describe_memory(memory, sqrt(change), before.x, x);
    describe_samples(block, unit, x);
    BlockAnalysisResult y = block_analysis(x);

    real aliasing = allowed_aliasing(contrast, x.age);
    real noise = measure_noise(change, old_noise, contrast, aliasing, parallax, block.coverage);
    noise = hold_noise(before.x * saturate(y.noise_decay), noise);
    noise = max(noise, noise_at_rest(old_rest, rest_step, before.x));
    real forced = max(forced_rejection(change, old_noise + aliasing), 1 - valid);
    forced = max(forced, max(drift_rejection(drift, y.drift_gain), border));
    // The other presets apply the masks to each pixel, in `filter`.
    real least_rejection = PERFORMANCE ? max(forced, mask_rejection(x.mask) / SMALL_CHANGE_GAIN) : forced;
    // Wide, since one bright pixel moves a mean of nine but little.
    real widest_radius = 2 * contrast + 8 * noise * noise;
    Hints advice = advise(y, least_rejection, widest_radius, x.age);

    real rest = next_rest(old_rest, rest_step, display_pixels(motion) + parallax, block.coverage, forced, advice.age);
    bool settled = is_full(rest);
    if (is_full(old_rest) && !settled) advice.age = min(advice.age, WAKING_AGE);
    // The mean is slow enough to show a fade as a change, and starts afresh with history. It also settles with history,
    // so that the slowest fade adds up to a drift in the end.
    real rate = settled ? 0 : max(0.1 + 0.2 * saturate(y.mean_rate), advice.rejection);
    float3 new_mean = old_mean + (mean - old_mean) * rate;

    Targets targets;
    targets.block_hints = encode_hints(settle(advice, settled));
    targets.next_state = float4(noise, advice.age + AGE_STEP, 0.5 * direction + 0.5, 0.5 * drift + 0.5);
    targets.next_mean = store_for_next_frame(new_mean * new_mean, rest);
    targets.next_memory = update_memory(memory, sqrt(change), y);
    return targets;
}

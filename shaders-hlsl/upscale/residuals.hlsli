// Quality's part of `filter`: it compares each sample of the cross with history at the sample's own place, and keeps
// statistics of these residuals from frame to frame.
#include "upscale/analysis.hlsli"

// The square root of the noise level, the age of history, and two numbers that the network keeps for itself.
Texture2D<float4> pixel_state;

// The cross, and then the corners.
static const float2 TAPS[9] = {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
// Residuals far below this cannot be seen, so they are not magnified into features.
static const real LEAST_RESIDUAL = 0.005;

// From -1 to 1, and above 0 if `residual` is larger than usual.
real surprise(real residual, real usual) {
    return (residual - usual) * rcp(residual + usual + LEAST_RESIDUAL);
}

float2 least_and_most(float4 four) {
    return float2(min(min(four.x, four.y), min(four.z, four.w)), max(max(four.x, four.y), max(four.z, four.w)));
}

// Looks at the seven texels round a pixel's upper left and lower right corners. Returns the motion of the nearest.
float2 describe_geometry(float2 position, inout PixelAnalysisFeatures x) {
    float2 upper = gather_corner(position - 0.5), lower = gather_corner(position + 0.5);
    float2 upper_motion = dilate_motion(upper), lower_motion = dilate_motion(lower);
    float2 above = least_and_most(gather_depth(upper)), below = least_and_most(gather_depth(lower));
    float2 motion = (reversed_depth ? below.y > above.y : below.x < above.x) ? lower_motion : upper_motion;
    describe_motion(motion, display_pixels(upper_motion - lower_motion), x);

    // A step in depth of a quarter counts in full.
    float first = nearness(min(above.x, below.x)), second = nearness(max(above.y, below.y));
    x.edge = (real)saturate(4 * abs(first - second) / (max(first, second) + 1e-7));
    return motion;
}

struct Residuals {
    // The range of history's five colours.
    real past_range;
    real3 centre, mean;
    // The root mean square, and its two parts: the length of the mean, and the standard deviation.
    real rms, bias, spread;
    real valid;
    // What the previous frame left, or zeros.
    real4 state;
};

Residuals compare_with_history(float2 position, float2 motion, real3 cross[5]) {
    Residuals it;
    float2 state_uv = position * more.render_texel + motion;
    float2 previous = state_uv - frame.display_to_render.yw * more.render_texel;
    it.valid = in_history(previous);
    it.state = read_previous(pixel_state, state_uv, more.previous_pixels) * it.valid;

    // In FP32, since FP16 would flush the squares of small residuals to 0.
    float3 total = 0;
    float squares = 0, darkest = 3, brightest = 0;
    [unroll] for (int tap = 0; tap < 5; tap++) {
        float3 past = history_texel(saturate(previous) + TAPS[tap] * more.render_texel).rgb;
        float3 residual = cross[tap] - past;
        total += residual;
        squares += dot(residual, residual);
        darkest = min(darkest, dot(past, 1));
        brightest = max(brightest, dot(past, 1));
        if (tap == 0) it.centre = (real3)residual;
    }
    float energy = 0.2 * squares, bias_energy = 0.04 * dot(total, total);
    it.past_range = (real)(brightest - darkest);
    it.mean = 0.2 * (real3)total;
    it.rms = (real)sqrt(energy);
    it.bias = (real)sqrt(bias_energy);
    it.spread = (real)sqrt(max(energy - bias_energy, 0));
    return it;
}

// `range` is that of the new samples. `unit` and the factors here bring each feature to about -1 to 1.
void describe_residuals(Residuals it, real range, real unit, inout PixelAnalysisFeatures x) {
    real old_noise = it.state.x * it.state.x;
    x.age = it.state.y;
    unpack(x.memory0, x.memory1, 2 * it.state.zw - it.valid);
    x.rms = 1.5 * it.rms * unit;
    x.bias = sum(it.mean) * unit;
    x.bias_size = sum(abs(it.mean)) * unit;
    x.coherence = it.bias * rcp(it.rms + LEAST_RESIDUAL);
    x.residual = sum(it.centre) * unit;
    x.distance = sum(abs(it.centre)) * unit;
    x.past_range = surprise(it.past_range, range);
    x.surprise = surprise(it.rms, old_noise);
    x.bias_surprise = surprise(it.bias, old_noise);
}

real forced_rejection(Residuals it) {
    return max(forced_rejection(it.bias, max(it.spread, it.state.x * it.state.x)), 1 - it.valid);
}

// A lasting change is all bias, so it does not count as noise. Nor can history raise that above the input's `range`.
real next_noise(Residuals it, real range, PixelAnalysisResult y) {
    return hold_noise(it.state.x * saturate(y.noise_decay), min(it.spread, range));
}

// Generated from tools/fit/weights/generation/quality.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_quality_hlsli
#define interpolate_weights_quality_hlsli

BlockResult quality_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(3.0733, 4.1294)
        + real2(-2.5266, -2.7492) * x.far_before.hidden + real2(-2.6228, -0.2443) * x.far_before.mismatch
        + real2(3.2169, -0.3786) * x.near.change_before + real2(-1.7972, -8.0807) * x.near.pattern_error
        + real2(-2.8219, 1.0729) * x.near_before.missing + real2(5.8647, -2.4022) * x.own_is_empty
        + real2(-1.4873, -1.3725) * x.parallax + real2(2.7500, 2.1635) * x.still_error
        + real2(-1.1196, -0.3598) * x.wide_contrast);
    real2 h1 = saturate(real2(2.9714, -0.6383)
        + real2(-1.9913, 1.8114) * x.far_before.mismatch + real2(-0.6112, 1.0158) * x.near.change_after
        + real2(-7.2085, -2.8522) * x.near.error + real2(4.0841, -3.8196) * x.near.pattern_error
        + real2(2.4749, 0.9464) * x.near_before.mismatch + real2(-1.9239, 2.9993) * x.parallax);
    real2 h2 = saturate(real2(-1.0231, 1.3969) + real2(4.8359, -7.2881) * x.empty_neighbours
        + real2(3.5492, -0.0242) * x.far_after.mismatch + real2(-2.7261, 0.4997) * x.far_before.hidden
        + real2(0.9586, 4.7271) * x.flow.change_before + real2(-3.8683, -7.7125) * x.flow.error
        + real2(-0.7042, -1.8521) * x.flow_spread + real2(0.3108, -1.3675) * x.flow_to_near
        + real2(0.3765, -2.8655) * x.near.change_before + real2(-0.3524, 2.9959) * x.near.pattern_error
        + real2(-1.4686, 0.0531) * x.near_before.missing + real2(2.1948, 3.3445) * x.other_is_flow
        + real2(-1.5646, -0.0678) * x.parallax);
    real2 h3 = saturate(real2(5.1825, 8.6821) + real2(-0.9046, -1.2583) * x.flow_to_near
        + real2(-2.2410, -5.7924) * x.near.change_before + real2(2.4206, 1.6189) * x.near.error
        + real2(-2.6943, -5.3696) * x.near.pattern_error + real2(-2.9008, -9.5797) * x.near_curvature
        + real2(2.4199, 3.8519) * x.near_to_flow_luma + real2(-2.0718, -0.0868) * x.speed);
    real2 h4 = saturate(real2(-2.3400, -3.7246)
        + real2(3.6481, -0.3220) * x.far_before.hidden + real2(0.4359, 1.2139) * x.flow_to_near
        + real2(-3.2679, -1.5924) * x.near.pattern_error + real2(-0.0138, 1.7303) * x.near_before.mismatch
        + real2(3.3149, -3.2551) * x.other_is_flow + real2(4.0252, -2.8300) * x.own_is_empty
        + real2(-2.8358, 0.9369) * x.parallax + real2(2.0773, 1.1540) * x.wide_contrast
        + real2(-2.5583, -0.4755) * x.wide_game_error + real2(1.0344, 2.3888) * x.wide_still_error);
    real2 h5 = saturate(real2(0.4149, -4.8899) + real2(0.4181, -6.5241) * x.empty_neighbours
        + real2(2.2061, 0.9485) * x.far_after.mismatch + real2(2.1107, 1.5951) * x.far_before.mismatch
        + real2(-1.2830, 0.3719) * x.flow_to_near + real2(-5.2618, 3.0021) * x.near.pattern_error
        + real2(6.1478, 7.2256) * x.near_after.outside + real2(-2.2888, 6.6734) * x.near_curvature
        + real2(-1.7366, -0.5690) * x.parallax + real2(1.7090, 0.5189) * x.wide_game_error);
    real2 h6 = saturate(real2(-5.9167, 0.9887) + real2(-0.0355, 3.7026) * x.empty_neighbours
        + real2(-0.1026, -1.0980) * x.flow.change_after + real2(-0.9975, -0.9044) * x.flow.error
        + real2(-0.6577, 1.4366) * x.near.change_after + real2(2.9156, -1.3429) * x.near_before.mismatch
        + real2(1.2662, -1.7416) * x.near_to_flow_luma + real2(3.6266, 2.3292) * x.other_is_flow
        + real2(0.7456, -0.4557) * x.speed + real2(0.7092, 2.4002) * x.still_error
        + real2(-0.8796, -0.6782) * x.wide_game_error + real2(1.8944, -0.7296) * h0.x + real2(-0.7213, 1.0646) * h1.y
        + real2(-0.4921, 1.0903) * h4.y);
    real2 h7 = saturate(real2(1.8340, 5.3070) + real2(-4.0365, 2.5967) * x.empty_neighbours
        + real2(2.4748, -1.9358) * x.far_before.hidden + real2(0.6647, -1.8031) * x.far_before.mismatch
        + real2(-3.1278, 1.2338) * x.flow.change_after + real2(2.4512, -3.0093) * x.flow.change_before
        + real2(-0.6894, 3.4982) * x.flow.error + real2(-0.8604, -0.3623) * x.flow_to_near
        + real2(2.0020, 0.9271) * x.near.change_after + real2(-5.7541, -1.1816) * x.near.change_before
        + real2(1.1397, -4.3235) * x.near.error + real2(-1.7821, -3.2311) * x.near_before.mismatch
        + real2(-0.5180, 2.4485) * x.near_before.missing + real2(1.7344, 1.3312) * x.near_to_flow_luma
        + real2(1.2233, -0.3884) * x.speed + real2(-0.7750, 0.0941) * x.wide_contrast
        + real2(0.5966, 0.0188) * x.wide_game_error + real2(1.5697, 0.1602) * h0.y + real2(0.5378, 1.3411) * h4.y
        + real2(1.0008, -0.2791) * h5.y);
    unpack(y.latent0, y.latent1, real2(-0.2406, -0.2294) + real2(0.3597, -1.4693) * x.empty_neighbours
        + real2(0.3538, -1.2150) * x.far_after.mismatch + real2(-0.6928, 1.1910) * x.far_before.hidden
        + real2(0.3421, 0.7180) * x.far_before.mismatch + real2(-0.5559, 0.1710) * x.flow_spread
        + real2(0.0168, -0.4212) * x.flow_to_near + real2(-2.2947, 0.3682) * x.near.change_after
        + real2(-1.1408, -1.0990) * x.near.change_before + real2(-1.6152, -0.7767) * x.near.contrast_after
        + real2(3.0169, -0.1451) * x.near.error + real2(1.9746, 3.0036) * x.near.pattern_error
        + real2(-0.5769, -2.2588) * x.near_after.outside + real2(0.7280, 0.2107) * x.near_before.mismatch
        + real2(-1.2397, 3.1801) * x.near_before.outside + real2(-1.6893, -0.8962) * x.near_curvature
        + real2(0.0616, -1.0558) * x.own_is_empty + real2(-2.0268, -0.2442) * x.own_is_near
        + real2(0.2079, 0.5634) * x.parallax + real2(0.0362, 0.3901) * x.speed
        + real2(1.4642, -0.2739) * x.still_error + real2(-0.0886, -0.3447) * x.time
        + real2(0.2908, -0.1818) * x.wide_contrast + real2(0.0408, 0.2986) * x.wide_game_error
        + real2(-0.2959, -0.3630) * x.wide_still_error + real2(1.3081, 0.1208) * h0.x + real2(-0.5820, 0.5288) * h0.y
        + real2(0.8834, -0.0977) * h1.x + real2(0.2893, 0.2665) * h2.x + real2(2.4455, -0.3926) * h2.y
        + real2(0.1630, -0.1565) * h3.x + real2(-1.4911, 0.0755) * h3.y + real2(-1.3300, 0.3514) * h4.x
        + real2(-0.8657, -0.1146) * h4.y + real2(-0.7314, 0.6192) * h5.x + real2(1.3278, 0.1215) * h5.y
        + real2(-0.8412, -0.1669) * h6.x + real2(-1.0214, 0.1111) * h6.y + real2(1.3916, -0.5681) * h7.x
        + real2(0.3209, 0.4226) * h7.y);
    unpack(y.latent2, y.latent3, real2(-1.5650, 0.0178)
        + real2(-1.9547, -0.0120) * x.flow.change_after + real2(-1.1040, -0.0251) * x.flow.change_before
        + real2(1.9574, 0.0227) * x.flow.error + real2(1.3817, -0.0227) * x.near.contrast_after
        + real2(-1.1252, -0.0253) * x.near.error + real2(2.1039, 0.0197) * x.near.pattern_error
        + real2(-0.5954, 0.0015) * x.near_before.mismatch + real2(-1.0570, 0.0117) * x.near_before.missing
        + real2(-0.3327, 0.0402) * x.near_before.outside + real2(1.4312, -0.0120) * x.near_curvature
        + real2(1.6149, 0.0161) * x.other_is_flow + real2(1.1975, 0.0165) * x.own_is_empty
        + real2(2.1378, -0.0225) * x.own_is_near + real2(0.6925, -0.0075) * x.speed
        + real2(-0.8515, -0.0104) * x.wide_contrast + real2(1.1580, 0.0144) * x.wide_flow_error
        + real2(0.7506, 0.0113) * x.wide_game_error + real2(-1.4203, 0.0033) * x.wide_still_error
        + real2(1.2653, -0.0057) * h0.y + real2(0.4731, 0.0055) * h1.y + real2(-1.6223, 0.0018) * h2.x
        + real2(-1.0752, 0.0025) * h2.y + real2(0.4962, 0.0039) * h4.x + real2(1.0318, 0.0027) * h4.y
        + real2(1.1997, -0.0027) * h5.x + real2(1.1409, -0.0032) * h7.y);
    return y;
}

PixelResult quality_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(0.2866, -0.3153) + real2(0.3231, -1.7280) * x.latent0
        + real2(1.0256, -1.4956) * x.near_to_other + real2(0.0960, 0.9785) * x.other_error
        + real2(-2.9363, 2.0696) * x.near_to_other_before);
    real2 h1 = saturate(real2(1.1903, -1.1713) + real2(-3.0189, 1.1159) * x.latent0
        + real2(2.1203, 1.4172) * x.latent1 + real2(-0.6511, -2.7538) * x.near_to_other
        + real2(-0.9162, 4.7404) * x.near_to_still + real2(0.3924, -1.4794) * x.near_to_other_before);
    unpack(y.other, y.still, real2(-8.9405, -1.7735) + real2(16.5999, 1.3410) * x.latent0
        + real2(-0.2482, 0.4237) * x.latent1 + real2(-3.5774, 1.8610) * x.latent2
        + real2(-1.3088, -0.3012) * x.near_to_other + real2(-0.4722, 0.8426) * x.near_to_still
        + real2(4.5999, 0.0507) * x.near_error + real2(-0.5981, 0.4560) * x.other_error
        + real2(-2.3031, -0.5584) * x.still_error + real2(1.0541, 0.0249) * x.near_to_other_before
        + real2(1.3907, -0.4175) * h1.x + real2(1.2633, -0.2938) * h1.y);
    unpack(y.near_side, y.other_side, real2(-0.4249, -0.7796) + real2(-0.1118, -0.0164) * x.latent0
        + real2(0.7663, 1.8178) * x.latent1 + real2(-0.2085, -0.1942) * x.latent2
        + real2(-0.2749, -0.3919) * x.near_to_other + real2(0.5780, 0.3140) * x.near_to_other_before
        + real2(-0.1057, 0.3637) * h0.y + real2(0.1275, -0.0193) * h1.x);
    unpack(y.sharpen, y.blur, real2(0.7475, -1.0051));
    return y;
}
#endif

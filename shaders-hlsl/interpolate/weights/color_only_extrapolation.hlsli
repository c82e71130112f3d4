// Generated from tools/fit/weights/generation/color_only_extrapolation.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_color_only_extrapolation_hlsli
#define interpolate_weights_color_only_extrapolation_hlsli

BlockResult color_only_extrapolation_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(0.8067, 0.2396) + real2(-0.1752, 0.4214) * x.flow_residual
        + real2(-0.1141, -0.9826) * x.after_to_still_luma + real2(-2.2085, -0.0984) * x.still_error
        + real2(1.9775, 0.3540) * x.still_least_error);
    real2 h1 = saturate(real2(0.4093, 0.0653) + real2(0.5935, -0.1330) * x.speed
        + real2(0.1167, 0.3130) * x.near_speed + real2(0.9897, -0.0848) * x.flow_gain
        + real2(-0.2650, -0.5045) * x.flow_residual + real2(-0.4255, 0.2956) * x.after_to_still_luma
        + real2(-0.6547, 0.6335) * x.still_contrast + real2(0.2726, -1.1127) * x.near.change_before
        + real2(-0.4686, 0.9876) * x.far.change_after + real2(0.9070, 0.3404) * x.flow.error
        + real2(-0.8902, -0.4400) * x.flow.pattern_error);
    real2 h2 = saturate(real2(0.1503, 0.8008) + real2(-0.5569, 0.6508) * x.far_to_flow_luma
        + real2(-0.2960, -0.9554) * x.far.change_after);
    real2 h3 = saturate(real2(-0.1033, 1.7085));
    real2 h4 = saturate(real2(0.1304, 1.4586) + real2(0.5734, -0.3571) * x.speed
        + real2(0.3080, 0.3931) * x.parallax + real2(0.9684, -0.0880) * x.flow_gain
        + real2(-0.8078, 0.2349) * x.flow_residual + real2(-0.0219, -1.0099) * x.far_to_flow_luma
        + real2(0.0280, 0.8673) * x.far.change_after);
    real2 h5 = saturate(real2(-0.2067, -0.6497) + real2(-0.0057, -0.8348) * x.speed
        + real2(-0.7191, -0.0794) * x.near_speed + real2(0.1922, -0.8409) * x.confidence
        + real2(-0.2192, 0.4775) * x.flow_spread + real2(0.5344, 0.0270) * x.before_to_still_luma
        + real2(-0.3628, 0.6353) * x.after_to_still_luma + real2(0.4197, -1.0826) * x.still_error
        + real2(-0.5144, -0.5658) * x.near.change_before + real2(0.4717, 0.4844) * x.near.change_after
        + real2(-0.6903, 0.0794) * x.far.change_before + real2(0.0738, 1.2649) * x.far.change_after
        + real2(1.1596, -0.5230) * x.flow.error + real2(-0.8455, 0.0411) * x.flow.change_before
        + real2(-0.0130, -0.9461) * h4.x + real2(-0.9364, 1.0524) * h4.y);
    real2 h6 = saturate(real2(1.1141, 0.8393) + real2(1.1775, 0.3368) * x.far.change_after
        + real2(-1.1921, -0.9799) * x.flow.change_after);
    unpack(y.latent0, y.latent1, real2(0.6780, -0.4779) + real2(0.4891, -0.8722) * x.time
        + real2(-0.0913, -0.5083) * x.speed + real2(0.1353, -0.1608) * x.parallax
        + real2(0.2059, -0.0438) * x.depth_gap + real2(0.4107, -1.4778) * x.empty_neighbours
        + real2(0.3310, 0.1920) * x.confidence + real2(0.3098, 0.2232) * x.flow_gain
        + real2(0.2879, -0.8608) * x.flow_residual + real2(-0.2719, 0.3461) * x.near_to_far_luma
        + real2(-0.2031, 0.0890) * x.near_to_flow_luma + real2(-0.1533, -0.3199) * x.far_to_flow_luma
        + real2(-0.3560, 0.2193) * x.before_to_still_luma + real2(0.4334, -0.1275) * x.after_to_still_luma
        + real2(0.2836, -0.4301) * x.still_error + real2(0.2380, 0.0536) * x.still_contrast
        + real2(-0.1255, -0.2270) * x.near.pattern_error + real2(0.0046, 0.5442) * x.near.change_before
        + real2(-0.5095, 0.0530) * x.near.change_after + real2(-0.3809, -0.2836) * x.far.error
        + real2(0.1894, -0.4438) * x.far.pattern_error + real2(0.3656, 0.3552) * x.far.change_after
        + real2(0.1424, -0.1352) * x.flow.error + real2(0.2343, -0.1006) * x.flow.pattern_error
        + real2(-0.3477, 0.3132) * x.flow.contrast_before + real2(-0.0516, 0.3090) * x.flow.change_after
        + real2(-2.2300, -0.5604) * h0.x + real2(0.2959, -1.9166) * h0.y + real2(-0.2726, -1.1235) * h1.x
        + real2(-1.1977, -0.2439) * h1.y + real2(-0.8580, 0.6842) * h2.x + real2(-0.4257, -0.3623) * h4.x
        + real2(0.2787, 0.3399) * h4.y + real2(-0.7125, -1.2568) * h5.x + real2(1.2348, 1.2442) * h5.y
        + real2(-0.3086, -0.5162) * h6.x);
    unpack(y.latent2, y.latent3, real2(1.9239, -0.9150) + real2(0.6841, -0.5194) * x.time
        + real2(-0.1480, -0.3531) * x.parallax + real2(-0.1534, 0.3033) * x.depth_gap
        + real2(-0.8045, 1.0856) * x.own_is_near + real2(0.8847, 0.9780) * x.empty_neighbours
        + real2(-0.2028, 0.3968) * x.confidence + real2(0.3021, 0.1424) * x.flow_gain
        + real2(0.2692, -0.2511) * x.flow_to_far + real2(-0.0956, -0.4676) * x.near_to_flow_luma
        + real2(-0.0667, 0.3984) * x.far_to_flow_luma + real2(-0.2798, -0.0860) * x.before_to_still_luma
        + real2(0.2945, -0.0773) * x.after_to_still_luma + real2(0.6698, 0.1737) * x.still_error
        + real2(-0.1483, -0.1199) * x.still_least_error + real2(0.1426, 0.3022) * x.far_after.mismatch
        + real2(0.2838, -0.4304) * x.near.pattern_error + real2(0.3625, 0.5826) * x.near.change_after
        + real2(0.2619, 0.1615) * x.far.pattern_error + real2(-0.5049, -0.3676) * x.far.change_after
        + real2(-0.3586, -0.2227) * x.flow.error + real2(-0.4066, 0.0723) * x.flow.pattern_error
        + real2(-1.2307, -0.4723) * h1.x + real2(-0.4064, -0.3745) * h1.y + real2(-0.8310, -0.0303) * h4.x
        + real2(0.6324, -1.4015) * h4.y + real2(-1.4483, 0.6804) * h5.x);
    return y;
}

PixelResult color_only_extrapolation_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(1.7965, 0.4660) + real2(-0.1141, -0.2417) * x.latent1
        + real2(-0.4981, -0.6193) * x.near_to_far + real2(0.2318, 0.5071) * x.near_to_still);
    unpack(y.far, y.still, real2(-1.0234, -2.4072) + real2(0.5259, -0.9158) * x.latent0
        + real2(0.2547, -0.9670) * x.latent1 + real2(0.0883, -0.3535) * x.latent2
        + real2(-1.1418, -0.7340) * x.latent3 + real2(-0.0534, 0.5479) * x.near_to_still
        + real2(0.7329, -0.9057) * h0.x + real2(0.2230, -0.4289) * h0.y);
    unpack(y.sharpen, y.blur, real2(-0.0722, -0.0035) + real2(-0.0411, 0.1068) * x.latent0
        + real2(0.1439, -0.0387) * x.latent1 + real2(-0.1338, 0.4351) * h0.x + real2(0.2432, 0.0729) * h0.y);
    unpack(y.flow, y.flow_side, real2(-0.4772, 0.0000) + real2(-0.2161, -0.0048) * x.latent0
        + real2(0.2585, -0.0072) * x.latent1 + real2(0.8518, 0.0024) * x.latent2 + real2(-0.5018, -0.0007) * x.latent3);
    return y;
}
#endif

// Generated from tools/fit/weights/generation/quality.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_quality_hlsli
#define interpolate_weights_quality_hlsli

BlockResult quality_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(3.3308, -0.4548)
        + real2(0.4679, -2.0131) * x.flow.change_after + real2(1.3171, -0.3098) * x.flow.change_before
        + real2(-3.1811, 0.0829) * x.flow.error + real2(-0.9500, -0.3807) * x.flow_to_near
        + real2(-0.6497, 3.2320) * x.near.change_after + real2(-0.4510, 3.1667) * x.near.change_before
        + real2(-0.2841, 2.3816) * x.near.contrast_after + real2(2.5060, -0.5790) * x.near.error
        + real2(1.8295, -0.8802) * x.near.pattern_error + real2(-1.1963, 0.4938) * x.parallax
        + real2(-1.1655, -0.9215) * x.wide_contrast + real2(-0.8791, 0.4315) * x.wide_flow_error
        + real2(1.8076, 0.9693) * x.wide_game_error + real2(-1.0358, -1.8064) * x.wide_still_error);
    real2 h1 = saturate(real2(-0.2660, 3.8852) + real2(-2.4911, 3.4078) * x.empty_neighbours
        + real2(1.3284, 0.7291) * x.far_after.mismatch + real2(2.7622, -3.9134) * x.far_before.hidden
        + real2(1.3038, 1.0567) * x.flow.change_before + real2(-1.0619, -2.0663) * x.flow.error
        + real2(0.0364, 1.0073) * x.near.pattern_error + real2(1.4321, 3.4862) * x.near_to_flow_luma
        + real2(7.7880, 2.3006) * x.own_is_empty + real2(1.3990, -0.6489) * x.parallax
        + real2(-0.3381, -2.0172) * x.speed + real2(-2.2805, 0.1049) * x.wide_contrast
        + real2(2.5881, -0.9190) * x.wide_game_error + real2(-0.7114, -0.9164) * x.wide_still_error);
    real2 h2 = saturate(real2(1.1803, -2.2454) + real2(-6.5299, 5.0182) * x.empty_neighbours
        + real2(4.3956, -0.7035) * x.far_before.hidden + real2(-0.5521, -2.0168) * x.flow.change_before
        + real2(-3.8508, 2.3973) * x.near.error + real2(5.6155, 2.8280) * x.near.pattern_error
        + real2(0.2165, -2.0079) * x.near_before.outside + real2(-1.4475, 1.7183) * x.parallax
        + real2(0.1503, 0.7317) * x.speed);
    real2 h3 = saturate(real2(-3.0707, 1.6934) + real2(-1.0460, 1.7208) * x.centre_error
        + real2(-1.3164, 0.6208) * x.empty_neighbours + real2(2.7378, -0.0001) * x.far_after.mismatch
        + real2(4.0153, 1.2846) * x.far_before.hidden + real2(0.3177, -2.0476) * x.near.change_after
        + real2(1.5152, -1.2628) * x.near.change_before + real2(-2.3523, -1.3503) * x.near.pattern_error
        + real2(-2.4824, 0.2199) * x.near_to_flow_luma + real2(4.0577, 0.1043) * x.other_is_flow
        + real2(2.1230, 7.0603) * x.own_is_near + real2(-0.3582, -0.8093) * x.parallax);
    real2 h4 = saturate(real2(1.7983, -0.4929)
        + real2(-5.6980, 1.8483) * x.far_before.mismatch + real2(2.7108, -1.8294) * x.flow.change_after
        + real2(-2.7121, -0.5469) * x.flow.change_before + real2(-0.5043, -1.9874) * x.near_before.mismatch
        + real2(-0.1367, 2.2854) * x.other_is_flow + real2(-0.2653, 3.1536) * x.own_is_near
        + real2(0.5904, 0.5864) * x.parallax + real2(0.9777, -0.5812) * x.speed);
    real2 h5 = saturate(real2(-0.2049, -0.7848)
        + real2(-0.5845, -2.3398) * x.flow.change_after + real2(-1.4199, 0.4644) * x.flow.change_before
        + real2(2.3505, 3.1559) * x.flow.error + real2(0.6062, -1.5671) * x.flow_to_near
        + real2(1.6158, -0.6389) * x.near.change_before + real2(0.7933, 5.5650) * x.near_to_flow_luma
        + real2(-1.7490, 0.2190) * x.parallax + real2(-0.3077, 0.2627) * x.speed
        + real2(1.5077, -1.0088) * x.wide_flow_error + real2(0.0554, 0.5805) * x.wide_game_error
        + real2(-0.2048, -0.6815) * x.wide_still_error + real2(-1.0146, -0.5627) * h1.x
        + real2(-0.3200, -1.3503) * h1.y + real2(-0.1492, 0.3766) * h4.x);
    real2 h6 = saturate(real2(-2.6990, 1.5814)
        + real2(-1.6354, 2.8866) * x.far_before.mismatch + real2(-3.0562, 0.7663) * x.flow.error
        + real2(3.0428, 0.7196) * x.near.change_before + real2(0.0791, 4.2636) * x.near.error
        + real2(1.1028, -3.9809) * x.near.pattern_error + real2(-4.6409, -0.6308) * x.near_after.outside
        + real2(0.4277, -1.6616) * x.near_before.mismatch + real2(2.1774, -1.8797) * x.other_is_flow
        + real2(4.8385, -1.1795) * x.own_is_empty + real2(0.7033, -0.9079) * h0.x + real2(-0.0894, -0.6881) * h1.x
        + real2(0.5506, -1.7251) * h2.x + real2(0.3191, 0.7976) * h2.y + real2(-1.0985, 0.1448) * h4.x);
    unpack(y.latent0, y.latent1, real2(-0.9841, 0.6826)
        + real2(-0.8627, -0.8713) * x.far_after.mismatch + real2(0.8467, 0.2841) * x.far_before.hidden
        + real2(0.5792, 0.6834) * x.far_before.mismatch + real2(0.3942, -1.0530) * x.flow.change_before
        + real2(-0.2070, -0.1783) * x.flow_to_near + real2(0.9557, -0.3533) * x.near.change_after
        + real2(-2.1136, 0.6011) * x.near.error + real2(-1.1843, 1.6788) * x.near.pattern_error
        + real2(-0.2531, -2.0967) * x.near_after.outside + real2(2.7124, 2.0445) * x.near_before.outside
        + real2(0.1895, 0.4063) * x.near_to_flow_luma + real2(-0.5269, -1.2126) * x.own_is_empty
        + real2(-0.1543, 0.6369) * x.parallax + real2(-0.1748, -0.0110) * x.wide_contrast
        + real2(-0.6026, 0.3989) * x.wide_flow_error + real2(0.3025, 0.0887) * x.wide_game_error
        + real2(0.3221, -0.4801) * x.wide_still_error + real2(-1.3141, 0.4344) * h0.x + real2(0.5940, -1.7833) * h0.y
        + real2(-0.5308, 0.3497) * h1.x + real2(0.6731, -0.0243) * h1.y + real2(-0.7991, 0.3096) * h2.x
        + real2(0.8507, -0.3591) * h2.y + real2(1.3210, -0.0750) * h3.x + real2(1.8535, -0.7787) * h3.y
        + real2(1.1754, -0.0852) * h4.x + real2(-0.9648, -0.2975) * h4.y + real2(1.2638, -0.6470) * h5.x
        + real2(0.1616, 0.2850) * h6.x + real2(0.6198, -0.5091) * h6.y);
    unpack(y.latent2, y.latent3, real2(1.8687, -0.0254)
        + real2(0.4829, 0.0112) * x.far_after.mismatch + real2(-0.5904, -0.0130) * x.flow.change_after
        + real2(-1.0455, -0.0256) * x.near.error + real2(1.1134, 0.0317) * x.near.pattern_error
        + real2(-0.3347, -0.0062) * x.near_before.mismatch + real2(-1.7608, -0.0341) * x.near_before.outside
        + real2(1.1278, 0.0076) * x.other_is_flow + real2(2.8565, 0.0032) * x.own_is_empty
        + real2(2.6543, -0.0038) * x.own_is_near + real2(-1.1520, 0.0062) * x.wide_contrast
        + real2(0.9018, 0.0084) * x.wide_flow_error + real2(1.0118, 0.0012) * x.wide_game_error
        + real2(-0.8939, 0.0066) * x.wide_still_error + real2(-0.8495, 0.0013) * h1.x + real2(-1.1202, 0.0048) * h1.y
        + real2(-0.9401, -0.0043) * h2.y + real2(-0.9693, -0.0048) * h3.y + real2(1.3584, -0.0056) * h5.x
        + real2(1.6123, 0.0046) * h5.y + real2(-1.3051, 0.0064) * h6.x);
    return y;
}

PixelResult quality_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(1.4236, -2.4429) + real2(-0.4864, 3.7170) * x.latent0
        + real2(0.1956, -1.8802) * x.near_to_other + real2(-2.1840, -0.3733) * x.near_to_still
        + real2(0.5473, 1.6176) * x.other_error + real2(0.1774, 1.2039) * x.near_to_other_before);
    real2 h1 = saturate(real2(3.1135, 1.5272) + real2(-1.6467, 0.2627) * x.near_to_still
        + real2(-4.0630, -0.0398) * x.still_error + real2(-0.2765, -1.5346) * x.near_to_other_before);
    unpack(y.other, y.still, real2(1.4888, -1.9388) + real2(-19.2594, -0.3750) * x.latent0
        + real2(8.9446, 0.9449) * x.latent1 + real2(-3.2625, 2.2047) * x.latent2
        + real2(1.4901, 0.9279) * x.near_to_still + real2(3.9465, 0.1514) * x.near_error
        + real2(-1.3798, 0.2928) * x.other_error + real2(-0.0628, -0.3322) * x.still_error
        + real2(0.8365, 0.6299) * h0.x + real2(2.1111, -0.1396) * h0.y + real2(-0.5765, -0.3184) * h1.x
        + real2(1.5211, 0.0618) * h1.y);
    unpack(y.near_side, y.other_side, real2(-0.4982, -0.9806) + real2(0.8143, 0.8052) * x.latent0
        + real2(0.8923, 1.8322) * x.latent1 + real2(-0.3045, -0.3552) * x.near_to_other
        + real2(0.1517, 0.0394) * x.near_error + real2(-0.1179, 0.3825) * h0.y + real2(-0.3705, -0.3184) * h1.y);
    unpack(y.sharpen, y.blur, real2(-0.2990, -16.9732)
        + real2(0.8947, 9.2288) * x.near_to_other_before + real2(0.7169, -1.1582) * h1.y);
    return y;
}
#endif

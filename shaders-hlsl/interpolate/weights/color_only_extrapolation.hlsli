// Generated from tools/fit/weights/generation/color_only_extrapolation.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_color_only_extrapolation_hlsli
#define interpolate_weights_color_only_extrapolation_hlsli

BlockResult color_only_extrapolation_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(-4.2269, -0.3266) + real2(1.0229, 4.1775) * x.flow.error
        + real2(0.6419, 2.9521) * x.near.change_after + real2(0.9970, -2.4566) * x.near.contrast_after
        + real2(0.5558, -3.2786) * x.near.pattern_error + real2(2.1615, 0.6307) * x.near_speed
        + real2(0.5079, 0.7203) * x.parallax + real2(-0.3316, -2.7660) * x.still_error);
    real2 h1 = saturate(real2(0.1013, 2.3542) + real2(0.4737, -2.6956) * x.flow.error
        + real2(2.2920, 0.8129) * x.flow_to_near + real2(-2.1004, 0.7777) * x.near.change_after
        + real2(-2.1310, -2.8020) * x.near.contrast_after + real2(-0.3290, 1.5647) * x.near_speed
        + real2(-0.1927, -2.2436) * x.parallax + real2(1.8564, -1.8107) * x.still_error);
    real2 h2 = saturate(real2(0.8238, -2.0697) + real2(-3.5542, -1.0919) * x.flow.error
        + real2(-3.4351, 6.9843) * x.flow_residual + real2(-0.2261, 1.5346) * x.flow_to_near
        + real2(4.6434, 0.1314) * x.near.change_after + real2(2.9507, -1.4031) * x.near.pattern_error
        + real2(-0.4518, 0.2732) * x.near_speed + real2(-0.2597, -1.4249) * x.parallax
        + real2(-1.9189, 1.2861) * x.still_error);
    real2 h3 = saturate(real2(-0.2334, -2.2037)
        + real2(2.2696, 2.0854) * x.near.pattern_error + real2(-0.0860, 1.7898) * x.near_speed);
    unpack(y.latent0, y.latent1, real2(-0.0995, -0.7778) + real2(0.2730, 2.2479) * x.flow_residual
        + real2(-0.3063, -0.6453) * x.near.change_after + real2(-0.4529, -1.4238) * x.near.contrast_after
        + real2(-1.0504, 1.8153) * x.near.pattern_error + real2(0.2243, 0.3946) * x.near_speed
        + real2(-0.5298, -0.2786) * x.parallax + real2(0.7621, -0.1928) * h0.x + real2(-0.1337, 0.9886) * h0.y
        + real2(-0.3887, 0.2673) * h1.x + real2(-1.1231, -0.2708) * h1.y + real2(0.8372, -0.5013) * h2.x
        + real2(0.6615, 0.4512) * h2.y + real2(-0.1085, 0.3158) * h3.x + real2(1.6272, -0.7793) * h3.y);
    unpack(y.latent2, y.latent3, real2(-1.3362, 0.0064) + real2(0.6431, -0.0617) * x.flow.error
        + real2(0.5188, 0.0391) * x.still_error + real2(1.3631, -0.0045) * h0.x + real2(0.8254, -0.0031) * h0.y
        + real2(0.8811, 0.0075) * h1.x + real2(0.5321, 0.0053) * h3.x + real2(-0.9688, 0.0003) * h3.y);
    return y;
}

PixelResult color_only_extrapolation_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(-2.5825, -1.1016) + real2(0.0430, 2.5964) * x.latent0
        + real2(3.7641, 2.4508) * x.latent2 + real2(2.0831, -2.2272) * x.near_to_still);
    unpack(y.other, y.still, real2(-8.4814, 0.4634) + real2(-3.5360, -3.2492) * x.latent0
        + real2(7.1595, 1.6338) * x.latent1 + real2(8.3329, -1.8128) * x.latent2
        + real2(1.4185, 1.6272) * x.near_to_still + real2(0.7447, 0.5243) * h0.x + real2(1.5704, 0.7813) * h0.y);
    unpack(y.flow, y.unused, real2(1.2191, 0.0000));
    unpack(y.sharpen, y.blur, real2(1.4907, -1.0829) + real2(-0.0209, 1.4065) * x.latent0
        + real2(-2.3561, 1.6648) * x.latent1);
    return y;
}
#endif

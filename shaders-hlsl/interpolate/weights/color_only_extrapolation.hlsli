// Generated from tools/fit/weights/generation/color_only_extrapolation.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_color_only_extrapolation_hlsli
#define interpolate_weights_color_only_extrapolation_hlsli

BlockResult color_only_extrapolation_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(0.3881, -0.7494) + real2(-1.0149, -1.6001) * x.flow_gain
        + real2(3.4327, -0.9920) * x.flow_residual + real2(4.2191, 2.3035) * x.near.change_after
        + real2(-2.7293, 0.1975) * x.near.contrast_after + real2(0.3390, 1.8506) * x.near_speed
        + real2(-3.2589, -1.8507) * x.still_error);
    real2 h1 = saturate(real2(1.1652, -0.1560) + real2(1.2209, 0.9422) * x.flow.error
        + real2(-2.3872, -1.5600) * x.flow_gain + real2(1.8431, 0.5811) * x.flow_residual
        + real2(-0.3245, 0.1321) * x.flow_to_near + real2(-3.1314, -3.4679) * x.near.change_after
        + real2(-2.0499, 5.1051) * x.near.contrast_after + real2(2.1411, 0.3400) * x.near.pattern_error
        + real2(0.8896, -0.3548) * x.still_error);
    real2 h2 = saturate(real2(0.4105, 0.1577));
    real2 h3 = saturate(real2(-1.5475, 0.8496) + real2(2.3649, -0.5994) * x.flow.error
        + real2(1.2884, 6.9787) * x.flow_gain + real2(6.4331, 0.2031) * x.flow_residual
        + real2(-4.6853, -1.7718) * x.near.change_after + real2(0.6973, -0.5645) * x.near_speed
        + real2(1.0088, -1.5995) * x.still_error);
    unpack(y.latent0, y.latent1, real2(-1.0329, -1.2689) + real2(-0.1534, 2.8042) * x.flow.error
        + real2(2.8477, 2.5404) * x.flow_gain + real2(0.4443, -2.4335) * x.flow_residual
        + real2(1.2148, -1.1106) * x.near.change_after + real2(-1.7161, -2.0734) * x.near.contrast_after
        + real2(-1.0698, 1.1770) * x.near.pattern_error + real2(-0.0362, 0.2185) * x.near_speed
        + real2(-0.2274, 0.6781) * x.parallax + real2(-0.3265, 0.2179) * h0.x + real2(1.2528, -0.8670) * h0.y
        + real2(1.3378, 0.6944) * h1.x + real2(0.6755, 0.3707) * h1.y + real2(0.3603, 1.3674) * h2.x
        + real2(0.1907, 0.9657) * h3.x);
    unpack(y.latent2, y.latent3, real2(-0.4162, -0.0227) + real2(-1.0024, 0.0075) * x.flow_residual
        + real2(-0.8249, 0.0488) * x.near.contrast_after + real2(1.0419, -0.0293) * x.near.pattern_error
        + real2(0.8201, 0.0139) * x.parallax + real2(-0.8693, 0.0084) * h0.x + real2(0.8664, -0.0030) * h0.y
        + real2(-0.8611, 0.0039) * h3.x + real2(1.0563, -0.0012) * h3.y);
    return y;
}

PixelResult color_only_extrapolation_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(1.0510, -0.2170));
    unpack(y.other, y.still, real2(-11.1440, 1.8445) + real2(3.2691, -3.6560) * x.latent0
        + real2(11.3372, 0.9789) * x.latent1 + real2(2.3637, -1.3239) * x.latent2
        + real2(-0.1906, 0.4787) * x.near_to_still + real2(1.0444, 0.3759) * h0.x);
    unpack(y.flow, y.unused, real2(-3.4373, -0.0282) + real2(6.2041, 0.1252) * x.latent2
        + real2(1.1108, -0.0611) * x.near_to_still);
    unpack(y.sharpen, y.blur, real2(-0.1267, -4.2248) + real2(1.7412, 6.3079) * x.latent0
        + real2(-2.1292, 3.8495) * x.latent1 + real2(0.6744, -7.7030) * x.latent2 + real2(0.2799, 0.4040) * h0.x);
    return y;
}
#endif

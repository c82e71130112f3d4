// Generated from tools/fit/weights/generation/performance.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_performance_hlsli
#define interpolate_weights_performance_hlsli

BlockResult performance_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(0.1692, -0.4181)
        + real2(0.6136, 0.1751) * x.near_before.mismatch + real2(-0.6424, 0.3122) * x.far_before.mismatch);
    real2 h1 = saturate(real2(-0.0359, -0.1421) + real2(0.4633, 0.8303) * x.time
        + real2(-0.4732, 0.1302) * x.speed + real2(0.4920, -0.2628) * x.near_speed
        + real2(-0.4936, 0.4074) * x.parallax + real2(0.2371, 0.7184) * x.depth_gap
        + real2(0.2519, -0.1243) * x.near_curvature + real2(-0.9216, -0.2627) * x.near_before.mismatch
        + real2(0.6912, -0.4233) * x.far_before.mismatch + real2(-0.3550, 0.3393) * x.far_after.mismatch);
    real2 h2 = saturate(real2(0.1862, -0.1340) + real2(-0.1376, -0.5358) * x.near_speed
        + real2(0.0901, -0.1988) * x.depth_gap + real2(-0.1082, -0.7687) * x.near_curvature
        + real2(0.6732, 1.1298) * x.near_before.missing + real2(0.2228, 0.2440) * x.near_before.mismatch
        + real2(0.3844, 0.1034) * x.far_before.mismatch + real2(0.7192, 0.3929) * x.far_after.mismatch);
    real2 h3 = saturate(real2(0.8025, -0.1540) + real2(-0.7661, -0.2766) * x.near_speed
        + real2(-0.0037, -0.8556) * x.parallax + real2(-0.7210, -0.8181) * x.far_curvature
        + real2(0.5782, 0.1570) * x.near_before.mismatch + real2(0.2767, 0.2925) * x.near_after.mismatch
        + real2(-0.2591, 0.4628) * x.far_before.mismatch + real2(-0.4288, 0.3448) * x.far_after.mismatch);
    real2 h4 = saturate(real2(-0.2285, 0.7843));
    real2 h5 = saturate(real2(0.1751, -0.7193)
        + real2(-0.4658, 1.0261) * x.near_before.missing + real2(-0.2914, 1.0915) * h2.y);
    unpack(y.latent0, y.latent1, real2(0.1231, -0.2718) + real2(0.3966, 0.2469) * x.time
        + real2(-0.0732, -0.0085) * x.near_speed + real2(-0.1319, -0.1482) * x.parallax
        + real2(-0.0826, -0.2572) * x.depth_gap + real2(0.6980, -1.8177) * x.empty_neighbours
        + real2(-0.4166, -0.0632) * x.near_curvature + real2(0.5803, 0.1496) * x.far_curvature
        + real2(0.6184, -0.0126) * x.near_before.missing + real2(0.1761, 0.0995) * x.near_before.mismatch
        + real2(-0.5906, -0.9532) * x.far_before.missing + real2(-0.3884, -0.0699) * x.far_before.mismatch
        + real2(0.2908, 0.3020) * x.far_after.mismatch + real2(-0.5073, -0.5061) * h0.x + real2(0.3252, 1.5000) * h1.x
        + real2(0.0960, -0.7602) * h1.y + real2(0.2341, 1.0264) * h2.y + real2(0.3698, 1.4061) * h3.x
        + real2(-0.3877, -0.9298) * h3.y + real2(1.0172, 0.6421) * h4.x + real2(0.5464, 1.4732) * h5.y);
    unpack(y.latent2, y.latent3, real2(-0.5224, 0.1567) + real2(-0.1672, -0.2700) * x.parallax
        + real2(0.1190, 0.2213) * x.depth_gap + real2(1.1208, 1.8171) * x.own_is_near
        + real2(-0.4671, -0.0026) * x.near_curvature + real2(0.1364, 0.0232) * x.far_curvature
        + real2(0.2583, -0.0655) * x.near_before.mismatch + real2(2.2034, -0.8481) * x.near_before.outside
        + real2(0.3756, -1.4943) * x.near_after.missing + real2(-0.2180, 0.1117) * x.far_before.mismatch
        + real2(0.0176, 0.3729) * x.far_after.mismatch + real2(-0.5104, 0.5188) * h1.x + real2(0.2061, -1.2043) * h2.x
        + real2(-0.7491, 0.1415) * h3.x);
    return y;
}

PixelResult performance_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(0.0351, -0.3908) + real2(0.4703, 0.9901) * x.latent1
        + real2(-0.1819, -0.3155) * x.far_error + real2(-0.2273, -0.0263) * x.still_error
        + real2(0.1129, 0.3414) * x.near_to_far_before);
    real2 h1 = saturate(real2(0.3433, 0.1885) + real2(0.1220, -0.2711) * x.near_error);
    unpack(y.far, y.still, real2(-0.8320, -2.9816) + real2(0.7424, 0.2894) * x.latent0
        + real2(0.7413, 1.6119) * x.latent1 + real2(-0.2469, -1.0787) * x.latent2
        + real2(-1.8559, -0.0026) * x.latent3 + real2(0.4265, 0.8966) * x.near_error
        + real2(-0.2718, 0.6192) * x.far_error + real2(0.1853, -1.0825) * x.still_error
        + real2(-0.1714, 0.1259) * x.near_to_far + real2(-0.9892, 2.3738) * h0.x + real2(0.1259, 1.2407) * h0.y);
    unpack(y.sharpen, y.blur, real2(0.8907, 0.2951) + real2(-0.2540, -0.1800) * x.near_error
        + real2(0.0938, 0.0687) * x.still_error + real2(-0.1918, -0.3236) * h0.x + real2(-0.8221, -0.4536) * h1.y);
    unpack(y.near_side, y.far_side, real2(-0.0733, 0.0751) + real2(-0.1371, -0.3826) * x.latent0
        + real2(0.1106, 0.1559) * x.latent1 + real2(0.2311, 0.1231) * x.latent2 + real2(-0.0123, -0.0444) * x.latent3
        + real2(-0.0399, -0.0777) * x.near_to_far + real2(0.0673, 0.0790) * x.near_to_far_before);
    return y;
}
#endif

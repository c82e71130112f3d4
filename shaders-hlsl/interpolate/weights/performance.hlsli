// Generated from tools/fit/weights/generation/performance.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_performance_hlsli
#define interpolate_weights_performance_hlsli

BlockResult performance_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(0.4022, 0.1863));
    real2 h1 = saturate(real2(0.7444, 0.0787)
        + real2(-3.0212, -1.6037) * x.far_before.hidden + real2(-0.8035, -0.5817) * x.far_before.mismatch
        + real2(-0.0822, 1.4376) * x.near_before.mismatch + real2(1.5693, -0.7868) * x.parallax);
    real2 h2 = saturate(real2(-1.8061, 0.4169) + real2(1.1145, 1.5525) * x.far_before.hidden
        + real2(1.8214, 0.2567) * x.parallax + real2(0.6232, -0.3858) * x.speed);
    unpack(y.latent0, y.latent1, real2(0.9282, 1.5290)
        + real2(-0.3889, 0.2868) * x.far_after.mismatch + real2(0.4675, 0.1441) * x.far_before.mismatch
        + real2(0.1700, -0.9776) * x.own_is_empty + real2(-0.9363, -0.3379) * x.parallax
        + real2(-0.5204, -0.4530) * x.speed + real2(0.5859, -0.7053) * h0.x + real2(-0.2633, -0.8720) * h1.y
        + real2(0.0289, -0.9030) * h2.x + real2(0.1853, -0.5456) * h2.y);
    unpack(y.latent2, y.latent3, real2(0.0950, 1.4318)
        + real2(0.4597, 0.4541) * x.far_after.mismatch + real2(-1.2328, -0.0563) * x.far_before.hidden
        + real2(-0.6667, -0.5679) * x.far_before.mismatch + real2(1.7068, 0.8755) * x.own_is_empty
        + real2(-0.9473, 4.9122) * x.own_is_near + real2(-0.0444, -1.3760) * h1.x + real2(0.6256, -1.9565) * h1.y
        + real2(-0.2613, -0.5748) * h2.x + real2(0.2943, -1.1613) * h2.y);
    return y;
}

PixelResult performance_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(1.3201, 0.7625) + real2(-2.7331, 0.3473) * x.near_to_other
        + real2(0.0378, -1.8467) * x.near_to_still + real2(2.3055, 0.8221) * x.near_error
        + real2(-3.3025, 0.0633) * x.other_error + real2(1.7753, 0.2571) * x.still_error);
    real2 h1 = saturate(real2(-0.0247, 0.2919));
    unpack(y.other, y.still, real2(1.6118, -3.2503) + real2(-3.2056, 3.5458) * x.latent1
        + real2(-15.8819, -0.1430) * x.latent3 + real2(0.5078, 0.3448) * x.near_to_other
        + real2(-0.1843, 1.9271) * x.near_to_still + real2(9.1407, 0.5663) * x.near_error
        + real2(-0.4369, 0.6717) * x.other_error + real2(0.0749, -1.6778) * x.still_error
        + real2(1.0514, 0.3694) * h0.x + real2(0.7207, 1.2670) * h0.y);
    unpack(y.near_side, y.other_side, real2(0.1824, 1.9149) + real2(-0.5027, -2.7062) * x.latent2
        + real2(-0.0203, -0.7280) * x.near_to_other + real2(0.0148, -0.3208) * h0.x);
    unpack(y.sharpen, y.blur, real2(0.5413, -11.3840) + real2(0.2400, 9.0856) * x.near_to_still);
    return y;
}
#endif

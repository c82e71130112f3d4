// Generated from tools/fit/weights/generation/extrapolation.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_extrapolation_hlsli
#define interpolate_weights_extrapolation_hlsli

BlockResult extrapolation_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(-0.3961, 1.7091) + real2(1.7400, -2.8324) * x.flow.error
        + real2(-4.8037, -0.5839) * x.flow_gain + real2(7.5889, -4.0702) * x.flow_residual
        + real2(-1.3605, 3.4986) * x.near.contrast_after + real2(0.4678, -0.4476) * x.near_speed);
    real2 h1 = saturate(real2(0.1294, 1.3078) + real2(0.7476, -0.1522) * x.flow.error
        + real2(-2.9384, 1.1095) * x.near.change_after + real2(2.5414, -4.3981) * x.near.contrast_after
        + real2(0.8391, 1.3529) * x.near.pattern_error + real2(-0.1180, -0.8924) * x.near_speed
        + real2(-1.3093, 2.7118) * x.still_error);
    real2 h2 = saturate(real2(-0.3045, 0.7794) + real2(2.2951, -0.1452) * x.flow_to_near
        + real2(-0.7588, -4.5163) * x.near.contrast_after + real2(1.1811, 3.3445) * x.near.pattern_error
        + real2(-1.3103, 0.4859) * x.near_speed);
    unpack(y.latent0, y.latent1, real2(-1.4699, -3.3436) + real2(-0.5808, 0.9206) * x.flow.error
        + real2(-2.1292, -0.8639) * x.flow_residual + real2(1.6354, 1.8997) * x.near.change_after
        + real2(0.2142, 0.4228) * x.near_speed + real2(1.2545, 3.1886) * x.still_error + real2(0.0679, 0.5857) * h0.x
        + real2(1.2064, -0.4176) * h0.y + real2(-1.3723, 0.4596) * h1.x + real2(0.5234, -0.1714) * h1.y
        + real2(0.4318, -0.3526) * h2.x + real2(-0.5568, 0.4365) * h2.y);
    unpack(y.latent2, y.latent3, real2(0.1004, 0.0000) + real2(-1.6181, -0.0099) * h0.x
        + real2(0.6445, -0.0032) * h1.y + real2(2.3552, 0.0077) * h2.x + real2(-0.7266, -0.0062) * h2.y);
    return y;
}

PixelResult extrapolation_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(0.0537, 0.2250) + real2(3.6998, 2.2108) * x.latent1
        + real2(-1.9348, -2.1338) * x.near_to_still);
    unpack(y.other, y.still, real2(-1.8829, 0.9028) + real2(-3.7380, -4.9171) * x.latent0
        + real2(5.6894, 1.4385) * x.latent2 + real2(-1.4885, 1.8215) * x.near_to_still + real2(0.7603, -0.3153) * h0.x
        + real2(0.7213, 1.0034) * h0.y);
    unpack(y.flow, y.unused, real2(-10.6536, -0.0626) + real2(16.9591, 0.1252) * x.latent2);
    unpack(y.sharpen, y.blur, real2(0.3786, -8.7326) + real2(0.1940, 7.2506) * x.near_to_still);
    return y;
}
#endif

// Generated from tools/fit/weights/generation/extrapolation.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_extrapolation_hlsli
#define interpolate_weights_extrapolation_hlsli

BlockResult extrapolation_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(0.0298, 0.0367) + real2(1.2473, -0.8764) * x.flow.error
        + real2(3.5944, 3.6918) * x.near.change_after + real2(0.6342, -3.9463) * x.near.contrast_after
        + real2(-3.5593, 0.4329) * x.still_error);
    real2 h1 = saturate(real2(1.9915, -1.5584) + real2(1.1849, -2.3117) * x.flow.error
        + real2(-1.0347, 5.5177) * x.flow_residual + real2(-1.6684, 1.8099) * x.flow_to_near
        + real2(-1.2969, 2.2716) * x.near.change_after + real2(-0.2486, -1.5466) * x.near_speed);
    real2 h2 = saturate(real2(-1.1948, -0.6341) + real2(2.8250, -2.1231) * x.flow.error
        + real2(-5.7313, 7.6999) * x.flow_residual + real2(2.3654, 2.8697) * x.flow_to_near
        + real2(-3.9029, 0.7145) * x.near.change_after + real2(3.8058, -1.0797) * x.near.pattern_error
        + real2(-0.7209, -1.9769) * x.near_speed);
    real2 h3 = saturate(real2(1.8157, -1.9855) + real2(-1.8158, 4.0794) * x.flow.error
        + real2(8.1598, 6.5307) * x.flow_gain + real2(-1.2527, 0.8226) * x.flow_to_near
        + real2(-2.3461, 0.6126) * x.near.change_after + real2(0.1135, -1.5080) * x.near_speed);
    unpack(y.latent0, y.latent1, real2(0.9325, 1.0134) + real2(0.0145, 2.1504) * x.flow.error
        + real2(0.7689, 3.6689) * x.flow_gain + real2(-3.5356, 3.3850) * x.flow_residual
        + real2(-0.1867, 0.3869) * x.flow_to_near + real2(1.7374, -6.5630) * x.near.change_after
        + real2(-0.8074, 1.2834) * x.near.pattern_error + real2(-0.4372, -0.0176) * x.near_speed
        + real2(0.6881, 0.1018) * x.parallax + real2(1.2954, -1.1222) * x.still_error + real2(-0.0371, 1.4522) * h0.x
        + real2(-0.0993, 1.7888) * h0.y + real2(-0.7147, 0.2370) * h1.x + real2(0.2049, -0.8972) * h1.y
        + real2(-1.2241, -1.0505) * h2.x + real2(-1.5182, -1.1807) * h2.y + real2(-0.8238, -1.0681) * h3.x
        + real2(-0.0250, -0.9378) * h3.y);
    unpack(y.latent2, y.latent3, real2(-2.8697, 0.0208) + real2(4.4735, 0.0075) * x.flow_residual
        + real2(1.0369, -0.0146) * x.flow_to_near + real2(-3.4553, 0.0488) * x.near.contrast_after
        + real2(2.3847, -0.0289) * x.near.pattern_error + real2(0.1659, -0.0049) * x.near_speed
        + real2(2.1628, -0.0303) * x.still_error + real2(0.7677, 0.0052) * h1.x + real2(0.7609, -0.0063) * h2.y);
    return y;
}

PixelResult extrapolation_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(1.3448, -0.1052) + real2(-8.1236, 2.2665) * x.latent0
        + real2(4.1710, -1.7834) * x.near_to_still);
    unpack(y.other, y.still, real2(-0.3385, -0.1212) + real2(-10.5040, -2.5022) * x.latent0
        + real2(0.6297, 1.6000) * x.latent1 + real2(8.1446, -1.2560) * x.latent2
        + real2(1.1291, 1.6392) * x.near_to_still + real2(0.3007, 0.3372) * h0.x);
    unpack(y.flow, y.unused, real2(11.5617, -0.0082) + real2(-10.5421, -0.1199) * x.latent0
        + real2(-18.0146, 0.0110) * x.latent1 + real2(2.1479, 0.1252) * x.latent2);
    unpack(y.sharpen, y.blur, real2(0.2952, -0.4683) + real2(0.2612, 1.0892) * x.near_to_still);
    return y;
}
#endif

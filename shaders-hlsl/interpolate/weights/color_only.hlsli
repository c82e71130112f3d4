// Generated from tools/fit/weights/generation/color_only.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_color_only_hlsli
#define interpolate_weights_color_only_hlsli

BlockResult color_only_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(-2.3453, -1.3135)
        + real2(-1.0639, 2.2826) * x.flow.change_before + real2(-1.1658, 0.0593) * x.flow_to_near
        + real2(1.0316, -3.6616) * x.near.change_before + real2(3.1156, -1.7618) * x.near.contrast_after
        + real2(-1.6680, 7.8883) * x.near.contrast_before + real2(1.2402, 2.2044) * x.near.pattern_error
        + real2(2.2575, 1.2152) * x.near_to_flow_luma + real2(3.3376, -1.9542) * x.speed
        + real2(-3.2705, 0.5773) * x.still_error);
    real2 h1 = saturate(real2(-1.0715, -0.4575)
        + real2(-2.1986, 3.3886) * x.flow.change_before + real2(0.5928, 2.4094) * x.near.change_after
        + real2(0.6737, 3.7410) * x.near.change_before + real2(0.2926, 2.4634) * x.near.contrast_after
        + real2(-2.5350, 5.6715) * x.near.contrast_before + real2(7.4245, -0.6337) * x.near.error
        + real2(-0.6984, -7.3651) * x.still_contrast + real2(0.0207, -6.8677) * x.still_error);
    real2 h2 = saturate(real2(-5.3957, -0.2572)
        + real2(2.1106, 0.0252) * x.flow.change_before + real2(-0.6809, 0.4372) * x.flow.error
        + real2(3.6637, 2.3245) * x.near.change_after + real2(-3.9608, 4.7999) * x.near.change_before
        + real2(2.2350, 1.0121) * x.near.error + real2(-0.3287, 2.4490) * x.near.pattern_error
        + real2(3.4045, 0.8500) * x.near_to_flow_luma + real2(0.9378, -0.2492) * x.speed
        + real2(2.9311, -9.8078) * x.still_error);
    real2 h3 = saturate(real2(-0.3362, -0.7668) + real2(4.0914, 9.3542) * x.flow_residual
        + real2(1.4371, -4.3222) * x.near.change_before + real2(7.1719, 3.7356) * x.near.contrast_before
        + real2(-2.0412, 0.6214) * x.near.error + real2(-6.4138, -1.7190) * x.near.pattern_error
        + real2(1.3887, -5.2145) * x.near_to_flow_luma + real2(-3.8703, 2.3906) * x.still_error
        + real2(-0.7443, -0.5351) * x.time);
    real2 h4 = saturate(real2(1.2772, -1.4690) + real2(1.7833, -3.5675) * x.flow.error
        + real2(2.1730, 9.6974) * x.flow_residual + real2(-4.4445, -2.3980) * x.near.change_before
        + real2(2.3698, -3.3357) * x.near.contrast_before + real2(-0.3580, 4.6720) * x.near.error
        + real2(-0.0141, 0.7369) * x.speed + real2(-2.9061, 0.2989) * x.still_error);
    real2 h5 = saturate(real2(-1.3971, 5.2108)
        + real2(1.0019, 0.8255) * x.flow.change_before + real2(2.4089, -2.1348) * x.flow.error
        + real2(-0.0897, 1.0677) * x.flow_to_near + real2(-1.5237, -0.9793) * x.near.change_before
        + real2(-5.1390, -0.2140) * x.near.contrast_after + real2(-3.1538, -1.6108) * x.near.contrast_before
        + real2(2.9337, -1.2630) * x.near.error + real2(0.5603, 3.5060) * x.near.pattern_error
        + real2(0.8091, -2.5289) * x.speed + real2(3.5980, -0.9212) * x.still_error + real2(-0.4446, -0.0189) * h0.x);
    real2 h6 = saturate(real2(-1.1806, 1.1195)
        + real2(-0.2762, -3.9095) * x.flow.change_before + real2(-1.1114, -0.7188) * x.flow_to_near
        + real2(3.3883, -2.5180) * x.near.change_after + real2(4.1327, 2.9569) * x.near.change_before
        + real2(2.2853, 0.9526) * x.near.error + real2(-5.6833, 1.8181) * x.still_error
        + real2(0.7350, -0.2678) * h0.x + real2(-1.3575, 0.0745) * h1.y + real2(0.9374, 0.7547) * h2.x
        + real2(-1.2498, -1.2754) * h4.y);
    unpack(y.latent0, y.latent1, real2(0.3463, -2.2495)
        + real2(2.9611, -0.2559) * x.flow.change_before + real2(-1.8754, 1.0835) * x.flow.error
        + real2(-6.4592, 0.0965) * x.flow_residual + real2(-0.4137, 0.3599) * x.flow_to_near
        + real2(0.3114, 0.9399) * x.near.change_after + real2(-0.9082, 0.2652) * x.near.change_before
        + real2(2.0633, -0.3258) * x.near.contrast_after + real2(-3.9389, 0.0832) * x.near.contrast_before
        + real2(2.8169, -1.2840) * x.near.error + real2(-2.8717, 0.9464) * x.near_before.outside
        + real2(0.3277, 1.6635) * x.near_to_flow_luma + real2(-0.1346, 0.3552) * x.speed
        + real2(1.4730, 0.3704) * x.still_contrast + real2(0.3888, -0.4246) * x.still_error
        + real2(-0.5497, -0.3057) * h0.x + real2(-0.3979, 0.1426) * h0.y + real2(0.4764, 0.2502) * h1.x
        + real2(-0.3354, -0.3203) * h2.x + real2(0.0053, -0.2296) * h3.x + real2(0.5729, 0.2831) * h3.y
        + real2(0.9979, 0.9349) * h4.x + real2(-0.0246, 0.9198) * h4.y + real2(0.4861, 0.4471) * h5.x
        + real2(0.6464, 0.2683) * h5.y + real2(-0.2119, -0.2427) * h6.x);
    unpack(y.latent2, y.latent3, real2(0.3950, -0.8634)
        + real2(-3.7445, -2.7866) * x.flow.change_before + real2(1.8040, 3.1754) * x.flow.error
        + real2(2.1860, 5.3198) * x.flow_residual + real2(0.9531, -0.0126) * x.near.change_after
        + real2(0.1798, 1.6350) * x.near.change_before + real2(2.8212, -1.2075) * x.near.contrast_before
        + real2(-1.3645, 0.1001) * x.near.error + real2(-0.8937, 3.2016) * x.near_after.outside
        + real2(1.2557, -1.3970) * x.near_before.outside + real2(-1.4580, -1.5645) * x.near_to_flow_luma
        + real2(-0.9863, 0.1762) * x.still_error + real2(-0.1580, 0.3838) * x.time + real2(-0.4137, -0.3206) * h0.x
        + real2(-0.0101, -0.3533) * h0.y + real2(0.0199, -0.4722) * h1.x + real2(0.9328, 0.3046) * h1.y
        + real2(-0.4852, 0.0814) * h2.x + real2(-0.8001, -0.2866) * h2.y + real2(-0.4747, 0.5634) * h3.x
        + real2(-0.1334, -0.7686) * h3.y + real2(0.4589, -0.5823) * h5.x + real2(0.1889, -0.2818) * h5.y
        + real2(-1.2819, -0.6410) * h6.x);
    return y;
}

PixelResult color_only_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(-0.1361, 3.6100) + real2(7.2133, -2.8650) * x.latent0
        + real2(-3.9381, 1.5775) * x.latent3 + real2(-1.7603, -0.0499) * x.near_to_still
        + real2(-0.6012, -4.4979) * x.still_error);
    real2 h1 = saturate(real2(-1.0970, -3.4889) + real2(4.6305, 4.7138) * x.latent0
        + real2(-2.4280, -1.9776) * x.latent1 + real2(1.7356, 3.1248) * x.latent2
        + real2(2.5146, 0.9248) * x.near_to_other + real2(-2.9391, -1.3169) * x.still_error
        + real2(-0.6757, 1.2917) * x.near_to_other_before);
    unpack(y.other, y.still, real2(1.4213, -1.2707) + real2(2.9251, 0.8616) * x.latent0
        + real2(-1.1111, 1.2984) * x.latent1 + real2(-0.0593, 1.2080) * x.latent2 + real2(-5.9189, 0.1734) * x.latent3
        + real2(-1.8210, -0.0916) * x.near_to_other + real2(0.0041, 0.3869) * x.near_to_still
        + real2(2.5206, 0.2504) * x.near_error + real2(-0.6093, 0.1475) * x.other_error
        + real2(0.6023, -0.7825) * x.still_error + real2(0.4847, -0.2266) * h0.x + real2(0.0670, -0.1650) * h0.y
        + real2(-0.5237, 0.6129) * h1.y);
    unpack(y.near_side, y.other_side, real2(1.0672, 0.3934) + real2(-1.4576, -0.1752) * x.latent0
        + real2(-0.1394, -0.0385) * x.latent1 + real2(0.5409, 0.4707) * x.latent2
        + real2(-1.1482, -1.2546) * x.latent3 + real2(-0.2423, -0.6724) * x.near_to_other
        + real2(0.1996, 0.7133) * x.near_to_other_before);
    unpack(y.sharpen, y.blur, real2(0.6836, -0.0104) + real2(-3.4587, 0.5521) * x.latent1
        + real2(1.8537, 0.2030) * x.latent2 + real2(0.6831, 0.1944) * x.near_to_still
        + real2(0.8224, -0.2899) * x.near_to_other_before + real2(0.0070, -0.2289) * h0.x);
    return y;
}
#endif

// Generated from tools/fit/weights/generation/color_only.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_color_only_hlsli
#define interpolate_weights_color_only_hlsli

BlockResult color_only_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(-0.4477, 1.6656) + real2(0.4776, -0.8396) * x.confidence
        + real2(-1.1993, 0.4881) * x.flow.change_before + real2(1.6114, 1.4762) * x.flow.error
        + real2(6.3406, -0.9473) * x.flow_residual + real2(0.5695, -0.4365) * x.flow_spread
        + real2(0.0560, -2.8642) * x.near.change_after + real2(3.9845, 0.7934) * x.near.change_before
        + real2(1.6849, 5.1804) * x.near.contrast_before + real2(-2.4697, -4.3342) * x.near.error
        + real2(-4.0068, -3.4966) * x.near.pattern_error + real2(-0.0112, 1.6091) * x.near_to_flow_luma
        + real2(-3.0231, 0.6466) * x.still_error + real2(-0.2237, 0.9494) * x.time);
    real2 h1 = saturate(real2(1.2491, 0.1256)
        + real2(-1.3038, 0.7284) * x.flow.change_before + real2(0.6297, -1.2612) * x.flow.error
        + real2(-1.3474, 7.7558) * x.flow_residual + real2(0.0210, 0.6273) * x.flow_spread
        + real2(4.1528, -0.2719) * x.near.change_after + real2(-0.3394, -0.9981) * x.near.change_before
        + real2(-2.6918, -1.1924) * x.near.contrast_after + real2(-0.7990, -4.3967) * x.near.contrast_before
        + real2(-0.0787, 1.5581) * x.near.error + real2(0.2516, 4.2990) * x.near.pattern_error
        + real2(0.1575, -1.9580) * x.near_to_flow_luma + real2(-2.0243, 0.1266) * x.still_contrast
        + real2(1.7409, -1.6529) * x.still_error);
    real2 h2 = saturate(real2(-0.4826, -0.0478)
        + real2(0.9275, -2.4589) * x.flow.change_before + real2(-0.9951, 1.4068) * x.flow.error
        + real2(-1.2004, -1.1541) * x.flow_residual + real2(1.9361, -3.2651) * x.near.change_before
        + real2(1.2987, 1.2310) * x.near.contrast_after + real2(0.7195, 3.0160) * x.near.contrast_before
        + real2(-0.2474, -1.6801) * x.near.error + real2(-1.3226, 2.2427) * x.near.pattern_error
        + real2(0.2417, -0.2855) * x.speed + real2(5.5545, 0.0592) * x.still_contrast
        + real2(-4.9811, 1.3952) * x.still_error);
    real2 h3 = saturate(real2(-0.9449, -0.6522) + real2(2.0772, 0.4173) * x.flow.error
        + real2(0.5032, 2.2685) * x.near.change_after + real2(-0.2389, 5.5053) * x.near.change_before
        + real2(-3.4720, 0.2943) * x.near.contrast_after + real2(-0.9814, 2.8148) * x.near.contrast_before
        + real2(2.5354, -1.0381) * x.near.error + real2(1.2881, -2.0307) * x.still_contrast
        + real2(1.1049, -7.2013) * x.still_error + real2(2.0417, 0.1705) * x.time);
    real2 h4 = saturate(real2(-0.9362, -1.2805) + real2(0.1235, -0.4985) * x.confidence
        + real2(0.9731, 1.7404) * x.flow.change_before + real2(-0.9586, -0.6956) * x.flow.error
        + real2(1.9298, -3.4636) * x.flow_residual + real2(0.8782, 0.1222) * x.flow_spread
        + real2(0.7485, 0.3004) * x.flow_to_near + real2(-0.2153, -2.8600) * x.near.change_after
        + real2(0.3819, 4.9345) * x.near.change_before + real2(1.9161, -0.0978) * x.near.contrast_after
        + real2(-4.7910, -1.5049) * x.near.contrast_before + real2(1.1332, 0.1741) * x.near.error
        + real2(-3.2369, -1.5037) * x.near_to_flow_luma + real2(0.5671, 2.9070) * x.still_error);
    real2 h5 = saturate(real2(-2.5625, 3.6283) + real2(-0.0869, 0.7918) * x.flow_spread
        + real2(0.3749, 0.0628) * x.flow_to_near + real2(-1.9574, -0.3610) * x.near.contrast_before
        + real2(2.2938, 1.1002) * x.near.error + real2(2.1417, -2.5188) * x.near.pattern_error
        + real2(-0.8584, -3.0434) * x.near_to_flow_luma + real2(0.2071, -1.5609) * x.speed
        + real2(5.0717, -1.1629) * x.still_contrast + real2(0.7824, -0.2011) * x.time);
    real2 h6 = saturate(real2(2.6680, 1.6538)
        + real2(0.5281, -0.4814) * x.flow.change_before + real2(0.7761, 1.0243) * x.flow.error
        + real2(-0.9814, 6.1693) * x.flow_residual + real2(0.5327, -3.4345) * x.near.change_after
        + real2(0.2486, 0.3694) * x.near.change_before + real2(-0.8571, 1.1625) * x.near.contrast_after
        + real2(-0.0374, -2.3664) * x.near.error + real2(0.8156, 2.6662) * x.near_to_flow_luma
        + real2(-2.0190, -0.8888) * x.speed + real2(-0.9167, -1.7984) * x.still_contrast);
    real2 h7 = saturate(real2(2.0716, 3.3472) + real2(-0.9714, -1.3133) * x.flow_to_near
        + real2(-2.6196, 1.0885) * x.near.change_after + real2(1.1416, -4.7961) * x.near.change_before
        + real2(2.1091, 2.3292) * x.near.contrast_before + real2(3.0748, 2.0147) * x.near.error
        + real2(-3.6992, -1.4142) * x.near.pattern_error + real2(-0.6877, -0.7749) * x.speed
        + real2(-0.8380, 0.3974) * x.time + real2(-0.4622, 0.7022) * h0.x + real2(0.1528, -0.5483) * h3.x);
    real2 h8 = saturate(real2(1.3761, -1.2327) + real2(-0.6219, 0.7885) * x.empty_neighbours
        + real2(1.6998, 2.6374) * x.flow.error + real2(-4.7219, 4.1111) * x.flow_residual
        + real2(-0.7093, -0.0547) * x.flow_spread + real2(-0.8707, 0.1696) * x.flow_to_near
        + real2(2.3083, 0.3049) * x.near.change_after + real2(2.0301, -0.6048) * x.near.change_before
        + real2(0.7861, -5.8845) * x.near.error + real2(2.9001, -0.7894) * x.near_before.outside
        + real2(0.9333, 4.3292) * x.near_to_flow_luma + real2(-0.0957, 1.0627) * x.speed
        + real2(2.6210, 1.3369) * x.still_contrast + real2(-4.9147, -2.0244) * x.still_error
        + real2(-0.5454, -0.1807) * h2.x + real2(-0.3128, -0.2959) * h3.x + real2(-1.3649, 0.1648) * h6.x);
    unpack(y.latent0, y.latent1, real2(1.9832, 0.2837)
        + real2(-1.6624, -0.8354) * x.flow.change_before + real2(1.0763, -0.3403) * x.flow.error
        + real2(1.3795, 2.4836) * x.flow_residual + real2(0.3402, 0.2735) * x.flow_spread
        + real2(-0.0314, 0.5114) * x.flow_to_near + real2(0.9382, -0.3295) * x.near.change_after
        + real2(1.4210, -1.2894) * x.near.contrast_after + real2(0.0045, 1.8774) * x.near.contrast_before
        + real2(-0.9986, -2.9561) * x.near.error + real2(-1.4718, -0.1747) * x.near.pattern_error
        + real2(-0.9064, -3.4077) * x.near_after.outside + real2(-0.2890, 3.1075) * x.near_before.outside
        + real2(-1.4607, -1.0524) * x.near_to_flow_luma + real2(-0.3972, -1.6714) * x.still_contrast
        + real2(-1.8252, 1.9385) * x.still_error + real2(-0.9409, 0.4788) * h1.x + real2(-0.2701, 0.0613) * h1.y
        + real2(-0.5543, 0.3435) * h2.x + real2(0.4418, 0.7017) * h2.y + real2(-0.7283, 0.2744) * h3.y
        + real2(-0.1516, -1.0988) * h4.x + real2(0.6645, -0.1300) * h4.y + real2(0.4272, -0.2561) * h5.x
        + real2(0.2903, 0.1420) * h5.y + real2(0.4883, -0.0298) * h6.x + real2(-0.2838, 0.3691) * h7.x
        + real2(0.2830, -0.2930) * h7.y + real2(-0.7683, 0.2538) * h8.x);
    unpack(y.latent2, y.latent3, real2(2.7654, -1.0977) + real2(0.1801, 0.0751) * x.confidence
        + real2(0.1037, 0.4780) * x.empty_neighbours + real2(0.2568, -1.6999) * x.flow.change_before
        + real2(0.0648, 1.0458) * x.flow.error + real2(0.0121, 2.0697) * x.flow_residual
        + real2(0.3759, -0.0046) * x.flow_spread + real2(-0.2874, 0.0539) * x.flow_to_near
        + real2(-1.1242, -0.2694) * x.near.change_after + real2(-0.5268, 1.0849) * x.near.change_before
        + real2(-1.0516, -1.8169) * x.near.contrast_before + real2(0.7153, -1.5668) * x.near.error
        + real2(-0.5543, -0.2348) * x.near.pattern_error + real2(-0.6169, 0.9334) * x.near_after.outside
        + real2(-1.1611, 0.0874) * x.near_before.outside + real2(-1.7170, -0.5586) * x.near_to_flow_luma
        + real2(-0.8735, 0.3862) * x.speed + real2(1.2590, 2.3434) * x.still_error + real2(0.1524, 0.3578) * x.time
        + real2(-0.4217, -0.0896) * h0.x + real2(0.6136, 0.5517) * h0.y + real2(0.2747, 0.6775) * h1.x
        + real2(-1.0208, 0.0314) * h1.y + real2(0.4699, 0.4083) * h2.x + real2(-1.0081, 0.0912) * h2.y
        + real2(-0.4913, -0.4898) * h3.x + real2(0.4659, 0.6288) * h3.y + real2(0.4719, -0.3303) * h4.x
        + real2(-0.5746, -0.4330) * h4.y + real2(-0.1999, -0.8316) * h5.x + real2(-0.8417, 0.3328) * h5.y
        + real2(-0.6382, -0.3246) * h6.x + real2(0.3541, 0.9850) * h6.y + real2(0.0631, -0.7119) * h7.x
        + real2(-0.0886, -0.6051) * h7.y + real2(0.5108, -0.0298) * h8.x + real2(-0.5904, 0.3043) * h8.y);
    return y;
}

PixelResult color_only_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(3.0175, 5.1725) + real2(-1.0609, -4.7182) * x.latent0
        + real2(0.0426, -1.9011) * x.latent2 + real2(-2.2205, 1.5373) * x.near_to_still
        + real2(0.0179, -3.2340) * x.still_error + real2(-0.9292, 0.1619) * x.near_to_other_before);
    real2 h1 = saturate(real2(1.8012, 0.2727) + real2(1.5226, -3.5876) * x.latent2
        + real2(-2.3618, 2.1434) * x.latent3 + real2(0.7756, -1.1914) * x.near_to_other
        + real2(-3.1465, -0.6934) * x.near_to_still + real2(-1.2157, 2.5254) * x.near_error);
    real2 h2 = saturate(real2(-1.4599, -1.9917) + real2(4.3676, 0.0461) * x.latent0
        + real2(-0.5986, 7.6949) * x.latent1 + real2(-1.5051, -3.3997) * x.latent3
        + real2(0.3611, 0.7517) * x.near_to_other + real2(0.9128, 1.4611) * x.near_to_still
        + real2(-1.0486, -0.4528) * x.still_error + real2(0.6204, -1.5600) * x.near_to_other_before);
    unpack(y.other, y.still, real2(1.6668, 0.1640) + real2(-0.2200, 0.8054) * x.latent0
        + real2(0.9724, -1.2051) * x.latent2 + real2(-8.5420, -0.6476) * x.latent3
        + real2(-0.0515, 0.2863) * x.near_to_still + real2(-0.3337, 0.1851) * x.other_error
        + real2(0.9357, -0.1322) * x.still_error + real2(0.4973, 0.1543) * h0.x + real2(1.1854, 0.2774) * h0.y
        + real2(1.5285, 0.3124) * h1.x + real2(0.3072, 0.1458) * h1.y + real2(-0.6165, 0.4706) * h2.x);
    unpack(y.near_side, y.other_side, real2(-0.1940, -0.2124) + real2(-0.2841, -0.4953) * x.latent0
        + real2(1.8448, 1.4773) * x.latent1 + real2(-0.8250, -0.7362) * x.latent3
        + real2(-0.5943, -0.4093) * x.near_to_other + real2(0.4417, 0.4789) * x.near_to_other_before
        + real2(-0.0849, 0.0562) * h0.x + real2(-0.1181, -0.2079) * h2.y);
    unpack(y.sharpen, y.blur, real2(-1.0590, -2.0986) + real2(0.7781, 0.3266) * x.latent0
        + real2(0.3835, 2.3163) * x.latent1 + real2(0.8150, -8.5882) * x.latent2 + real2(-0.0722, 6.6167) * x.latent3
        + real2(0.7522, 1.6052) * x.near_to_still + real2(-0.1436, -2.1057) * x.still_error
        + real2(0.7420, -2.6573) * x.near_to_other_before + real2(0.2995, -0.3174) * h0.x
        + real2(-0.1019, -0.2906) * h0.y + real2(-0.6263, 0.1195) * h1.y + real2(0.1210, -0.5399) * h2.y);
    return y;
}
#endif

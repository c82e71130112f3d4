// Generated from tools/fit/weights/generation/quality.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_quality_hlsli
#define interpolate_weights_quality_hlsli

BlockResult quality_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(0.0653, 0.7773) + real2(0.4085, -0.9792) * x.speed
        + real2(0.6211, -0.0092) * x.near_speed + real2(0.2023, 0.2874) * x.parallax
        + real2(-0.0851, -0.6145) * x.depth_gap + real2(0.1475, -0.6747) * x.near_curvature
        + real2(0.1105, -0.3974) * x.far_curvature + real2(-0.2206, -0.3185) * x.flow_to_near
        + real2(-0.5479, -0.1515) * x.flow_to_far + real2(-0.4394, 0.1029) * x.near_to_far_luma
        + real2(-0.2387, 0.1778) * x.near_to_flow_luma + real2(0.2239, -0.0637) * x.far_to_flow_luma
        + real2(0.1937, 0.5567) * x.before_to_still_luma + real2(0.4216, 0.0329) * x.after_to_still_luma
        + real2(-0.3698, -0.3749) * x.still_error + real2(0.0533, 0.7319) * x.still_contrast
        + real2(-0.8848, 1.5368) * x.near_before.missing + real2(0.0477, 0.3863) * x.near_before.mismatch
        + real2(-1.4461, 0.0896) * x.far_before.missing + real2(-0.1323, 0.1181) * x.far_before.mismatch
        + real2(0.2134, 0.1068) * x.near.error + real2(-0.1626, 0.3699) * x.near.pattern_error
        + real2(-0.1133, -0.2641) * x.near.contrast_after + real2(-0.3931, -0.5690) * x.far.pattern_error
        + real2(-0.4010, -0.4099) * x.far.contrast_before + real2(0.3020, -0.5527) * x.flow.error
        + real2(0.6752, 0.5037) * x.flow.pattern_error);
    real2 h1 = saturate(real2(0.2687, 0.4544) + real2(0.1250, -0.7539) * x.speed
        + real2(-0.8713, 0.1964) * x.parallax + real2(0.5492, -0.0164) * x.flow_gain
        + real2(0.2411, -0.3202) * x.near_to_far_luma + real2(-0.3279, 0.5578) * x.before_to_still_luma
        + real2(0.3714, 1.5456) * x.near_before.missing + real2(-0.0972, -0.7844) * x.near_before.mismatch
        + real2(-0.5305, -0.2474) * x.near_after.mismatch + real2(0.0368, -0.6576) * x.near.contrast_before
        + real2(-0.4050, -0.4936) * x.near.change_after);
    real2 h2 = saturate(real2(-0.2430, 0.3179) + real2(0.9920, -0.0979) * x.depth_gap
        + real2(-0.6744, 0.2496) * x.far_before.mismatch + real2(0.7932, -0.6273) * x.flow.change_before);
    real2 h3 = saturate(real2(-0.0535, 0.6072) + real2(0.7320, -0.0372) * x.speed
        + real2(0.0887, 0.3460) * x.near_speed + real2(-0.4941, -0.4818) * x.parallax
        + real2(0.0543, 0.8715) * x.flow_spread + real2(-0.3188, -0.2988) * x.flow_to_near
        + real2(-0.3839, -0.7844) * x.near_to_flow_luma + real2(-0.8670, -0.2637) * x.after_to_still_luma
        + real2(0.0700, -0.7250) * x.far_after.mismatch);
    real2 h4 = saturate(real2(1.7795, 0.3793) + real2(-0.5748, -0.2561) * x.parallax
        + real2(0.2952, 0.3873) * x.flow_gain + real2(0.5258, 0.2855) * x.flow_to_far
        + real2(0.0591, -0.4616) * x.near_to_flow_luma + real2(-0.4989, 0.6633) * x.far_to_flow_luma
        + real2(-0.2421, -0.8237) * x.before_to_still_luma + real2(0.5848, -0.5077) * x.near_after.mismatch
        + real2(0.9569, 0.2892) * x.far_before.mismatch + real2(-0.6937, 0.3998) * x.near.change_after);
    real2 h5 = saturate(real2(0.6751, 0.0850)
        + real2(1.0536, -1.2349) * x.far_before.mismatch + real2(-0.1943, 0.5643) * x.far_after.mismatch
        + real2(0.1045, 0.7239) * x.near.pattern_error);
    real2 h6 = saturate(real2(0.0197, -0.4148) + real2(0.2040, -0.9529) * x.speed
        + real2(-0.1577, 0.5666) * x.near_speed + real2(0.8400, -0.2815) * x.far_curvature
        + real2(0.4405, 0.1059) * x.flow_spread + real2(-0.0611, 0.4739) * x.flow_to_far
        + real2(0.3118, 0.5661) * x.before_to_still_luma + real2(-0.9940, 0.1297) * x.far_before.mismatch
        + real2(0.5164, -0.6381) * x.far_after.mismatch);
    real2 h7 = saturate(real2(0.9165, 0.4853));
    real2 h8 = saturate(real2(-0.0084, 0.2863)
        + real2(-0.2419, -0.4199) * x.near_to_far_luma + real2(-0.2659, -0.6649) * x.after_to_still_luma
        + real2(0.4831, 1.0657) * x.near_before.mismatch);
    real2 h9 = saturate(real2(1.1764, 0.6545) + real2(-0.3477, -0.3690) * x.flow_to_far
        + real2(-0.7840, 0.2942) * x.far_to_flow_luma + real2(-0.9788, -0.9235) * x.near_before.mismatch);
    real2 h10 = saturate(real2(0.6330, 0.0156) + real2(-0.3049, -0.6027) * x.speed
        + real2(0.2991, -0.5399) * x.near_speed + real2(-0.5864, 0.2731) * x.flow_residual
        + real2(0.3727, 0.0624) * x.before_to_still_luma + real2(0.7928, 0.4800) * x.far.pattern_error
        + real2(-0.7873, 0.1380) * x.far.change_after);
    real2 h11 = saturate(real2(-0.2238, 0.2570) + real2(-0.4949, -0.7338) * x.near_speed
        + real2(-1.0110, -0.1995) * x.parallax + real2(-0.0942, -0.5146) * x.near_curvature
        + real2(0.5077, 0.1970) * x.flow_spread + real2(0.3403, -0.6013) * x.still_error
        + real2(0.4200, 1.2523) * x.near_before.missing + real2(0.7948, -0.2682) * x.far_before.mismatch
        + real2(0.6227, 0.5049) * x.far_after.mismatch + real2(0.2197, -0.7131) * x.far.contrast_after
        + real2(-0.1495, 1.0477) * x.far.change_after + real2(0.3661, -0.5297) * x.flow.error);
    unpack(y.latent0, y.latent1, real2(0.7010, -0.3170) + real2(0.5299, -0.2061) * x.time
        + real2(0.2076, -0.1394) * x.speed + real2(-0.1587, 0.0712) * x.near_speed
        + real2(0.3255, 0.1948) * x.parallax + real2(-0.1202, 0.0561) * x.depth_gap
        + real2(-2.1257, -0.3276) * x.own_is_near + real2(-0.4076, -1.1592) * x.own_is_empty
        + real2(-0.1041, -0.3166) * x.far_curvature + real2(0.1224, -0.2216) * x.flow_residual
        + real2(-0.1348, -0.1495) * x.flow_spread + real2(-0.1992, -0.1092) * x.flow_to_near
        + real2(-0.4583, -0.0609) * x.near_to_far_luma + real2(0.1404, 0.2301) * x.near_to_flow_luma
        + real2(0.0408, 0.0724) * x.far_to_flow_luma + real2(-0.1371, 0.0236) * x.before_to_still_luma
        + real2(-0.0159, -0.0471) * x.after_to_still_luma + real2(0.2456, 0.0794) * x.still_error
        + real2(0.0596, -0.2688) * x.still_contrast + real2(0.8628, 0.4533) * x.near_before.missing
        + real2(-1.8588, 0.6482) * x.near_before.outside + real2(0.1027, -0.0580) * x.near_after.mismatch
        + real2(0.2539, 0.9807) * x.far_before.hidden + real2(-0.3328, 1.0366) * x.far_before.outside
        + real2(0.1008, -0.1675) * x.far_after.mismatch + real2(0.0888, -0.0970) * x.near.error
        + real2(0.6909, 0.1172) * x.near.pattern_error + real2(-0.3708, -0.1627) * x.near.contrast_before
        + real2(-0.2160, -0.0631) * x.near.change_before + real2(-0.0882, 0.2113) * x.near.change_after
        + real2(-0.1959, -0.3613) * x.far.error + real2(0.3516, 0.2781) * x.far.pattern_error
        + real2(0.1632, 0.2701) * x.far.contrast_before + real2(-0.2777, -0.3476) * x.far.contrast_after
        + real2(-0.2943, 0.1575) * x.far.change_before + real2(0.1530, -0.4101) * x.flow.error
        + real2(-0.2206, -0.0935) * x.flow.pattern_error + real2(0.1245, 0.0274) * x.flow.contrast_after
        + real2(0.1991, 0.1524) * x.flow.change_before + real2(-0.0890, 0.2850) * x.flow.change_after
        + real2(-0.1909, 0.8868) * h0.x + real2(0.6203, -0.7422) * h0.y + real2(0.5147, -0.3358) * h1.x
        + real2(-0.2250, -0.8604) * h1.y + real2(-0.3519, -0.0325) * h2.x + real2(0.1087, -0.3266) * h3.x
        + real2(0.0482, 0.6955) * h3.y + real2(-0.2533, -0.2253) * h4.y + real2(0.6346, -0.0859) * h5.x
        + real2(-0.1557, 0.2876) * h6.y + real2(-0.4062, -0.1130) * h8.x + real2(0.1610, -0.2353) * h8.y
        + real2(-0.5727, 0.4067) * h10.y + real2(-0.5480, 0.1902) * h11.x + real2(0.4804, -0.8049) * h11.y);
    unpack(y.latent2, y.latent3, real2(-0.0636, -0.4214) + real2(-0.1205, -0.0416) * x.parallax
        + real2(-0.2004, 0.2322) * x.depth_gap + real2(-0.0891, 1.6619) * x.own_is_near
        + real2(-0.3156, 0.6900) * x.own_is_empty + real2(0.1029, 1.4054) * x.empty_neighbours
        + real2(-0.2748, -0.1761) * x.near_curvature + real2(-0.2744, -0.0937) * x.far_curvature
        + real2(0.2906, 0.0611) * x.flow_residual + real2(0.2496, 0.0592) * x.flow_spread
        + real2(0.0516, 0.1583) * x.flow_to_near + real2(0.1279, 0.0883) * x.near_to_far_luma
        + real2(0.1091, -0.0098) * x.near_to_flow_luma + real2(-0.1616, -0.0861) * x.far_to_flow_luma
        + real2(0.2047, -0.2135) * x.before_to_still_luma + real2(0.2500, -0.0875) * x.still_contrast
        + real2(-0.4019, -0.9331) * x.near_before.missing + real2(0.3477, 0.0964) * x.near_before.mismatch
        + real2(1.8595, -1.1352) * x.near_before.outside + real2(-1.0229, 1.8946) * x.near_after.outside
        + real2(0.0355, 0.8072) * x.far_before.missing + real2(0.3230, -0.0666) * x.far_before.mismatch
        + real2(-0.1798, -0.2761) * x.near.error + real2(0.1509, -0.2961) * x.near.pattern_error
        + real2(0.4046, 0.1777) * x.near.contrast_before + real2(-0.2583, -0.0452) * x.near.contrast_after
        + real2(-0.0459, 0.4058) * x.near.change_before + real2(-0.1241, 0.3002) * x.near.change_after
        + real2(0.6837, 0.2410) * x.far.error + real2(-0.3313, -0.0402) * x.far.pattern_error
        + real2(-0.1235, 0.0019) * x.far.change_before + real2(-0.1720, -0.0033) * x.far.change_after
        + real2(0.2154, -0.2657) * x.flow.error + real2(0.2968, 0.1342) * x.flow.pattern_error
        + real2(-0.1435, -0.2462) * x.flow.contrast_before + real2(-0.4207, -0.1517) * x.flow.change_before
        + real2(-0.8524, 0.6387) * h0.x + real2(1.0570, -0.7835) * h0.y + real2(0.2060, -0.4791) * h1.x
        + real2(0.7306, -0.6746) * h1.y + real2(-0.0936, 0.3645) * h2.x + real2(0.3506, -0.5041) * h3.x
        + real2(-0.6246, 0.3276) * h3.y + real2(0.1441, -0.9170) * h4.x + real2(0.6419, -0.0540) * h4.y
        + real2(0.1690, -0.6294) * h5.y + real2(-0.2447, 0.3135) * h6.y + real2(-0.0170, -0.5205) * h9.x
        + real2(-0.5580, 0.0676) * h10.x + real2(-0.5170, 0.9173) * h11.x + real2(0.3943, -0.7029) * h11.y);
    unpack(y.latent4, y.latent5, real2(0.6528, -0.2176) + real2(0.7281, 0.2904) * x.time
        + real2(0.0689, -0.1448) * x.near_speed + real2(0.0773, -0.2000) * x.parallax
        + real2(0.8454, 0.6826) * x.empty_neighbours + real2(0.6300, -0.3965) * x.near_curvature
        + real2(-0.4660, 0.3820) * x.far_curvature + real2(0.1955, 0.1299) * x.flow_spread
        + real2(-0.0201, 0.2714) * x.flow_to_near + real2(0.2963, -0.0893) * x.near_to_flow_luma
        + real2(-0.2390, -0.1042) * x.far_to_flow_luma + real2(0.2091, -0.2119) * x.before_to_still_luma
        + real2(-0.0681, 0.4881) * x.still_error + real2(-0.0499, -0.2469) * x.still_least_error
        + real2(0.1267, 0.7529) * x.near_before.missing + real2(-0.4290, 0.4020) * x.near_before.mismatch
        + real2(-1.3447, 1.0203) * x.near_before.outside + real2(-0.0165, 1.7378) * x.near_after.missing
        + real2(0.2104, 0.0382) * x.near_after.mismatch + real2(0.1675, -0.1901) * x.far_before.mismatch
        + real2(-0.3002, -0.1793) * x.far_after.mismatch + real2(-0.4718, 0.2220) * x.near.error
        + real2(-0.2331, -0.0106) * x.near.pattern_error + real2(0.1047, 0.2091) * x.near.contrast_before
        + real2(0.3213, -0.4264) * x.near.contrast_after + real2(0.0956, -0.1652) * x.near.change_before
        + real2(0.3200, -0.2592) * x.far.error + real2(-0.4804, -0.1381) * x.far.pattern_error
        + real2(0.1115, 0.0486) * x.far.contrast_after + real2(0.0071, 0.3269) * x.far.change_before
        + real2(0.0263, 0.3895) * x.far.change_after + real2(0.6194, 0.2156) * x.flow.pattern_error
        + real2(-0.2294, -0.3219) * x.flow.contrast_before + real2(-0.3453, 0.0548) * x.flow.contrast_after
        + real2(-1.1693, 0.4741) * h0.x + real2(-0.4531, -0.6382) * h1.x + real2(0.2090, -0.8944) * h1.y
        + real2(-0.7831, -0.7074) * h2.x + real2(0.4635, 0.1624) * h4.x + real2(0.6879, -0.2566) * h4.y
        + real2(-0.3536, -0.3435) * h5.x + real2(1.0829, 0.8976) * h6.x + real2(0.0187, -0.3667) * h6.y
        + real2(-0.0836, -0.7111) * h8.y + real2(0.4444, -0.6233) * h9.x + real2(-1.0055, 0.2466) * h9.y
        + real2(0.0500, -0.5868) * h11.x);
    return y;
}

PixelResult quality_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(-0.1903, 0.0612) + real2(-0.2055, -0.6895) * x.latent2
        + real2(0.1282, -0.6221) * x.latent3 + real2(-0.0574, 0.4821) * x.near_to_far_before);
    real2 h1 = saturate(real2(-0.0346, 1.1959) + real2(0.3525, -0.4859) * x.far_error
        + real2(0.1570, -0.1423) * x.near_to_still);
    real2 h2 = saturate(real2(-0.1364, -0.4037) + real2(-0.0648, 0.3368) * x.still_error);
    unpack(y.far, y.still, real2(-0.9789, -3.3164) + real2(0.6693, 0.6763) * x.latent0
        + real2(0.1747, -0.7079) * x.latent1 + real2(0.0021, 0.7443) * x.latent2 + real2(-0.8418, -1.6449) * x.latent3
        + real2(0.0980, 0.3851) * x.latent4 + real2(1.0289, -0.4203) * x.latent5
        + real2(0.3633, 0.2679) * x.near_error + real2(-0.0528, 0.0801) * x.far_error
        + real2(0.0424, 0.1390) * x.flow_error + real2(0.0952, -0.9679) * x.still_error
        + real2(-0.0508, -0.0524) * x.near_to_far + real2(-0.1039, 0.1666) * x.near_to_flow
        + real2(-0.0106, 0.9946) * x.near_to_still + real2(0.0805, 0.1262) * x.near_to_far_before
        + real2(-0.2666, 0.1801) * h1.x);
    unpack(y.sharpen, y.blur, real2(0.5417, -0.2119) + real2(-0.0648, -0.0499) * x.latent0
        + real2(-0.1670, 0.1028) * x.latent2 + real2(0.0739, -0.1457) * x.still_error + real2(-0.5919, 0.3128) * h0.x
        + real2(-0.2644, 0.2132) * h2.y);
    unpack(y.near_side, y.far_side, real2(0.0198, -0.0725) + real2(-0.1207, -0.0026) * x.latent0
        + real2(0.0302, 0.3171) * x.latent1 + real2(0.0873, 0.2137) * x.latent2 + real2(-0.0561, -0.0811) * x.latent3
        + real2(-0.0797, 0.0774) * x.latent4 + real2(0.0468, -0.0896) * x.latent5
        + real2(-0.0092, -0.1140) * x.near_to_far + real2(-0.0217, 0.0029) * x.near_to_flow
        + real2(-0.0212, 0.0101) * x.near_to_still + real2(0.0332, 0.0623) * x.near_to_far_before
        + real2(0.0186, 0.1628) * h1.x);
    unpack(y.flow, y.flow_side, real2(-1.2453, 0.0594) + real2(0.7582, -0.0728) * x.latent0
        + real2(0.3529, 0.0424) * x.latent1 + real2(-0.3371, 0.0134) * x.latent2 + real2(-0.3903, -0.0787) * x.latent3
        + real2(-0.7704, -0.0096) * x.latent4 + real2(0.4215, 0.0078) * x.near_error
        + real2(0.1333, -0.0103) * x.far_error + real2(-0.3473, 0.0154) * x.flow_error
        + real2(-0.2498, -0.0245) * x.near_to_flow + real2(-0.1082, -0.0026) * x.near_to_still
        + real2(-0.1920, 0.0312) * x.near_to_far_before + real2(0.9217, -0.0577) * h0.y
        + real2(-0.6285, 0.0075) * h1.y);
    return y;
}
#endif

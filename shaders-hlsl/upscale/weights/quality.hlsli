// Written by tools/fit. The types are in upscale/networks.hlsli.

JudgeResult judge(JudgeFeatures x) {
    JudgeResult y = (JudgeResult)0;
    real2 h0 = saturate(real2(0.4220, 0.2380) + real2(-0.9593, 0.7092) * x.distance
        + real2(0.3737, -0.8782) * x.peak + real2(0.8024, -0.2734) * x.peak_size
        + real2(-0.3441, 0.1656) * x.brightness + real2(0.5338, 0.7710) * x.change + real2(0.1929, 0.0228) * x.valid
        + real2(-0.0359, -0.4462) * x.moving + real2(0.6708, 0.6176) * x.behind + real2(-0.5904, 0.3896) * x.uncovered
        + real2(-0.6240, 0.0836) * x.covered + real2(0.2235, 0.4108) * x.scale + real2(-0.1278, 0.0009) * x.memory0
        + real2(-0.0348, -0.1193) * x.memory1 + real2(-1.0884, -0.1120) * x.outside
        + real2(-0.4857, 0.3925) * x.dragged);
    real2 h1 = saturate(real2(0.2063, -0.2328) + real2(-0.0828, 0.9411) * x.distance
        + real2(-0.0670, -0.7269) * x.scale + real2(-0.0023, 0.3407) * x.memory0 + real2(0.1621, -0.3479) * x.outside);
    real2 h2 = saturate(real2(-0.1530, 0.0869));
    real2 h3 = saturate(real2(0.3175, 0.1179) + real2(0.4261, 1.0141) * x.residual
        + real2(1.0468, 0.0692) * x.distance + real2(-0.8491, -0.0138) * x.range
        + real2(-0.1266, -0.5843) * x.flatness + real2(0.2770, -0.8798) * x.peak
        + real2(-0.3973, -0.1969) * x.peak_size + real2(0.0636, 0.5158) * x.brightness
        + real2(-0.1341, 0.2494) * x.change + real2(-0.4215, -0.7390) * x.valid + real2(0.3132, 0.8124) * x.moving
        + real2(0.3800, 0.5140) * x.speed + real2(0.9133, -0.3397) * x.edge + real2(0.5820, 0.3440) * x.reactive
        + real2(0.0049, -0.1336) * x.scale + real2(-0.2055, 0.1866) * x.memory0 + real2(-0.2955, -0.6360) * x.outside
        + real2(-0.3142, 0.7239) * x.weight);
    real2 h4 = saturate(real2(0.0812, 0.3511) + real2(-0.5266, -0.2342) * x.distance
        + real2(0.1831, -0.4377) * x.range + real2(0.0641, 0.4640) * x.peak + real2(0.3835, -0.1170) * x.peak_size
        + real2(0.6496, 0.0502) * x.brightness + real2(-0.0517, -0.3943) * x.valid + real2(-0.1669, 0.3396) * x.moving
        + real2(0.6943, 0.0427) * x.speed + real2(-0.1407, -0.7363) * x.edge + real2(-0.8368, 0.5759) * x.uncovered
        + real2(-0.5022, 0.0944) * x.scale + real2(-0.4540, -0.4513) * x.memory0 + real2(-0.2234, -0.2824) * x.memory1);
    real2 h5 = saturate(real2(0.4971, 0.3532) + real2(0.1710, 0.4187) * x.residual
        + real2(-0.1532, 0.8515) * x.distance + real2(-0.0153, -0.6406) * x.range
        + real2(0.3968, -1.2547) * x.flatness + real2(-0.7895, -0.4811) * x.peak_size
        + real2(-0.6254, 1.0430) * x.brightness + real2(0.0231, -0.4737) * x.brightening
        + real2(-0.7428, 0.3100) * x.valid + real2(-0.5286, 0.2129) * x.moving + real2(0.1785, -0.3840) * x.speed
        + real2(-0.2669, -0.3172) * x.parallax + real2(-0.3602, -0.0248) * x.edge + real2(0.1242, 0.4211) * x.behind
        + real2(0.3713, 0.2180) * x.uncovered + real2(-0.6104, 0.5082) * x.reactive + real2(-0.3927, 0.1168) * x.scale
        + real2(0.2892, -0.0076) * x.memory0 + real2(0.3610, -0.4496) * x.memory1 + real2(0.7588, -0.2323) * x.outside
        + real2(0.8992, -0.0332) * x.weight + real2(0.1699, -1.2536) * x.dragged);
    real2 h6 = saturate(real2(0.2886, 0.1898) + real2(0.4841, -0.2735) * x.residual
        + real2(-0.1555, 0.5657) * x.distance + real2(-0.5193, -0.5008) * x.range + real2(0.7257, -0.6365) * x.peak
        + real2(0.1847, 0.1320) * x.peak_size + real2(-0.8814, -0.2601) * x.brightness
        + real2(1.5718, -0.2385) * x.brightening + real2(0.9180, -0.0254) * x.change
        + real2(-0.4285, -0.4249) * x.valid + real2(0.1983, 0.6202) * x.moving + real2(-0.7405, -0.0652) * x.parallax
        + real2(0.6485, 0.1283) * x.edge + real2(-0.2583, 1.1951) * x.behind + real2(-0.8150, -0.7181) * x.reactive
        + real2(-0.1158, 0.3661) * x.memory0 + real2(0.2371, 0.0953) * x.memory1 + real2(-0.6142, -0.2980) * x.outside
        + real2(-0.1658, -0.0952) * x.weight + real2(-0.1977, -0.5137) * x.dragged);
    real2 h7 = saturate(real2(-0.0418, -0.1292) + real2(0.0250, 0.4381) * x.residual
        + real2(0.0289, -0.6640) * x.distance + real2(0.2727, 1.1426) * x.peak + real2(-0.0397, -0.8291) * x.peak_size
        + real2(-0.2654, 1.0454) * x.brightness + real2(0.0431, 0.3163) * x.change + real2(-0.1329, -0.3228) * x.valid
        + real2(0.1118, -0.3047) * x.edge + real2(-0.0737, 0.4347) * x.behind + real2(0.0707, 0.4766) * x.memory0
        + real2(-0.0514, -0.3532) * x.weight);
    real2 h8 = saturate(real2(-0.3028, -0.0066) + real2(-0.3610, 0.1003) * x.distance
        + real2(0.3437, -0.4689) * x.range + real2(0.7788, 0.0782) * x.peak + real2(0.4195, -0.2896) * x.valid
        + real2(0.0804, 0.0890) * x.memory0 + real2(0.6416, 0.1532) * x.memory1);
    real2 h9 = saturate(real2(0.1845, 0.3427) + real2(0.0118, -0.9585) * x.residual
        + real2(0.7046, -0.1779) * x.distance + real2(0.0868, -0.2916) * x.range + real2(-2.2776, 1.0269) * x.flatness
        + real2(0.3997, 0.4288) * x.peak + real2(-0.1779, -0.1573) * x.peak_size
        + real2(-0.0519, 0.0438) * x.brightness + real2(0.3215, -0.1144) * x.change + real2(0.4996, -0.1717) * x.valid
        + real2(-0.3454, -0.2428) * x.moving + real2(-0.1115, 0.0593) * x.edge + real2(0.0959, 0.5434) * x.uncovered
        + real2(-0.2039, -0.1469) * x.covered + real2(-0.3902, 0.3408) * x.reactive
        + real2(-0.1177, -0.3958) * x.scale + real2(-0.0525, -0.7647) * x.memory0 + real2(-0.0221, 0.0536) * x.memory1
        + real2(-0.2376, -0.4244) * x.outside + real2(-0.9383, -0.1447) * x.weight
        + real2(-1.0254, 0.4170) * x.dragged);
    real2 h10 = saturate(real2(0.1268, -0.4018) + real2(-0.5205, -0.0281) * x.residual
        + real2(-0.6122, 0.8710) * x.distance + real2(-0.2725, 0.0780) * x.range
        + real2(-0.0015, -1.5190) * x.flatness + real2(0.5695, -0.3128) * x.peak_size
        + real2(0.5273, 0.6396) * x.brightness + real2(-0.8178, -0.6506) * x.edge + real2(-0.0693, 0.5489) * x.behind
        + real2(0.1998, 0.1966) * x.memory0 + real2(-0.4389, -0.0604) * x.memory1 + real2(0.8452, -0.7393) * x.outside
        + real2(-0.6445, -0.4411) * x.weight + real2(0.2613, 0.8881) * x.dragged);
    real2 h11 = saturate(real2(0.2990, 0.3659) + real2(0.3043, 0.8311) * x.residual
        + real2(-0.4679, 0.2672) * x.distance + real2(0.7070, 0.5370) * x.flatness
        + real2(0.0892, 0.6148) * x.brightness + real2(0.6043, 0.2226) * x.brightening
        + real2(0.4094, -0.3104) * x.valid + real2(-0.5445, -0.7120) * x.moving + real2(-0.2988, 0.5122) * x.edge
        + real2(0.3210, -0.3335) * x.behind + real2(-0.5500, -0.0215) * x.scale + real2(0.0515, 0.2188) * x.memory0
        + real2(0.2215, 0.3114) * x.memory1 + real2(-0.9229, 0.6401) * x.weight);
    unpack(y.memory0, y.memory1, real2(0.3298, 0.3851) + real2(0.6059, -0.1345) * x.residual
        + real2(-0.5981, 0.5433) * x.distance + real2(0.2738, 0.5508) * x.range + real2(0.2489, -0.6779) * x.flatness
        + real2(0.3337, 0.4920) * x.peak_size + real2(-0.2750, 0.3611) * x.brightness
        + real2(-0.2449, 0.2680) * x.change + real2(-0.1357, -0.4051) * x.valid + real2(-0.6412, -0.4891) * x.speed
        + real2(-0.5416, -0.4919) * x.parallax + real2(0.1520, -0.0393) * x.edge + real2(-0.3074, 0.0144) * x.behind
        + real2(0.4096, 0.3169) * x.covered + real2(-0.1882, -0.3065) * x.scale + real2(0.2536, -0.1592) * x.memory0
        + real2(0.1865, 0.4909) * x.memory1 + real2(0.6460, -0.1873) * x.outside + real2(-0.3279, 0.1011) * x.weight
        + real2(0.6474, 0.0913) * x.dragged + real2(0.3517, -0.3137) * h0.x + real2(0.2797, 0.1071) * h0.y
        + real2(-0.3299, 0.0830) * h3.x + real2(-0.0793, -0.2256) * h3.y + real2(0.0458, -0.4103) * h4.x
        + real2(0.8761, 0.1598) * h5.x + real2(0.3663, 0.4898) * h5.y + real2(0.6483, 0.0521) * h6.x
        + real2(0.3956, -0.0665) * h6.y + real2(-0.1579, 0.2591) * h8.x + real2(-0.6177, -0.0705) * h9.x
        + real2(-0.6108, -0.2712) * h10.y + real2(0.2816, 0.0923) * h11.x + real2(0.2149, -0.3477) * h11.y);
    unpack(y.hint0, y.hint1, real2(0.1657, 1.0141) + real2(0.4349, 0.5980) * x.residual
        + real2(0.8391, -0.6161) * x.distance + real2(-0.0955, -0.3116) * x.range
        + real2(0.0644, -0.4882) * x.peak_size + real2(0.1717, -0.2491) * x.brightness
        + real2(-0.1013, 0.0481) * x.brightening + real2(0.0845, 0.2579) * x.change + real2(-0.2456, 0.5987) * x.valid
        + real2(-0.1543, 0.1750) * x.speed + real2(-0.3054, -0.3654) * x.parallax + real2(-0.0138, -0.2764) * x.edge
        + real2(-0.1543, 0.0131) * x.behind + real2(0.3637, 0.0659) * x.uncovered
        + real2(0.4134, -0.0029) * x.reactive + real2(0.1321, -0.0692) * x.scale + real2(0.1431, 0.0905) * x.memory0
        + real2(0.0961, 0.4185) * x.outside + real2(-0.4121, 0.3817) * x.weight + real2(0.5288, 0.0432) * x.dragged
        + real2(0.1336, 0.2195) * h0.x + real2(0.3950, -0.0938) * h0.y + real2(0.1245, -0.0284) * h1.y
        + real2(0.4089, 0.0274) * h3.x + real2(-0.1662, -0.3516) * h3.y + real2(-0.2033, 0.0757) * h4.x
        + real2(-0.1835, 0.2206) * h4.y + real2(-0.8837, -0.1125) * h5.x + real2(-0.1542, -0.2906) * h5.y
        + real2(-0.3210, -0.3525) * h6.x + real2(-0.0185, 0.0433) * h6.y + real2(-0.2468, -0.0234) * h8.x
        + real2(0.4587, -0.6005) * h9.x + real2(0.4828, -0.2754) * h9.y + real2(-0.2414, -0.1198) * h11.y);
    unpack(y.hint2, y.hint3, real2(0.4440, 0.2657) + real2(-0.3146, 0.3372) * x.residual
        + real2(-0.1199, 0.1216) * x.distance + real2(0.5994, 0.2892) * x.range + real2(-0.1736, -0.7403) * x.flatness
        + real2(0.5144, 0.0130) * x.peak + real2(-0.0857, -0.1527) * x.peak_size
        + real2(0.2993, -0.5830) * x.brightness + real2(-0.0187, -0.1042) * x.brightening
        + real2(0.1317, 0.2498) * x.valid + real2(-0.1818, 0.5793) * x.moving + real2(0.2499, 0.3649) * x.speed
        + real2(-0.1591, -0.7688) * x.parallax + real2(-0.2872, 0.2036) * x.edge + real2(0.6623, 0.2296) * x.behind
        + real2(-0.0809, -0.1867) * x.uncovered + real2(-0.0944, -0.0613) * x.covered
        + real2(0.7964, -0.1434) * x.reactive + real2(0.1791, 0.3847) * x.scale + real2(-0.1778, -0.0185) * x.memory0
        + real2(-0.1449, -0.1393) * x.memory1 + real2(0.5073, -0.0087) * x.outside + real2(0.0200, -0.6861) * x.weight
        + real2(-0.5067, -0.1024) * h0.x + real2(0.1547, -0.1882) * h0.y + real2(0.0669, -0.2545) * h1.y
        + real2(-0.1547, 0.2128) * h3.x + real2(0.5768, 0.8140) * h3.y + real2(-0.5094, 0.1917) * h4.x
        + real2(0.2071, 0.4163) * h4.y + real2(-0.3624, -0.1772) * h5.x + real2(-0.5397, -0.2667) * h5.y
        + real2(-0.4173, -0.3613) * h6.x + real2(-0.3273, -0.0615) * h6.y + real2(0.2047, -0.5193) * h7.y
        + real2(-0.0098, 0.1764) * h8.x + real2(0.6969, 0.5149) * h9.x + real2(0.2129, 0.5790) * h9.y
        + real2(-0.1105, 0.2217) * h10.x + real2(0.0728, 0.6984) * h10.y + real2(-0.4360, -0.3411) * h11.x
        + real2(-0.3814, 0.2002) * h11.y);
    return y;
}

HistoryFilterResult history_filter() {
    HistoryFilterResult y = (HistoryFilterResult)0;
    unpack(y.even, y.even_growth, real2(0.5726, 0.7827));
    unpack(y.odd, y.odd_growth, real2(-0.4215, -0.0667));
    return y;
}

ControlResult control(ControlFeatures x) {
    ControlResult y = (ControlResult)0;
    real2 h0 = saturate(real2(-0.2136, -0.3276) + real2(-0.5765, 0.5499) * x.moving
        + real2(0.1218, 0.3154) * x.residual + real2(0.1167, 0.7653) * x.distance
        + real2(0.3248, -0.3852) * x.soft_residual + real2(0.5459, -0.1731) * x.shifted_distance
        + real2(-0.6323, -0.7064) * x.hint1 + real2(0.6211, -0.1245) * x.hint2 + real2(0.5546, -0.4226) * x.hint3);
    real2 h1 = saturate(real2(0.1013, 0.2893) + real2(-0.2405, -0.3402) * x.weight
        + real2(-0.8393, -0.6361) * x.miss + real2(-0.7410, 0.2533) * x.scale + real2(-0.5381, 0.2986) * x.residual
        + real2(0.0598, 0.5224) * x.distance + real2(1.0567, 0.4718) * x.detail
        + real2(0.7119, 0.0089) * x.soft_residual + real2(-0.5366, -0.7203) * x.soft_distance
        + real2(0.6729, 0.0974) * x.shifted_distance + real2(0.3366, -0.6888) * x.hint3);
    real2 h2 = saturate(real2(-0.3047, 0.5904) + real2(-1.0954, -0.8285) * x.weight
        + real2(0.1725, -0.9888) * x.miss + real2(0.8374, -0.4490) * x.scale + real2(-0.1414, 0.2025) * x.residual
        + real2(0.1082, 0.5427) * x.detail + real2(-0.1118, 1.6507) * x.flatness
        + real2(0.0828, -0.8749) * x.soft_distance + real2(0.2915, 0.9821) * x.shifted_distance
        + real2(-0.5972, -0.2746) * x.hint1 + real2(-0.0194, 0.1461) * x.hint3);
    real2 h3 = saturate(real2(-0.5504, 0.5537) + real2(0.6275, -0.1337) * x.weight
        + real2(0.3417, -0.0266) * x.miss + real2(-0.3589, -0.4843) * x.scale + real2(0.6226, 0.0493) * x.distance
        + real2(-1.3901, -0.3211) * x.detail + real2(0.3110, -0.6227) * x.soft_distance);
    real2 h4 = saturate(real2(0.1534, 0.3254) + real2(0.3052, -0.4646) * x.scale
        + real2(-0.2302, 0.8584) * x.moving + real2(0.2675, -0.5528) * x.detail
        + real2(0.0472, -0.3167) * x.soft_distance + real2(0.0352, -0.7225) * x.shifted_distance
        + real2(0.1194, 0.4424) * x.hint3);
    real2 h5 = saturate(real2(-0.0719, 0.0426) + real2(0.4000, -0.9337) * x.miss
        + real2(1.0543, 0.1461) * x.scale + real2(0.2919, -0.2780) * x.blur + real2(-0.8946, -0.3773) * x.range
        + real2(-0.3407, -0.0054) * x.soft_residual + real2(-0.6821, 0.2649) * x.soft_distance
        + real2(-1.1083, -0.0899) * x.shifted_distance);
    unpack(y.keep, y.gain, real2(1.0935, 1.0592) + real2(-0.5420, -0.3358) * x.weight
        + real2(-0.0058, -0.7163) * x.miss + real2(-0.2080, -0.0538) * x.scale + real2(0.4588, 0.0405) * x.moving
        + real2(0.3319, 0.1437) * x.speed + real2(-0.1052, -0.7107) * x.reactive + real2(0.1001, 0.0420) * x.distance
        + real2(0.2451, 0.2051) * x.detail + real2(-0.7109, 1.0132) * x.flatness
        + real2(-0.5225, 0.0116) * x.soft_distance + real2(-0.3746, -0.0551) * x.shifted_distance
        + real2(-0.1273, 0.0847) * x.sharpening + real2(-0.2854, 0.2226) * x.hint0 + real2(-0.0183, -0.1406) * x.hint1
        + real2(-0.4450, -0.1800) * x.hint2 + real2(-0.5617, 0.0963) * x.hint3 + real2(0.1232, -0.3817) * h0.x
        + real2(0.6178, 0.0084) * h1.y + real2(0.1981, 0.2306) * h2.x + real2(0.3088, 0.0222) * h2.y
        + real2(-0.4872, -0.1785) * h3.x + real2(-0.6075, -0.0710) * h5.x);
    unpack(y.smooth, y.shift, real2(-0.6792, 0.4225) + real2(0.1844, 0.0038) * x.weight
        + real2(0.2730, -0.1903) * x.miss + real2(0.8896, -0.1888) * x.scale + real2(0.5367, 0.2848) * x.distance
        + real2(0.2248, -0.1723) * x.soft_distance + real2(0.2830, 0.0056) * x.shifted_distance
        + real2(0.3219, -0.1751) * x.hint0 + real2(-0.0715, 0.0744) * x.hint2 + real2(0.2979, -0.0596) * h0.x
        + real2(0.6111, 0.1594) * h0.y + real2(0.0851, -0.1004) * h2.x + real2(0.2543, -0.1917) * h5.x);
    unpack(y.soften, y.lift, real2(-0.0149, 0.0313) + real2(0.0176, -0.0210) * x.weight
        + real2(0.0066, -0.0132) * x.scale + real2(0.1122, -0.0813) * x.moving + real2(0.0146, -0.0129) * x.distance
        + real2(0.0108, -0.0139) * x.soft_distance + real2(0.0081, -0.0110) * x.hint2
        + real2(0.0095, 0.0077) * x.hint3 + real2(0.2485, -1.2890) * h0.x + real2(0.2220, -0.6880) * h1.x
        + real2(0.0006, -0.0058) * h1.y + real2(-0.0648, -0.3635) * h2.x + real2(0.2941, -0.0043) * h2.y
        + real2(-0.1737, 0.1151) * h4.y + real2(-0.0829, 0.0828) * h5.y);
    return y;
}

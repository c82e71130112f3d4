// Written by tools/fit. The types are in upscale/networks.hlsli.

JudgeResult judge(JudgeFeatures x) {
    JudgeResult y = (JudgeResult)0;
    real2 h0 = saturate(real2(-0.0156, 0.1629) + real2(-0.5214, -1.4550) * x.distance
        + real2(-0.1810, 0.5540) * x.valid);
    real2 h1 = saturate(real2(0.1064, 0.1772) + real2(0.6609, 0.0806) * x.residual
        + real2(-0.1624, -0.6964) * x.distance + real2(-0.4725, -0.4480) * x.range
        + real2(0.6884, -0.7820) * x.brightness + real2(-0.3803, -0.2747) * x.valid
        + real2(-0.0559, 0.0261) * x.moving + real2(-0.1976, 0.5499) * x.edge + real2(0.1148, 0.3843) * x.scale
        + real2(0.3785, -0.3871) * x.memory1);
    real2 h2 = saturate(real2(-0.3860, 0.4679) + real2(0.8633, -0.1506) * x.residual
        + real2(0.5258, -0.3600) * x.distance + real2(-0.3029, 1.7253) * x.range
        + real2(-0.8687, 1.3755) * x.peak_size + real2(0.5427, 0.1165) * x.brightness
        + real2(-0.8437, -0.2362) * x.change + real2(0.4055, -0.4145) * x.valid + real2(0.2037, -0.4237) * x.moving
        + real2(-0.3433, 0.3229) * x.parallax + real2(-0.2219, 0.4135) * x.edge + real2(0.3999, 0.6355) * x.reactive
        + real2(-0.1999, 0.7631) * x.scale + real2(0.4329, -0.4899) * x.memory0 + real2(-0.3521, -0.1041) * x.memory1);
    real2 h3 = saturate(real2(-0.3264, 0.1360) + real2(0.8667, -0.1705) * x.distance
        + real2(-0.5781, 0.0445) * x.valid + real2(0.4399, 0.1267) * x.scale);
    real2 h4 = saturate(real2(0.1646, -0.3097));
    real2 h5 = saturate(real2(-0.0666, 0.0510) + real2(0.2572, -0.1400) * x.residual
        + real2(-0.1440, 0.8917) * x.distance + real2(-1.3082, -4.2056) * x.flatness + real2(-0.1113, 0.4721) * x.peak
        + real2(0.0693, -0.7763) * x.peak_size + real2(-0.3308, 0.3651) * x.brightness
        + real2(-0.4247, -0.1475) * x.change + real2(-0.0826, -0.1748) * x.valid + real2(0.6788, -0.0770) * x.moving
        + real2(-1.1958, -1.0676) * x.parallax + real2(0.7296, 0.2521) * x.edge + real2(-0.1425, -0.2024) * x.behind
        + real2(-0.7373, 0.1932) * x.reactive + real2(0.1839, -0.0395) * x.scale + real2(-0.5270, -0.2270) * x.memory0
        + real2(-0.1152, -0.1082) * x.memory1);
    unpack(y.memory0, y.memory1, real2(0.7861, 0.4819) + real2(0.4072, -0.2028) * x.residual
        + real2(-0.2632, 0.3487) * x.distance + real2(-0.0919, -0.6155) * x.flatness
        + real2(0.0281, 0.0173) * x.peak_size + real2(-0.2534, 0.4916) * x.brightness
        + real2(0.2604, -0.0363) * x.valid + real2(-0.1472, 0.0170) * x.moving + real2(-0.2608, -0.4921) * x.parallax
        + real2(0.0942, 0.0087) * x.edge + real2(0.1847, -0.1356) * x.scale + real2(0.4437, -0.0089) * x.memory0
        + real2(0.1190, 0.3658) * x.memory1 + real2(-0.0233, 0.3551) * h1.x + real2(-0.2804, -0.1127) * h1.y
        + real2(-0.7472, -0.3914) * h2.x + real2(-0.5033, -0.1359) * h2.y + real2(0.2572, -0.0403) * h3.x
        + real2(0.5654, 0.2464) * h5.x);
    unpack(y.hint0, y.hint1, real2(1.0580, 0.5038) + real2(-0.0951, 0.0139) * x.residual
        + real2(0.4580, 0.6931) * x.distance + real2(-0.0201, -0.1701) * x.range + real2(0.5652, 0.1839) * x.flatness
        + real2(0.2366, 0.2108) * x.peak_size + real2(0.1506, 0.3728) * x.brightness + real2(0.0674, 0.4960) * x.valid
        + real2(-0.2881, -0.4202) * x.moving + real2(-0.2351, -0.2767) * x.parallax + real2(0.5030, 0.3841) * x.edge
        + real2(-0.3676, -0.2885) * x.behind + real2(0.1994, -0.9514) * x.reactive + real2(-0.1637, -0.1548) * x.scale
        + real2(-0.4796, -0.1482) * h0.y + real2(0.4675, -0.2362) * h1.x + real2(-0.1739, 0.0234) * h2.x
        + real2(-0.6968, -0.3753) * h2.y + real2(-0.4199, -0.8069) * h3.x + real2(-1.1182, -0.8824) * h5.y);
    unpack(y.hint2, y.hint3, real2(0.9042, 0.2908) + real2(-0.8783, 0.1279) * x.distance
        + real2(-0.3360, -0.2583) * x.flatness + real2(-0.2375, -0.2027) * x.peak_size
        + real2(-0.0245, -0.0738) * x.brightness + real2(0.9171, -0.0978) * x.valid
        + real2(-0.4451, 0.1085) * x.moving + real2(-0.2523, -0.4066) * x.edge + real2(-0.0474, 0.5355) * x.behind
        + real2(-0.2246, 0.2554) * x.uncovered + real2(-0.2751, -0.0489) * x.scale
        + real2(0.4301, -0.1238) * x.memory0 + real2(-0.0513, -0.0360) * x.memory1 + real2(0.2710, 0.0773) * h0.y
        + real2(0.0738, -0.1614) * h1.x + real2(-0.7714, 0.3269) * h2.x + real2(-0.4749, 0.1280) * h2.y
        + real2(0.4287, 0.2119) * h3.x + real2(0.1239, -0.2070) * h5.x + real2(-0.0012, 0.7303) * h5.y);
    return y;
}

HistoryFilterResult history_filter() {
    HistoryFilterResult y = (HistoryFilterResult)0;
    unpack(y.even, y.even_growth, real2(0.5382, 0.7611));
    return y;
}

ControlResult control(ControlFeatures x) {
    ControlResult y = (ControlResult)0;
    real2 h0 = saturate(real2(0.4521, 0.2701));
    real2 h1 = saturate(real2(1.1250, -0.2453) + real2(-0.7835, 0.0174) * x.miss
        + real2(-0.7878, -0.4803) * x.scale + real2(0.6778, 0.5207) * x.residual + real2(-0.7908, 1.2858) * x.distance
        + real2(-0.5479, -0.6341) * x.soft_residual + real2(0.1107, -0.2491) * x.hint2
        + real2(-0.2131, -0.4666) * x.hint3);
    real2 h2 = saturate(real2(-0.5173, 0.1501) + real2(0.0654, 1.1819) * x.weight
        + real2(0.8750, -0.4729) * x.soft_distance + real2(0.0989, 0.6807) * x.hint0 + real2(0.0624, 0.7134) * x.hint2
        + real2(0.7568, 0.7756) * x.hint3);
    real2 h3 = saturate(real2(-0.3736, 0.6802) + real2(0.6537, 0.3501) * x.miss
        + real2(0.3989, -0.9736) * x.scale + real2(-0.3000, -0.2590) * x.hint0 + real2(1.1398, 0.0432) * x.hint3);
    unpack(y.keep, y.gain, real2(0.9160, 1.0544) + real2(-0.6982, -0.7966) * x.weight
        + real2(0.1131, -0.5101) * x.miss + real2(0.1845, -0.1500) * x.residual
        + real2(-0.1476, 0.1187) * x.soft_residual + real2(-0.3005, -0.1182) * x.soft_distance
        + real2(-0.1616, 0.3015) * x.shifted_distance + real2(0.2300, 0.2269) * x.hint1
        + real2(0.2015, -0.2220) * x.hint2 + real2(-0.2954, 0.1584) * x.hint3 + real2(-0.5704, 0.7529) * h1.x
        + real2(1.3729, -0.2994) * h2.y + real2(-0.7991, 0.0640) * h3.x + real2(0.1910, -0.3860) * h3.y);
    unpack(y.smooth, y.shift, real2(-0.5601, 0.4856) + real2(0.5146, -0.3332) * x.miss
        + real2(0.9883, -0.4657) * x.scale + real2(0.0768, 0.4057) * x.distance + real2(0.2557, -0.2507) * x.hint3
        + real2(0.9348, -0.1687) * h1.y);
    return y;
}

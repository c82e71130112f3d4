// Written by tools/fit. The types are in upscale/networks.hlsli.

HistoryFilterResult history_filter() {
    HistoryFilterResult y = (HistoryFilterResult)0;
    unpack(y.even, y.even_growth, real2(0.5635, 0.9442));
    return y;
}

ControlResult control(ControlFeatures x) {
    ControlResult y = (ControlResult)0;
    real2 h0 = saturate(real2(0.1954, 0.1889));
    real2 h1 = saturate(real2(0.0859, 0.7146) + real2(-1.9051, 0.3145) * x.weight
        + real2(0.4407, -0.3521) * x.miss + real2(0.6792, -0.4910) * x.scale + real2(-0.9673, 0.2132) * x.moving
        + real2(0.8084, -0.5341) * x.soft_distance);
    unpack(y.keep, y.gain, real2(1.1144, 1.0017) + real2(-0.2085, -0.7971) * x.weight
        + real2(0.4599, -0.1553) * x.miss + real2(-0.0555, 0.3009) * x.moving
        + real2(-0.4822, -0.0353) * x.soft_distance + real2(-0.2050, 0.0999) * x.shifted_distance
        + real2(0.6388, 0.1711) * x.sharpening);
    unpack(y.smooth, y.shift, real2(-0.4117, 0.1412) + real2(0.5166, -0.0006) * x.scale
        + real2(1.0332, 0.4639) * x.distance + real2(0.3540, -0.4100) * h1.x);
    return y;
}

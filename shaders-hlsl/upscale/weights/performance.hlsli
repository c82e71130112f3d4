// Written by tools/fit. The types are in upscale/networks.hlsli.

HistoryFilterResult history_filter() {
    HistoryFilterResult y = (HistoryFilterResult)0;
    unpack(y.even, y.even_growth, real2(0.6503, 0.4704));
    return y;
}

ControlResult control(ControlFeatures x) {
    ControlResult y = (ControlResult)0;
    real2 h0 = saturate(real2(0.4803, 0.7608) + real2(-0.5574, -0.5614) * x.weight
        + real2(0.7997, 0.4762) * x.residual + real2(0.2382, 0.2888) * x.distance
        + real2(-0.0803, -0.2815) * x.soft_residual);
    real2 h1 = saturate(real2(0.0188, -0.3831) + real2(-0.5587, 0.3783) * x.weight
        + real2(0.3384, -0.2753) * x.miss + real2(-0.0288, 0.3217) * x.scale + real2(-0.0427, -0.3139) * x.residual
        + real2(0.8041, 0.3308) * x.distance);
    unpack(y.keep, y.gain, real2(0.8652, 0.8501) + real2(-0.0532, -0.4979) * x.weight
        + real2(0.1428, -0.3866) * x.miss + real2(-0.4838, -0.0436) * x.blur + real2(0.3252, 0.3876) * x.moving
        + real2(-0.2436, -0.2278) * x.residual + real2(-0.5936, -0.0067) * x.distance
        + real2(0.0151, 0.0651) * x.soft_residual + real2(-0.4325, -0.0743) * x.soft_distance
        + real2(0.5980, 0.0487) * h0.x + real2(-0.2280, 0.1824) * h0.y + real2(0.0234, -0.3936) * h1.y);
    unpack(y.smooth, y.shift, real2(-0.3756, 0.2424) + real2(0.6371, -0.2043) * x.scale
        + real2(0.4955, 0.9188) * x.distance + real2(0.6315, -0.6649) * h1.x);
    return y;
}

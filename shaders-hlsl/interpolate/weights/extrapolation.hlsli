// Generated from tools/fit/weights/generation/extrapolation.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_extrapolation_hlsli
#define interpolate_weights_extrapolation_hlsli

BlockResult extrapolation_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(0.3075, 0.1721));
    real2 h1 = saturate(real2(-0.0674, -0.4171) + real2(-0.5160, 0.0837) * x.speed
        + real2(-0.6636, -0.4199) * x.near_speed + real2(-0.3467, -0.4795) * x.flow_residual
        + real2(-0.0297, 0.3984) * x.near_to_far_luma + real2(-0.0907, -0.2022) * x.before_to_still_luma
        + real2(1.4693, -0.6142) * x.far_after.mismatch + real2(-0.1951, 0.6660) * x.near.error
        + real2(-0.1693, -0.7867) * x.near.change_before + real2(-0.1775, -0.5039) * x.far.change_after
        + real2(-0.1009, 0.3530) * x.flow.contrast_after + real2(0.4346, 0.7789) * x.flow.change_before);
    real2 h2 = saturate(real2(0.9086, 0.3119) + real2(0.6681, -0.1947) * x.flow_to_near
        + real2(1.4252, -0.5589) * x.near.error + real2(-0.7285, -0.1081) * x.near.change_after
        + real2(-0.7008, 0.2762) * x.flow.contrast_before);
    real2 h3 = saturate(real2(-0.2918, 1.0010) + real2(1.0434, 0.6532) * x.near_speed
        + real2(0.0476, -0.9051) * x.flow_to_far + real2(0.1416, 0.5355) * x.flow.pattern_error);
    real2 h4 = saturate(real2(1.2386, 1.0494) + real2(-0.8717, -0.2421) * x.near_speed
        + real2(-0.0361, 1.0286) * x.flow_to_far + real2(-0.0028, 0.3270) * x.near_to_far_luma
        + real2(1.1967, -0.3333) * x.near_after.mismatch + real2(-0.6012, -0.2279) * x.far_after.mismatch);
    real2 h5 = saturate(real2(0.5092, -0.5286) + real2(0.1316, -0.3725) * x.speed
        + real2(0.2430, -0.7167) * x.parallax + real2(0.4172, 0.5188) * x.depth_gap
        + real2(0.2143, -0.2348) * x.flow_residual + real2(-0.4558, -0.4602) * x.near_to_far_luma
        + real2(-1.2851, 0.0673) * x.still_error);
    real2 h6 = saturate(real2(0.8152, -0.9487) + real2(-0.4891, 0.2356) * x.speed
        + real2(0.5995, -0.5606) * x.parallax + real2(1.0137, 0.3847) * x.near_to_flow_luma
        + real2(-0.3767, 0.3067) * x.near.pattern_error + real2(0.3443, -0.3716) * x.far.pattern_error
        + real2(-0.5276, -0.2943) * x.far.contrast_after + real2(0.1545, 0.9909) * x.flow.error);
    unpack(y.latent0, y.latent1, real2(1.5713, 0.6503) + real2(-0.0837, -0.2718) * x.speed
        + real2(0.7051, -1.3899) * x.own_is_near + real2(-1.5638, -0.4597) * x.own_is_empty
        + real2(-0.1710, -0.0410) * x.flow_gain + real2(-0.0342, -0.1796) * x.flow_residual
        + real2(-0.2466, 0.3966) * x.flow_to_near + real2(0.4173, 0.1976) * x.flow_to_far
        + real2(-0.1839, -0.1413) * x.far_to_flow_luma + real2(-0.1695, -0.4398) * x.before_to_still_luma
        + real2(0.2045, 0.2493) * x.after_to_still_luma + real2(0.1723, 0.5628) * x.still_error
        + real2(-0.0607, 0.1201) * x.still_least_error + real2(-0.1614, -0.2011) * x.still_contrast
        + real2(1.3384, 0.3390) * x.near_after.missing + real2(1.9620, 0.9937) * x.far_after.missing
        + real2(-0.1378, -0.1122) * x.far_after.mismatch + real2(-0.3019, 0.1275) * x.near.pattern_error
        + real2(0.2407, -0.1842) * x.near.contrast_before + real2(0.0195, 0.2336) * x.near.change_before
        + real2(0.2343, 0.0392) * x.near.change_after + real2(-0.1427, -0.2974) * x.far.error
        + real2(0.0738, 0.1908) * x.far.contrast_before + real2(-0.3444, 0.0099) * x.far.contrast_after
        + real2(0.0399, 0.1945) * x.far.change_before + real2(-0.0950, 0.4248) * x.far.change_after
        + real2(0.4935, -0.1164) * x.flow.error + real2(0.2826, -0.1629) * x.flow.pattern_error
        + real2(-0.3546, 0.2065) * x.flow.contrast_before + real2(0.2343, -0.2526) * x.flow.contrast_after
        + real2(-0.0357, 0.1903) * x.flow.change_before + real2(0.0761, 0.2406) * x.flow.change_after
        + real2(-1.1112, -0.9954) * h1.x + real2(-1.5242, 0.8329) * h1.y + real2(-1.3661, -0.0195) * h2.x
        + real2(-0.1359, -0.5213) * h3.x + real2(0.4437, 0.0622) * h3.y + real2(-0.8186, 0.0167) * h4.y
        + real2(-0.2264, -0.5096) * h5.x + real2(0.7872, -0.1313) * h6.x + real2(-0.5547, -0.6382) * h6.y);
    unpack(y.latent2, y.latent3, real2(-0.8632, -0.5315) + real2(-0.0626, -0.1035) * x.speed
        + real2(0.2768, 0.0321) * x.near_speed + real2(-0.2988, 0.2547) * x.depth_gap
        + real2(-1.0025, 2.1310) * x.own_is_near + real2(0.7839, 2.0432) * x.own_is_empty
        + real2(0.3312, 0.0083) * x.flow_residual + real2(0.0062, 0.0927) * x.flow_spread
        + real2(-0.0578, -0.0863) * x.still_contrast + real2(0.1182, -0.8077) * x.near_after.missing
        + real2(0.0397, 1.0728) * x.far_after.hidden + real2(0.1240, -0.1492) * x.far_after.mismatch
        + real2(0.3194, -0.1751) * x.near.pattern_error + real2(-0.2755, -0.2011) * x.near.contrast_after
        + real2(-0.7190, 0.1918) * x.near.change_after + real2(-0.0379, 0.3080) * x.far.pattern_error
        + real2(-0.2093, -0.2176) * x.far.contrast_before + real2(0.4145, -0.1705) * x.flow.error
        + real2(0.0699, 0.2268) * x.flow.contrast_after + real2(0.0833, 0.1243) * x.flow.change_before
        + real2(0.5533, 0.4409) * x.flow.change_after + real2(0.5443, -0.9602) * h2.x + real2(-0.2657, -0.4512) * h3.y
        + real2(1.3653, -0.9658) * h4.x + real2(-0.4105, 0.5113) * h5.y);
    return y;
}

PixelResult extrapolation_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(0.3659, 0.1989));
    unpack(y.far, y.still, real2(-0.7624, -4.2286) + real2(0.5201, -0.4681) * x.latent0
        + real2(0.5732, -0.7768) * x.latent1 + real2(0.1760, 0.3318) * x.latent2 + real2(-1.3675, -1.0041) * x.latent3
        + real2(-0.1814, -0.1430) * x.near_to_far + real2(0.1235, 0.2941) * x.near_to_flow
        + real2(-0.0099, 1.3966) * x.near_to_still + real2(-1.0031, 1.3504) * h0.y);
    unpack(y.sharpen, y.blur, real2(0.1947, 0.4757) + real2(0.0553, 0.0391) * x.latent0
        + real2(-0.1305, 0.1244) * x.latent2 + real2(0.0129, 0.1017) * x.latent3
        + real2(0.0115, -0.0350) * x.near_to_flow + real2(0.0049, -0.0741) * x.near_to_still
        + real2(-0.4256, -0.0766) * h0.y);
    unpack(y.flow, y.flow_side, real2(-1.2581, 0.0000) + real2(-1.1166, -0.0048) * x.latent0
        + real2(0.7198, -0.0072) * x.latent1 + real2(-0.3677, -0.0007) * x.latent3
        + real2(-0.1586, 0.0041) * x.near_to_far);
    return y;
}
#endif

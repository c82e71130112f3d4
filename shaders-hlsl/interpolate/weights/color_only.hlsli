// Generated from tools/fit/weights/generation/color_only.json. See interpolate/networks.hlsli.
#ifndef interpolate_weights_color_only_hlsli
#define interpolate_weights_color_only_hlsli

BlockResult color_only_block(BlockFeatures x) {
    BlockResult y = (BlockResult)0;
    real2 h0 = saturate(real2(0.6019, 0.6141) + real2(-0.1458, 0.0472) * x.near_speed
        + real2(-0.1760, 1.7528) * x.flow_gain + real2(-0.4802, -0.0340) * x.flow_residual
        + real2(-0.5918, -0.3671) * x.still_error + real2(-0.0115, 0.5204) * x.near.change_before
        + real2(-0.6280, -0.4649) * x.near.change_after + real2(-0.4094, -0.3894) * x.flow.error
        + real2(0.1454, 0.1999) * x.flow.change_before + real2(-0.7326, -0.7476) * x.flow.change_after);
    real2 h1 = saturate(real2(1.1699, 0.1309) + real2(-0.7992, 0.0237) * x.near_speed
        + real2(-0.9744, 0.7544) * x.flow_residual);
    real2 h2 = saturate(real2(0.9720, 0.3105) + real2(0.1710, -0.3155) * x.speed
        + real2(0.2954, 0.1175) * x.near_speed + real2(-0.2315, 0.7761) * x.flow_to_far
        + real2(-1.0963, 0.1660) * x.still_error + real2(-1.4679, -0.2071) * x.near.change_before
        + real2(0.4005, -0.6831) * x.far.change_after);
    real2 h3 = saturate(real2(0.6356, 0.1583) + real2(-1.0332, 0.0769) * x.speed
        + real2(-0.5142, 0.0997) * x.near_speed + real2(0.5858, 0.0737) * x.parallax
        + real2(-0.2395, -0.2651) * x.confidence + real2(0.4745, -0.1118) * x.flow_gain
        + real2(-0.6158, -0.3016) * x.flow_residual + real2(0.8389, 0.0274) * x.flow_to_far
        + real2(-0.1496, 1.6987) * x.still_least_error + real2(0.2341, -0.7089) * x.near.change_before
        + real2(-0.3829, -0.1897) * x.far.pattern_error + real2(-0.2937, -0.4839) * x.far.change_before);
    real2 h4 = saturate(real2(-0.4051, 0.0699) + real2(0.3568, -0.2370) * x.speed
        + real2(0.2482, 0.6901) * x.near_speed + real2(-0.8168, -0.8290) * x.confidence
        + real2(-0.2925, -0.9030) * x.still_error + real2(0.4583, 1.1875) * x.still_least_error);
    real2 h5 = saturate(real2(0.9055, 1.8881) + real2(0.2447, 0.3181) * x.speed
        + real2(-0.1311, 0.1202) * x.near_speed + real2(-0.6140, -0.2810) * x.flow_gain
        + real2(0.4294, 0.7548) * x.flow_residual + real2(0.3140, -0.0609) * x.near_to_far_luma
        + real2(-0.5573, -0.5280) * x.before_to_still_luma + real2(-0.3208, 0.4627) * x.still_error
        + real2(0.4819, -0.5741) * x.still_least_error + real2(-0.5356, 0.2209) * x.near.contrast_before
        + real2(-0.2578, 0.4614) * x.near.change_before + real2(1.2746, -0.8773) * x.near.change_after
        + real2(0.8178, -0.8014) * x.far.change_after + real2(-0.4730, 0.9367) * x.flow.change_before);
    real2 h6 = saturate(real2(0.0691, 0.4488) + real2(0.9084, -0.4853) * x.time
        + real2(-2.2492, -0.0674) * x.still_error + real2(1.7714, -0.3010) * x.still_least_error
        + real2(0.7390, -0.5671) * h3.y + real2(0.5196, -0.0289) * h5.y);
    real2 h7 = saturate(real2(-0.1273, 0.4201) + real2(1.0735, 0.2588) * x.speed
        + real2(-0.2933, 0.3349) * x.near_to_far_luma + real2(0.1762, -0.9457) * x.after_to_still_luma
        + real2(0.0169, 0.8400) * x.far.change_after);
    real2 h8 = saturate(real2(0.4377, 0.3507) + real2(-0.4628, 0.4867) * x.near_speed
        + real2(0.0522, 0.4778) * x.flow_residual + real2(-0.1611, 0.4978) * x.near_to_far_luma
        + real2(-0.8497, -0.3174) * x.near_to_flow_luma + real2(0.2799, 0.9066) * x.near.error
        + real2(-0.0304, -1.1085) * x.far.contrast_before);
    unpack(y.latent0, y.latent1, real2(0.8931, 0.0007) + real2(-0.1237, 0.1784) * x.speed
        + real2(-0.1078, -0.2838) * x.near_speed + real2(0.1645, 0.0797) * x.parallax
        + real2(-0.1390, 0.1917) * x.depth_gap + real2(0.6434, 0.0592) * x.confidence
        + real2(0.6080, 0.0374) * x.flow_residual + real2(0.1807, -0.1757) * x.flow_to_far
        + real2(-0.2844, -0.3272) * x.near_to_far_luma + real2(0.1646, -0.0099) * x.near_to_flow_luma
        + real2(0.0116, 0.4496) * x.far_to_flow_luma + real2(0.1788, 0.1631) * x.still_error
        + real2(0.5382, 0.7809) * x.near_after.missing + real2(-0.2388, -0.7527) * x.near.pattern_error
        + real2(0.1280, 0.7335) * x.near.contrast_before + real2(0.1314, -0.1463) * x.near.contrast_after
        + real2(-0.3877, 0.3708) * x.near.change_before + real2(-0.5395, -0.0394) * x.near.change_after
        + real2(-0.4494, 0.8677) * x.far.pattern_error + real2(0.1614, -0.5003) * x.far.contrast_before
        + real2(0.4138, -0.3830) * x.far.change_before + real2(0.3547, -0.4385) * x.far.change_after
        + real2(0.2746, -0.0812) * x.flow.error + real2(0.4926, 0.2166) * x.flow.pattern_error
        + real2(-0.4110, -0.2319) * x.flow.contrast_before + real2(-0.3222, -0.0324) * x.flow.contrast_after
        + real2(-0.2631, -0.2478) * x.flow.change_before + real2(-0.2692, 0.0479) * x.flow.change_after
        + real2(-0.7860, -0.4102) * h1.x + real2(-0.8953, -0.3143) * h8.x);
    unpack(y.latent2, y.latent3, real2(0.0536, 0.4545) + real2(-0.1156, 0.5889) * x.speed
        + real2(0.2081, -0.4725) * x.near_speed + real2(0.2571, -0.0915) * x.parallax
        + real2(-0.8046, 0.4856) * x.confidence + real2(-0.3178, 0.0052) * x.flow_residual
        + real2(-0.2215, 0.1109) * x.near_to_far_luma + real2(0.2003, -0.3291) * x.after_to_still_luma
        + real2(0.3249, 0.2243) * x.still_error + real2(0.3380, -0.3085) * x.near.pattern_error
        + real2(-0.2883, 0.1616) * x.near.contrast_after + real2(-0.5950, 0.3156) * x.near.change_before
        + real2(-0.4060, 0.3724) * x.near.change_after + real2(0.1132, 0.5515) * x.far.pattern_error
        + real2(0.2167, -0.3082) * x.far.contrast_after + real2(0.3183, -0.6614) * x.far.change_before
        + real2(0.1277, -0.2822) * x.far.change_after + real2(0.0154, 0.2655) * x.flow.change_before
        + real2(0.1023, -0.0938) * x.flow.change_after + real2(-0.4878, -0.5996) * h1.x
        + real2(0.1260, -0.2699) * h6.y + real2(-0.2326, -1.4838) * h7.x + real2(0.5358, 1.3108) * h8.y);
    unpack(y.latent4, y.latent5, real2(-0.1520, 0.4299) + real2(-0.6724, 0.1467) * x.time
        + real2(-0.2721, -0.2489) * x.speed + real2(0.0434, 0.1653) * x.near_speed
        + real2(-0.0606, 0.1394) * x.parallax + real2(-0.3066, 0.4172) * x.confidence
        + real2(-0.1958, 0.3700) * x.flow_residual + real2(-0.0266, -0.1628) * x.near_to_far_luma
        + real2(0.0817, -0.1149) * x.far_to_flow_luma + real2(0.4145, -0.1982) * x.before_to_still_luma
        + real2(0.0143, 0.1524) * x.after_to_still_luma + real2(-0.2777, 0.1221) * x.still_error
        + real2(0.0601, -0.2783) * x.still_contrast + real2(-0.9441, 0.5329) * x.near_after.outside
        + real2(-1.5714, -0.7091) * x.far_after.outside + real2(-0.0421, -0.0717) * x.near.pattern_error
        + real2(0.2972, -0.0766) * x.near.change_after + real2(-0.4051, -0.2600) * x.far.error
        + real2(0.2084, -0.1504) * x.far.pattern_error + real2(0.2326, -0.2333) * x.far.contrast_before
        + real2(-0.0695, 0.1760) * x.far.change_before + real2(0.1003, 0.0421) * x.flow.pattern_error
        + real2(0.3051, -0.0690) * x.flow.contrast_before + real2(-0.2136, -0.0010) * x.flow.contrast_after
        + real2(-0.1071, 0.1834) * x.flow.change_before + real2(-0.1813, 0.0693) * x.flow.change_after
        + real2(0.5318, -0.9842) * h0.x + real2(-0.1172, 1.8683) * h0.y + real2(0.0064, -0.8533) * h2.x
        + real2(-0.2129, 0.4350) * h2.y + real2(0.2409, -1.0800) * h3.x + real2(0.5122, -1.1571) * h3.y
        + real2(-0.0922, -0.9391) * h4.y + real2(0.5929, -0.5246) * h5.x + real2(0.5369, -1.1299) * h5.y
        + real2(-0.0070, -2.4671) * h6.x + real2(0.3220, 0.4750) * h7.x + real2(0.3805, -0.3003) * h7.y
        + real2(0.0625, -0.2893) * h8.y);
    return y;
}

PixelResult color_only_pixel(PixelFeatures x) {
    PixelResult y = (PixelResult)0;
    real2 h0 = saturate(real2(0.6740, 0.3925) + real2(-0.6728, -0.5021) * x.latent0
        + real2(0.2874, -0.2205) * x.latent5 + real2(-0.0277, -0.5197) * x.still_error);
    real2 h1 = saturate(real2(0.3574, 1.6396) + real2(-0.3814, 0.6557) * x.latent0
        + real2(-0.1655, -0.0348) * x.latent5);
    unpack(y.far, y.still, real2(-1.2137, -3.3077) + real2(-0.6729, -0.4267) * x.latent1
        + real2(0.1759, 0.2852) * x.latent2 + real2(-0.9297, 0.0412) * x.latent3 + real2(-0.1484, -1.1253) * x.latent5
        + real2(0.4419, 0.4070) * x.near_error + real2(-0.4562, 0.0252) * x.far_error
        + real2(0.1360, -0.5381) * x.still_error + real2(0.1505, -0.0637) * x.near_to_far
        + real2(-0.0940, 0.4242) * x.near_to_still + real2(-0.0315, -0.1103) * x.near_to_far_before
        + real2(-0.2580, -0.6815) * h0.x + real2(-0.3367, 0.5431) * h1.x + real2(0.2926, 1.2710) * h1.y);
    unpack(y.sharpen, y.blur, real2(0.0696, -0.3262) + real2(0.0787, 0.0791) * x.latent1
        + real2(-0.0917, 0.1899) * x.latent2 + real2(-0.1521, 0.0966) * x.latent3
        + real2(0.0816, 0.1154) * x.still_error + real2(0.2627, -0.1365) * h0.x + real2(0.2123, -0.3856) * h0.y);
    unpack(y.near_side, y.far_side, real2(-0.0417, -0.1163) + real2(0.0792, 0.1231) * x.latent4
        + real2(-0.0668, -0.0660) * x.near_to_far + real2(0.0692, 0.0543) * x.near_to_far_before);
    unpack(y.flow, y.flow_side, real2(-0.8472, -0.0178) + real2(-0.6252, 0.0006) * x.latent0
        + real2(-0.5475, 0.0176) * x.latent1 + real2(0.4645, 0.0203) * x.latent2 + real2(-0.1428, 0.1465) * x.latent4
        + real2(-0.0789, 0.0406) * x.latent5 + real2(0.4725, 0.0125) * x.near_error
        + real2(-0.4045, -0.0086) * x.flow_error + real2(-0.1512, 0.0172) * x.near_to_far_before);
    return y;
}
#endif

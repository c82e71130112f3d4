// For a pass that clears an image of its own size on its way, which saves frame generation a step.
#ifndef flow_cleared_hlsli
#define flow_cleared_hlsli

// Always 0. With a literal, DXC would fold away the constant by which common/pixel_pass.hlsli names the target.
uint cleared_value(float2 position) {
    return position.x < 0;
}
#endif

// The demo's panel. A draw is a row of cells, one an instance, each with a byte: a letter, or the height of a bar.
// All of it travels in push constants, so any thread can draw it at any time.

struct Strip {
    float4 cell;  // The first one's corner and size, in normalized device coordinates.
    float2 glyph; // The size of a letter in `font`, or 0 for bars.
    uint color;   // RGBA8, with straight alpha.
    uint turns;   // Quarter turns clockwise, for a display that is not upright.
    uint4 bytes[6];
};

[[vk::binding(0)]] Texture2D<float> font;  // ASCII from the space on, 16 letters a row.
[[vk::push_constant]] Strip strip;

struct Cell {
    float4 position : SV_Position;
    float2 texel : TEXEL;
};

// Vulkan allows only uniform indices into push constants.
uint byte_at(uint index) {
    uint4 words = 0;
    [unroll] for (uint at = 0; at < 6; at++) words |= strip.bytes[at] * uint(at == index / 16);
    return words[index / 4 % 4] >> index % 4 * 8 & 255;
}

Cell panel_vs(uint vertex : SV_VertexID, uint index : SV_InstanceID) {
    uint value = byte_at(index);
    float2 corner = float2(vertex & 1, vertex >> 1);
    Cell cell;
    cell.texel = (float2(value % 16, value / 16) - float2(0, 2) + corner) * strip.glyph;
    if (strip.glyph.x == 0) corner.y = 1 - (1 - corner.y) * value / 255;
    float2 position = strip.cell.xy + (corner + float2(index, 0)) * strip.cell.zw;
    if (strip.turns & 1) position = float2(-position.y, position.x);
    cell.position = float4(strip.turns & 2 ? -position : position, 0, 1);
    return cell;
}

float4 panel_ps(Cell cell) : SV_Target {
    float4 color = (strip.color >> uint4(0, 8, 16, 24) & 255) / 255.0;
    float cover = strip.glyph.x == 0 ? 1 : font.Load(int3(cell.texel, 0));
    return float4(color.rgb, 1) * color.a * cover;
}

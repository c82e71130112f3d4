// What every pass builds on. Each permutation defines QUALITY, BALANCED, PERFORMANCE, FP16, COMPUTE and SUBGROUPS
// as 0 or 1. Bindings and options are matched with the graph by name, so none has a number.

// For colours and weights. Coordinates, depth, textures and constants always have 32 bits.
#if FP16
typedef float16_t real;
#else
typedef float real;
#endif
typedef vector<real, 2> real2;
typedef vector<real, 3> real3;
typedef vector<real, 4> real4;

// A specialization constant, which the graph or the pass sets.
#define OPTION(type, name) [[vk::constant_id(__COUNTER__)]] const type name = 0

// A texture that a pass may leave unbound. Read it only under `if (has_NAME)`; absent, it then costs nothing.
#define OPTIONAL_TEXTURE(type, name) OPTION(bool, has_##name); Texture2D<type> name

SamplerState linear_clamp;
SamplerState point_clamp;

// `mapping` is the scale and the offset of x, then of y: Mali reads one pair of constants an instruction.
float2 mapped(float2 position, float4 mapping) {
    return position * mapping.xz + mapping.yw;
}

// False for NaN too.
bool on_screen(float2 uv) {
    return all(abs(uv - 0.5) <= 0.5);
}

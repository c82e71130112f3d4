// Coarse shading for a device without a shading-rate attachment. Include it after a scene's `lit`.
//
// The scene pass has left each pixel's surface in `color` and `opaque` (see `unlit`), and this puts its light there. A
// lane that skips a pixel saves nothing while its neighbours work, so a group first lists the coarse pixels of its part
// of the picture, and then all its threads share the list.

struct Coarse { uint2 tile_size; float near; float far; };
[[vk::push_constant]] Coarse coarse;

[[vk::binding(0, 1)]] Texture2D<uint> rates;
[[vk::binding(1, 1)]] Texture2D<float> depth;
[[vk::binding(2, 1)]] [[vk::image_format("rgba16f")]] RWTexture2D<float4> color;
[[vk::binding(3, 1)]] [[vk::image_format("rgba16f")]] RWTexture2D<float4> opaque;

// Each thread lists one block, which is the largest coarse pixel. renderer/coarse/software.rs has the group's side too.
static const uint BLOCK = 4, THREADS_A_SIDE = 8, THREADS = THREADS_A_SIDE * THREADS_A_SIDE;
static const uint GROUP_SIDE = BLOCK * THREADS_A_SIDE, PIXELS = GROUP_SIDE * GROUP_SIDE;

// Surfaces fill the list from its start and the sky from its end, so that no lane waits for the other's shading.
groupshared uint list[PIXELS];
groupshared uint surfaces, skies;

// Pixels that are shaded as one.
struct Patch {
    uint2 corner;
    uint2 extent;

    uint count() { return extent.x * extent.y; }
    uint2 pixel(uint index) {
        // Not an integer division, which is slow on every device.
        uint row = (uint)((index + 0.5) / extent.x);
        return corner + uint2(index - row * extent.x, row);
    }
    // From the eye through its middle, as long as it takes to get one unit ahead.
    float3 ray() { return mul(frame.ray, float4((corner + 0.5 * extent) / frame.size * 2 - 1 - frame.jitter, 1, 0)).xyz; }
};

Patch patch_of(uint2 corner, uint2 extent) {
    Patch patch = { corner, min(extent, (uint2)frame.size - corner) };
    return patch;
}

// Hardware shades a coarse pixel once for each triangle in it. Here one that spans an edge is halved.
bool is_one_surface(Patch patch) {
    float first_depth = depth[patch.corner];
    float3 first_normal = opaque[patch.corner].xyz;
    for (uint index = 1; index < patch.count(); index++) {
        uint2 pixel = patch.pixel(index);
        if (abs(depth[pixel] - first_depth) > 0.05 * first_depth) return false;
        if (first_depth > 0 && dot(opaque[pixel].xyz, first_normal) < 0.8) return false;
    }
    return true;
}

// Its pixels as bits of a block, if it lay in the block's corner.
uint bits_of(Patch patch) { return ((1u << patch.extent.x) - 1) * (0x1111u >> BLOCK * (BLOCK - patch.extent.y)); }

void append(Patch patch) {
    uint2 place = patch.corner % GROUP_SIDE;
    uint slot;
    if (depth[patch.corner] > 0) {
        InterlockedAdd(surfaces, 1, slot);
    } else {
        InterlockedAdd(skies, 1, slot);
        slot = PIXELS - 1 - slot;
    }
    list[slot] = place.x | place.y << 8 | patch.extent.x << 16 | patch.extent.y << 24;
}

Patch listed(uint slot, uint2 origin) {
    uint4 bytes = list[slot] >> uint4(0, 8, 16, 24) & 255;
    Patch patch = { origin + bytes.xy, bytes.zw };
    return patch;
}

void list_block(Patch block) {
    uint rate = rates[block.corner / coarse.tile_size];
    uint2 side = 1u << uint2(rate >> 2, rate & 3);
    // A bit for each pixel that is not listed yet. The first of them is always the corner of a patch.
    uint waiting = bits_of(block);
    while (waiting) {
        uint first = firstbitlow(waiting);
        uint2 place = uint2(first % BLOCK, first / BLOCK), extent = side;
        while (any(extent > 1)) {
            if (all((place & (extent - 1)) == 0) && is_one_surface(patch_of(block.corner + place, extent))) break;
            extent = max(extent / 2, 1);
        }
        Patch patch = patch_of(block.corner + place, extent);
        append(patch);
        waiting &= ~(bits_of(patch) << first);
    }
}

// The mean surface, as a coarser mip level would give it to hardware.
Point point_of(Patch patch) {
    float4 paint = 0, facing = 0;
    float nearness = 0;
    for (uint index = 0; index < patch.count(); index++) {
        uint2 pixel = patch.pixel(index);
        paint += color[pixel];
        facing += opaque[pixel];
        nearness += depth[pixel];
    }
    float share = 1.0 / patch.count(), ahead = coarse.near * coarse.far / lerp(coarse.near, coarse.far, nearness * share);
    float3 normal = normalize(facing.xyz);
    Point p = { frame.eye + patch.ray() * ahead, normal, normal, paint.rgb * share, paint.a * share, facing.w * share };
    return p;
}

// The alpha of `opaque` is each pixel's part of a shading, so that its sum counts them.
void fill(Patch patch, float3 light) {
    for (uint index = 0; index < patch.count(); index++) {
        uint2 pixel = patch.pixel(index);
        color[pixel] = float4(light * frame.brightness, 1);
        opaque[pixel] = float4(light * frame.brightness, 1.0 / patch.count());
    }
}

void light_group(uint2 group, uint thread) {
    if (thread == 0) surfaces = skies = 0;
    GroupMemoryBarrierWithGroupSync();
    uint2 origin = group * GROUP_SIDE, corner = origin + BLOCK * uint2(thread % THREADS_A_SIDE, thread / THREADS_A_SIDE);
    if (all(corner < frame.size)) list_block(patch_of(corner, BLOCK));
    AllMemoryBarrierWithGroupSync();

    for (uint surface = thread; surface < surfaces; surface += THREADS) {
        Patch patch = listed(surface, origin);
        fill(patch, lit(point_of(patch)));
    }
    for (uint sky = thread; sky < skies; sky += THREADS) {
        Patch patch = listed(PIXELS - 1 - sky, origin);
        fill(patch, sky_light(normalize(patch.ray())));
    }
}

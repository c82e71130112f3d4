// What a view sees of a box.

#include "driven/pyramid.hlsli"

// In pixels. Covers the jitter of a draw at half the size.
static const float MARGIN = 1;

struct Box { float3 centre; float3x3 axes; };  // A row is half an edge.

Box placed_box(Pose pose, float3 centre, float3 extent) {
    float3 size = extent * pose.scale;
    Box box = { to_world(pose, centre), rotate(pose.turn, float3(size.x, 0, 0)), rotate(pose.turn, float3(0, size.y, 0)),
                rotate(pose.turn, float3(0, 0, size.z)) };
    return box;
}

struct Footprint {
    bool outside;      // Of the frustum.
    bool cut;          // By the near plane. The rest then means nothing.
    float2 low, high;  // In pixels of the view's tile.
    float nearest;
};

// How far inside the four sides of the frustum a point of clip space is.
float4 within_sides(float4 clip, float2 widening) { return clip.w * widening.xyxy + float4(clip.xy, -clip.xy); }

Footprint project(View view, Box box) {
    float4 centre = mul(view.to_clip, float4(box.centre, 1)), axes[3];
    float2 widening = 1 + 2 * MARGIN / view.tile.zw, depth_spread = 0;
    float4 sides = within_sides(centre, widening);
    [unroll] for (uint axis = 0; axis < 3; axis++) {
        axes[axis] = mul(view.to_clip, float4(box.axes[axis], 0));
        sides += abs(within_sides(axes[axis], widening));
        depth_spread += abs(float2(axes[axis].z, axes[axis].w - axes[axis].z));
    }
    float3 low = 1e9, high = -1e9;
    [unroll] for (uint corner = 0; corner < 8; corner++) {
        float3 signs = float3((corner >> uint3(0, 1, 2)) & 1) * 2 - 1;
        float4 clip = centre + signs.x * axes[0] + signs.y * axes[1] + signs.z * axes[2];
        low = min(low, clip.xyz / clip.w);
        high = max(high, clip.xyz / clip.w);
    }
    Footprint seen;
    seen.outside = any(sides < 0) || any(float2(centre.z, centre.w - centre.z) + depth_spread < 0);
    seen.cut = centre.z <= depth_spread.x;
    seen.low = (low.xy * 0.5 + 0.5) * view.tile.zw;
    seen.high = (high.xy * 0.5 + 0.5) * view.tile.zw;
    seen.nearest = low.z;
    return seen;
}

bool smaller_than(Footprint seen, float pixels) { return !seen.cut && all(seen.high - seen.low < pixels); }

// Whether the camera's occluders, or the still things in a light's cache, hide the box that has the footprint.
bool occluded(uint index, Box box, Footprint seen) {
    if (index >= FIRST_CASCADE && index < FIRST_LIGHT) {
        // A caster that lies in the sun's still shadow adds nothing. Its own spreads by the cascade's filter and bias.
        float spread = 4 * texel_size(views.all[index]);
        [unroll] for (uint axis = 0; axis < 3; axis++) box.axes[axis] *= 1 + spread / length(box.axes[axis]);
        index = SUN;
        seen = project(views.all[SUN], box);
    }
    float4 tile = views.all[index].tile;
    uint2 low = uint2(tile.xy + clamp(seen.low - MARGIN, 0, tile.zw - 1));
    uint2 high = uint2(tile.xy + clamp(seen.high + MARGIN, 0, tile.zw - 1));
    return !seen.cut && covered(index == CAMERA ? OCCLUDER_PYRAMID : CACHE_PYRAMID, low, high, seen.nearest);
}

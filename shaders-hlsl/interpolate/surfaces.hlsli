// What depth and motion alone say of a block: which surfaces are there, and what hides them in each frame. A surface is
// a packed vector, whose priority is its quantized depth: the higher, the nearer the camera.
#ifndef interpolate_surfaces_hlsli
#define interpolate_surfaces_hlsli
#include "interpolate/acceleration.hlsli"
#include "interpolate/networks.hlsli"

Texture2D<uint> packed_motion;
OPTIONAL_TEXTURE(uint, previous_packed_motion);
Texture2D<uint> splatted_motion;

// Values below this have a priority of 0, and are no vector.
static const uint LOWEST_VECTOR = 1 << 24;
// Motions are those of one surface if they differ by less than x pixels plus the fraction y of their length.
static const float2 ONE_SURFACE = float2(1.2, 0.08);
// Depths that differ by this many steps are surely those of two surfaces.
static const float SURE_DEPTH_STEPS = 4;

real motion_level(float2 difference) {
    return level_of((real)length_of(difference) + 0.02);
}

bool move_alike(float2 first, float2 second) {
    return length_of(first - second) < ONE_SURFACE.x + ONE_SURFACE.y * length_of(second);
}

// Rises from 0 to 1 over the two pixels round the display's border.
real outside_of(float2 position) {
    return saturate((real)(0.5 * distance_outside(position) + 0.5));
}

// A packed vector with its motion, which takes ten instructions to unpack.
struct Surface {
    uint packed;
    float2 motion;
};

Surface unpack_surface(uint packed) {
    Surface surface = {packed, motion_of(packed)};
    return surface;
}

// The threads of a dispatch may lie beyond the last block.
uint2 block_at(float2 position) {
    return uint2(min(position / BLOCK, frame.block_count - 1));
}

// No vector lands on background that the current frame hides, but one of the frames shows it at this position.
uint background_at(float2 position) {
    uint2 block = block_at(position);
    uint background = packed_motion[block];
    if (has_previous_packed_motion) background = min(background, previous_packed_motion[block]);
    // Nor does one land on what has left the screen, which is best continued from the border that it crossed.
    float2 source = in_current(position, motion_of(background));
    uint border = gather_packed(packed_motion, source).x;
    bool is_same = priority_of(border) <= priority_of(background) + (uint)SAME_SURFACE_DEPTH_STEPS;
    return !on_display(source) && is_same ? border : background;
}

// The nearest and the farthest of the splatted vectors round a block. Looking this widely gives thin things their
// motion where the depth buffer has missed them. The block's own vector replaces the one that it is more like.
// Returns whether the two are one surface.
bool gather_surfaces(float2 position, out Surface near, out Surface far, inout BlockFeatures x) {
    // Two gathers cover 3x3 blocks but for two corners.
    uint4 first = gather_packed(splatted_motion, position - 1), second = gather_packed(splatted_motion, position + 1);
    uint own = second.w;
    uint4 neighbours = uint4(first.xz, second.xz);
    uint nearest = max(max_of(first), max_of(second));
    // The subtraction wraps an empty texel round to the highest values, which the minimum ignores.
    uint farthest = min(min_of(first - LOWEST_VECTOR), min_of(second - LOWEST_VECTOR)) + LOWEST_VECTOR;

    // A surface that stretches leaves gaps one texel wide, so only an empty 2x2 counts as a gap.
    [branch] if (min(max_of(first), max_of(second)) < LOWEST_VECTOR) {
        uint background = background_at(position);
        if (nearest < LOWEST_VECTOR) nearest = farthest = background;
        if (priority_of(background) + 1 < priority_of(farthest)) farthest = background;
    }
    x.empty_neighbours = dot((real4)(neighbours < LOWEST_VECTOR), 0.25);
    x.own_is_empty = own < LOWEST_VECTOR;

    near = unpack_surface(nearest);
    far = unpack_surface(farthest);
    Surface landed = unpack_surface(own < LOWEST_VECTOR ? farthest : own);
    bool like_near = length_of(landed.motion - near.motion) < length_of(landed.motion - far.motion);
    bool one_surface = move_alike(near.motion, far.motion);
    if (like_near || one_surface) near = landed;
    if (!like_near || one_surface) far = landed;
    x.own_is_near = like_near && !one_surface;
    return one_surface;
}

// Compares the depth of `surface` with that of a frame's packed motion round `position`, and returns those four texels.
uint4 sight(Texture2D<uint> image, float2 position, uint surface, out SightingFeatures x) {
    uint4 quad = gather_packed(image, position);
    x.hidden = saturate((real)(depth_steps(max_of(quad), surface) / SURE_DEPTH_STEPS));
    x.missing = saturate((real)(depth_steps(surface, min_of(quad)) / SURE_DEPTH_STEPS));
    x.mismatch = 0;
    x.outside = outside_of(position);
    return quad;
}

// A surface's way through both frames.
struct Track {
    float2 motion;
    float2 from, to;   // its positions in the previous and in the current frame
    float2 curvature;  // the offset from its position on the curved path to that on the straight one
    Surface occluder;  // the nearer of what the two frames show at `from` and `to`
};

// Follows a surface into both frames, and describes what each shows there.
Track follow(float2 position, Surface surface, out SightingFeatures before, out SightingFeatures after) {
    Track track = {surface.motion, in_previous(position, surface.motion), float2(0, 0), float2(0, 0), surface};
    before = (SightingFeatures)0;
    if (has_previous_packed_motion) {
        uint4 quad = sight(previous_packed_motion, track.from, surface.packed, before);
        Earlier earlier = find_earlier(surface.packed, surface.motion, quad);
        before.hidden *= (real)frame.has_previous_motion;
        before.missing *= (real)frame.has_previous_motion;
        before.mismatch = motion_level((earlier.motion - surface.motion) * frame.has_previous_motion);
        track.curvature = frame.curvature_scale * earlier.change;
        Surface seen = {frame.has_previous_motion > 0 ? earlier.surface : 0, earlier.motion};
        track.occluder = seen;
    }
    track.from += track.curvature;
    track.to = in_current(position, surface.motion) + track.curvature;
    Surface seen = unpack_surface(max_of(sight(packed_motion, track.to, surface.packed, after)));
    after.mismatch = motion_level(seen.motion - surface.motion);
    if (!has_previous_packed_motion || seen.packed > track.occluder.packed) track.occluder = seen;
    // An extrapolated vector includes the acceleration, so the way back to the previous frame needs the plain one.
    if (extrapolates) track.from = track.to + seen.motion;
    if (!has_previous_packed_motion) before.outside = outside_of(track.from);
    return track;
}

struct Tracks {
    Track near, far;
    bool one_surface;
};

Tracks follow_surfaces(float2 position, inout BlockFeatures x) {
    Surface near, far;
    bool one_surface = gather_surfaces(position, near, far, x);
    Tracks tracks;
    tracks.far = follow(position, far, x.far_before, x.far_after);
    // Where a frame hides the background, a read along the occluder's motion lands on the background beside the
    // occluder, since that is not here at this time. That fills holes without any of the foreground's colour.
    Surface occluder = tracks.far.occluder;
    bool is_hidden = is_depth_edge(occluder.packed, far.packed) && !move_alike(occluder.motion, far.motion);
    if (is_hidden && one_surface) near = occluder;
    tracks.one_surface = one_surface && !is_hidden;
    tracks.near = follow(position, near, x.near_before, x.near_after);

    if (marks_displaced()) {
        uint shown = packed_motion[block_at(position)];
        bool has_left = is_depth_edge(shown, far.packed), has_arrived = is_depth_edge(near.packed, shown);
        x.displaced = has_left || has_arrived;
    }
    if (extrapolates && !color_only) {
        // With one frame to read, no comparison could rule out a ghost, so depth does.
        if (is_hidden || x.own_is_near > 0) tracks.far = tracks.near;
        if (is_hidden || x.own_is_empty * x.near_after.missing > 0.5) x.displaced = 1;
    }
    x.speed = motion_level(far.motion);
    x.near_speed = motion_level(near.motion);
    x.parallax = motion_level(near.motion - far.motion);
    if (color_only) x.confidence = (real)((float)priority_of(near.packed) / 8 - 16);
    return tracks;
}
#endif

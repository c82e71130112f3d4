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
static const float2 ONE_SURFACE = float2(0.6, 0.04);

real motion_level(float2 difference) {
    return (real)log2(length_of(difference) + 0.25);
}

bool move_alike(float2 first, float2 second) {
    return length_of(first - second) < ONE_SURFACE.x + ONE_SURFACE.y * length_of(second);
}

struct Surfaces {
    uint near, far;
};

// No vector lands on background that the current frame hides, but one of the frames shows it at this position.
uint background_at(float2 position) {
    uint background = load_packed(packed_motion, position);
    if (has_previous_packed_motion) background = min(background, load_packed(previous_packed_motion, position));
    // Nor does one land on what has left the screen, which is best continued from the border that it crossed.
    float2 source = in_current(position, motion_of(background));
    uint border = load_packed(packed_motion, source);
    bool left_screen = !on_display(source) && depth_steps(border, background) <= SAME_SURFACE.x;
    return left_screen ? border : background;
}

// The nearest and the farthest of the 3x3 splatted vectors round a block. Looking this widely gives thin things their
// motion where the depth buffer has missed them. The block's own vector replaces the one that it is more like.
Surfaces gather_surfaces(float2 position, inout BlockFeatures x) {
    uint4 quads[4];
    uint near = 0, far = ~0u;
    // A surface that stretches leaves gaps one texel wide, so only an empty 2x2 counts as a gap.
    bool gap = false;
    [unroll] for (int quad = 0; quad < 4; quad++) {
        quads[quad] = gather_packed(splatted_motion, position + 2 * float2(quad & 1, quad >> 1) - 1);
        near = max(near, max_of(quads[quad]));
        gap = gap || max_of(quads[quad]) < LOWEST_VECTOR;
        // The subtraction wraps an empty texel round to the highest values, which the minimum ignores.
        far = min(far, min_of(quads[quad] - LOWEST_VECTOR));
    }
    far += LOWEST_VECTOR;
    uint own = quads[3].w;
    uint4 neighbours = uint4(quads[0].x, quads[0].z, quads[3].x, quads[3].z);

    uint background = background_at(position);
    if (near < LOWEST_VECTOR) near = far = background;
    if (gap && priority_of(background) + 1 < priority_of(far)) far = background;
    x.near_neighbours = dot((real4)(neighbours > (near >> 1) + (far >> 1)), 0.25);
    x.empty_neighbours = dot((real4)(neighbours < LOWEST_VECTOR), 0.25);
    x.own_is_empty = own < LOWEST_VECTOR;
    if (own >= LOWEST_VECTOR) {
        float2 near_motion = motion_of(near), far_motion = motion_of(far), motion = motion_of(own);
        bool like_near = length_of(motion - near_motion) < length_of(motion - far_motion);
        bool one_surface = move_alike(near_motion, far_motion);
        if (like_near || one_surface) near = own;
        if (!like_near || one_surface) far = own;
        x.own_is_near = like_near && !one_surface;
    }
    Surfaces surfaces = {near, far};
    return surfaces;
}

// Compares `surface` with what a frame's packed motion shows round `position`, and returns those four texels.
uint4 sight(Texture2D<uint> image, float duration_ratio, float2 position, uint surface, out SightingFeatures x) {
    float2 corner = floor(position / BLOCK + 0.5);
    real2 fraction = (real2)(position / BLOCK + 0.5 - corner);
    uint4 quad = gather_packed(image, corner * BLOCK);
    real4 weights = real4(1 - fraction.x, fraction.x, fraction.x, 1 - fraction.x) * real4(fraction.yy, 1 - fraction.yy);
    int4 depths = quad >> 24;
    int depth = priority_of(surface);
    x.hidden = dot(weights, (real4)(depths > depth + 1));
    x.missing = dot(weights, (real4)(depths < depth - 1));
    x.mismatch = motion_level(motion_of(max_of(quad)) * duration_ratio - motion_of(surface));
    x.outside = !on_display(position);
    return quad;
}

// A surface's way through both frames.
struct Track {
    float2 motion;
    float2 from, to;   // its positions in the previous and in the current frame
    float2 curvature;  // the offset from its position on the curved path to that on the straight one
    uint occluder;     // the nearest surface at `from` and `to`
};

Track follow(float2 position, uint surface, out SightingFeatures before, out SightingFeatures after) {
    Track track = (Track)0;
    track.motion = motion_of(surface);
    track.from = in_previous(position, track.motion);
    before = (SightingFeatures)0;
    if (has_previous_packed_motion) {
        uint4 quad = sight(previous_packed_motion, frame.duration_ratio, track.from, surface, before);
        real known = (real)frame.has_previous_motion;
        before.hidden *= known;
        before.missing *= known;
        before.mismatch = lerp(motion_level(0), before.mismatch, known);
        track.curvature = frame.curvature_scale * change_of_motion(surface, quad);
        track.occluder = known > 0 ? max_of(quad) : 0;
        track.from += track.curvature;
    }
    track.to = in_current(position, track.motion) + track.curvature;
    uint4 quad = sight(packed_motion, 1, track.to, surface, after);
    track.occluder = max(track.occluder, max_of(quad));
    if (extrapolates) {
        // The splatted vector includes the acceleration, so the way back to the previous frame needs the plain one.
        float2 plain_motion = motion_of(most_alike(quad, surface));
        track.from = track.to + plain_motion;
    }
    before.outside = !on_display(track.from);
    return track;
}

struct Tracks {
    Track near, far;
};

Tracks follow_surfaces(float2 position, inout BlockFeatures x) {
    Surfaces surfaces = gather_surfaces(position, x);
    Tracks tracks;
    tracks.far = follow(position, surfaces.far, x.far_before, x.far_after);
    // Where a frame hides the background, a read along the occluder's motion lands on the background beside the
    // occluder, since that is not here at this time. That fills holes without any of the foreground's colour.
    uint occluder = tracks.far.occluder;
    bool one_surface = move_alike(motion_of(surfaces.near), tracks.far.motion);
    bool fills = one_surface && is_depth_edge(occluder, surfaces.far) && !move_alike(motion_of(occluder), tracks.far.motion);
    if (fills) surfaces.near = occluder;
    x.near_is_occluder = fills;
    tracks.near = follow(position, surfaces.near, x.near_before, x.near_after);

    x.speed = motion_level(tracks.far.motion);
    x.near_speed = motion_level(tracks.near.motion);
    x.parallax = motion_level(tracks.near.motion - tracks.far.motion);
    x.depth_gap = (real)log2(abs(depth_steps(surfaces.near, surfaces.far)) + 1);
    x.near_curvature = motion_level(tracks.near.curvature);
    x.far_curvature = motion_level(tracks.far.curvature);
    if (color_only) x.confidence = (real)((float)priority_of(surfaces.near) / 8 - 16);
    return tracks;
}
#endif

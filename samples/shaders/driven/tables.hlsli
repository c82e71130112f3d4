// The scene and the frame's lists on the device. The structs of the same names in renderer/driven/ mirror these.

#include "frame.hlsli"

static const uint MAX_LIGHTS = 128, MAX_BATCHES = 16;
static const uint CAMERA = 0, SUN = 1, FIRST_CASCADE = 2, FIRST_LIGHT = 5, MAX_VIEWS = FIRST_LIGHT + MAX_LIGHTS;
static const uint NORMAL_PASS = 0, SHADOW_PASS = 1, VISIBILITY_PASS = 2, NO_BATCH = ~0u;
// A batch has a draw for each band of distance, so that it is drawn roughly from near to far.
static const uint BANDS = 4, MAX_DRAWS = MAX_BATCHES * BANDS;
// An index names a slot, and in its low bits a vertex of that slot's chunk.
static const uint CORNER_BITS = 6, CORNER_MASK = (1u << CORNER_BITS) - 1;

struct Vertex { float3 position; float u; float3 normal; float v; };

struct Triangle {
    float4 plane;  // Its normal is as long as the triangle is wide.
    uint corners;  // A byte each.
};

struct Chunk {
    float3 centre; uint first_triangle;
    float3 extent; uint triangles;
    float3 apex;   uint first_vertex;  // In `indices`, which lists its vertices.
    float3 axis;   float cutoff;       // From within this cone about the apex, only backs are seen.
    float thinnest;                    // The width of its narrowest triangle.
};

struct Mesh {
    float3 centre; uint first_chunk;
    float3 extent; uint chunks;
    uint triangles;
};

struct Pose { float3 position; float scale; float4 turn; };
struct Placement { Pose now, before; };

struct Instance {
    Pose start, end;
    float3 axis; float spin;
    float begin, duration, hop, reach;
    float3 tint; uint mesh;
    uint batches[3];  // By pass.
};

// The camera, the sun, a cascade or a light. Depth runs forward.
struct View {
    float4x4 to_clip;
    float4 eye;  // For the sun, the direction to it with w = 0.
    float4 tile; // Its corner and size in its depth image.
    float3 color; float reach;
};

struct Views {
    float2 atlas_size; float time, previous_time;
    uint lights, plain, cached_shadows, clustered_lights;
    View all[MAX_VIEWS];
};

// A chunk of an instance that a view may see.
struct Slot {
    uint instance, view, chunk, draw;
    uint2 kept;   // A bit a triangle.
    uint offset;  // Of its indices in its draw.
    uint first_vertex;
};

struct DrawCommand { uint indices, instances, first_index, vertex_offset, first_instance; };

struct Work {
    uint slot_groups[3], slots, lengths[MAX_DRAWS];
    uint starts[MAX_DRAWS], draw_counts[MAX_BATCHES];
    DrawCommand draws[MAX_DRAWS];
    uint in_use[MAX_VIEWS];
    // What the frame did.
    uint instances, triangles, culled[9], drawn[3], casters_hidden, draws_written, lights_in_use;
};

// Only compute shaders define WRITES: drawing then needs no feature for stores.
#ifdef WRITES
#define List RWStructuredBuffer
#else
#define List StructuredBuffer
#endif

[[vk::binding(5)]] ConstantBuffer<Views> views;
[[vk::binding(6)]] Texture2D<float> shadow_cache;
[[vk::binding(7)]] Texture2D<float> occluder_depth;
[[vk::binding(8)]] StructuredBuffer<Vertex> vertices;
[[vk::binding(9)]] StructuredBuffer<uint> indices;
[[vk::binding(10)]] StructuredBuffer<Instance> instances;
[[vk::binding(11)]] StructuredBuffer<Mesh> meshes;
[[vk::binding(12)]] StructuredBuffer<Chunk> chunks;
[[vk::binding(13)]] StructuredBuffer<Triangle> triangles;
[[vk::binding(14)]] List<Placement> placements;
[[vk::binding(15)]] List<Slot> slots;
[[vk::binding(16)]] List<uint> kept_indices;
[[vk::binding(17)]] List<Work> work;
[[vk::binding(18)]] List<float> pyramids;
[[vk::binding(19)]] List<uint> clusters;

float3 rotate(float4 turn, float3 v) { return v + 2 * cross(turn.xyz, cross(turn.xyz, v) + turn.w * v); }
float3 to_world(Pose pose, float3 position) { return pose.position + pose.scale * rotate(pose.turn, position); }

// The side of a view's texel in metres, at a distance of 1 if it has perspective.
float texel_size(View view) { return 2 / (view.tile.z * length(view.to_clip[0].xyz)); }

struct Fetched { uint instance, view, vertex; };

// Turns an index of `kept_indices`, or on the plain path of `indices`, into a vertex of a global instance.
Fetched fetch(uint index, uint plain_instance, uint plain_view) {
    Fetched fetched = { plain_instance, plain_view, index };
    if (!views.plain) {
        uint slot = index >> CORNER_BITS;
        fetched.instance = slots[slot].instance;
        fetched.view = slots[slot].view;
        fetched.vertex = indices[slots[slot].first_vertex + (index & CORNER_MASK)];
    }
    return fetched;
}

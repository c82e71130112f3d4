// Culls instances, chunks and triangles for one pass, and writes its indices and draws. The kernels run in this order.

#define WRITES
#include "driven/tables.hlsli"
#include "driven/bounds.hlsli"

struct Job {
    uint pass, first_instance, instances, first_view;
    float least_pixels, reach;
    uint occlusion, by_distance;
    float snap;  // The rasterizer's grid, in pixels.
};
[[vk::push_constant]] Job job;

static const uint GROUP = 64;
// Why triangles were culled, as counts.rs names it.
static const uint INSTANCE_DISTANCE = 0, INSTANCE_FRUSTUM = 1, CHUNK_CONE = 4, CHUNK_FRUSTUM = 5, BACK_FACE = 8, KEPT = 9;

void count_culled(uint cause, uint count) {
    if (job.pass == NORMAL_PASS) InterlockedAdd(work[0].culled[cause], count);
    else if (cause == INSTANCE_FRUSTUM + 2 || cause == CHUNK_FRUSTUM + 2) InterlockedAdd(work[0].casters_hidden, count);
}

// The tests that both levels share. The causes of size and occlusion follow that of the frustum.
uint judge_box(uint view, Box box, uint frustum) {
    Footprint seen = project(views.all[view], box);
    if (seen.outside) return frustum;
    if (smaller_than(seen, job.least_pixels)) return frustum + 1;
    return job.occlusion && occluded(view, box, seen) ? frustum + 2 : KEPT;
}

// Level 1: a thread for each instance and view. Gives each chunk of a survivor a slot.
[numthreads(GROUP, 1, 1)]
void cull_instances_cs(uint2 thread : SV_DispatchThreadID) {
    uint index = job.first_instance + thread.x, view = job.first_view + thread.y;
    if (thread.x >= job.instances || (view >= FIRST_LIGHT && job.occlusion && !work[0].in_use[view])) return;
    uint batch = instances[index].batches[job.pass];
    if (batch == NO_BATCH) return;
    Mesh mesh = meshes[instances[index].mesh];
    if (job.pass == NORMAL_PASS) {
        InterlockedAdd(work[0].instances, 1);
        InterlockedAdd(work[0].triangles, mesh.triangles);
    }

    Pose pose = placements[index].now;
    Box box = placed_box(pose, mesh.centre, mesh.extent);
    float4 eye = views.all[view].eye;
    float gap = eye.w * (distance(box.centre, eye.xyz) - pose.scale * length(mesh.extent));
    float reach = min(views.all[view].reach, job.by_distance ? instances[index].reach : job.reach);
    uint cause = INSTANCE_DISTANCE;
    if (gap <= reach) cause = judge_box(view, box, INSTANCE_FRUSTUM);
    if (cause != KEPT) {
        count_culled(cause, mesh.triangles);
        return;
    }

    uint first, band = min(uint(log2(max(gap / 2, 1))), BANDS - 1);
    InterlockedAdd(work[0].slots, mesh.chunks, first);
    InterlockedMax(work[0].slot_groups[0], (first + mesh.chunks + GROUP - 1) / GROUP);
    for (uint chunk = 0; chunk < mesh.chunks; chunk++) {
        Slot slot = { index, view, mesh.first_chunk + chunk, batch * BANDS + band, uint2(0, 0), 0, 0 };
        slots[first + chunk] = slot;
    }
}

// The rasterizer snaps corners to its grid, which can turn a sliver round and so show a back. This is the greatest
// width, as seen from `eye` and in the mesh's units, at which that happens.
float sliver_width(uint view, Pose pose, float4 eye, Chunk chunk) {
    float range = eye.w ? distance(eye.xyz, chunk.centre) + length(chunk.extent) : 1 / pose.scale;
    return 3 * job.snap * texel_size(views.all[view]) * range;
}

// Level 3: a bit for each triangle that faces `eye`. In the mesh's own space, so no vertex is transformed.
uint2 front_faces(Chunk chunk, float4 eye, float sliver) {
    float least = -sliver * (length(eye.xyz - eye.w * chunk.centre) + eye.w * length(chunk.extent));
    uint2 kept = 0;
    for (uint index = 0; index < chunk.triangles; index++) {
        uint bit = uint(dot(triangles[chunk.first_triangle + index].plane, eye) > least) << (index % 32);
        kept |= index < 32 ? uint2(bit, 0) : uint2(0, bit);
    }
    return kept;
}

// Level 2: a thread for each slot. Makes room in the slot's draw for the triangles that remain.
[numthreads(GROUP, 1, 1)]
void cull_chunks_cs(uint index : SV_DispatchThreadID) {
    if (index >= work[0].slots) return;
    Slot slot = slots[index];
    Chunk chunk = chunks[slot.chunk];
    Pose pose = placements[slot.instance].now;
    float4 eye = views.all[slot.view].eye;
    eye.xyz = rotate(float4(-pose.turn.xyz, pose.turn.w), eye.xyz - eye.w * pose.position) / pose.scale;

    float sliver = sliver_width(slot.view, pose, eye, chunk);
    uint cause = CHUNK_CONE;
    if (dot(normalize(eye.w * chunk.apex - eye.xyz), chunk.axis) < chunk.cutoff + sliver / chunk.thinnest)
        cause = judge_box(slot.view, placed_box(pose, chunk.centre, chunk.extent), CHUNK_FRUSTUM);
    if (cause != KEPT) {
        count_culled(cause, chunk.triangles);
        return;
    }
    uint2 kept = front_faces(chunk, eye, sliver);
    uint count = countbits(kept.x) + countbits(kept.y), offset;
    count_culled(BACK_FACE, chunk.triangles - count);
    InterlockedAdd(work[0].lengths[slot.draw], 3 * count, offset);
    slots[index].kept = kept;
    slots[index].offset = offset;
    slots[index].first_vertex = chunk.first_vertex;
}

// Lays the draws out end to end. Within a batch, those with triangles come first and are counted.
[numthreads(1, 1, 1)]
void write_draws_cs() {
    uint start = 0;
    for (uint batch = 0; batch < MAX_BATCHES; batch++) {
        uint count = 0;
        for (uint draw = batch * BANDS; draw < (batch + 1) * BANDS; draw++) {
            DrawCommand command = { work[0].lengths[draw], 1, start, 0, 0 };
            work[0].draws[draw] = (DrawCommand)0;
            if (command.indices > 0) work[0].draws[batch * BANDS + count++] = command;
            work[0].starts[draw] = start;
            start += command.indices;
        }
        work[0].draw_counts[batch] = count;
        work[0].draws_written += count;
    }
    work[0].drawn[job.pass] += start / 3;
}

[numthreads(GROUP, 1, 1)]
void write_indices_cs(uint index : SV_DispatchThreadID) {
    if (index >= work[0].slots) return;
    Slot slot = slots[index];
    uint first = chunks[slot.chunk].first_triangle, next = work[0].starts[slot.draw] + slot.offset;
    [unroll] for (uint word = 0; word < 2; word++) {
        for (uint bits = slot.kept[word]; bits; bits &= bits - 1) {
            uint corners = triangles[first + 32 * word + firstbitlow(bits)].corners;
            [unroll] for (uint corner = 0; corner < 3; corner++)
                kept_indices[next++] = index << CORNER_BITS | (corners >> 8 * corner & CORNER_MASK);
        }
    }
}

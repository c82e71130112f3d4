// Poses are functions of time, so the host sends nothing for each instance, and motion vectors are exact.

#define WRITES
#include "driven/tables.hlsli"

struct Range { uint first, count; };
[[vk::push_constant]] Range range;

float4 product(float4 a, float4 b) {
    return float4(a.w * b.xyz + b.w * a.xyz + cross(a.xyz, b.xyz), a.w * b.w - dot(a.xyz, b.xyz));
}

// A throw, then a bounce a third as long and so a ninth as high.
Pose pose_at(Instance instance, float time) {
    float flown = clamp(time - instance.begin, 0, instance.duration), flight = flown / instance.duration;
    float bounce = saturate(3 * ((time - instance.begin) / instance.duration - 1));
    float along = 0.85 * flight + 0.15 * bounce * (2 - bounce), angle = instance.spin * flown / 2;
    Pose pose = instance.start;
    pose.position += (instance.end.position - pose.position) * float3(along, flight, along);
    pose.position.y += 4 * instance.hop * (flight * (1 - flight) + bounce * (1 - bounce) / 9);
    float4 tumble = float4(instance.axis * sin(angle), cos(angle));
    pose.turn = normalize(product(tumble, lerp(pose.turn, instance.end.turn, flight)));
    return pose;
}

[numthreads(64, 1, 1)]
void animate_cs(uint thread : SV_DispatchThreadID) {
    if (thread >= range.count) return;
    Instance instance = instances[range.first + thread];
    Placement placement = { pose_at(instance, views.time), pose_at(instance, views.previous_time) };
    placements[range.first + thread] = placement;
}

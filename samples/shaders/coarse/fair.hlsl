// Coarse lighting of the fair.

#include "fair_lighting.hlsli"
#include "coarse/groups.hlsli"

[numthreads(THREADS, 1, 1)]
void light_fair_cs(uint2 group : SV_GroupID, uint thread : SV_GroupIndex) { light_group(group, thread); }

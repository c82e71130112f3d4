// The probe is no effect. Its passes let the backend's tests use all that a graph can do, with results known exactly.
#include "common/prelude.hlsli"

// Of the square that the pass writes.
OPTION(uint, side);
#define PASS_SIZE float2(side, side)

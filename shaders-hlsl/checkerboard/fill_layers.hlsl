// axes: precision stage
// fill.hlsli for two layers.
#define MULTISAMPLED 0
#include "checkerboard/fill.hlsli"

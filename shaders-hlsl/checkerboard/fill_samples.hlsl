// axes: precision stage
// fill.hlsli for a multisampled picture.
#define MULTISAMPLED 1
#include "checkerboard/fill.hlsli"

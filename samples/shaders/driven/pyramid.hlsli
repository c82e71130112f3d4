// Hierarchical depth: each cell holds the farthest depth under it. The shadow caches lie on multiples of their size
// in the atlas, so its pyramid is one of their own for each.

static const uint OCCLUDER_PYRAMID = 0, CACHE_PYRAMID = 1;
static const uint FINEST_CELL = 4, FINEST_CELLS = 4096 / FINEST_CELL;

uint cell_index(uint pyramid, uint level, uint2 cell) {
    uint side = FINEST_CELLS >> level, finest = FINEST_CELLS * FINEST_CELLS;
    return pyramid * (finest * 4 / 3) + (finest - side * side) * 4 / 3 + cell.y * side + cell.x;
}

// Whether all of a rectangle of pixels has something in front of `depth`. Reads at most 4x4 cells.
bool covered(uint pyramid, uint2 low, uint2 high, float depth) {
    uint2 span = high - low;
    uint level = firstbithigh(max(span.x, span.y) / (3 * FINEST_CELL) * 2 + 1), cell = FINEST_CELL << level;
    // Two steps of 16-bit depth keep an occluder from hiding itself.
    float nearest = depth - 2.0 / 65535;
    bool open = false;
    for (uint y = low.y / cell; y <= high.y / cell && !open; y++)
        for (uint x = low.x / cell; x <= high.x / cell; x++)
            open = open || pyramids[cell_index(pyramid, level, uint2(x, y))] >= nearest;
    return !open;
}

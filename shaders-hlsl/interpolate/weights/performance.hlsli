BlockResult performance_block(BlockFeatures x) { return (BlockResult)0; } PixelResult performance_pixel(PixelFeatures x) { return (PixelResult)0; }

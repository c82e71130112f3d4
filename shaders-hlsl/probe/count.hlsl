// axes: none
// With atomics, counts the pixels of each column and finds the largest number of each row.

Texture2D<uint> numbers;
RWStructuredBuffer<uint> counts;
[[vk::image_format("r32ui")]] RWTexture2D<uint> largest;

[numthreads(4, 4, 1)]
void main(uint2 pixel : SV_DispatchThreadID) {
    InterlockedAdd(counts[pixel.x], 1);
    InterlockedMax(largest[uint2(0, pixel.y)], numbers[pixel]);
}

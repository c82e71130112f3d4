// Weighs the new colour against history. The twin of tools/fit/src/model/memory.rs.
#include "common/prelude.hlsli"

struct Evidence {
    real weight;    // history's, or its age
    real valid;     // 0 where there is no history
    real speed;     // in display pixels
    real surprise;  // how far the new colour is from history, less history's own detail
    real trust;     // what the masks leave, from 0 to 1
};

struct Memory {
    real new_share;
    real next_weight;
};

#if !PERFORMANCE

// A weight of 1 is this many samples that hit the pixel's centre.
static const real FULL_WEIGHT = 16;

// A running mean. Whatever the network makes of them, the masks limit history's weight and its say in this frame.
Memory remember(Evidence e, real keep, real gain) {
    real kept = min(e.weight * keep, e.trust);
    real added = (saturate(gain) * saturate(gain) + 0.01) * (1 / FULL_WEIGHT);
    Memory memory = {added * rcp(kept * e.trust + added), kept + added};
    return memory;
}

#else

static const real AGE_STEP = 1.0 / 3;

// Two bits hold an age, on which three rules do the work of the other presets' first pass:
// - Only old history may be surprised. A thin line has shown itself by then, so the change is real.
// - Age 0 marks what just changed or moves fast. If it is at rest a frame later, it has left, and history is its ghost.
// - History under a strong mask does not grow old, so old history there means that something just arrived.
Memory remember(Evidence e, real keep, real gain) {
    real old = saturate(3 * e.weight - 2);
    real unchanged = 1 - old * saturate(4 * e.surprise - 3.4);
    real held = saturate(3 * e.weight + e.speed) * e.valid * unchanged;
    real kept = held * keep * e.trust * (1 - old * (1 - e.trust));
    real added = gain * gain + 0.002;
    real older = clamp(e.weight + 0.08, AGE_STEP, e.trust * e.trust + 0.64);
    Memory memory = {added * rcp(kept + added), older * unchanged * saturate(5 - 2 * e.speed)};
    return memory;
}

#endif

// What the parts of the client share. The client plays a game that ships FSR 3.1, and holds each picture that it gets
// against the one that Upframe's own C API makes from the same inputs.
#pragma once
#include "fidelityfx.h"
#include "host.h"

#include <upframe.h>

#define FFX(call) CHECK((call) == OK)
#define UP(call) CHECK((call) == UPFRAME_RESULT_OK || (puts(upframe_error_message()), false))

// The layouts that the client keeps its images in.
#define SAMPLED VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL
#define GENERAL VK_IMAGE_LAYOUT_GENERAL

extern Host host;
// Upframe's own context, on the path that the library takes.
extern UpframeObject *own_context;
// Whether UPFRAME_FFX asks for the Performance preset.
extern bool is_performance;

void open_device(HostDesc desc);
void close_device(void);
// Chains the device to a create descriptor, and makes the context.
void *create_context(ffxApiHeader *desc);

// The callback for messages, which keeps them until `was_told` is called.
void on_message(uint32_t kind, const wchar_t *text);
// Whether a message since the last call had these words.
bool was_told(const char *words);

FfxApiResource resource(const Image *image);
// The top left `size` pixels of an image, for Upframe's own API.
UpframeImage own_image(const Image *image, VkExtent2D size);
// An image of 32-bit floats or 8-bit values, in which `value` gives each channel from 0 to 1.
void fill(const Image *image, float (*value)(int x, int y, int channel, const void *user), const void *user);
// The largest difference between two bytes of the same channel.
int difference(const Image *first, const Image *second);

// A game that scrolls the landscape, with Upframe's own generator beside it.
typedef struct Scroller {
    VkExtent2D size;
    Image depth, motion, frames[2], expected;
    UpframeObject *generator;
} Scroller;

Scroller scroller_create(VkExtent2D size);
void scroller_destroy(Scroller *scroller);
// Draws `frames[frame % 2]`. If it `generates`, Upframe's own generator makes `expected` from that and the one before.
void scroller_advance(Scroller *scroller, int frame, bool generates);
// Records the frame's depth and motion for the library.
void scroller_prepare(const Scroller *scroller, void **context, VkCommandBuffer commands, uint64_t id);
void *create_generation(VkExtent2D size, uint32_t flags, uint32_t format);

void test_queries(void);
void test_mistakes(void);
void test_upscaling(void);
void test_reactive_mask(void);
void test_generation(void);
void test_swapchain(const char *queues);

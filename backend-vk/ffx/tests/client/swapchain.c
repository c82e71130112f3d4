// The replacement swapchain. What it shows is read from the folder of the tests' witness layer.
#include "client.h"

#include <stdatomic.h>

enum { FRAMES = 7, BADGE = 8, MOST_PICTURES = 2 * FRAMES };

typedef enum Way { BY_CALLBACK, BY_QUERIES, OFF } Way;
typedef enum Ui { NO_UI, STRAIGHT_UI, PREMULTIPLIED_UI, UI_BY_CALLBACK } Ui;

typedef struct Case {
    Way way;
    Ui ui;
    bool only_generated;
    VkFormat format;
} Case;

typedef struct Picture {
    unsigned char *rgb;
    bool is_generated;
} Picture;

static void *swapchain_context, *generation;
static ffxQueryDescSwapchainReplacementFunctionsVK functions;
static VkSwapchainKHR swapchain;
static VkExtent2D size;
static Image ui;
// The driver's swapchains so far, the calls of the present callback, and the calls of the game's submit function.
static int swapchain_count, callbacks, submits;
static bool has_one_queue, is_mutable;
// The game's lock of its queue, which it holds around each present, and which its own thread may take again.
static atomic_bool is_locked;
static _Thread_local bool is_game_thread;

static VkResult submit_for_library(uint32_t count, const VkSubmitInfo *batches, VkFence fence) {
    CHECK(is_game_thread || !is_locked);
    submits++;
    return vkQueueSubmit(host.queues[0][0], count, batches, fence);
}

// Frame 2 asks for no generated frame, and frame 4 has its commands thrown away.
static uint32_t generate(ffxDispatchDescFrameGeneration *desc, void *user) {
    CHECK(desc->header.type == TYPE_ffxDispatchDescFrameGeneration && desc->numGeneratedFrames == 1);
    CHECK(desc->presentColor.state == 12 && desc->outputs[0].state == 2 && desc->backbufferTransferFunction == 0);
    if (desc->frameID == 2) desc->numGeneratedFrames = 0;
    FFX(ffxDispatch(user, &desc->header));
    return desc->frameID == 4;
}

static void copy_part(VkCommandBuffer commands, FfxApiResource from, const Image *to, VkExtent2D part) {
    Image source = {.handle = from.resource};
    VkImageSubresourceLayers layers = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    VkImageCopy region = {layers, {0}, layers, {0}, {part.width, part.height, 1}};
    change_layout(commands, &source, SAMPLED, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    change_layout(commands, to, to->layout, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyImage(commands, source.handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, to->handle,
                   VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    change_layout(commands, to, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, to->layout);
    change_layout(commands, &source, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, SAMPLED);
}

// Copies the frame bit for bit, and puts the UI's badge on the rendered ones.
static uint32_t draw_ui(ffxCallbackDescFrameGenerationPresent *desc, void *frame) {
    CHECK(desc->header.type == TYPE_ffxCallbackDescFrameGenerationPresent && desc->device == host.device);
    CHECK(desc->frameID == *(uint64_t *)frame && desc->currentUI.resource == ui.handle &&
          desc->currentBackBuffer.state == 12);
    CHECK(desc->outputSwapChainBuffer.state == 16 && desc->outputSwapChainBuffer.description.width == size.width);
    Image output = {.handle = desc->outputSwapChainBuffer.resource, .layout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL};
    copy_part(desc->commandList, desc->currentBackBuffer, &output, size);
    if (!desc->isGeneratedFrame) copy_part(desc->commandList, desc->currentUI, &output, (VkExtent2D){BADGE, BADGE});
    // A callback may call the replacement, and view its output in any format that the swapchain allows.
    uint32_t image_count;
    VK(functions.pOutGetSwapchainImagesKHR(host.device, swapchain, &image_count, NULL));
    if (is_mutable) {
        VkImageViewUsageCreateInfo usage = {VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO, NULL,
                                            VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT};
        VkImageViewCreateInfo info = {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                      &usage,
                                      0,
                                      output.handle,
                                      VK_IMAGE_VIEW_TYPE_2D,
                                      VK_FORMAT_B8G8R8A8_SRGB,
                                      {0},
                                      {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        VkImageView view;
        VK(vkCreateImageView(host.device, &info, NULL, &view));
        vkDestroyImageView(host.device, view, NULL);
    }
    callbacks++;
    return OK;
}

// The badge is a grey of 0.4 with an alpha of 0.6, and the rest is clear.
static float ui_at(int x, int y, int channel, const void *user) {
    (void)user;
    return x >= BADGE || y >= BADGE ? 0 : channel == 3 ? 0.6f : 0.4f;
}

static Picture picture_of(const Image *image, Ui mode, bool is_generated) {
    unsigned char *texels = image_read(&host, image), *rgb = malloc(3 * size.width * size.height);
    for (uint32_t place = 0; place < 3 * size.width * size.height; place++) {
        float value = texels[place / 3 * 4 + place % 3];
        if (place / 3 % size.width < BADGE && place / 3 / size.width < BADGE) {
            if (mode == STRAIGHT_UI) value = 0.6f * 102 + 0.4f * value;
            if (mode == PREMULTIPLIED_UI) value = 102 + 0.4f * value;
            if (mode == UI_BY_CALLBACK && !is_generated) value = 102;
        }
        rgb[place] = (unsigned char)(value + 0.5f);
    }
    free(texels);
    return (Picture){rgb, is_generated};
}

// The picture of this number that the latest swapchain has shown, or null. The caller frees it.
static unsigned char *read_shown(int number) {
    char path[64];
    snprintf(path, sizeof path, "shown/%d-%d.ppm", swapchain_count - 1, number);
    FILE *file = fopen(path, "rb");
    if (!file) return NULL;
    size_t bytes = 3 * size.width * size.height;
    unsigned char *rgb = malloc(bytes);
    CHECK(fseek(file, -(long)bytes, SEEK_END) == 0 && fread(rgb, 1, bytes, file) == bytes);
    fclose(file);
    return rgb;
}

static bool matches(const unsigned char *shown, Picture expected, int tolerance) {
    for (uint32_t place = 0; place < 3 * size.width * size.height; place++) {
        if (abs(shown[place] - expected.rgb[place]) > tolerance) return false;
    }
    return true;
}

// Every rendered picture must have been shown, in order. With a queue of its own the pacer may drop generated ones.
// Returns how many of those were shown.
static int check_shown(Picture *expected, int count, int tolerance) {
    int number = 0, generated = 0;
    for (int each = 0; each < count; each++) {
        unsigned char *shown = read_shown(number);
        bool is_shown = shown && matches(shown, expected[each], tolerance);
        CHECK(is_shown || (expected[each].is_generated && !has_one_queue) || !printf("picture %d\n", each));
        number += is_shown;
        generated += is_shown && expected[each].is_generated;
        free(shown);
        free(expected[each].rgb);
    }
    CHECK(!read_shown(number));
    return generated;
}

static int play(const Case *options) {
    Scroller scroller = scroller_create(size);
    generation = create_generation(size, 0, options->format == VK_FORMAT_B8G8R8A8_SRGB ? 15 : 14);
    ui = image_create(&host, VK_FORMAT_R8G8B8A8_UNORM, size, 0, SAMPLED);
    fill(&ui, ui_at, NULL);
    VkImage images[6];
    uint32_t image_count = COUNT(images), indices[FRAMES + 1];
    VK(functions.pOutGetSwapchainImagesKHR(host.device, swapchain, &image_count, images));
    CHECK(image_count == 3);
    VkSemaphore acquired[FRAMES + 1], drawn[FRAMES];
    Buffer buffers[FRAMES];
    Picture expected[MOST_PICTURES];
    int count = 0, made = 0;
    uint64_t presents_before = functions.pOutGetLastPresentCountFFXAPI(swapchain);
    callbacks = 0;

    for (uint64_t frame = 0; frame < FRAMES; frame++) {
        // The game always holds the next image too.
        for (uint64_t next = frame ? frame + 1 : 0; next <= frame + 1; next++) {
            acquired[next] = semaphore_create(&host);
            VK(functions.pOutAcquireNextImageKHR(host.device, swapchain, UINT64_MAX, acquired[next], VK_NULL_HANDLE,
                                                 &indices[next]));
            CHECK(indices[next] == next % 3);
        }
        scroller_advance(&scroller, (int)frame, true);
        FFX(ffxConfigure(&generation,
                         &DESC(ffxConfigureDescFrameGeneration, swapchain,
                               options->ui == UI_BY_CALLBACK ? draw_ui : NULL, &frame,
                               options->way == BY_CALLBACK ? generate : NULL, &generation, options->way != OFF,
                               .onlyPresentGenerated = options->only_generated, .frameID = frame)
                              .header));
        // The UI of the swapchain before this one has been destroyed, and must have been forgotten.
        if (options->ui != NO_UI) {
            FFX(ffxConfigure(&swapchain_context, &DESC(ffxConfigureDescFrameGenerationSwapChainRegisterUiResourceVK,
                                                       resource(&ui), options->ui == PREMULTIPLIED_UI ? 3 : 0)
                                                      .header));
        }
        Image back_buffer = {images[indices[frame]], VK_NULL_HANDLE, options->format, size, SAMPLED};
        buffers[frame] = buffer_create(&host, image_bytes(&back_buffer));
        paint_landscape(buffers[frame].bytes, size, (float)frame, 2);
        VkCommandBuffer commands = begin_commands(&host);
        record_upload(commands, &buffers[frame], &back_buffer);
        scroller_prepare(&scroller, &generation, commands, frame);
        VK(vkEndCommandBuffer(commands));
        drawn[frame] = semaphore_create(&host);
        VkSubmitInfo batch = {VK_STRUCTURE_TYPE_SUBMIT_INFO,
                              NULL,
                              1,
                              &acquired[frame],
                              &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT},
                              1,
                              &commands,
                              1,
                              &drawn[frame]};
        VK(vkQueueSubmit(host.queues[0][0], 1, &batch, VK_NULL_HANDLE));

        if (options->way != BY_CALLBACK) {
            ffxDispatchDescFrameGeneration dispatch =
                DESC(ffxDispatchDescFrameGeneration, &dispatch, resource(&back_buffer), .numGeneratedFrames = 1,
                     .frameID = frame);
            FFX(ffxQuery(
                &swapchain_context,
                &DESC(ffxQueryDescFrameGenerationSwapChainInterpolationCommandListVK, &dispatch.commandList).header));
            FFX(ffxQuery(&swapchain_context,
                         &DESC(ffxQueryDescFrameGenerationSwapChainInterpolationTextureVK, dispatch.outputs).header));
            CHECK((dispatch.commandList == NULL) == (options->way == OFF));
            if (dispatch.commandList) FFX(ffxDispatch(&generation, &dispatch.header));
        }
        VkResult result = VK_ERROR_UNKNOWN;
        is_locked = true;
        VK(functions.pOutQueuePresentKHR(host.queues[0][0],
                                         &(VkPresentInfoKHR){VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, NULL, 1, &drawn[frame],
                                                             1, &swapchain, &indices[frame], &result}));
        is_locked = false;
        CHECK(result == VK_SUCCESS);

        const Image *rendered = &scroller.frames[frame % 2];
        bool has_generated = options->way == BY_QUERIES || (options->way == BY_CALLBACK && frame != 2 && frame != 4);
        bool is_repeated = frame == 0 || (options->way == BY_CALLBACK && frame == 5);
        bool has_both = has_generated && !options->only_generated;
        made += 1 + has_both;
        // The pacer has nothing to put the very first picture after, and drops it.
        if (has_generated && (frame > 0 || !has_both)) {
            expected[count++] = picture_of(is_repeated ? rendered : &scroller.expected, options->ui, true);
        }
        if (has_both || !has_generated) expected[count++] = picture_of(rendered, options->ui, false);
        // If a repeated frame is dropped, the rendered one passes for it.
        if (is_repeated && has_both && frame > 0 && options->ui != UI_BY_CALLBACK) {
            expected[count - 2].is_generated = false;
            expected[count - 1].is_generated = true;
        }
        if (has_one_queue) {
            // The game submits without its lock, so the library must be done with the queue when the present returns.
            unsigned char *latest = read_shown(count - 1);
            CHECK(latest);
            free(latest);
        } else {
            sleep_ms(30);
        }
    }
    FFX(ffxDispatch(&swapchain_context, &DESC(ffxDispatchDescFrameGenerationSwapChainWaitForPresentsVK).header));
    VK(vkDeviceWaitIdle(host.device));
    CHECK(functions.pOutGetLastPresentCountFFXAPI(swapchain) - presents_before == (uint64_t)made);
    CHECK(callbacks == (options->ui == UI_BY_CALLBACK ? made : 0));
    // Blending rounds, and so does an sRGB format.
    bool rounds =
        options->ui == STRAIGHT_UI || options->ui == PREMULTIPLIED_UI || options->format == VK_FORMAT_B8G8R8A8_SRGB;
    int generated = check_shown(expected, count, rounds);

    uint32_t spare;
    VkFence fence = fence_create(&host);
    for (int each = 0; each < 2; each++) {
        VK(functions.pOutAcquireNextImageKHR(host.device, swapchain, UINT64_MAX, VK_NULL_HANDLE, fence, &spare));
        VK(vkWaitForFences(host.device, 1, &fence, VK_TRUE, UINT64_MAX));
        VK(vkResetFences(host.device, 1, &fence));
    }
    CHECK(functions.pOutAcquireNextImageKHR(host.device, swapchain, UINT64_MAX, VK_NULL_HANDLE, fence, &spare) ==
          VK_NOT_READY);
    vkDestroyFence(host.device, fence, NULL);
    for (int frame = 0; frame <= FRAMES; frame++) vkDestroySemaphore(host.device, acquired[frame], NULL);
    for (int frame = 0; frame < FRAMES; frame++) vkDestroySemaphore(host.device, drawn[frame], NULL);
    for (int frame = 0; frame < FRAMES; frame++) buffer_destroy(&host, buffers[frame]);
    FFX(ffxConfigure(&generation, &DESC(ffxConfigureDescFrameGeneration, swapchain).header));
    FFX(ffxDestroyContext(&generation, NULL));
    image_destroy(&host, ui);
    scroller_destroy(&scroller);
    return generated;
}

// `queues` is "one", "four", whose swapchain has a mutable format, or "radeon", which presents on a family without
// graphics.
void test_swapchain(const char *queues) {
    has_one_queue = !strcmp(queues, "one");
    bool is_radeon = !strcmp(queues, "radeon"), submits_itself = is_radeon || has_one_queue;
    is_game_thread = true;
    is_mutable = !strcmp(queues, "four");
    open_device((HostDesc){.api_version = is_mutable ? VK_API_VERSION_1_2 : 0,
                           .extension = is_mutable ? VK_KHR_SWAPCHAIN_MUTABLE_FORMAT_EXTENSION_NAME : NULL,
                           .queues = {has_one_queue || is_radeon ? 1 : 4, is_radeon ? 3 : 0}});
    size = (VkExtent2D){64, 40};
    VkSurfaceKHR surface = surface_create(&host, size);
    VkSwapchainCreateInfoKHR info = swapchain_info(&host, surface);
    const VkFormat formats[] = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB};
    VkImageFormatListCreateInfo list = {VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, NULL, COUNT(formats), formats};
    info.flags = is_mutable ? VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR : 0;
    info.pNext = is_mutable ? &list : NULL;
    VK(vkCreateSwapchainKHR(host.device, &info, NULL, &swapchain));
    VkSwapchainKHR own = swapchain;
    VkQueueInfoFFXAPI given[4];
    for (uint32_t each = 0; each < 4; each++) {
        given[each] = is_radeon && each ? (VkQueueInfoFFXAPI){host.queues[1][each - 1], 1, NULL}
                                        : (VkQueueInfoFFXAPI){host.queues[0][has_one_queue ? 0 : each], 0,
                                                              submits_itself ? submit_for_library : NULL};
    }
    info.presentMode = VK_PRESENT_MODE_IMMEDIATE_KHR;
    ffxCreateContextDescFrameGenerationSwapChainVK create =
        DESC(ffxCreateContextDescFrameGenerationSwapChainVK, host.physical, host.device, &swapchain, NULL, info,
             given[0], given[1], given[2], given[3]);
    ffxCreateContextDescFrameGenerationSwapChainModeVK mode =
        DESC(ffxCreateContextDescFrameGenerationSwapChainModeVK, !is_radeon);
    create.header.pNext = &mode.header;
    create.createInfo.imageArrayLayers = 2;
    CHECK(ffxCreateContext(&swapchain_context, &create.header, NULL) == BAD_PARAMETER && was_told("2 array layers") &&
          swapchain == own);
    create.createInfo.imageArrayLayers = 1;
    FFX(ffxCreateContext(&swapchain_context, &create.header, NULL));
    swapchain_count += 2;
    CHECK(!has_one_queue || was_told("vsync is on"));
    functions = DESC(ffxQueryDescSwapchainReplacementFunctionsVK);
    FFX(ffxQuery(&swapchain_context, &functions.header));
    CHECK(functions.pOutCreateSwapchainFFXAPI(host.device, &info, NULL, &own, swapchain_context) < 0 &&
          was_told("a swapchain already"));
    FFX(ffxConfigure(&swapchain_context, &DESC(ffxConfigureDescFrameGenerationSwapChainKeyValueVK, 2, 0,
                                               &(FfxApiSwapchainFramePacingTuning){0})
                                              .header));
    FfxApiEffectMemoryUsage memory = {0};
    FFX(ffxQuery(&swapchain_context, &DESC(ffxQueryFrameGenerationSwapChainGetGPUMemoryUsageVK, &memory).header));
    CHECK(memory.totalUsageInBytes >= 9 * 4 * size.width * size.height);

    const VkFormat plain = VK_FORMAT_B8G8R8A8_UNORM;
    const Case cases[] = {{BY_CALLBACK, NO_UI, false, plain},
                          {BY_QUERIES, STRAIGHT_UI, false, plain},
                          {BY_CALLBACK, UI_BY_CALLBACK, false, plain},
                          {OFF, PREMULTIPLIED_UI, false, plain},
                          {BY_QUERIES, NO_UI, true, plain},
                          {BY_QUERIES, UI_BY_CALLBACK, false, VK_FORMAT_B8G8R8A8_SRGB}};
    int generated = 0;
    for (size_t each = 0; each < COUNT(cases); each++) {
        printf("swapchain case %u\n", (unsigned)each);
        if (each > 0) {
            functions.pOutDestroySwapchainFFXAPI(host.device, swapchain, NULL, swapchain_context);
            window_resize(size = (VkExtent2D){size.width + (each == 4 ? -16 : 8), 40});
            info.imageExtent = swapchain_info(&host, surface).imageExtent;
            info.imageFormat = cases[each].format;
            VK(functions.pOutCreateSwapchainFFXAPI(host.device, &info, NULL, &swapchain, swapchain_context));
            swapchain_count++;
        }
        if (each == 1)
            functions.pOutSetHdrMetadataEXT(host.device, 1, &swapchain,
                                            &(VkHdrMetadataEXT){VK_STRUCTURE_TYPE_HDR_METADATA_EXT});
        generated += play(&cases[each]);
        CHECK(each != 1 || was_told("enable VK_EXT_hdr_metadata"));
    }
    printf("%d of 27 generated frames were shown\n", generated);
    CHECK(generated >= 14 && (submits > 0) == submits_itself);
    // The context takes its swapchain with it.
    FFX(ffxDestroyContext(&swapchain_context, NULL));
    vkDestroySurfaceKHR(host.instance, surface, NULL);
    close_device();
}

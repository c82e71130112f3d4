// program SCENARIO: a Vulkan program that knows nothing of the layer, and does what vkcube does not.
// Each of its windows shows the landscape, one frame of it for each present.
// WINDOW=WIDTHxHEIGHT sets their size, and IMMEDIATE=1 turns vsync off.
#include "host.h"

#include <pthread.h>
#include <unistd.h>

enum { FRAMES = 6, NOVELTY = 2000000001 };
static const VkExtent2D SIZE
= {64, 40};

typedef struct Screen {
    Host *host;
    VkSwapchainCreateInfoKHR info;
    VkSwapchainKHR swapchain;
    VkImage images[8];
    // Nothing of a frame is used again, so the program never waits for one.
    Buffer buffers[64];
    VkSemaphore semaphores[128];
    int frames, semaphore_count;
} Screen;

static void make_swapchain(Screen *screen) {
    VkDevice device = screen->host->device;
    screen->info.oldSwapchain = screen->swapchain;
    VK(vkCreateSwapchainKHR(device, &screen->info, NULL, &screen->swapchain));
    vkDestroySwapchainKHR(device, screen->info.oldSwapchain, NULL);
    uint32_t count;
    VK(vkGetSwapchainImagesKHR(device, screen->swapchain, &count, NULL));
    CHECK(vkGetSwapchainImagesKHR(device, screen->swapchain, &(uint32_t){1}, screen->images) == VK_INCOMPLETE);
    VK(vkGetSwapchainImagesKHR(device, screen->swapchain, &count, screen->images));
}

static Screen screen_open(Host *host, const void *chain) {
    VkExtent2D size = SIZE;
    if (getenv("WINDOW")) sscanf(getenv("WINDOW"), "%ux%u", &size.width, &size.height);
    Screen screen = {.host = host, .info = swapchain_info(host, surface_create(host, size))};
    screen.info.pNext = chain;
    screen.info.presentMode = getenv("IMMEDIATE") ? VK_PRESENT_MODE_IMMEDIATE_KHR : VK_PRESENT_MODE_FIFO_KHR;
    make_swapchain(&screen);
    return screen;
}

static void screen_close(Screen *screen) {
    VkDevice device = screen->host->device;
    VK(vkDeviceWaitIdle(device));
    for (int each = 0; each < screen->frames; each++) buffer_destroy(screen->host, screen->buffers[each]);
    for (int each = 0; each < screen->semaphore_count; each++)
        vkDestroySemaphore(device, screen->semaphores[each], NULL);
    vkDestroySwapchainKHR(device, screen->swapchain, NULL);
    vkDestroySurfaceKHR(screen->host->instance, screen->info.surface, NULL);
}

static VkSemaphore next_semaphore(Screen *screen) {
    return screen->semaphores[screen->semaphore_count++] = semaphore_create(screen->host);
}

// Draws the next frame into `handle` once `acquired` is signalled, if that is given. Returns what it then signals.
static VkSemaphore draw(Screen *screen, VkImage handle, VkSemaphore acquired) {
    Image image = {handle, VK_NULL_HANDLE, screen->info.imageFormat, screen->info.imageExtent,
                   VK_IMAGE_LAYOUT_PRESENT_SRC_KHR};
    Buffer buffer = screen->buffers[screen->frames] = buffer_create(screen->host, image_bytes(&image));
    paint_landscape(buffer.bytes, image.size, (float)screen->frames++, 2);
    VkCommandBuffer commands = begin_commands(screen->host);
    record_upload(commands, &buffer, &image);
    VK(vkEndCommandBuffer(commands));
    VkSemaphore drawn = next_semaphore(screen);
    VkSubmitInfo batch = {VK_STRUCTURE_TYPE_SUBMIT_INFO,
                          NULL,
                          acquired != VK_NULL_HANDLE,
                          &acquired,
                          &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT},
                          1,
                          &commands,
                          1,
                          &drawn};
    VK(vkQueueSubmit(screen->host->queues[0][0], 1, &batch, VK_NULL_HANDLE));
    return drawn;
}

// Acquires an image and draws into it. It makes a new swapchain if it is told to.
static VkSemaphore acquire_and_draw(Screen *screen, uint32_t *index) {
    VkSemaphore acquired = next_semaphore(screen);
    VkResult result;
    while ((result = vkAcquireNextImageKHR(screen->host->device, screen->swapchain, UINT64_MAX, acquired,
                                           VK_NULL_HANDLE, index)) < 0) {
        CHECK(result == VK_ERROR_OUT_OF_DATE_KHR);
        VK(vkDeviceWaitIdle(screen->host->device));
        screen->info.imageExtent = swapchain_info(screen->host, screen->info.surface).imageExtent;
        make_swapchain(screen);
    }
    return draw(screen, screen->images[*index], acquired);
}

static VkResult present(VkQueue queue, const Screen *screen, uint32_t index, VkSemaphore drawn) {
    VkPresentInfoKHR info = {VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, NULL, 1, &drawn, 1, &screen->swapchain, &index, NULL};
    return vkQueuePresentKHR(queue, &info);
}

static void play(Screen *screen, VkQueue queue, int frames) {
    for (int frame = 0; frame < frames; frame++) {
        uint32_t index;
        VkSemaphore drawn = acquire_and_draw(screen, &index);
        VkResult result = present(queue, screen, index, drawn);
        CHECK(result == VK_SUCCESS || result == VK_ERROR_OUT_OF_DATE_KHR);
    }
}

static void plain(HostDesc desc, int frames) {
    Host host = host_create(desc);
    Screen screen = screen_open(&host, NULL);
    play(&screen, host.queues[desc.queues[1] != 0][0], frames);
    screen_close(&screen);
    host_destroy(&host);
}

// Holds every image at once, each by a fence, and presents them in reverse.
static void ahead(void) {
    Host host = host_create((HostDesc){.api_version = VK_API_VERSION_1_1});
    Screen screen = screen_open(&host, NULL);
    VkFence fence = fence_create(&host);
    for (int round = 0; round < FRAMES / 3; round++) {
        uint32_t indices[3], none;
        for (int each = 0; each < 3; each++) {
            VkAcquireNextImageInfoKHR info = {VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR,
                                              NULL,
                                              screen.swapchain,
                                              UINT64_MAX,
                                              VK_NULL_HANDLE,
                                              fence,
                                              1};
            VK(vkAcquireNextImage2KHR(host.device, &info, &indices[each]));
            VK(vkWaitForFences(host.device, 1, &fence, VK_TRUE, UINT64_MAX));
            VK(vkResetFences(host.device, 1, &fence));
        }
        CHECK(vkAcquireNextImageKHR(host.device, screen.swapchain, 0, VK_NULL_HANDLE, fence, &none) == VK_NOT_READY);
        CHECK(vkAcquireNextImageKHR(host.device, screen.swapchain, 1, VK_NULL_HANDLE, fence, &none) == VK_TIMEOUT);
        for (int each = 2; each >= 0; each--) {
            VK(present(host.queues[0][0], &screen, indices[each],
                       draw(&screen, screen.images[indices[each]], VK_NULL_HANDLE)));
        }
    }
    vkDestroyFence(host.device, fence, NULL);
    screen_close(&screen);
    host_destroy(&host);
}

// Presents to three windows in each call. The one in the middle has a structure that the layer does not know.
static void *three_windows(void *screens) {
    Screen *all = screens;
    for (int frame = 0; frame < FRAMES; frame++) {
        VkSwapchainKHR swapchains[3];
        VkSemaphore drawn[3];
        uint32_t indices[3];
        VkResult results[3] = {VK_ERROR_UNKNOWN, VK_ERROR_UNKNOWN, VK_ERROR_UNKNOWN};
        for (int each = 0; each < 3; each++) {
            drawn[each] = acquire_and_draw(&all[each], &indices[each]);
            swapchains[each] = all[each].swapchain;
        }
        VkPresentInfoKHR info = {VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, NULL, 3, drawn, 3, swapchains, indices, results};
        VK(vkQueuePresentKHR(all->host->queues[0][0], &info));
        CHECK(results[0] == VK_SUCCESS && results[1] == VK_SUCCESS && results[2] == VK_SUCCESS);
    }
    return NULL;
}

// Two instances, each with a device and a thread, and one more after those are gone.
static void many(void) {
    VkBaseInStructure novelty = {(VkStructureType)NOVELTY, NULL};
    Host hosts[] = {host_create((HostDesc){0}), host_create((HostDesc){.api_version = VK_API_VERSION_1_2})};
    static Screen three[3], lone;
    for (int each = 0; each < 3; each++) three[each] = screen_open(&hosts[0], each == 1 ? &novelty : NULL);
    lone = screen_open(&hosts[1], NULL);
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, three_windows, three) == 0);
    play(&lone, hosts[1].queues[0][0], FRAMES);
    CHECK(pthread_join(thread, NULL) == 0);
    for (int each = 0; each < 3; each++) screen_close(&three[each]);
    screen_close(&lone);
    for (int each = 0; each < 2; each++) host_destroy(&hosts[each]);
    plain((HostDesc){0}, FRAMES);
}

// Uses its queue all the time between presents that are far apart, which is when the pacing thread does.
static void busy(void) {
    Host host = host_create((HostDesc){0});
    Screen screen = screen_open(&host, NULL);
    for (int frame = 0; frame < 3 * FRAMES; frame++) {
        play(&screen, host.queues[0][0], 1);
        for (int use = 0; use < 60; use++) {
            VK(vkQueueSubmit(host.queues[0][0], 0, NULL, VK_NULL_HANDLE));
            VK(vkQueueWaitIdle(host.queues[0][0]));
            VK(vkDeviceWaitIdle(host.device));
        }
    }
    screen_close(&screen);
    host_destroy(&host);
}

// A frame every 40 ms, which leaves the device idle. The witness has queues to spare.
static void slow(void) {
    Host host = host_create((HostDesc){0});
    Screen screen = screen_open(&host, NULL);
    for (int frame = 0; frame < 2 * FRAMES; frame++) {
        play(&screen, host.queues[0][0], 1);
        sleep_ms(40);
    }
    screen_close(&screen);
    host_destroy(&host);
}

// Gives the swapchain's handle to every other function that takes one, and draws into aliases of its images.
static void handles(void) {
    VkPhysicalDevicePrivateDataFeatures feature = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIVATE_DATA_FEATURES, NULL,
                                                   VK_TRUE};
    Host host = host_create((HostDesc){.api_version = VK_API_VERSION_1_3, .device_chain = &feature});
    Screen screen = screen_open(&host, NULL);
    uint64_t object = (uint64_t)screen.swapchain, data = 1;
    VkDebugUtilsObjectNameInfoEXT name = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL,
                                          VK_OBJECT_TYPE_SWAPCHAIN_KHR, object, "main"};
    VK(((PFN_vkSetDebugUtilsObjectNameEXT)vkGetInstanceProcAddr(host.instance, "vkSetDebugUtilsObjectNameEXT"))(
        host.device, &name));
    VkPrivateDataSlot slot;
    VK(vkCreatePrivateDataSlot(host.device,
                               &(VkPrivateDataSlotCreateInfo){.sType = VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO},
                               NULL, &slot));
    VK(vkSetPrivateData(host.device, VK_OBJECT_TYPE_SWAPCHAIN_KHR, object, slot, 42));
    vkGetPrivateData(host.device, VK_OBJECT_TYPE_SWAPCHAIN_KHR, object, slot, &data);
    CHECK(data == 42);
    vkDestroyPrivateDataSlot(host.device, slot, NULL);
    // A function whose extension is not enabled must stay absent.
    CHECK(vkGetDeviceProcAddr(host.device, "vkSetHdrMetadataEXT") == NULL);

    VkImage aliases[3];
    for (uint32_t each = 0; each < 3; each++) {
        VkImageSwapchainCreateInfoKHR of = {VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, NULL, screen.swapchain};
        VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                  .pNext = &of,
                                  .imageType = VK_IMAGE_TYPE_2D,
                                  .format = screen.info.imageFormat,
                                  .extent = {SIZE.width, SIZE.height, 1},
                                  .mipLevels = 1,
                                  .arrayLayers = 1,
                                  .samples = VK_SAMPLE_COUNT_1_BIT,
                                  .usage = screen.info.imageUsage};
        VK(vkCreateImage(host.device, &info, NULL, &aliases[each]));
        VkBindImageMemorySwapchainInfoKHR to = {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR, NULL,
                                                screen.swapchain, each};
        VK(vkBindImageMemory2(
            host.device, 1,
            &(VkBindImageMemoryInfo){VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &to, aliases[each], VK_NULL_HANDLE, 0}));
    }
    // The validation layer takes the two for different images, so each image is first presented as itself.
    play(&screen, host.queues[0][0], 3);
    memcpy(screen.images, aliases, sizeof aliases);
    play(&screen, host.queues[0][0], FRAMES - 3);
    VK(vkDeviceWaitIdle(host.device));
    for (int each = 0; each < 3; each++) vkDestroyImage(host.device, aliases[each], NULL);
    screen_close(&screen);
    host_destroy(&host);
}

// Prints the device extensions that are offered, and then plays with `extension` and an unknown structure.
static void extended(const char *extension) {
    VkBaseInStructure novelty = {(VkStructureType)NOVELTY, NULL};
    Host host = host_create((HostDesc){.extension = extension, .device_chain = &novelty});
    VkExtensionProperties offered[512];
    uint32_t count = COUNT(offered);
    VK(vkEnumerateDeviceExtensionProperties(host.physical, NULL, &count, offered));
    for (uint32_t each = 0; each < count; each++) printf("offered: %s\n", offered[each].extensionName);
    for (int each = 0; each < 2; each++) {
        Screen screen = screen_open(&host, NULL);
        play(&screen, host.queues[0][0], FRAMES);
        screen_close(&screen);
    }
    host_destroy(&host);
}

// Keeps control while the display takes no frames, even when it presents an image that it has acquired before.
static void hidden(void) {
    Host host = host_create((HostDesc){0});
    Screen screen = screen_open(&host, NULL);
    VkQueue queue = host.queues[0][0];
    VkSemaphore early = next_semaphore(&screen), acquired = next_semaphore(&screen);
    uint32_t held, index;
    VK(vkAcquireNextImageKHR(host.device, screen.swapchain, UINT64_MAX, early, VK_NULL_HANDLE, &held));
    fclose(fopen("hidden", "w"));
    VkResult result;
    while (
        !(result = vkAcquireNextImageKHR(host.device, screen.swapchain, 200000000, acquired, VK_NULL_HANDLE, &index))) {
        VK(present(queue, &screen, index, draw(&screen, screen.images[index], acquired)));
        acquired = next_semaphore(&screen);
    }
    CHECK(result == VK_TIMEOUT);
    VK(present(queue, &screen, held, draw(&screen, screen.images[held], early)));
    remove("hidden");
    play(&screen, queue, FRAMES);
    screen_close(&screen);
    host_destroy(&host);
}

static void *exit_at_once(void *unused) {
    (void)unused;
    exit(7);
}

// Ends with frames on their way, and destroys nothing. `how` is "exit", "thread", which exits on another thread, or
// "idle", which waits for the device and then skips the exit handlers.
static void abrupt(const char *how, int frames) {
    static Host host;
    static Screen screen;
    host = host_create((HostDesc){0});
    screen = screen_open(&host, NULL);
    for (int frame = 0; frame < frames; frame++) {
        sleep_ms(40);
        play(&screen, host.queues[0][0], 1);
    }
    pthread_t thread;
    if (!strcmp(how, "exit")) exit(7);
    if (!strcmp(how, "thread") && !pthread_create(&thread, NULL, exit_at_once, NULL)) pthread_join(thread, NULL);
    VK(vkDeviceWaitIdle(host.device));
    _exit(7);
}

int main(int count, char **arguments) {
    CHECK(count >= 2);
    const char *scenario = arguments[1];
    if (!strcmp(scenario, "plain")) plain((HostDesc){0}, FRAMES);
    else if (!strcmp(scenario, "long")) plain((HostDesc){0}, 3 * FRAMES);
    else if (!strcmp(scenario, "other-family")) plain((HostDesc){.queues = {1, 1}}, FRAMES);
    else if (!strcmp(scenario, "ahead")) ahead();
    else if (!strcmp(scenario, "many")) many();
    else if (!strcmp(scenario, "busy")) busy();
    else if (!strcmp(scenario, "slow")) slow();
    else if (!strcmp(scenario, "handles")) handles();
    else if (!strcmp(scenario, "extended")) extended(arguments[2]);
    else if (!strcmp(scenario, "abrupt")) abrupt(arguments[2], atoi(arguments[3]));
    else if (!strcmp(scenario, "hidden")) hidden();
    else CHECK(!"the scenario is known");
    return 0;
}

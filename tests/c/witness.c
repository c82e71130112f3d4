// A layer for tests, between the code under test and the validation layer. It prints what it sees, after "witness:".
//
//   WITNESS_SHOWN=FOLDER    writes each presented image there as SWAPCHAIN-NUMBER.ppm, both counted from 0
//   WITNESS_QUEUES=N        imitates N queues in the first family, on the driver's first queue
//   WITNESS_COMPUTE=N       imitates a second family of N queues, without graphics
//   WITNESS_FAIL="NAME N"   makes the Nth call of vkCreateGraphicsPipelines or vkAcquireNextImageKHR run out of memory
//
// It also offers EXTENSIONS and takes a structure of the type NOVELTY, none of which does anything.
// While the working folder has a file named "hidden", no image can be acquired.
// It ends the process if two threads use one queue at once.
#define _GNU_SOURCE
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vk_layer.h>

enum { NOVELTY = 2000000001, MOST_QUEUES = 64, MOST_SWAPCHAINS = 64, MOST_IMAGES = 16 };
static const char *const EXTENSIONS[] = {"VK_KHR_present_wait", "VK_TEST_present_novelty", "VK_TEST_shader_novelty"};
enum { EXTENSION_COUNT = sizeof EXTENSIONS / sizeof *EXTENSIONS };

// The next layer has the same functions for every instance and device.
static PFN_vkGetInstanceProcAddr instance_below;
static PFN_vkGetDeviceProcAddr device_below;
#define BELOW(device, name) ((PFN_##name)device_below(device, #name))
#define INSTANCE_FUNCTIONS(F)                                                                                          \
    F(vkCreateDevice)                                                                                                  \
    F(vkEnumerateDeviceExtensionProperties)                                                                            \
    F(vkGetPhysicalDeviceQueueFamilyProperties)                                                                        \
    F(vkGetPhysicalDeviceSurfaceSupportKHR)                                                                            \
    F(vkGetPhysicalDeviceMemoryProperties)
#define DECLARE(name) static PFN_##name below_##name;
INSTANCE_FUNCTIONS(DECLARE)
DECLARE(vkCmdPipelineBarrier)

typedef struct Queue {
    void *loader_data;
    VkDevice device;
    VkQueue real;
    uint32_t family, index;
    atomic_int users;
} Queue;

typedef struct Swapchain {
    VkDevice device;
    VkSwapchainKHR handle;
    VkFormat format;
    VkExtent2D size;
    unsigned presents;
} Swapchain;

// It guards these tables and the driver's queues.
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Queue queues[MOST_QUEUES];
static Swapchain swapchains[MOST_SWAPCHAINS];
static unsigned queue_count, swapchain_count;
static VkPhysicalDeviceMemoryProperties memory_types;

static uint32_t setting(const char *name, uint32_t otherwise) {
    return getenv(name) ? (uint32_t)atoi(getenv(name)) : otherwise;
}

static int fails(const char *name) {
    static atomic_int calls;
    const char *wanted = getenv("WITNESS_FAIL");
    return wanted && strncmp(wanted, name, strlen(name)) == 0 && ++calls == atoi(wanted + strlen(name));
}

// Takes the test's own structure out of a chain, where the validation layer would not know it.
static const void *without_novelty(const void *chain, const char *call) {
    for (const VkBaseInStructure *const *link = (const void *)&chain; *link; link = &(*link)->pNext) {
        if ((int)(*link)->sType != NOVELTY) continue;
        printf("witness: %s has the unknown structure\n", call);
        *(const void **)link = (*link)->pNext;
        break;
    }
    return chain;
}

static void *link_info(const void *chain, VkStructureType type) {
    const VkLayerDeviceCreateInfo *info = chain;
    while (info->sType != type || info->function != VK_LAYER_LINK_INFO) info = info->pNext;
    return (void *)info;
}

static VkResult my_vkCreateInstance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                    VkInstance *instance) {
    setvbuf(stdout, NULL, _IOLBF, 0);
    VkLayerInstanceCreateInfo *links = link_info(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    instance_below = links->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    links->u.pLayerInfo = links->u.pLayerInfo->pNext;
    VkResult result = ((PFN_vkCreateInstance)instance_below(NULL, "vkCreateInstance"))(info, allocator, instance);
#define LOAD(name)                                                                                                     \
    if (result == VK_SUCCESS && instance_below(*instance, #name))                                                      \
        below_##name = (PFN_##name)instance_below(*instance, #name);
    INSTANCE_FUNCTIONS(LOAD)
    return result;
}

static VkResult my_vkEnumerateDeviceExtensionProperties(VkPhysicalDevice physical, const char *layer, uint32_t *count,
                                                        VkExtensionProperties *out) {
    if (layer) return below_vkEnumerateDeviceExtensionProperties(physical, layer, count, out);
    VkExtensionProperties all[512] = {0};
    uint32_t total = 512 - EXTENSION_COUNT;
    below_vkEnumerateDeviceExtensionProperties(physical, NULL, &total, all);
    for (int each = 0; each < EXTENSION_COUNT; each++) strcpy(all[total++].extensionName, EXTENSIONS[each]);
    if (!out || *count > total) *count = total;
    if (out) memcpy(out, all, *count * sizeof *out);
    return *count < total ? VK_INCOMPLETE : VK_SUCCESS;
}

static void my_vkGetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice physical, uint32_t *count,
                                                        VkQueueFamilyProperties *out) {
    VkQueueFamilyProperties families[2];
    below_vkGetPhysicalDeviceQueueFamilyProperties(physical, &(uint32_t){1}, families);
    families[1] = families[0];
    families[0].queueCount = setting("WITNESS_QUEUES", 1);
    families[1].queueCount = setting("WITNESS_COMPUTE", 0);
    families[1].queueFlags &= ~(VkQueueFlags)VK_QUEUE_GRAPHICS_BIT;
    uint32_t total = families[1].queueCount ? 2 : 1;
    if (!out || *count > total) *count = total;
    if (out) memcpy(out, families, *count * sizeof *out);
}

static VkResult my_vkGetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice physical, uint32_t family,
                                                        VkSurfaceKHR surface, VkBool32 *out) {
    (void)family;
    return below_vkGetPhysicalDeviceSurfaceSupportKHR(physical, 0, surface, out);
}

static VkResult my_vkCreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *given,
                                  const VkAllocationCallbacks *allocator, VkDevice *device) {
    VkLayerDeviceCreateInfo *links = link_info(given->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    device_below = links->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    links->u.pLayerInfo = links->u.pLayerInfo->pNext;
    VkDeviceCreateInfo info = *given;
    info.pNext = without_novelty(info.pNext, "vkCreateDevice");
    VkDeviceQueueCreateInfo one = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, NULL, 0, 0, 1, &(float){1}};
    info.queueCreateInfoCount = 1;
    info.pQueueCreateInfos = &one;
    const char *names[512];
    info.ppEnabledExtensionNames = names;
    info.enabledExtensionCount = 0;
    for (uint32_t place = 0; place < given->enabledExtensionCount; place++) {
        const char *name = given->ppEnabledExtensionNames[place];
        int is_own = 0;
        for (int each = 0; each < EXTENSION_COUNT; each++) is_own |= strcmp(name, EXTENSIONS[each]) == 0;
        if (is_own) printf("witness: %s is enabled\n", name);
        else names[info.enabledExtensionCount++] = name;
    }
    VkResult result = below_vkCreateDevice(physical, &info, allocator, device);
    if (result != VK_SUCCESS) return result;

    below_vkGetPhysicalDeviceMemoryProperties(physical, &memory_types);
    below_vkCmdPipelineBarrier = BELOW(*device, vkCmdPipelineBarrier);
    VkQueue real;
    BELOW(*device, vkGetDeviceQueue)(*device, 0, 0, &real);
    *(void **)real = *(void **)*device;
    pthread_mutex_lock(&lock);
    for (uint32_t place = 0; place < given->queueCreateInfoCount; place++) {
        const VkDeviceQueueCreateInfo *asked = &given->pQueueCreateInfos[place];
        for (uint32_t index = 0; index < asked->queueCount; index++) {
            queues[queue_count++] = (Queue){*(void **)*device, *device, real, asked->queueFamilyIndex, index, 0};
        }
    }
    pthread_mutex_unlock(&lock);
    return result;
}

static void my_vkGetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue *out) {
    // The latest wins, since a new device may have the address of a destroyed one.
    for (Queue *queue = queues; queue < queues + queue_count; queue++) {
        if (queue->device == device && queue->family == family && queue->index == index) *out = (VkQueue)queue;
    }
}

static void claim(Queue *queue) {
    if (queue->users++ == 0) return;
    printf("witness: two threads use the queue %u.%u at once\n", queue->family, queue->index);
    _exit(70);
}

// Begins a use of a queue. It lingers, so that a missing lock is nearly sure to show.
static Queue *enter(VkQueue handle) {
    claim((Queue *)handle);
    usleep(200);
    pthread_mutex_lock(&lock);
    return (Queue *)handle;
}

static VkResult leave(Queue *queue, VkResult result) {
    pthread_mutex_unlock(&lock);
    queue->users--;
    return result;
}

static VkResult my_vkQueueSubmit(VkQueue handle, uint32_t count, const VkSubmitInfo *batches, VkFence fence) {
    Queue *queue = enter(handle);
    return leave(queue, BELOW(queue->device, vkQueueSubmit)(queue->real, count, batches, fence));
}

static VkResult my_vkQueueWaitIdle(VkQueue handle) {
    Queue *queue = enter(handle);
    return leave(queue, BELOW(queue->device, vkQueueWaitIdle)(queue->real));
}

static VkResult my_vkDeviceWaitIdle(VkDevice device) {
    for (unsigned each = 0; each < queue_count; each++)
        if (queues[each].device == device) claim(&queues[each]);
    usleep(200);
    pthread_mutex_lock(&lock);
    VkResult result = BELOW(device, vkDeviceWaitIdle)(device);
    pthread_mutex_unlock(&lock);
    for (unsigned each = 0; each < queue_count; each++)
        if (queues[each].device == device) queues[each].users--;
    return result;
}

// The imitated families are all the driver's first.

static VkResult my_vkCreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo *given,
                                       const VkAllocationCallbacks *allocator, VkCommandPool *out) {
    VkCommandPoolCreateInfo info = *given;
    info.queueFamilyIndex = 0;
    return BELOW(device, vkCreateCommandPool)(device, &info, allocator, out);
}

static VkResult my_vkCreateImage(VkDevice device, const VkImageCreateInfo *given,
                                 const VkAllocationCallbacks *allocator, VkImage *out) {
    VkImageCreateInfo info = *given;
    info.sharingMode = VK_SHARING_MODE_EXCLUSIVE;
    return BELOW(device, vkCreateImage)(device, &info, allocator, out);
}

static void my_vkCmdPipelineBarrier(VkCommandBuffer commands, VkPipelineStageFlags from, VkPipelineStageFlags to,
                                    VkDependencyFlags flags, uint32_t memory_count, const VkMemoryBarrier *memory,
                                    uint32_t buffer_count, const VkBufferMemoryBarrier *buffers, uint32_t image_count,
                                    const VkImageMemoryBarrier *given) {
    VkImageMemoryBarrier images[image_count + 1];
    for (uint32_t each = 0; each < image_count; each++) {
        images[each] = given[each];
        if (given[each].srcQueueFamilyIndex == given[each].dstQueueFamilyIndex) continue;
        printf("witness: an image goes from family %u to %u\n", given[each].srcQueueFamilyIndex,
               given[each].dstQueueFamilyIndex);
        images[each].srcQueueFamilyIndex = images[each].dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED;
    }
    below_vkCmdPipelineBarrier(commands, from, to, flags, memory_count, memory, buffer_count, buffers, image_count,
                               images);
}

static VkResult my_vkCreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                             const VkGraphicsPipelineCreateInfo *infos,
                                             const VkAllocationCallbacks *allocator, VkPipeline *out) {
    if (!fails("vkCreateGraphicsPipelines")) {
        return BELOW(device, vkCreateGraphicsPipelines)(device, cache, count, infos, allocator, out);
    }
    memset(out, 0, count * sizeof *out);
    return VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

static VkResult my_vkAcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout,
                                         VkSemaphore semaphore, VkFence fence, uint32_t *index) {
    if (access("hidden", F_OK) == 0) return VK_TIMEOUT;
    if (fails("vkAcquireNextImageKHR")) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    return BELOW(device, vkAcquireNextImageKHR)(device, swapchain, timeout, semaphore, fence, index);
}

static VkResult my_vkCreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *given,
                                        const VkAllocationCallbacks *allocator, VkSwapchainKHR *out) {
    VkSwapchainCreateInfoKHR info = *given;
    info.pNext = without_novelty(info.pNext, "vkCreateSwapchainKHR");
    info.imageSharingMode = VK_SHARING_MODE_EXCLUSIVE;
    info.imageUsage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
    VkResult result = BELOW(device, vkCreateSwapchainKHR)(device, &info, allocator, out);
    if (result != VK_SUCCESS) return result;
    pthread_mutex_lock(&lock);
    printf("witness: swapchain %u is %ux%u in mode %d\n", swapchain_count, info.imageExtent.width,
           info.imageExtent.height, info.presentMode);
    swapchains[swapchain_count++] = (Swapchain){device, *out, info.imageFormat, info.imageExtent, 0};
    pthread_mutex_unlock(&lock);
    return result;
}

// Writes an image that is about to be presented. The first of a present waits for `wait`, and signals it again.
static void save(Queue *queue, Swapchain *swapchain, uint32_t index, const VkPresentInfoKHR *wait) {
    VkDevice device = queue->device;
    VkImage images[MOST_IMAGES];
    uint32_t image_count;
    BELOW(device, vkGetSwapchainImagesKHR)(device, swapchain->handle, &image_count, NULL);
    BELOW(device, vkGetSwapchainImagesKHR)(device, swapchain->handle, &image_count, images);
    uint32_t width = swapchain->size.width, height = swapchain->size.height;
    VkBufferCreateInfo buffer_info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                      .size = 4ull * width * height,
                                      .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkBuffer buffer;
    BELOW(device, vkCreateBuffer)(device, &buffer_info, NULL, &buffer);
    VkMemoryRequirements needs;
    BELOW(device, vkGetBufferMemoryRequirements)(device, buffer, &needs);
    VkMemoryAllocateInfo memory_info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size, 0};
    while (
        !(memory_types.memoryTypes[memory_info.memoryTypeIndex].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)) {
        memory_info.memoryTypeIndex++;
    }
    VkDeviceMemory memory;
    BELOW(device, vkAllocateMemory)(device, &memory_info, NULL, &memory);
    BELOW(device, vkBindBufferMemory)(device, buffer, memory, 0);

    VkCommandPool pool;
    BELOW(device, vkCreateCommandPool)(
        device, &(VkCommandPoolCreateInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}, NULL, &pool);
    VkCommandBufferAllocateInfo commands_info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL, pool, 0, 1};
    VkCommandBuffer commands;
    BELOW(device, vkAllocateCommandBuffers)(device, &commands_info, &commands);
    *(void **)commands = *(void **)device;
    BELOW(device, vkBeginCommandBuffer)(
        commands, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO});
    VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, stages[8] = {all, all, all, all, all, all, all, all};
    VkImageMemoryBarrier barrier = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    NULL,
                                    0,
                                    VK_ACCESS_TRANSFER_READ_BIT,
                                    VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                                    VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                    VK_QUEUE_FAMILY_IGNORED,
                                    VK_QUEUE_FAMILY_IGNORED,
                                    images[index],
                                    {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    below_vkCmdPipelineBarrier(commands, all, all, 0, 0, NULL, 0, NULL, 1, &barrier);
    VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                .imageExtent = {width, height, 1}};
    BELOW(device, vkCmdCopyImageToBuffer)(commands, images[index], barrier.newLayout, buffer, 1, &region);
    barrier.oldLayout = barrier.newLayout;
    barrier.newLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
    below_vkCmdPipelineBarrier(commands, all, all, 0, 0, NULL, 0, NULL, 1, &barrier);
    BELOW(device, vkEndCommandBuffer)(commands);
    uint32_t waits = wait ? wait->waitSemaphoreCount : 0;
    const VkSemaphore *semaphores = wait ? wait->pWaitSemaphores : NULL;
    VkSubmitInfo batch = {
        VK_STRUCTURE_TYPE_SUBMIT_INFO, NULL, waits, semaphores, stages, 1, &commands, waits, semaphores};
    BELOW(device, vkQueueSubmit)(queue->real, 1, &batch, VK_NULL_HANDLE);
    BELOW(device, vkQueueWaitIdle)(queue->real);

    unsigned char *texels;
    BELOW(device, vkMapMemory)(device, memory, 0, VK_WHOLE_SIZE, 0, (void **)&texels);
    int red = swapchain->format == VK_FORMAT_B8G8R8A8_UNORM || swapchain->format == VK_FORMAT_B8G8R8A8_SRGB ? 2 : 0;
    char path[4096], partial[4096];
    snprintf(path, sizeof path, "%s/%d-%u.ppm", getenv("WITNESS_SHOWN"), (int)(swapchain - swapchains),
             swapchain->presents);
    snprintf(partial, sizeof partial, "%s/partial", getenv("WITNESS_SHOWN"));
    FILE *file = fopen(partial, "wb");
    fprintf(file, "P6\n%u %u\n255\n", width, height);
    for (unsigned char *texel = texels; texel < texels + buffer_info.size; texel += 4) {
        fwrite((unsigned char[]){texel[red], texel[1], texel[2 - red]}, 3, 1, file);
    }
    fclose(file);
    rename(partial, path);
    BELOW(device, vkDestroyCommandPool)(device, pool, NULL);
    BELOW(device, vkDestroyBuffer)(device, buffer, NULL);
    BELOW(device, vkFreeMemory)(device, memory, NULL);
}

static VkResult my_vkQueuePresentKHR(VkQueue handle, const VkPresentInfoKHR *info) {
    Queue *queue = enter(handle);
    for (uint32_t place = 0; place < info->swapchainCount; place++) {
        Swapchain *swapchain = swapchains + swapchain_count - 1;
        while (swapchain->handle != info->pSwapchains[place] || swapchain->device != queue->device) swapchain--;
        if (swapchain->presents == 0) {
            printf("witness: swapchain %d is presented on the queue %u.%u\n", (int)(swapchain - swapchains),
                   queue->family, queue->index);
        }
        if (getenv("WITNESS_SHOWN")) save(queue, swapchain, info->pImageIndices[place], place == 0 ? info : NULL);
        swapchain->presents++;
    }
    return leave(queue, BELOW(queue->device, vkQueuePresentKHR)(queue->real, info));
}

#define HOOK(function)                                                                                                 \
    if (strcmp(name, #function) == 0) return (PFN_vkVoidFunction)(PFN_##function){my_##function};

static PFN_vkVoidFunction my_vkGetDeviceProcAddr(VkDevice device, const char *name) {
    HOOK(vkGetDeviceProcAddr)
    HOOK(vkGetDeviceQueue)
    HOOK(vkQueueSubmit)
    HOOK(vkQueueWaitIdle)
    HOOK(vkDeviceWaitIdle)
    HOOK(vkCreateCommandPool)
    HOOK(vkCreateImage)
    HOOK(vkCmdPipelineBarrier)
    HOOK(vkCreateGraphicsPipelines)
    HOOK(vkAcquireNextImageKHR)
    HOOK(vkCreateSwapchainKHR)
    HOOK(vkQueuePresentKHR)
    return device_below(device, name);
}

static PFN_vkVoidFunction my_vkGetInstanceProcAddr(VkInstance instance, const char *name) {
    HOOK(vkGetInstanceProcAddr)
    HOOK(vkGetDeviceProcAddr)
    HOOK(vkCreateInstance)
    HOOK(vkCreateDevice)
    HOOK(vkEnumerateDeviceExtensionProperties)
    HOOK(vkGetPhysicalDeviceQueueFamilyProperties)
    HOOK(vkGetPhysicalDeviceSurfaceSupportKHR)
    return instance_below ? instance_below(instance, name) : NULL;
}

VkResult vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *negotiation) {
    negotiation->loaderLayerInterfaceVersion = 2;
    negotiation->pfnGetInstanceProcAddr = my_vkGetInstanceProcAddr;
    negotiation->pfnGetDeviceProcAddr = my_vkGetDeviceProcAddr;
    negotiation->pfnGetPhysicalDeviceProcAddr = NULL;
    return VK_SUCCESS;
}

#ifdef _WIN32
#define VK_USE_PLATFORM_WIN32_KHR
#define SURFACE_EXTENSION VK_KHR_WIN32_SURFACE_EXTENSION_NAME
#else
#define VK_USE_PLATFORM_XLIB_KHR
#define SURFACE_EXTENSION VK_KHR_XLIB_SURFACE_EXTENSION_NAME
#include <unistd.h>
#endif
#include "host.h"

#include <math.h>

void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: this is false: %s\n", file, line, condition);
    fflush(NULL);
    _Exit(1);
}

VkCommandBuffer begin_commands(const Host *host) {
    VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL, host->pool, 0, 1};
    VkCommandBuffer commands;
    VK(vkAllocateCommandBuffers(host->device, &info, &commands));
    VK(vkBeginCommandBuffer(commands,
                            &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    return commands;
}

Host host_create(HostDesc desc) {
    Host host = {0};
    const char *instance_names[] = {VK_KHR_SURFACE_EXTENSION_NAME, SURFACE_EXTENSION,
                                    VK_EXT_DEBUG_UTILS_EXTENSION_NAME};
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = desc.api_version};
    VkInstanceCreateInfo instance = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                     .pApplicationInfo = desc.api_version ? &application : NULL,
                                     .enabledExtensionCount = COUNT(instance_names),
                                     .ppEnabledExtensionNames = instance_names};
    VK(vkCreateInstance(&instance, NULL, &host.instance));
    uint32_t count;
    VK(vkEnumeratePhysicalDevices(host.instance, &count, NULL));
    CHECK(vkEnumeratePhysicalDevices(host.instance, &(uint32_t){1}, &host.physical) >= 0);
    vkGetPhysicalDeviceQueueFamilyProperties(host.physical, &count, NULL);

    const float priorities[] = {1, 1, 1, 1};
    if (desc.queues[0] == 0) desc.queues[0] = 1;
    VkDeviceQueueCreateInfo queues[] = {
        {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, NULL, 0, 0, desc.queues[0], priorities},
        {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, NULL, 0, 1, desc.queues[1], priorities}};
    const char *device_names[] = {VK_KHR_SWAPCHAIN_EXTENSION_NAME, desc.extension};
    VkPhysicalDeviceFeatures features = {.shaderStorageImageWriteWithoutFormat = VK_TRUE};
    VkDeviceCreateInfo device = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                 .pNext = desc.device_chain,
                                 .queueCreateInfoCount = desc.queues[1] ? 2 : 1,
                                 .pQueueCreateInfos = queues,
                                 .enabledExtensionCount = desc.extension ? 2 : 1,
                                 .ppEnabledExtensionNames = device_names,
                                 .pEnabledFeatures = &features};
    VK(vkCreateDevice(host.physical, &device, NULL, &host.device));
    for (uint32_t family = 0; family < 2; family++) {
        for (uint32_t index = 0; index < desc.queues[family]; index++) {
            vkGetDeviceQueue(host.device, family, index, &host.queues[family][index]);
        }
    }
    VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT};
    VK(vkCreateCommandPool(host.device, &pool, NULL, &host.pool));
    host.commands = begin_commands(&host);
    return host;
}

void host_destroy(Host *host) {
    vkDestroyCommandPool(host->device, host->pool, NULL);
    vkDestroyDevice(host->device, NULL);
    vkDestroyInstance(host->instance, NULL);
}

void flush(Host *host) {
    VK(vkEndCommandBuffer(host->commands));
    VkSubmitInfo batch = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &host->commands};
    VK(vkQueueSubmit(host->queues[0][0], 1, &batch, VK_NULL_HANDLE));
    VK(vkQueueWaitIdle(host->queues[0][0]));
    VK(vkBeginCommandBuffer(host->commands,
                            &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
}

static VkDeviceMemory allocate(const Host *host, VkMemoryRequirements needs, VkMemoryPropertyFlags wanted) {
    VkPhysicalDeviceMemoryProperties offer;
    vkGetPhysicalDeviceMemoryProperties(host->physical, &offer);
    uint32_t type = 0;
    while (!(needs.memoryTypeBits >> type & 1) || (offer.memoryTypes[type].propertyFlags & wanted) != wanted) type++;
    VkDeviceMemory memory;
    VK(vkAllocateMemory(host->device,
                        &(VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size, type}, NULL,
                        &memory));
    return memory;
}

Buffer buffer_create(const Host *host, size_t size) {
    Buffer buffer;
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                               .size = size,
                               .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VK(vkCreateBuffer(host->device, &info, NULL, &buffer.handle));
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(host->device, buffer.handle, &needs);
    buffer.memory = allocate(host, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VK(vkBindBufferMemory(host->device, buffer.handle, buffer.memory, 0));
    VK(vkMapMemory(host->device, buffer.memory, 0, VK_WHOLE_SIZE, 0, (void **)&buffer.bytes));
    return buffer;
}

void buffer_destroy(const Host *host, Buffer buffer) {
    vkDestroyBuffer(host->device, buffer.handle, NULL);
    vkFreeMemory(host->device, buffer.memory, NULL);
}

static VkImageAspectFlags aspect(const Image *image) {
    return image->format == VK_FORMAT_D32_SFLOAT ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
}

void change_layout(VkCommandBuffer commands, const Image *image, VkImageLayout from, VkImageLayout to) {
    VkAccessFlags any = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    VkImageMemoryBarrier barrier = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    NULL,
                                    any,
                                    any,
                                    from,
                                    to,
                                    VK_QUEUE_FAMILY_IGNORED,
                                    VK_QUEUE_FAMILY_IGNORED,
                                    image->handle,
                                    {aspect(image), 0, 1, 0, 1}};
    VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    vkCmdPipelineBarrier(commands, all, all, 0, 0, NULL, 0, NULL, 1, &barrier);
}

Image image_create(Host *host, VkFormat format, VkExtent2D size, VkImageUsageFlags usage, VkImageLayout layout) {
    Image image = {.format = format, .size = size, .layout = layout};
    usage |= VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                              .flags = format == VK_FORMAT_R8G8B8A8_UNORM ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT : 0,
                              .imageType = VK_IMAGE_TYPE_2D,
                              .format = format,
                              .extent = {size.width, size.height, 1},
                              .mipLevels = 1,
                              .arrayLayers = 1,
                              .samples = VK_SAMPLE_COUNT_1_BIT,
                              .usage = usage};
    VK(vkCreateImage(host->device, &info, NULL, &image.handle));
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(host->device, image.handle, &needs);
    image.memory = allocate(host, needs, 0);
    VK(vkBindImageMemory(host->device, image.handle, image.memory, 0));
    change_layout(host->commands, &image, VK_IMAGE_LAYOUT_UNDEFINED, layout);
    return image;
}

void image_destroy(const Host *host, Image image) {
    vkDestroyImage(host->device, image.handle, NULL);
    vkFreeMemory(host->device, image.memory, NULL);
}

size_t image_bytes(const Image *image) {
    size_t texels = (size_t)image->size.width * image->size.height;
    switch (image->format) {
    case VK_FORMAT_R8_UNORM:
        return texels;
    case VK_FORMAT_R16G16B16A16_SFLOAT:
    case VK_FORMAT_R32G32_SFLOAT:
        return 8 * texels;
    case VK_FORMAT_R32G32B32A32_SFLOAT:
        return 16 * texels;
    default:
        return 4 * texels;
    }
}

static VkBufferImageCopy whole(const Image *image) {
    return (VkBufferImageCopy){.imageSubresource = {aspect(image), 0, 0, 1},
                               .imageExtent = {image->size.width, image->size.height, 1}};
}

void record_upload(VkCommandBuffer commands, const Buffer *buffer, const Image *image) {
    VkBufferImageCopy region = whole(image);
    change_layout(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyBufferToImage(commands, buffer->handle, image->handle, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    change_layout(commands, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, image->layout);
}

void image_write(Host *host, const Image *image, const void *texels) {
    Buffer buffer = buffer_create(host, image_bytes(image));
    memcpy(buffer.bytes, texels, image_bytes(image));
    record_upload(host->commands, &buffer, image);
    flush(host);
    buffer_destroy(host, buffer);
}

unsigned char *image_read(Host *host, const Image *image) {
    Buffer buffer = buffer_create(host, image_bytes(image));
    VkBufferImageCopy region = whole(image);
    change_layout(host->commands, image, image->layout, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    vkCmdCopyImageToBuffer(host->commands, image->handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, buffer.handle, 1,
                           &region);
    change_layout(host->commands, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, image->layout);
    flush(host);
    unsigned char *texels = memcpy(malloc(image_bytes(image)), buffer.bytes, image_bytes(image));
    buffer_destroy(host, buffer);
    return texels;
}

VkSemaphore semaphore_create(const Host *host) {
    VkSemaphore semaphore;
    VK(vkCreateSemaphore(host->device, &(VkSemaphoreCreateInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO}, NULL,
                         &semaphore));
    return semaphore;
}

VkFence fence_create(const Host *host) {
    VkFence fence;
    VK(vkCreateFence(host->device, &(VkFenceCreateInfo){.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL, &fence));
    return fence;
}

#ifdef _WIN32

static HWND window;

VkSurfaceKHR surface_create(const Host *host, VkExtent2D size) {
    window = CreateWindowA("STATIC", "", WS_POPUP | WS_VISIBLE, 0, 0, (int)size.width, (int)size.height, NULL, NULL,
                           NULL, NULL);
    VkWin32SurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR, NULL, 0,
                                        GetModuleHandleA(NULL), window};
    VkSurfaceKHR surface;
    VK(vkCreateWin32SurfaceKHR(host->instance, &info, NULL, &surface));
    return surface;
}

void window_resize(VkExtent2D size) {
    MoveWindow(window, 0, 0, (int)size.width, (int)size.height, FALSE);
}

void sleep_ms(int milliseconds) {
    Sleep((DWORD)milliseconds);
}

#else

static Display *display;
static Window window;

VkSurfaceKHR surface_create(const Host *host, VkExtent2D size) {
    if (!display) display = XOpenDisplay(NULL);
    CHECK(display);
    window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, size.width, size.height, 0, 0, 0);
    XMapWindow(display, window);
    XSync(display, False);
    VkXlibSurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, NULL, 0, display, window};
    VkSurfaceKHR surface;
    VK(vkCreateXlibSurfaceKHR(host->instance, &info, NULL, &surface));
    return surface;
}

void window_resize(VkExtent2D size) {
    XResizeWindow(display, window, size.width, size.height);
    XSync(display, False);
}

void sleep_ms(int milliseconds) {
    usleep(1000u * (unsigned)milliseconds);
}

#endif

VkSwapchainCreateInfoKHR swapchain_info(const Host *host, VkSurfaceKHR surface) {
    VkSurfaceCapabilitiesKHR offer;
    VK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(host->physical, surface, &offer));
    return (VkSwapchainCreateInfoKHR){.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                      .surface = surface,
                                      .minImageCount = 3,
                                      .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                      .imageExtent = offer.currentExtent,
                                      .imageArrayLayers = 1,
                                      .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                      .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                      .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                      .presentMode = VK_PRESENT_MODE_FIFO_KHR};
}

float landscape(float time, float x, float y, int channel) {
    x += SPEED * time;
    float turn = (float)channel;
    float broad = sinf((0.11f + 0.04f * turn) * x + 0.21f * y + 2 * sinf(0.047f * x - 0.13f * y + turn));
    return 0.5f + 0.28f * broad +
           0.17f * sinf(0.29f * x - (0.17f + 0.11f * turn) * y + 3 * sinf(0.031f * x + 0.09f * y));
}

void paint_landscape(unsigned char *texels, VkExtent2D size, float time, int red) {
    for (uint32_t y = 0; y < size.height; y++) {
        for (uint32_t x = 0; x < size.width; x++, texels += 4) {
            for (int channel = 0; channel < 3; channel++) {
                texels[abs(red - channel)] = (unsigned char)(255 * landscape(time, (float)x, (float)y, channel) + 0.5f);
            }
            texels[3] = 255;
        }
    }
}

// What the tests' C programs need of Vulkan and of a window, on Linux and on Windows. Any failure ends the program.
#pragma once
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define VK(call) CHECK((call) == VK_SUCCESS)
#define COUNT(array) (sizeof(array) / sizeof *(array))
_Noreturn void fail(const char *file, int line, const char *condition);

typedef struct HostDesc {
    uint32_t api_version;
    // How many queues to take of the first family and of the second.
    uint32_t queues[2];
    const char *extension;
    const void *device_chain;
} HostDesc;

typedef struct Host {
    VkInstance instance;
    VkPhysicalDevice physical;
    VkDevice device;
    VkQueue queues[2][4];
    VkCommandPool pool;
    // It is always recording, and `flush` runs it on the first queue.
    VkCommandBuffer commands;
} Host;

Host host_create(HostDesc desc);
void host_destroy(Host *host);
VkCommandBuffer begin_commands(const Host *host);
void flush(Host *host);

typedef struct Buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    unsigned char *bytes;
} Buffer;

Buffer buffer_create(const Host *host, size_t size);
void buffer_destroy(const Host *host, Buffer buffer);

typedef struct Image {
    VkImage handle;
    VkDeviceMemory memory;
    VkFormat format;
    VkExtent2D size;
    VkImageLayout layout;
} Image;

// An image that can be sampled and copied, in `layout` once the host's commands have run.
Image image_create(Host *host, VkFormat format, VkExtent2D size, VkImageUsageFlags usage, VkImageLayout layout);
void image_destroy(const Host *host, Image image);
size_t image_bytes(const Image *image);
// These two run the host's commands, and wait. The caller frees the result.
void image_write(Host *host, const Image *image, const void *texels);
unsigned char *image_read(Host *host, const Image *image);
void change_layout(VkCommandBuffer commands, const Image *image, VkImageLayout from, VkImageLayout to);
// Records a copy of `buffer` over the whole image, which then is in its layout.
void record_upload(VkCommandBuffer commands, const Buffer *buffer, const Image *image);

VkSemaphore semaphore_create(const Host *host);
VkFence fence_create(const Host *host);

// A new window's surface. The window lasts as long as the program.
VkSurfaceKHR surface_create(const Host *host, VkExtent2D size);
// Resizes the latest window.
void window_resize(VkExtent2D size);
// A FIFO swapchain of three images in BGRA8, with the size that the surface reports.
VkSwapchainCreateInfoKHR swapchain_info(const Host *host, VkSurfaceKHR surface);

// A landscape that moves left by SPEED pixels a frame. It never repeats, which could mislead optical flow.
enum { SPEED = 4 };
float landscape(float time, float x, float y, int channel);
// Fills 8-bit texels with it. `red` is the place of that channel.
void paint_landscape(unsigned char *texels, VkExtent2D size, float time, int red);
void sleep_ms(int milliseconds);

// client PART...: runs those parts, which are named at the end of this file.
#include "client.h"

#include <math.h>

Host host;
UpframeObject *own_context;
bool is_performance;
static char messages[1 << 16];

void open_device(HostDesc desc) {
    if (!desc.api_version) desc.api_version = VK_API_VERSION_1_1;
    host = host_create(desc);
    UpframeContextDesc context = upframe_default_context_desc();
    context.get_instance_proc_addr = vkGetInstanceProcAddr;
    context.instance = host.instance;
    context.physical_device = host.physical;
    context.device = host.device;
    context.stage = UPFRAME_STAGE_COMPUTE;
    UP(upframe_create_context(&context, &own_context));
}

void close_device(void) {
    UP(upframe_destroy(own_context));
    host_destroy(&host);
}

void *create_context(ffxApiHeader *desc) {
    ffxCreateBackendVKDesc backend = DESC(ffxCreateBackendVKDesc, host.device, host.physical, vkGetDeviceProcAddr);
    backend.header.pNext = desc->pNext;
    ffxApiHeader unknown = {0x7777, &backend.header};
    desc->pNext = &unknown;
    void *context;
    FFX(ffxCreateContext(&context, desc, NULL));
    desc->pNext = backend.header.pNext;
    return context;
}

void on_message(uint32_t kind, const wchar_t *text) {
    CHECK(kind <= 1);
    size_t length = strlen(messages);
    while (*text && length < sizeof messages - 2) messages[length++] = (char)*text++;
    messages[length] = '\n';
    messages[length + 1] = 0;
}

bool was_told(const char *words) {
    bool found = strstr(messages, words) != NULL;
    if (!found) printf("the messages were:\n%s", messages);
    messages[0] = 0;
    return found;
}

FfxApiResource resource(const Image *image) {
    if (!image) return (FfxApiResource){0};
    static const struct {
        VkFormat format;
        uint32_t number;
    } formats[] = {{VK_FORMAT_R32G32B32A32_SFLOAT, 3}, {VK_FORMAT_R16G16B16A16_SFLOAT, 4},
                   {VK_FORMAT_R32G32_SFLOAT, 6},       {VK_FORMAT_R8G8B8A8_UNORM, 10},
                   {VK_FORMAT_R8G8B8A8_SRGB, 12},      {VK_FORMAT_B8G8R8A8_UNORM, 14},
                   {VK_FORMAT_B8G8R8A8_SRGB, 15},      {VK_FORMAT_R8_UNORM, 25},
                   {VK_FORMAT_R32_SFLOAT, 28},         {VK_FORMAT_D32_SFLOAT, 28}};
    FfxApiResource described = {image->handle, {2, 0, image->size.width, image->size.height, 1, 1, 0, 0}, 0};
    for (size_t each = 0; each < COUNT(formats); each++) {
        if (formats[each].format == image->format) described.description.format = formats[each].number;
    }
    described.description.usage = image->format == VK_FORMAT_D32_SFLOAT ? 4 : 0;
    described.state = image->layout == GENERAL                                ? 2
                      : image->layout == SAMPLED                              ? 4
                      : image->layout == VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL ? 32
                                                                              : 0x200;
    return described;
}

UpframeImage own_image(const Image *image, VkExtent2D size) {
    if (!image) return (UpframeImage){0};
    UpframeImage described = upframe_image(image->handle, image->format, image->size, image->layout);
    described.rect.extent = size;
    return described;
}

void fill(const Image *image, float (*value)(int x, int y, int channel, const void *user), const void *user) {
    int width = (int)image->size.width, height = (int)image->size.height;
    bool is_bytes = image->format == VK_FORMAT_R8_UNORM || image->format == VK_FORMAT_R8G8B8A8_UNORM;
    int values = (int)image_bytes(image) / (is_bytes ? 1 : 4), channels = values / (width * height);
    void *texels = malloc(image_bytes(image));
    for (int place = 0; place < values; place++) {
        float number = value(place / channels % width, place / channels / width, place % channels, user);
        if (is_bytes) ((unsigned char *)texels)[place] = (unsigned char)lroundf(255 * number);
        else ((float *)texels)[place] = number;
    }
    image_write(&host, image, texels);
    free(texels);
}

int difference(const Image *first, const Image *second) {
    unsigned char *texels[] = {image_read(&host, first), image_read(&host, second)};
    bool is_swapped = (first->format == VK_FORMAT_B8G8R8A8_UNORM) != (second->format == VK_FORMAT_B8G8R8A8_UNORM);
    int largest = 0;
    for (size_t place = 0; place < image_bytes(first); place++) {
        int apart = abs(texels[0][place] - texels[1][is_swapped && place % 2 == 0 ? place ^ 2 : place]);
        if (apart > largest) largest = apart;
    }
    free(texels[0]);
    free(texels[1]);
    return largest;
}

int main(int count, char **arguments) {
    setvbuf(stdout, NULL, _IONBF, 0);
    is_performance = getenv("UPFRAME_FFX") && strstr(getenv("UPFRAME_FFX"), "performance");
    ffxConfigureDescGlobalDebug1 debug = DESC(ffxConfigureDescGlobalDebug1, on_message, 0x0fffffff);
    FFX(ffxConfigure(&(void *){NULL}, &debug.header));
    for (char **part = arguments + 1; part < arguments + count; part++) {
        if (!strcmp(*part, "queries")) test_queries();
        else if (!strcmp(*part, "mistakes")) test_mistakes();
        else if (!strcmp(*part, "upscaling")) test_upscaling();
        else if (!strcmp(*part, "mask")) test_reactive_mask();
        else if (!strcmp(*part, "generation")) test_generation();
        else if (!strncmp(*part, "swapchain-", 10)) test_swapchain(*part + 10);
        else CHECK(!"the part is known");
        CHECK(!strstr(messages, "error") || !puts(messages));
        printf("passed: %s\n", *part);
    }
    return 0;
}

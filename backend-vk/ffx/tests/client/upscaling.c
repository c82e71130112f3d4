// Upscaling with each flag, and the reactive mask.
#include "client.h"

#include <float.h>
#include <math.h>

enum {
    HDR = 1,
    DISPLAY_MOTION = 2,
    JITTERED = 4,
    INVERTED = 8,
    INFINITE_DEPTH = 16,
    AUTO_EXPOSURE = 32,
    DYNAMIC = 64,
    NON_LINEAR = 0x100
};
enum { DEBUG_VIEW = 1, SRGB_COLOR = 2, PQ_COLOR = 4 };
static const VkExtent2D RENDER = {32, 24}, DISPLAY = {64, 48};

typedef struct Case {
    uint32_t create_flags, dispatch_flags;
    VkFormat color, output;
    // Whether sizes, masks, exposure and sharpening change from frame to frame.
    bool varies;
    // Whether the colour is reported as sRGB, as the API's helper does for a mutable image.
    bool is_reported_srgb;
} Case;

typedef struct Moment {
    const Case *options;
    float time, jitter[2], motion;
    VkExtent2D render;
} Moment;

// A slanted band lies in front of the rest, and stands still.
static bool is_near(int x, int y, VkExtent2D grid) {
    return fabsf((float)x / (float)grid.width - 0.3f * (float)y / (float)grid.height - 0.3f) < 0.1f;
}

static float color_at(int x, int y, int channel, const void *user) {
    const Moment *now = user;
    float scale = (float)DISPLAY.width / (float)now->render.width, time = is_near(x, y, now->render) ? 30 : now->time;
    return channel == 3
               ? 1
               : landscape(time, ((float)x - now->jitter[0]) * scale, ((float)y - now->jitter[1]) * scale, channel);
}

static float depth_at(int x, int y, int channel, const void *user) {
    const Moment *now = user;
    (void)channel;
    float reversed = is_near(x, y, now->render) ? 0.2f : 0.02f;
    return now->options->create_flags & INVERTED ? reversed : 1 - reversed;
}

static float motion_at(int x, int y, int channel, const void *user) {
    const Moment *now = user;
    return channel == 0 && !is_near(x, y, now->options->create_flags & DISPLAY_MOTION ? DISPLAY : now->render)
               ? now->motion
               : 0;
}

static float stripes(int x, int y, int channel, const void *period) {
    (void)channel;
    return (float)((x + y) % *(const int *)period) / (float)*(const int *)period;
}

static float constant(int x, int y, int channel, const void *value) {
    (void)x, (void)y, (void)channel;
    return *(const float *)value;
}

static UpframeObject *create_own(const Case *options) {
    uint32_t flags = options->create_flags;
    UpframeUpscalerDesc desc = upframe_default_upscaler_desc();
    desc.max_render_size = RENDER;
    desc.display_size = DISPLAY;
    desc.output_format = options->output == VK_FORMAT_B8G8R8A8_UNORM ? VK_FORMAT_R8G8B8A8_UNORM : options->output;
    desc.preset = is_performance ? UPFRAME_PRESET_PERFORMANCE : UPFRAME_PRESET_QUALITY;
    if (flags & NON_LINEAR || options->dispatch_flags & (SRGB_COLOR | PQ_COLOR))
        desc.color_encoding = UPFRAME_COLOR_ENCODING_SRGB;
    if (flags & DISPLAY_MOTION) desc.motion_units = UPFRAME_MOTION_UNITS_DISPLAY_PIXELS;
    desc.reversed_depth = (flags & INVERTED) != 0;
    desc.jittered_motion = (flags & JITTERED) != 0;
    desc.exposure = flags & AUTO_EXPOSURE ? UPFRAME_EXPOSURE_SOURCE_AUTOMATIC
                    : options->varies     ? UPFRAME_EXPOSURE_SOURCE_IMAGE
                                          : UPFRAME_EXPOSURE_SOURCE_VALUE;
    desc.reactive = desc.composition = options->varies;
    UpframeObject *upscaler;
    UP(upframe_create_upscaler(own_context, &desc, &upscaler));
    return upscaler;
}

static void play(const Case *options) {
    uint32_t flags = options->create_flags;
    ffxCreateContextDescUpscale create =
        DESC(ffxCreateContextDescUpscale, flags, {RENDER.width, RENDER.height}, {DISPLAY.width, DISPLAY.height});
    void *context = create_context(&create.header);
    UpframeObject *own = create_own(options);
    VkImageUsageFlags storage = VK_IMAGE_USAGE_STORAGE_BIT;
    // Each is in another of the states that a game may name.
    Image color = image_create(&host, options->color, RENDER, options->is_reported_srgb ? storage : 0, SAMPLED);
    Image depth = image_create(&host, VK_FORMAT_D32_SFLOAT, RENDER, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
                               flags & INVERTED ? SAMPLED : VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
    Image motion = image_create(&host, VK_FORMAT_R32G32_SFLOAT, flags & DISPLAY_MOTION ? DISPLAY : RENDER, 0,
                                VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    Image masks[] = {image_create(&host, VK_FORMAT_R8_UNORM, RENDER, 0, GENERAL),
                     image_create(&host, VK_FORMAT_R8_UNORM, RENDER, 0, SAMPLED)};
    Image exposure = image_create(&host, VK_FORMAT_R32_SFLOAT, (VkExtent2D){1, 1}, 0, SAMPLED);
    Image output = image_create(&host, options->output, DISPLAY, storage, GENERAL);
    Image expected =
        image_create(&host, options->output == VK_FORMAT_B8G8R8A8_UNORM ? VK_FORMAT_R8G8B8A8_UNORM : options->output,
                     DISPLAY, storage, GENERAL);
    fill(&masks[0], stripes, &(int){7});
    fill(&masks[1], stripes, &(int){11});
    Image read_as = color;
    if (options->is_reported_srgb) read_as.format = VK_FORMAT_R8G8B8A8_SRGB;

    for (int frame = 0; frame < 6; frame++) {
        bool varies = options->varies, has_exposure = (varies && frame % 3 == 1) || flags & AUTO_EXPOSURE;
        VkExtent2D render = varies && frame % 2 ? (VkExtent2D){24, 18} : RENDER,
                   display = varies && frame >= 3 ? (VkExtent2D){56, 42} : DISPLAY;
        Moment now = {options, (float)frame, {0}, SPEED / (float)DISPLAY.width, render};
        FFX(ffxQuery(&context,
                     &DESC(ffxQueryDescUpscaleGetJitterOffset, frame, 32, &now.jitter[0], &now.jitter[1]).header));
        fill(&color, color_at, &now);
        fill(&depth, depth_at, &now);
        fill(&motion, motion_at, &now);
        fill(&exposure, constant, &(float){has_exposure ? 5 : 1});
        const Image *reactive = varies && frame % 2 == 0 ? &masks[0] : NULL,
                    *composition = varies && frame >= 2 ? &masks[1] : NULL;
        VkExtent2D motion_size = flags & DISPLAY_MOTION ? display : render;
        float near = 0.5f, far = flags & INFINITE_DEPTH ? FLT_MAX : 30;

        ffxDispatchDescUpscale dispatch = DESC(
            ffxDispatchDescUpscale, host.commands, resource(&read_as), resource(&depth), resource(&motion),
            resource(has_exposure ? &exposure : NULL), resource(reactive), resource(composition), resource(&output),
            {now.jitter[0], now.jitter[1]}, {(float)motion_size.width, (float)motion_size.height},
            {render.width, render.height}, .sharpness = frame == 2 ? 0 : 0.5f, .enableSharpening = varies && frame >= 2,
            .frameTimeDelta = 20, .preExposure = varies ? 1 + (float)frame : 0, .reset = varies && frame == 4,
            .cameraNear = flags & INVERTED ? far : near, .cameraFar = flags & INVERTED ? near : far,
            .flags = options->dispatch_flags);
        if (varies) memcpy(dispatch.upscaleSize, &display, sizeof display);
        FFX(ffxDispatch(&context, &dispatch.header));
        flush(&host);

        UpframeUpscaleFrame same = upframe_default_upscale_frame();
        same.color = own_image(&read_as, render);
        same.depth = own_image(&depth, render);
        same.motion = own_image(&motion, motion_size);
        same.output = own_image(&expected, display);
        same.reactive = own_image(reactive, render);
        same.composition = own_image(composition, render);
        same.exposure_image = own_image(varies ? &exposure : NULL, exposure.size);
        same.jitter = (UpframeVec2){now.jitter[0], now.jitter[1]};
        same.motion_scale = (UpframeVec2){dispatch.motionVectorScale[0], dispatch.motionVectorScale[1]};
        same.pre_exposure = varies ? dispatch.preExposure : 1;
        same.near_plane = near;
        same.far_plane = flags & INFINITE_DEPTH ? INFINITY : far;
        same.delta_ms = 20;
        same.reset = dispatch.reset;
        same.sharpness = dispatch.enableSharpening ? fmaxf(dispatch.sharpness, 0.05f) : 0;
        if (options->dispatch_flags & DEBUG_VIEW) same.debug_view = UPFRAME_DEBUG_VIEW_ALL;
        UP(upframe_upscale(own, host.commands, &same));
        CHECK(difference(&output, &expected) == 0);
    }
    FfxApiEffectMemoryUsage memory = {0};
    FFX(ffxQuery(&context, &DESC(ffxQueryDescUpscaleGetGPUMemoryUsage, &memory).header));
    CHECK(memory.totalUsageInBytes > memory.aliasableUsageInBytes + 4 * DISPLAY.width * DISPLAY.height);
    FFX(ffxDestroyContext(&context, NULL));
    UP(upframe_destroy(own));
    Image all[] = {color, depth, motion, masks[0], masks[1], exposure, output, expected};
    for (size_t each = 0; each < COUNT(all); each++) image_destroy(&host, all[each]);
}

void test_upscaling(void) {
    const VkFormat wide = VK_FORMAT_R32G32B32A32_SFLOAT, half = VK_FORMAT_R16G16B16A16_SFLOAT,
                   bytes = VK_FORMAT_R8G8B8A8_UNORM;
    const Case cases[] = {
        {HDR, 0, wide, half, false, false},
        {HDR | DYNAMIC, 0, wide, half, true, false},
        {HDR | DISPLAY_MOTION | JITTERED | INVERTED | INFINITE_DEPTH | AUTO_EXPOSURE, 0, wide, half, false, false},
        {INVERTED, DEBUG_VIEW, wide, half, false, false},
        {NON_LINEAR, 0, bytes, VK_FORMAT_B8G8R8A8_UNORM, false, false},
        {0, SRGB_COLOR, bytes, bytes, false, false},
        {0, PQ_COLOR, bytes, bytes, false, false},
        {0, 0, bytes, half, false, true},
    };
    open_device((HostDesc){0});
    // The first case is enough to tell the presets apart.
    for (size_t each = 0; each < (is_performance ? 1 : COUNT(cases)); each++) {
        printf("upscaling case %u\n", (unsigned)each);
        play(&cases[each]);
    }
    close_device();
}

static float lit(int x, int y, int channel, const void *strength) {
    return landscape(0, (float)x, (float)y, channel) * (x % 3 ? *(const float *)strength : 0.4f);
}

static float mask_at(int x, int y, uint32_t flags) {
    float colors[2][3], largest_change = 0, sum = 0;
    for (int which = 0; which < 2; which++) {
        float *color = colors[which];
        for (int channel = 0; channel < 3; channel++)
            color[channel] = lit(x, y, channel, &(float){which ? 0.7f : 0.4f});
        for (uint32_t step = 1; step <= 2; step++) {
            float largest = fmaxf(color[0], fmaxf(color[1], color[2]));
            for (int channel = 0; channel < 3 && flags & step; channel++)
                color[channel] /= step == 1 ? 1 + largest : 1 - largest;
        }
    }
    for (int channel = 0; channel < 3; channel++) {
        float change = fabsf(colors[0][channel] - colors[1][channel]);
        largest_change = fmaxf(largest_change, change);
        sum += change * change;
    }
    float value = 1.5f * (flags & 8 ? largest_change : sqrtf(sum));
    return flags & 4 ? (value < 0.25f ? 0 : 0.8f) : fminf(value, 1);
}

void test_reactive_mask(void) {
    open_device((HostDesc){0});
    ffxCreateContextDescUpscale create =
        DESC(ffxCreateContextDescUpscale, 0, {RENDER.width, RENDER.height}, {DISPLAY.width, DISPLAY.height});
    void *context = create_context(&create.header);
    Image opaque = image_create(&host, VK_FORMAT_R32G32B32A32_SFLOAT, RENDER, 0, SAMPLED);
    Image color = image_create(&host, VK_FORMAT_R32G32B32A32_SFLOAT, RENDER, 0, SAMPLED);
    Image mask = image_create(&host, VK_FORMAT_R8_UNORM, RENDER, VK_IMAGE_USAGE_STORAGE_BIT, GENERAL);
    fill(&opaque, lit, &(float){0.4f});
    fill(&color, lit, &(float){0.7f});
    for (uint32_t flags = 0; flags < 16; flags++) {
        fill(&mask, constant, &(float){0.2f});
        FFX(ffxDispatch(&context, &DESC(ffxDispatchDescUpscaleGenerateReactiveMask, host.commands, resource(&opaque),
                                        resource(&color), resource(&mask), {29, 20}, 1.5f, 0.25f, 0.8f, flags)
                                       .header));
        unsigned char *texels = image_read(&host, &mask);
        for (int y = 0; y < (int)RENDER.height; y++) {
            for (int x = 0; x < (int)RENDER.width; x++) {
                CHECK(fabsf(texels[y * (int)RENDER.width + x] -
                            255 * (x < 29 && y < 20 ? mask_at(x, y, flags) : 0.2f)) < 0.6f);
            }
        }
        free(texels);
    }
    FFX(ffxDestroyContext(&context, NULL));
    image_destroy(&host, opaque);
    image_destroy(&host, color);
    image_destroy(&host, mask);
    close_device();
}

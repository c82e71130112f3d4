// Frame generation without a swapchain, and the game that the swapchain's part plays too.
#include "client.h"

static const float NEAR_PLANE = 0.5f, FAR_PLANE = 30;

static float depth_at(int x, int y, int channel, const void *user) {
    (void)x, (void)channel, (void)user;
    return 0.1f + 0.002f * (float)y;
}

static float motion_at(int x, int y, int channel, const void *user) {
    (void)x, (void)y, (void)user;
    return channel == 0 ? SPEED / 4.f : 0;
}

Scroller scroller_create(VkExtent2D size) {
    VkExtent2D render = {size.width / 2, size.height / 2};
    VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    Scroller scroller = {size,
                         image_create(&host, VK_FORMAT_R32_SFLOAT, render, 0, SAMPLED),
                         image_create(&host, VK_FORMAT_R32G32_SFLOAT, render, 0, SAMPLED),
                         {image_create(&host, format, size, 0, SAMPLED), image_create(&host, format, size, 0, SAMPLED)},
                         image_create(&host, format, size, VK_IMAGE_USAGE_STORAGE_BIT, GENERAL),
                         NULL};
    fill(&scroller.depth, depth_at, NULL);
    fill(&scroller.motion, motion_at, NULL);
    UpframeFrameGeneratorDesc desc = upframe_default_frame_generator_desc();
    desc.max_render_size = render;
    desc.display_size = size;
    desc.color_format = format;
    desc.reversed_depth = VK_TRUE;
    desc.preset = is_performance ? UPFRAME_GENERATION_PRESET_PERFORMANCE : UPFRAME_GENERATION_PRESET_QUALITY;
    UP(upframe_create_frame_generator(own_context, &desc, &scroller.generator));
    return scroller;
}

void scroller_destroy(Scroller *scroller) {
    UP(upframe_destroy(scroller->generator));
    Image all[] = {scroller->depth, scroller->motion, scroller->frames[0], scroller->frames[1], scroller->expected};
    for (size_t each = 0; each < COUNT(all); each++) image_destroy(&host, all[each]);
}

void scroller_advance(Scroller *scroller, int frame, bool generates) {
    const Image *current = &scroller->frames[frame % 2];
    unsigned char *texels = malloc(image_bytes(current));
    paint_landscape(texels, scroller->size, (float)frame, 0);
    image_write(&host, current, texels);
    free(texels);
    if (!generates) return;
    UpframePrepareFrame prepare = upframe_default_prepare_frame();
    prepare.index = (uint64_t)frame;
    prepare.depth = own_image(&scroller->depth, scroller->depth.size);
    prepare.motion = own_image(&scroller->motion, scroller->motion.size);
    prepare.motion_scale = (UpframeVec2){2, 2};
    prepare.near_plane = NEAR_PLANE;
    prepare.far_plane = FAR_PLANE;
    UP(upframe_prepare(scroller->generator, host.commands, &prepare));
    UpframeGenerateFrame generate = upframe_default_generate_frame();
    generate.index = prepare.index;
    generate.previous = own_image(&scroller->frames[(frame + 1) % 2], scroller->size);
    generate.current = own_image(current, scroller->size);
    generate.output = own_image(&scroller->expected, scroller->size);
    UP(upframe_generate(scroller->generator, host.commands, &generate));
    flush(&host);
}

void scroller_prepare(const Scroller *scroller, void **context, VkCommandBuffer commands, uint64_t id) {
    ffxDispatchDescFrameGenerationPrepareCameraInfo camera = DESC(ffxDispatchDescFrameGenerationPrepareCameraInfo);
    ffxDispatchDescFrameGenerationPrepare prepare =
        DESC(ffxDispatchDescFrameGenerationPrepare, id, 0, commands,
             {scroller->depth.size.width, scroller->depth.size.height}, .motionVectorScale = {2, 2},
             .frameTimeDelta = 16, .cameraNear = FAR_PLANE, .cameraFar = NEAR_PLANE,
             .depth = resource(&scroller->depth), .motionVectors = resource(&scroller->motion));
    prepare.header.pNext = &camera.header;
    FFX(ffxDispatch(context, &prepare.header));
}

void *create_generation(VkExtent2D size, uint32_t flags, uint32_t format) {
    enum { INVERTED_DEPTH = 8 };
    ffxCreateContextDescFrameGeneration create =
        DESC(ffxCreateContextDescFrameGeneration, flags | INVERTED_DEPTH, {size.width, size.height},
             {size.width / 2, size.height / 2}, format);
    return create_context(&create.header);
}

typedef struct Case {
    uint32_t create_flags;
    VkFormat output;
    bool is_hud_less;
    // The height of the bars above and below the scene.
    uint32_t bar;
} Case;

// Puts a scene between the bars, with a badge on it if `with_ui`.
static void stage(const Image *target, const Image *scene, const Case *options, bool with_ui) {
    size_t row = 4 * scene->size.width;
    unsigned char *texels = image_read(&host, scene),
                  *whole = memset(malloc(image_bytes(target)), 255, image_bytes(target));
    memcpy(whole + options->bar * row, texels, image_bytes(scene));
    for (size_t y = 12; y < 20 && with_ui; y++) memset(whole + y * row + 40, 255, 32);
    image_write(&host, target, whole);
    free(texels);
    free(whole);
}

static void play(const Case *options) {
    VkExtent2D scene = {64, 40}, size = {64, 40 + 2 * options->bar};
    Scroller scroller = scroller_create(scene);
    ffxCreateContextDescFrameGenerationHudless hud_less_format = DESC(ffxCreateContextDescFrameGenerationHudless, 14);
    ffxCreateContextDescFrameGeneration create =
        DESC(ffxCreateContextDescFrameGeneration, options->create_flags | 8, {size.width, size.height}, {32, 20}, 10);
    create.header.pNext = options->is_hud_less ? &hud_less_format.header : NULL;
    void *context = create_context(&create.header);
    // The game has only one of each, so the library must keep the previous frame itself.
    Image presented = image_create(&host, VK_FORMAT_R8G8B8A8_UNORM, size, 0, SAMPLED);
    Image hud_less = image_create(&host, VK_FORMAT_R8G8B8A8_UNORM, size, 0, SAMPLED);
    Image output = image_create(&host, options->output, size, VK_IMAGE_USAGE_STORAGE_BIT, GENERAL);
    Image expected = image_create(&host, VK_FORMAT_R8G8B8A8_UNORM, size, 0, GENERAL);

    // Frame 3 is a cut, frame 5 is not prepared, and frame 7 is left out. A frame with nothing before it is repeated.
    for (int frame = 0; frame < 10; frame += frame == 6 ? 2 : 1) {
        uint64_t id = 100 + (uint64_t)frame;
        int32_t rect[4] = {0, (int32_t)options->bar, options->bar ? 64 : 0, options->bar ? 40 : 0};
        scroller_advance(&scroller, frame, frame != 5);
        stage(&presented, &scroller.frames[frame % 2], options, options->is_hud_less);
        stage(&hud_less, &scroller.frames[frame % 2], options, false);
        FFX(ffxConfigure(&context,
                         &DESC(ffxConfigureDescFrameGeneration, .frameGenerationEnabled = true, .flags = 8,
                               .frameID = id, .HUDLessColor = resource(options->is_hud_less ? &hud_less : NULL),
                               .generationRect = {rect[0], rect[1], rect[2], rect[3]})
                              .header));
        if (frame != 5) scroller_prepare(&scroller, &context, host.commands, id);
        ffxDispatchDescFrameGeneration dispatch =
            DESC(ffxDispatchDescFrameGeneration, host.commands, resource(&presented), {resource(&output)}, 1,
                 frame == 3, .frameID = id);
        memcpy(dispatch.generationRect, rect, sizeof rect);
        FFX(ffxDispatch(&context, &dispatch.header));
        bool is_repeated = frame == 0 || frame == 3 || frame == 5 || frame == 8;
        stage(&expected, is_repeated ? &scroller.frames[frame % 2] : &scroller.expected, options, options->is_hud_less);
        // A rectangle of a larger image has other texture coordinates than a tight one, which round otherwise.
        int apart = difference(&output, &expected);
        CHECK(apart <= (options->bar ? 1 : 0) || !printf("frame %d is %d off\n", frame, apart));
        CHECK((difference(&output, &presented) == 0) == is_repeated);
    }
    FfxApiEffectMemoryUsage memory = {0};
    FFX(ffxQuery(&context, &DESC(ffxQueryDescFrameGenerationGetGPUMemoryUsage, &memory).header));
    CHECK(memory.totalUsageInBytes > memory.aliasableUsageInBytes + 2 * image_bytes(&presented));
    FFX(ffxDestroyContext(&context, NULL));
    scroller_destroy(&scroller);
    Image all[] = {presented, hud_less, output, expected};
    for (size_t each = 0; each < COUNT(all); each++) image_destroy(&host, all[each]);
}

void test_generation(void) {
    enum { ASYNC = 1 };
    const Case cases[] = {{0, VK_FORMAT_R8G8B8A8_UNORM, false, 0},
                          {ASYNC, VK_FORMAT_B8G8R8A8_UNORM, false, 0},
                          {0, VK_FORMAT_R8G8B8A8_UNORM, true, 0},
                          {0, VK_FORMAT_R8G8B8A8_UNORM, true, 6}};
    open_device((HostDesc){0});
    for (size_t each = 0; each < (is_performance ? 1 : COUNT(cases)); each++) {
        printf("generation case %u\n", (unsigned)each);
        play(&cases[each]);
    }
    CHECK(was_told("was not prepared"));
    close_device();
}

// The queries, and the calls that must fail.
#include "client.h"

#include <math.h>

void test_queries(void) {
    const float ratios[] = {1, 1.5f, 1.7f, 2, 3};
    const uint32_t widths[] = {1280, 853, 752, 640, 426};
    const int32_t phase_counts[] = {8, 18, 23, 32, 72};
    for (uint32_t mode = 0; mode < 5; mode++) {
        float ratio;
        uint32_t width;
        int32_t phases;
        FFX(ffxQuery(NULL, &DESC(ffxQueryDescUpscaleGetUpscaleRatioFromQualityMode, mode, &ratio).header));
        FFX(ffxQuery(
            NULL, &DESC(ffxQueryDescUpscaleGetRenderResolutionFromQualityMode, 1280, 720, mode, &width, NULL).header));
        FFX(ffxQuery(&(void *){NULL}, &DESC(ffxQueryDescUpscaleGetJitterPhaseCount, width, 1280, &phases).header));
        CHECK(ratio == ratios[mode] && width == widths[mode] && phases == phase_counts[mode]);
    }
    const float halton[][2] = {{1 / 2.f, 1 / 3.f}, {1 / 4.f, 2 / 3.f}, {3 / 4.f, 1 / 9.f}};
    for (int32_t index = 0; index < 6; index++) {
        float x, y;
        FFX(ffxQuery(NULL, &DESC(ffxQueryDescUpscaleGetJitterOffset, index, 3, &x, &y).header));
        CHECK(fabsf(x + 0.5f - halton[index % 3][0]) < 1e-6f && fabsf(y + 0.5f - halton[index % 3][1]) < 1e-6f);
    }

    const uint64_t kinds[] = {0x10000, 0x20001, 0x40001},
                   ids[] = {0xF5A5CA1E00C01004, 0xF600000000401003, 0xF65D564B01001003};
    for (int each = 0; each < 3; each++) {
        uint64_t count = 0, id = 0;
        const char *name = NULL;
        ffxQueryDescGetVersions versions = DESC(ffxQueryDescGetVersions, kinds[each], NULL, &count, &id, &name);
        FFX(ffxQuery(NULL, &versions.header));
        CHECK(count == 1 && id == 0);
        FFX(ffxQuery(NULL, &versions.header));
        CHECK(count == 1 && id == ids[each] && strstr(name, "Upframe") && !strncmp(name, each ? "1.1.3" : "3.1.4", 5));
    }
}

static void *count_allocation(void *live, uint64_t bytes) {
    ++*(int *)live;
    return malloc(bytes);
}

static void count_release(void *live, void *memory) {
    --*(int *)live;
    free(memory);
}

static void *refuse_allocation(void *user, uint64_t bytes) {
    (void)user, (void)bytes;
    return NULL;
}

#define REFUSED(call, code, words) CHECK((call) == code && was_told(words))

static void mistakes_in_creation(void) {
    ffxCreateBackendVKDesc backend = DESC(ffxCreateBackendVKDesc, host.device, host.physical, NULL);
    ffxCreateContextDescUpscale create =
        DESC(ffxCreateContextDescUpscale, .maxRenderSize = {8, 8}, .maxUpscaleSize = {16, 16});
    void *context = &context;
    REFUSED(ffxCreateContext(&context, &create.header, NULL), BAD_PARAMETER, "ffxCreateBackendVKDesc");
    CHECK(context == NULL);
    REFUSED(ffxCreateContext(&context, NULL, NULL), BAD_PARAMETER, "the descriptor is null");
    REFUSED(ffxCreateContext(NULL, &create.header, NULL), BAD_PARAMETER, "address is null");
    REFUSED(ffxCreateContext(&context, &(ffxApiHeader){0x90000, NULL}, NULL), NO_PROVIDER, "no known effect");
    REFUSED(ffxCreateContext(&context, &(ffxApiHeader){0x10099, NULL}, NULL), UNKNOWN_TYPE, "0x10099");
    ffxOverrideVersion pin = DESC(ffxOverrideVersion, 0xF600000000401003);
    create.header.pNext = &backend.header;
    backend.header.pNext = &pin.header;
    REFUSED(ffxCreateContext(&context, &create.header, NULL), NO_PROVIDER, "not one of this effect's");
    pin.versionId = 0xF5A5CA1E00C01004;

    int live = 0;
    ffxAllocationCallbacks callbacks = {&live, refuse_allocation, count_release};
    REFUSED(ffxCreateContext(&context, &create.header, &callbacks), NO_MEMORY, "allocation callback");
    callbacks.alloc = count_allocation;
    create.maxUpscaleSize[0] = 0;
    REFUSED(ffxCreateContext(&context, &create.header, &callbacks), BAD_PARAMETER, "size");
    create.maxUpscaleSize[0] = 16;
    FFX(ffxCreateContext(&context, &create.header, &callbacks));
    ffxQueryGetProviderVersion version = DESC(ffxQueryGetProviderVersion);
    FFX(ffxQuery(&context, &version.header));
    CHECK(live == 1 && version.versionId == pin.versionId && strstr(version.versionName, "Upframe"));
    FFX(ffxDestroyContext(&context, &callbacks));
    CHECK(live == 0);
    REFUSED(ffxDestroyContext(&context, &callbacks), BAD_PARAMETER, "has been destroyed");
    REFUSED(ffxQuery(&context, &version.header), BAD_PARAMETER, "has been destroyed");
}

static int own_messages;

static void on_own_message(uint32_t kind, const wchar_t *text) {
    own_messages++;
    on_message(kind, text);
}

static float half(int x, int y, int channel, const void *user) {
    (void)x, (void)y, (void)channel, (void)user;
    return 0.5f;
}

static void mistakes_in_upscaling(void) {
    ffxCreateContextDescUpscale create = DESC(ffxCreateContextDescUpscale, 0x80, {8, 8}, {16, 16}, on_own_message);
    void *context = create_context(&create.header);
    Image input = image_create(&host, VK_FORMAT_R32G32B32A32_SFLOAT, (VkExtent2D){8, 8}, 0, SAMPLED);
    Image output =
        image_create(&host, VK_FORMAT_R16G16B16A16_SFLOAT, (VkExtent2D){16, 16}, VK_IMAGE_USAGE_STORAGE_BIT, GENERAL);
    fill(&input, half, NULL);
    const ffxDispatchDescUpscale good =
        DESC(ffxDispatchDescUpscale, host.commands, resource(&input), resource(&input), resource(&input),
             .output = resource(&output), .motionVectorScale = {1, 1}, .renderSize = {8, 8}, .frameTimeDelta = 16,
             .cameraNear = 0.1f, .cameraFar = 100);
    ffxDispatchDescUpscale bad;
#define WITH(change, words) (bad = good, bad.change, REFUSED(ffxDispatch(&context, &bad.header), BAD_PARAMETER, words))
    WITH(commandList = NULL, "`commandList` is null");
    WITH(depth.resource = NULL, "`depth` is null");
    WITH(color.description.format = 0, "`color` has the format 0");
    WITH(color.description.type = 4, "2D texture");
    WITH(motionVectors.state = 64, "`motionVectors` has the state 0x40");
    WITH(renderSize[0] = 9, "color");
    WITH(renderSize[0] = 4, "4x8");
    WITH(upscaleSize[0] = 16, "output");
    WITH(jitterOffset[0] = 40, "jitter");
    WITH(preExposure = NAN, "pre_exposure");
    REFUSED(ffxDispatch(&context, &(ffxApiHeader){0x20004, NULL}), UNKNOWN_TYPE, "0x20004");
    REFUSED(ffxConfigure(&context, &(ffxApiHeader){0x70000, NULL}), NO_PROVIDER, "no known effect");
    CHECK(own_messages == 12);
    // The debug checker has its say too.
    bad = good;
    bad.motionVectorScale[0] = 0;
    FFX(ffxDispatch(&context, &bad.header));
    CHECK(was_told("warning"));
    FFX(ffxConfigure(&context, &DESC(ffxConfigureDescUpscaleKeyValue, 0, 0, &(float){1}).header));
    flush(&host);
    FFX(ffxDestroyContext(&context, NULL));
    image_destroy(&host, input);
    image_destroy(&host, output);
}

static void mistakes_in_generation(void) {
    VkExtent2D size = {32, 32};
    void *context = create_generation(size, 0, 10);
    Image frame = image_create(&host, VK_FORMAT_R8G8B8A8_UNORM, size, VK_IMAGE_USAGE_STORAGE_BIT, GENERAL);
    Image deep = image_create(&host, VK_FORMAT_R16G16B16A16_SFLOAT, size, 0, SAMPLED);
    ffxConfigureDescFrameGeneration configure = DESC(ffxConfigureDescFrameGeneration, .frameGenerationEnabled = true);
    REFUSED(ffxConfigure(&context, &configure.header), BAD_PARAMETER, "not a replacement swapchain");
    ffxConfigureDescFrameGenerationRegisterDistortionFieldResource distortion =
        DESC(ffxConfigureDescFrameGenerationRegisterDistortionFieldResource);
    FFX(ffxConfigure(&context, &distortion.header));
    distortion.distortionField = resource(&deep);
    REFUSED(ffxConfigure(&context, &distortion.header), BAD_PARAMETER, "distortion");

    const ffxDispatchDescFrameGeneration good =
        DESC(ffxDispatchDescFrameGeneration, host.commands, resource(&frame), {resource(&frame)}, 1);
    ffxDispatchDescFrameGeneration bad;
    WITH(numGeneratedFrames = 2, "numGeneratedFrames");
    WITH(backbufferTransferFunction = 3, "backbufferTransferFunction");
    WITH(generationRect[2] = 33, "generationRect");
    WITH(outputs[0].resource = NULL, "`outputs[0]` is null");
    configure.flags = 8;
    configure.HUDLessColor = resource(&deep);
    FFX(ffxConfigure(&context, &configure.header));
    WITH(reset = true, "another precision");
    flush(&host);
    FFX(ffxDestroyContext(&context, NULL));
    image_destroy(&host, frame);
    image_destroy(&host, deep);
}

void test_mistakes(void) {
    REFUSED(ffxQuery(NULL, NULL), BAD_PARAMETER, "the descriptor is null");
    REFUSED(ffxQuery(NULL, &DESC(ffxQueryDescUpscaleGetJitterOffset, 0, 0).header), BAD_PARAMETER, "phaseCount");
    REFUSED(ffxQuery(NULL, &DESC(ffxQueryDescUpscaleGetUpscaleRatioFromQualityMode, 5).header), BAD_PARAMETER,
            "qualityMode");
    REFUSED(ffxDispatch(NULL, &(ffxApiHeader){0x10001, NULL}), BAD_PARAMETER, "address is null");
    open_device((HostDesc){0});
    mistakes_in_creation();
    mistakes_in_upscaling();
    mistakes_in_generation();
    close_device();
}

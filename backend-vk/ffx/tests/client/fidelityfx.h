// The FidelityFX API for Vulkan as a game sees it, with every size and offset pinned to those of FidelityFX SDK 1.1.4.
// This is not AMD's header. It shares nothing with the library's own declarations, so that each checks the other.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <vulkan/vulkan.h>

#define SIZE(type, bytes) _Static_assert(sizeof(type) == bytes, #type);
#define AT(type, field, offset) _Static_assert(offsetof(type, field) == offset, #type "." #field);
// A descriptor with its header filled in.
#define DESC(name, ...) ((name){{TYPE_##name, NULL}, __VA_ARGS__})

enum { OK, UNKNOWN_TYPE = 2, NO_PROVIDER = 4, NO_MEMORY = 5, BAD_PARAMETER = 6 };

typedef void (*ffxApiMessage)(uint32_t kind, const wchar_t *text);
typedef void *(*ffxAlloc)(void *user, uint64_t bytes);
typedef void (*ffxDealloc)(void *user, void *memory);
typedef VkResult (*PFN_vkQueueSubmitFFXAPI)(uint32_t count, const VkSubmitInfo *batches, VkFence fence);
typedef VkResult (*PFN_vkCreateSwapchainFFXAPI)(VkDevice, const VkSwapchainCreateInfoKHR *,
                                                const VkAllocationCallbacks *, VkSwapchainKHR *, void *context);
typedef void (*PFN_vkDestroySwapchainFFXAPI)(VkDevice, VkSwapchainKHR, const VkAllocationCallbacks *, void *context);
typedef uint64_t (*PFN_getLastPresentCountFFXAPI)(VkSwapchainKHR);

typedef struct ffxApiHeader {
    uint64_t type;
    struct ffxApiHeader *pNext;
} ffxApiHeader;
SIZE(ffxApiHeader, 16)
AT(ffxApiHeader, type, 0)
AT(ffxApiHeader, pNext, 8)

typedef struct ffxConfigureDescGlobalDebug1 {
    ffxApiHeader header;
    ffxApiMessage fpMessage;
    uint32_t debugLevel;
} ffxConfigureDescGlobalDebug1;
enum { TYPE_ffxConfigureDescGlobalDebug1 = 0x1 };
SIZE(ffxConfigureDescGlobalDebug1, 32)
AT(ffxConfigureDescGlobalDebug1, fpMessage, 16)
AT(ffxConfigureDescGlobalDebug1, debugLevel, 24)

typedef struct ffxQueryDescGetVersions {
    ffxApiHeader header;
    uint64_t createDescType;
    void *device;
    uint64_t *outputCount;
    uint64_t *versionIds;
    const char **versionNames;
} ffxQueryDescGetVersions;
enum { TYPE_ffxQueryDescGetVersions = 0x4 };
SIZE(ffxQueryDescGetVersions, 56)
AT(ffxQueryDescGetVersions, createDescType, 16)
AT(ffxQueryDescGetVersions, device, 24)
AT(ffxQueryDescGetVersions, outputCount, 32)
AT(ffxQueryDescGetVersions, versionIds, 40)
AT(ffxQueryDescGetVersions, versionNames, 48)

typedef struct ffxOverrideVersion {
    ffxApiHeader header;
    uint64_t versionId;
} ffxOverrideVersion;
enum { TYPE_ffxOverrideVersion = 0x5 };
SIZE(ffxOverrideVersion, 24)
AT(ffxOverrideVersion, versionId, 16)

typedef struct ffxQueryGetProviderVersion {
    ffxApiHeader header;
    uint64_t versionId;
    const char *versionName;
} ffxQueryGetProviderVersion;
enum { TYPE_ffxQueryGetProviderVersion = 0x6 };
SIZE(ffxQueryGetProviderVersion, 32)
AT(ffxQueryGetProviderVersion, versionId, 16)
AT(ffxQueryGetProviderVersion, versionName, 24)

typedef struct ffxAllocationCallbacks {
    void *pUserData;
    ffxAlloc alloc;
    ffxDealloc dealloc;
} ffxAllocationCallbacks;
SIZE(ffxAllocationCallbacks, 24)
AT(ffxAllocationCallbacks, pUserData, 0)
AT(ffxAllocationCallbacks, alloc, 8)
AT(ffxAllocationCallbacks, dealloc, 16)

typedef struct FfxApiResourceDescription {
    uint32_t type;
    uint32_t format;
    uint32_t width;
    uint32_t height;
    uint32_t depth;
    uint32_t mipCount;
    uint32_t flags;
    uint32_t usage;
} FfxApiResourceDescription;
SIZE(FfxApiResourceDescription, 32)
AT(FfxApiResourceDescription, type, 0)
AT(FfxApiResourceDescription, format, 4)
AT(FfxApiResourceDescription, width, 8)
AT(FfxApiResourceDescription, height, 12)
AT(FfxApiResourceDescription, depth, 16)
AT(FfxApiResourceDescription, mipCount, 20)
AT(FfxApiResourceDescription, flags, 24)
AT(FfxApiResourceDescription, usage, 28)

typedef struct FfxApiResource {
    void *resource;
    FfxApiResourceDescription description;
    uint32_t state;
} FfxApiResource;
SIZE(FfxApiResource, 48)
AT(FfxApiResource, resource, 0)
AT(FfxApiResource, description, 8)
AT(FfxApiResource, state, 40)

typedef struct FfxApiEffectMemoryUsage {
    uint64_t totalUsageInBytes;
    uint64_t aliasableUsageInBytes;
} FfxApiEffectMemoryUsage;
SIZE(FfxApiEffectMemoryUsage, 16)
AT(FfxApiEffectMemoryUsage, totalUsageInBytes, 0)
AT(FfxApiEffectMemoryUsage, aliasableUsageInBytes, 8)

typedef struct FfxApiSwapchainFramePacingTuning {
    float safetyMarginInMs;
    float varianceFactor;
    bool allowHybridSpin;
    uint32_t hybridSpinTime;
    bool allowWaitForSingleObjectOnFence;
} FfxApiSwapchainFramePacingTuning;
SIZE(FfxApiSwapchainFramePacingTuning, 20)
AT(FfxApiSwapchainFramePacingTuning, safetyMarginInMs, 0)
AT(FfxApiSwapchainFramePacingTuning, varianceFactor, 4)
AT(FfxApiSwapchainFramePacingTuning, allowHybridSpin, 8)
AT(FfxApiSwapchainFramePacingTuning, hybridSpinTime, 12)
AT(FfxApiSwapchainFramePacingTuning, allowWaitForSingleObjectOnFence, 16)

typedef struct ffxCreateContextDescUpscale {
    ffxApiHeader header;
    uint32_t flags;
    uint32_t maxRenderSize[2];
    uint32_t maxUpscaleSize[2];
    ffxApiMessage fpMessage;
} ffxCreateContextDescUpscale;
enum { TYPE_ffxCreateContextDescUpscale = 0x10000 };
SIZE(ffxCreateContextDescUpscale, 48)
AT(ffxCreateContextDescUpscale, flags, 16)
AT(ffxCreateContextDescUpscale, maxRenderSize, 20)
AT(ffxCreateContextDescUpscale, maxUpscaleSize, 28)
AT(ffxCreateContextDescUpscale, fpMessage, 40)

typedef struct ffxDispatchDescUpscale {
    ffxApiHeader header;
    void *commandList;
    FfxApiResource color;
    FfxApiResource depth;
    FfxApiResource motionVectors;
    FfxApiResource exposure;
    FfxApiResource reactive;
    FfxApiResource transparencyAndComposition;
    FfxApiResource output;
    float jitterOffset[2];
    float motionVectorScale[2];
    uint32_t renderSize[2];
    uint32_t upscaleSize[2];
    bool enableSharpening;
    float sharpness;
    float frameTimeDelta;
    float preExposure;
    bool reset;
    float cameraNear;
    float cameraFar;
    float cameraFovAngleVertical;
    float viewSpaceToMetersFactor;
    uint32_t flags;
} ffxDispatchDescUpscale;
enum { TYPE_ffxDispatchDescUpscale = 0x10001 };
SIZE(ffxDispatchDescUpscale, 432)
AT(ffxDispatchDescUpscale, commandList, 16)
AT(ffxDispatchDescUpscale, color, 24)
AT(ffxDispatchDescUpscale, depth, 72)
AT(ffxDispatchDescUpscale, motionVectors, 120)
AT(ffxDispatchDescUpscale, exposure, 168)
AT(ffxDispatchDescUpscale, reactive, 216)
AT(ffxDispatchDescUpscale, transparencyAndComposition, 264)
AT(ffxDispatchDescUpscale, output, 312)
AT(ffxDispatchDescUpscale, jitterOffset, 360)
AT(ffxDispatchDescUpscale, motionVectorScale, 368)
AT(ffxDispatchDescUpscale, renderSize, 376)
AT(ffxDispatchDescUpscale, upscaleSize, 384)
AT(ffxDispatchDescUpscale, enableSharpening, 392)
AT(ffxDispatchDescUpscale, sharpness, 396)
AT(ffxDispatchDescUpscale, frameTimeDelta, 400)
AT(ffxDispatchDescUpscale, preExposure, 404)
AT(ffxDispatchDescUpscale, reset, 408)
AT(ffxDispatchDescUpscale, cameraNear, 412)
AT(ffxDispatchDescUpscale, cameraFar, 416)
AT(ffxDispatchDescUpscale, cameraFovAngleVertical, 420)
AT(ffxDispatchDescUpscale, viewSpaceToMetersFactor, 424)
AT(ffxDispatchDescUpscale, flags, 428)

typedef struct ffxQueryDescUpscaleGetUpscaleRatioFromQualityMode {
    ffxApiHeader header;
    uint32_t qualityMode;
    float *pOutUpscaleRatio;
} ffxQueryDescUpscaleGetUpscaleRatioFromQualityMode;
enum { TYPE_ffxQueryDescUpscaleGetUpscaleRatioFromQualityMode = 0x10002 };
SIZE(ffxQueryDescUpscaleGetUpscaleRatioFromQualityMode, 32)
AT(ffxQueryDescUpscaleGetUpscaleRatioFromQualityMode, qualityMode, 16)
AT(ffxQueryDescUpscaleGetUpscaleRatioFromQualityMode, pOutUpscaleRatio, 24)

typedef struct ffxQueryDescUpscaleGetRenderResolutionFromQualityMode {
    ffxApiHeader header;
    uint32_t displayWidth;
    uint32_t displayHeight;
    uint32_t qualityMode;
    uint32_t *pOutRenderWidth;
    uint32_t *pOutRenderHeight;
} ffxQueryDescUpscaleGetRenderResolutionFromQualityMode;
enum { TYPE_ffxQueryDescUpscaleGetRenderResolutionFromQualityMode = 0x10003 };
SIZE(ffxQueryDescUpscaleGetRenderResolutionFromQualityMode, 48)
AT(ffxQueryDescUpscaleGetRenderResolutionFromQualityMode, displayWidth, 16)
AT(ffxQueryDescUpscaleGetRenderResolutionFromQualityMode, displayHeight, 20)
AT(ffxQueryDescUpscaleGetRenderResolutionFromQualityMode, qualityMode, 24)
AT(ffxQueryDescUpscaleGetRenderResolutionFromQualityMode, pOutRenderWidth, 32)
AT(ffxQueryDescUpscaleGetRenderResolutionFromQualityMode, pOutRenderHeight, 40)

typedef struct ffxQueryDescUpscaleGetJitterPhaseCount {
    ffxApiHeader header;
    uint32_t renderWidth;
    uint32_t displayWidth;
    int32_t *pOutPhaseCount;
} ffxQueryDescUpscaleGetJitterPhaseCount;
enum { TYPE_ffxQueryDescUpscaleGetJitterPhaseCount = 0x10004 };
SIZE(ffxQueryDescUpscaleGetJitterPhaseCount, 32)
AT(ffxQueryDescUpscaleGetJitterPhaseCount, renderWidth, 16)
AT(ffxQueryDescUpscaleGetJitterPhaseCount, displayWidth, 20)
AT(ffxQueryDescUpscaleGetJitterPhaseCount, pOutPhaseCount, 24)

typedef struct ffxQueryDescUpscaleGetJitterOffset {
    ffxApiHeader header;
    int32_t index;
    int32_t phaseCount;
    float *pOutX;
    float *pOutY;
} ffxQueryDescUpscaleGetJitterOffset;
enum { TYPE_ffxQueryDescUpscaleGetJitterOffset = 0x10005 };
SIZE(ffxQueryDescUpscaleGetJitterOffset, 40)
AT(ffxQueryDescUpscaleGetJitterOffset, index, 16)
AT(ffxQueryDescUpscaleGetJitterOffset, phaseCount, 20)
AT(ffxQueryDescUpscaleGetJitterOffset, pOutX, 24)
AT(ffxQueryDescUpscaleGetJitterOffset, pOutY, 32)

typedef struct ffxDispatchDescUpscaleGenerateReactiveMask {
    ffxApiHeader header;
    void *commandList;
    FfxApiResource colorOpaqueOnly;
    FfxApiResource colorPreUpscale;
    FfxApiResource outReactive;
    uint32_t renderSize[2];
    float scale;
    float cutoffThreshold;
    float binaryValue;
    uint32_t flags;
} ffxDispatchDescUpscaleGenerateReactiveMask;
enum { TYPE_ffxDispatchDescUpscaleGenerateReactiveMask = 0x10006 };
SIZE(ffxDispatchDescUpscaleGenerateReactiveMask, 192)
AT(ffxDispatchDescUpscaleGenerateReactiveMask, commandList, 16)
AT(ffxDispatchDescUpscaleGenerateReactiveMask, colorOpaqueOnly, 24)
AT(ffxDispatchDescUpscaleGenerateReactiveMask, colorPreUpscale, 72)
AT(ffxDispatchDescUpscaleGenerateReactiveMask, outReactive, 120)
AT(ffxDispatchDescUpscaleGenerateReactiveMask, renderSize, 168)
AT(ffxDispatchDescUpscaleGenerateReactiveMask, scale, 176)
AT(ffxDispatchDescUpscaleGenerateReactiveMask, cutoffThreshold, 180)
AT(ffxDispatchDescUpscaleGenerateReactiveMask, binaryValue, 184)
AT(ffxDispatchDescUpscaleGenerateReactiveMask, flags, 188)

typedef struct ffxConfigureDescUpscaleKeyValue {
    ffxApiHeader header;
    uint64_t key;
    uint64_t u64;
    void *ptr;
} ffxConfigureDescUpscaleKeyValue;
enum { TYPE_ffxConfigureDescUpscaleKeyValue = 0x10007 };
SIZE(ffxConfigureDescUpscaleKeyValue, 40)
AT(ffxConfigureDescUpscaleKeyValue, key, 16)
AT(ffxConfigureDescUpscaleKeyValue, u64, 24)
AT(ffxConfigureDescUpscaleKeyValue, ptr, 32)

typedef struct ffxQueryDescUpscaleGetGPUMemoryUsage {
    ffxApiHeader header;
    FfxApiEffectMemoryUsage *gpuMemoryUsageUpscaler;
} ffxQueryDescUpscaleGetGPUMemoryUsage;
enum { TYPE_ffxQueryDescUpscaleGetGPUMemoryUsage = 0x10008 };
SIZE(ffxQueryDescUpscaleGetGPUMemoryUsage, 24)
AT(ffxQueryDescUpscaleGetGPUMemoryUsage, gpuMemoryUsageUpscaler, 16)

typedef struct ffxCreateContextDescFrameGeneration {
    ffxApiHeader header;
    uint32_t flags;
    uint32_t displaySize[2];
    uint32_t maxRenderSize[2];
    uint32_t backBufferFormat;
} ffxCreateContextDescFrameGeneration;
enum { TYPE_ffxCreateContextDescFrameGeneration = 0x20001 };
SIZE(ffxCreateContextDescFrameGeneration, 40)
AT(ffxCreateContextDescFrameGeneration, flags, 16)
AT(ffxCreateContextDescFrameGeneration, displaySize, 20)
AT(ffxCreateContextDescFrameGeneration, maxRenderSize, 28)
AT(ffxCreateContextDescFrameGeneration, backBufferFormat, 36)

typedef struct ffxCallbackDescFrameGenerationPresent {
    ffxApiHeader header;
    void *device;
    void *commandList;
    FfxApiResource currentBackBuffer;
    FfxApiResource currentUI;
    FfxApiResource outputSwapChainBuffer;
    bool isGeneratedFrame;
    uint64_t frameID;
} ffxCallbackDescFrameGenerationPresent;
enum { TYPE_ffxCallbackDescFrameGenerationPresent = 0x20005 };
SIZE(ffxCallbackDescFrameGenerationPresent, 192)
AT(ffxCallbackDescFrameGenerationPresent, device, 16)
AT(ffxCallbackDescFrameGenerationPresent, commandList, 24)
AT(ffxCallbackDescFrameGenerationPresent, currentBackBuffer, 32)
AT(ffxCallbackDescFrameGenerationPresent, currentUI, 80)
AT(ffxCallbackDescFrameGenerationPresent, outputSwapChainBuffer, 128)
AT(ffxCallbackDescFrameGenerationPresent, isGeneratedFrame, 176)
AT(ffxCallbackDescFrameGenerationPresent, frameID, 184)

typedef struct ffxDispatchDescFrameGeneration {
    ffxApiHeader header;
    void *commandList;
    FfxApiResource presentColor;
    FfxApiResource outputs[4];
    uint32_t numGeneratedFrames;
    bool reset;
    uint32_t backbufferTransferFunction;
    float minMaxLuminance[2];
    int32_t generationRect[4];
    uint64_t frameID;
} ffxDispatchDescFrameGeneration;
enum { TYPE_ffxDispatchDescFrameGeneration = 0x20003 };
SIZE(ffxDispatchDescFrameGeneration, 312)
AT(ffxDispatchDescFrameGeneration, commandList, 16)
AT(ffxDispatchDescFrameGeneration, presentColor, 24)
AT(ffxDispatchDescFrameGeneration, outputs, 72)
AT(ffxDispatchDescFrameGeneration, numGeneratedFrames, 264)
AT(ffxDispatchDescFrameGeneration, reset, 268)
AT(ffxDispatchDescFrameGeneration, backbufferTransferFunction, 272)
AT(ffxDispatchDescFrameGeneration, minMaxLuminance, 276)
AT(ffxDispatchDescFrameGeneration, generationRect, 284)
AT(ffxDispatchDescFrameGeneration, frameID, 304)

typedef uint32_t (*FfxApiPresentCallbackFunc)(ffxCallbackDescFrameGenerationPresent *desc, void *user);
typedef uint32_t (*FfxApiFrameGenerationDispatchFunc)(ffxDispatchDescFrameGeneration *desc, void *user);

typedef struct ffxConfigureDescFrameGeneration {
    ffxApiHeader header;
    void *swapChain;
    FfxApiPresentCallbackFunc presentCallback;
    void *presentCallbackUserContext;
    FfxApiFrameGenerationDispatchFunc frameGenerationCallback;
    void *frameGenerationCallbackUserContext;
    bool frameGenerationEnabled;
    bool allowAsyncWorkloads;
    FfxApiResource HUDLessColor;
    uint32_t flags;
    bool onlyPresentGenerated;
    int32_t generationRect[4];
    uint64_t frameID;
} ffxConfigureDescFrameGeneration;
enum { TYPE_ffxConfigureDescFrameGeneration = 0x20002 };
SIZE(ffxConfigureDescFrameGeneration, 144)
AT(ffxConfigureDescFrameGeneration, swapChain, 16)
AT(ffxConfigureDescFrameGeneration, presentCallback, 24)
AT(ffxConfigureDescFrameGeneration, presentCallbackUserContext, 32)
AT(ffxConfigureDescFrameGeneration, frameGenerationCallback, 40)
AT(ffxConfigureDescFrameGeneration, frameGenerationCallbackUserContext, 48)
AT(ffxConfigureDescFrameGeneration, frameGenerationEnabled, 56)
AT(ffxConfigureDescFrameGeneration, allowAsyncWorkloads, 57)
AT(ffxConfigureDescFrameGeneration, HUDLessColor, 64)
AT(ffxConfigureDescFrameGeneration, flags, 112)
AT(ffxConfigureDescFrameGeneration, onlyPresentGenerated, 116)
AT(ffxConfigureDescFrameGeneration, generationRect, 120)
AT(ffxConfigureDescFrameGeneration, frameID, 136)

typedef struct ffxDispatchDescFrameGenerationPrepare {
    ffxApiHeader header;
    uint64_t frameID;
    uint32_t flags;
    void *commandList;
    uint32_t renderSize[2];
    float jitterOffset[2];
    float motionVectorScale[2];
    float frameTimeDelta;
    bool unused_reset;
    float cameraNear;
    float cameraFar;
    float cameraFovAngleVertical;
    float viewSpaceToMetersFactor;
    FfxApiResource depth;
    FfxApiResource motionVectors;
} ffxDispatchDescFrameGenerationPrepare;
enum { TYPE_ffxDispatchDescFrameGenerationPrepare = 0x20004 };
SIZE(ffxDispatchDescFrameGenerationPrepare, 184)
AT(ffxDispatchDescFrameGenerationPrepare, frameID, 16)
AT(ffxDispatchDescFrameGenerationPrepare, flags, 24)
AT(ffxDispatchDescFrameGenerationPrepare, commandList, 32)
AT(ffxDispatchDescFrameGenerationPrepare, renderSize, 40)
AT(ffxDispatchDescFrameGenerationPrepare, jitterOffset, 48)
AT(ffxDispatchDescFrameGenerationPrepare, motionVectorScale, 56)
AT(ffxDispatchDescFrameGenerationPrepare, frameTimeDelta, 64)
AT(ffxDispatchDescFrameGenerationPrepare, unused_reset, 68)
AT(ffxDispatchDescFrameGenerationPrepare, cameraNear, 72)
AT(ffxDispatchDescFrameGenerationPrepare, cameraFar, 76)
AT(ffxDispatchDescFrameGenerationPrepare, cameraFovAngleVertical, 80)
AT(ffxDispatchDescFrameGenerationPrepare, viewSpaceToMetersFactor, 84)
AT(ffxDispatchDescFrameGenerationPrepare, depth, 88)
AT(ffxDispatchDescFrameGenerationPrepare, motionVectors, 136)

typedef struct ffxConfigureDescFrameGenerationKeyValue {
    ffxApiHeader header;
    uint64_t key;
    uint64_t u64;
    void *ptr;
} ffxConfigureDescFrameGenerationKeyValue;
enum { TYPE_ffxConfigureDescFrameGenerationKeyValue = 0x20006 };
SIZE(ffxConfigureDescFrameGenerationKeyValue, 40)
AT(ffxConfigureDescFrameGenerationKeyValue, key, 16)
AT(ffxConfigureDescFrameGenerationKeyValue, u64, 24)
AT(ffxConfigureDescFrameGenerationKeyValue, ptr, 32)

typedef struct ffxQueryDescFrameGenerationGetGPUMemoryUsage {
    ffxApiHeader header;
    FfxApiEffectMemoryUsage *gpuMemoryUsageFrameGeneration;
} ffxQueryDescFrameGenerationGetGPUMemoryUsage;
enum { TYPE_ffxQueryDescFrameGenerationGetGPUMemoryUsage = 0x20007 };
SIZE(ffxQueryDescFrameGenerationGetGPUMemoryUsage, 24)
AT(ffxQueryDescFrameGenerationGetGPUMemoryUsage, gpuMemoryUsageFrameGeneration, 16)

typedef struct ffxConfigureDescFrameGenerationRegisterDistortionFieldResource {
    ffxApiHeader header;
    FfxApiResource distortionField;
} ffxConfigureDescFrameGenerationRegisterDistortionFieldResource;
enum { TYPE_ffxConfigureDescFrameGenerationRegisterDistortionFieldResource = 0x20008 };
SIZE(ffxConfigureDescFrameGenerationRegisterDistortionFieldResource, 64)
AT(ffxConfigureDescFrameGenerationRegisterDistortionFieldResource, distortionField, 16)

typedef struct ffxCreateContextDescFrameGenerationHudless {
    ffxApiHeader header;
    uint32_t hudlessBackBufferFormat;
} ffxCreateContextDescFrameGenerationHudless;
enum { TYPE_ffxCreateContextDescFrameGenerationHudless = 0x20009 };
SIZE(ffxCreateContextDescFrameGenerationHudless, 24)
AT(ffxCreateContextDescFrameGenerationHudless, hudlessBackBufferFormat, 16)

typedef struct ffxDispatchDescFrameGenerationPrepareCameraInfo {
    ffxApiHeader header;
    float cameraPosition[3];
    float cameraUp[3];
    float cameraRight[3];
    float cameraForward[3];
} ffxDispatchDescFrameGenerationPrepareCameraInfo;
enum { TYPE_ffxDispatchDescFrameGenerationPrepareCameraInfo = 0x2000a };
SIZE(ffxDispatchDescFrameGenerationPrepareCameraInfo, 64)
AT(ffxDispatchDescFrameGenerationPrepareCameraInfo, cameraPosition, 16)
AT(ffxDispatchDescFrameGenerationPrepareCameraInfo, cameraUp, 28)
AT(ffxDispatchDescFrameGenerationPrepareCameraInfo, cameraRight, 40)
AT(ffxDispatchDescFrameGenerationPrepareCameraInfo, cameraForward, 52)

typedef struct VkQueueInfoFFXAPI {
    VkQueue queue;
    uint32_t familyIndex;
    PFN_vkQueueSubmitFFXAPI submitFunc;
} VkQueueInfoFFXAPI;
SIZE(VkQueueInfoFFXAPI, 24)
AT(VkQueueInfoFFXAPI, queue, 0)
AT(VkQueueInfoFFXAPI, familyIndex, 8)
AT(VkQueueInfoFFXAPI, submitFunc, 16)

typedef struct ffxCreateBackendVKDesc {
    ffxApiHeader header;
    VkDevice vkDevice;
    VkPhysicalDevice vkPhysicalDevice;
    PFN_vkGetDeviceProcAddr vkDeviceProcAddr;
} ffxCreateBackendVKDesc;
enum { TYPE_ffxCreateBackendVKDesc = 0x3 };
SIZE(ffxCreateBackendVKDesc, 40)
AT(ffxCreateBackendVKDesc, vkDevice, 16)
AT(ffxCreateBackendVKDesc, vkPhysicalDevice, 24)
AT(ffxCreateBackendVKDesc, vkDeviceProcAddr, 32)

typedef struct ffxCreateContextDescFrameGenerationSwapChainVK {
    ffxApiHeader header;
    VkPhysicalDevice physicalDevice;
    VkDevice device;
    VkSwapchainKHR *swapchain;
    VkAllocationCallbacks *allocator;
    VkSwapchainCreateInfoKHR createInfo;
    VkQueueInfoFFXAPI gameQueue;
    VkQueueInfoFFXAPI asyncComputeQueue;
    VkQueueInfoFFXAPI presentQueue;
    VkQueueInfoFFXAPI imageAcquireQueue;
} ffxCreateContextDescFrameGenerationSwapChainVK;
enum { TYPE_ffxCreateContextDescFrameGenerationSwapChainVK = 0x40001 };
SIZE(ffxCreateContextDescFrameGenerationSwapChainVK, 248)
AT(ffxCreateContextDescFrameGenerationSwapChainVK, physicalDevice, 16)
AT(ffxCreateContextDescFrameGenerationSwapChainVK, device, 24)
AT(ffxCreateContextDescFrameGenerationSwapChainVK, swapchain, 32)
AT(ffxCreateContextDescFrameGenerationSwapChainVK, allocator, 40)
AT(ffxCreateContextDescFrameGenerationSwapChainVK, createInfo, 48)
AT(ffxCreateContextDescFrameGenerationSwapChainVK, gameQueue, 152)
AT(ffxCreateContextDescFrameGenerationSwapChainVK, asyncComputeQueue, 176)
AT(ffxCreateContextDescFrameGenerationSwapChainVK, presentQueue, 200)
AT(ffxCreateContextDescFrameGenerationSwapChainVK, imageAcquireQueue, 224)

typedef struct ffxConfigureDescFrameGenerationSwapChainRegisterUiResourceVK {
    ffxApiHeader header;
    FfxApiResource uiResource;
    uint32_t flags;
} ffxConfigureDescFrameGenerationSwapChainRegisterUiResourceVK;
enum { TYPE_ffxConfigureDescFrameGenerationSwapChainRegisterUiResourceVK = 0x40002 };
SIZE(ffxConfigureDescFrameGenerationSwapChainRegisterUiResourceVK, 72)
AT(ffxConfigureDescFrameGenerationSwapChainRegisterUiResourceVK, uiResource, 16)
AT(ffxConfigureDescFrameGenerationSwapChainRegisterUiResourceVK, flags, 64)

typedef struct ffxQueryDescFrameGenerationSwapChainInterpolationCommandListVK {
    ffxApiHeader header;
    void **pOutCommandList;
} ffxQueryDescFrameGenerationSwapChainInterpolationCommandListVK;
enum { TYPE_ffxQueryDescFrameGenerationSwapChainInterpolationCommandListVK = 0x40003 };
SIZE(ffxQueryDescFrameGenerationSwapChainInterpolationCommandListVK, 24)
AT(ffxQueryDescFrameGenerationSwapChainInterpolationCommandListVK, pOutCommandList, 16)

typedef struct ffxQueryDescFrameGenerationSwapChainInterpolationTextureVK {
    ffxApiHeader header;
    FfxApiResource *pOutTexture;
} ffxQueryDescFrameGenerationSwapChainInterpolationTextureVK;
enum { TYPE_ffxQueryDescFrameGenerationSwapChainInterpolationTextureVK = 0x40004 };
SIZE(ffxQueryDescFrameGenerationSwapChainInterpolationTextureVK, 24)
AT(ffxQueryDescFrameGenerationSwapChainInterpolationTextureVK, pOutTexture, 16)

typedef struct ffxDispatchDescFrameGenerationSwapChainWaitForPresentsVK {
    ffxApiHeader header;
} ffxDispatchDescFrameGenerationSwapChainWaitForPresentsVK;
enum { TYPE_ffxDispatchDescFrameGenerationSwapChainWaitForPresentsVK = 0x40007 };
SIZE(ffxDispatchDescFrameGenerationSwapChainWaitForPresentsVK, 16)

typedef struct ffxConfigureDescFrameGenerationSwapChainKeyValueVK {
    ffxApiHeader header;
    uint64_t key;
    uint64_t u64;
    void *ptr;
} ffxConfigureDescFrameGenerationSwapChainKeyValueVK;
enum { TYPE_ffxConfigureDescFrameGenerationSwapChainKeyValueVK = 0x40008 };
SIZE(ffxConfigureDescFrameGenerationSwapChainKeyValueVK, 40)
AT(ffxConfigureDescFrameGenerationSwapChainKeyValueVK, key, 16)
AT(ffxConfigureDescFrameGenerationSwapChainKeyValueVK, u64, 24)
AT(ffxConfigureDescFrameGenerationSwapChainKeyValueVK, ptr, 32)

typedef struct ffxQueryFrameGenerationSwapChainGetGPUMemoryUsageVK {
    ffxApiHeader header;
    FfxApiEffectMemoryUsage *gpuMemoryUsageFrameGenerationSwapchain;
} ffxQueryFrameGenerationSwapChainGetGPUMemoryUsageVK;
enum { TYPE_ffxQueryFrameGenerationSwapChainGetGPUMemoryUsageVK = 0x40009 };
SIZE(ffxQueryFrameGenerationSwapChainGetGPUMemoryUsageVK, 24)
AT(ffxQueryFrameGenerationSwapChainGetGPUMemoryUsageVK, gpuMemoryUsageFrameGenerationSwapchain, 16)

typedef struct ffxQueryDescSwapchainReplacementFunctionsVK {
    ffxApiHeader header;
    PFN_vkCreateSwapchainFFXAPI pOutCreateSwapchainFFXAPI;
    PFN_vkDestroySwapchainFFXAPI pOutDestroySwapchainFFXAPI;
    PFN_vkGetSwapchainImagesKHR pOutGetSwapchainImagesKHR;
    PFN_vkAcquireNextImageKHR pOutAcquireNextImageKHR;
    PFN_vkQueuePresentKHR pOutQueuePresentKHR;
    PFN_vkSetHdrMetadataEXT pOutSetHdrMetadataEXT;
    PFN_getLastPresentCountFFXAPI pOutGetLastPresentCountFFXAPI;
} ffxQueryDescSwapchainReplacementFunctionsVK;
enum { TYPE_ffxQueryDescSwapchainReplacementFunctionsVK = 0x40005 };
SIZE(ffxQueryDescSwapchainReplacementFunctionsVK, 72)
AT(ffxQueryDescSwapchainReplacementFunctionsVK, pOutCreateSwapchainFFXAPI, 16)
AT(ffxQueryDescSwapchainReplacementFunctionsVK, pOutDestroySwapchainFFXAPI, 24)
AT(ffxQueryDescSwapchainReplacementFunctionsVK, pOutGetSwapchainImagesKHR, 32)
AT(ffxQueryDescSwapchainReplacementFunctionsVK, pOutAcquireNextImageKHR, 40)
AT(ffxQueryDescSwapchainReplacementFunctionsVK, pOutQueuePresentKHR, 48)
AT(ffxQueryDescSwapchainReplacementFunctionsVK, pOutSetHdrMetadataEXT, 56)
AT(ffxQueryDescSwapchainReplacementFunctionsVK, pOutGetLastPresentCountFFXAPI, 64)

typedef struct ffxCreateContextDescFrameGenerationSwapChainModeVK {
    ffxApiHeader header;
    bool composeOnPresentQueue;
} ffxCreateContextDescFrameGenerationSwapChainModeVK;
enum { TYPE_ffxCreateContextDescFrameGenerationSwapChainModeVK = 0x40010 };
SIZE(ffxCreateContextDescFrameGenerationSwapChainModeVK, 24)
AT(ffxCreateContextDescFrameGenerationSwapChainModeVK, composeOnPresentQueue, 16)

uint32_t ffxCreateContext(void **context, ffxApiHeader *desc, const ffxAllocationCallbacks *callbacks);
uint32_t ffxDestroyContext(void **context, const ffxAllocationCallbacks *callbacks);
uint32_t ffxConfigure(void **context, const ffxApiHeader *desc);
uint32_t ffxQuery(void **context, ffxApiHeader *desc);
uint32_t ffxDispatch(void **context, const ffxApiHeader *desc);

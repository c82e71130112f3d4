#include "own_pipeline.h"

VkDescriptorType descriptor_type(UpframeBindingKind kind) {
    switch (kind) {
    case UPFRAME_BINDING_KIND_SAMPLER: return VK_DESCRIPTOR_TYPE_SAMPLER;
    case UPFRAME_BINDING_KIND_TEXTURE: return VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE;
    case UPFRAME_BINDING_KIND_STORAGE_IMAGE: return VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
    case UPFRAME_BINDING_KIND_STORAGE_BUFFER: return VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
    case UPFRAME_BINDING_KIND_UNIFORMS: return VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
    default: fail("the plan", "a binding of an unknown kind"); return VK_DESCRIPTOR_TYPE_MAX_ENUM;
    }
}

static VkPipelineShaderStageCreateInfo create_stage(VkDevice device, VkShaderStageFlagBits stage, const uint32_t *spirv,
                                                    uint32_t words) {
    VkShaderModuleCreateInfo module = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = words * sizeof *spirv, .pCode = spirv};
    VkPipelineShaderStageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = stage, .pName = "main"};
    VK(vkCreateShaderModule(device, &module, NULL, &info.module));
    return info;
}

static void create_layouts(VkDevice device, const UpframePipeline *wanted, OwnPipeline *pipeline) {
    VkDescriptorSetLayoutBinding bindings[MAX_BINDINGS];
    for (uint32_t index = 0; index < wanted->binding_count; index++) {
        VkDescriptorType type = descriptor_type(wanted->bindings[index].kind);
        bindings[index] = (VkDescriptorSetLayoutBinding){index, type, 1, pipeline->stage, NULL};
    }
    VkDescriptorSetLayoutCreateInfo set = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                           .bindingCount = wanted->binding_count,
                                           .pBindings = bindings};
    VK(vkCreateDescriptorSetLayout(device, &set, NULL, &pipeline->set_layout));
    VkPushConstantRange push = {pipeline->stage, 0, wanted->push_constant_bytes};
    VkPipelineLayoutCreateInfo layout = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                         .setLayoutCount = 1,
                                         .pSetLayouts = &pipeline->set_layout,
                                         .pushConstantRangeCount = push.size > 0,
                                         .pPushConstantRanges = &push};
    VK(vkCreatePipelineLayout(device, &layout, NULL, &pipeline->layout));
}

static VkRenderPass create_render_pass(VkDevice device, const UpframePipeline *wanted) {
    VkAttachmentDescription attachments[MAX_TARGETS];
    VkAttachmentReference references[MAX_TARGETS];
    uint32_t count = 0;
    for (uint32_t location = 0; location < wanted->target_count; location++) {
        references[location] = (VkAttachmentReference){VK_ATTACHMENT_UNUSED, VK_IMAGE_LAYOUT_GENERAL};
        if (wanted->targets[location] == VK_FORMAT_UNDEFINED) continue;
        references[location].attachment = count;
        attachments[count++] = (VkAttachmentDescription){.format = wanted->targets[location],
                                                         .samples = VK_SAMPLE_COUNT_1_BIT,
                                                         .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD,
                                                         .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
                                                         .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
                                                         .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
    }
    VkSubpassDescription subpass = {.colorAttachmentCount = wanted->target_count, .pColorAttachments = references};
    VkRenderPassCreateInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                   .attachmentCount = count,
                                   .pAttachments = attachments,
                                   .subpassCount = 1,
                                   .pSubpasses = &subpass};
    VkRenderPass render_pass;
    VK(vkCreateRenderPass(device, &info, NULL, &render_pass));
    return render_pass;
}

static void create_draw(VkDevice device, const VkPipelineShaderStageCreateInfo stages[2], uint32_t target_count,
                        OwnPipeline *pipeline) {
    VkPipelineColorBlendAttachmentState targets[MAX_TARGETS];
    for (uint32_t location = 0; location < target_count; location++) {
        targets[location] = (VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf};
    }
    VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO},
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .pViewportState =
            &(VkPipelineViewportStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1},
        .pRasterizationState =
            &(VkPipelineRasterizationStateCreateInfo){
                .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1},
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                    .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT},
        .pColorBlendState =
            &(VkPipelineColorBlendStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                   .attachmentCount = target_count,
                                                   .pAttachments = targets},
        .pDynamicState =
            &(VkPipelineDynamicStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                                                .dynamicStateCount = 2,
                                                .pDynamicStates = dynamic},
        .layout = pipeline->layout,
        .renderPass = pipeline->render_pass};
    VK(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline->handle));
}

OwnPipeline own_pipeline_create(VkDevice device, const UpframePlan *plan, const UpframePipeline *wanted) {
    if (wanted->binding_count > MAX_BINDINGS || wanted->target_count > MAX_TARGETS) {
        fail(wanted->module_name, "too many bindings or targets for this sample");
    }
    bool draws = wanted->stage == UPFRAME_STAGE_FRAGMENT;
    OwnPipeline pipeline = {.stage = draws ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_COMPUTE_BIT};
    create_layouts(device, wanted, &pipeline);
    VkPipelineShaderStageCreateInfo stages[2] = {
        create_stage(device, pipeline.stage, wanted->spirv, wanted->spirv_words)};
    if (draws) {
        stages[1] = create_stage(device, VK_SHADER_STAGE_VERTEX_BIT, plan->vertex_spirv, plan->vertex_spirv_words);
        pipeline.render_pass = create_render_pass(device, wanted);
        create_draw(device, stages, wanted->target_count, &pipeline);
    } else {
        VkComputePipelineCreateInfo info = {
            .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, .stage = stages[0], .layout = pipeline.layout};
        VK(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline.handle));
    }
    vkDestroyShaderModule(device, stages[0].module, NULL);
    vkDestroyShaderModule(device, stages[1].module, NULL);
    return pipeline;
}

void own_pipeline_destroy(VkDevice device, const OwnPipeline *pipeline) {
    vkDestroyPipeline(device, pipeline->handle, NULL);
    vkDestroyRenderPass(device, pipeline->render_pass, NULL);
    vkDestroyPipelineLayout(device, pipeline->layout, NULL);
    vkDestroyDescriptorSetLayout(device, pipeline->set_layout, NULL);
}

//! Stands between Upframe and the driver: offers only the formats of the poorest Android device, and notes which
//! images are made and which are bound for storage.

use crate::context_desc;
use ash::vk::{self, Format as F, FormatFeatureFlags as Feature};
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use upframe_cli::gpu::Gpu;
use upframe_vk::{Context, ContextDesc, PassReport};

/// The storage formats that the Android Baseline 2022 profile guarantees, with SPIR-V's number for each.
const STORAGE_FORMATS: [(F, u32); 10] = [
    (F::R32G32B32A32_SFLOAT, 1),
    (F::R16G16B16A16_SFLOAT, 2),
    (F::R32_SFLOAT, 3),
    (F::R8G8B8A8_UNORM, 4),
    (F::R8G8B8A8_SNORM, 5),
    (F::R32_SINT, 24),
    (F::R32G32B32A32_UINT, 30),
    (F::R16G16B16A16_UINT, 31),
    (F::R8G8B8A8_UINT, 32),
    (F::R32_UINT, 33),
];

/// What every Vulkan device can draw into besides.
const ATTACHMENT_FORMATS: [F; 12] = [
    F::R8_UNORM,
    F::R8_UINT,
    F::R8G8_UNORM,
    F::R8G8B8A8_SRGB,
    F::B8G8R8A8_UNORM,
    F::B8G8R8A8_SRGB,
    F::A2B10G10R10_UNORM_PACK32,
    F::R16_SFLOAT,
    F::R16_UINT,
    F::R16G16_SFLOAT,
    F::R16G16_UINT,
    F::R32G32_SFLOAT,
];

/// Of storage and attachment use, those that the poorest device lacks for `format`.
fn lacking(format: F) -> Feature {
    let storable = STORAGE_FORMATS.iter().any(|&(each, _)| each == format);
    let drawable = storable && format != F::R8G8B8A8_SNORM || ATTACHMENT_FORMATS.contains(&format);
    let unless = |has, feature| if has { Feature::empty() } else { feature };
    unless(storable, Feature::STORAGE_IMAGE) | unless(drawable, Feature::COLOR_ATTACHMENT)
}

/// The format of the storage image at each binding.
pub type StorageFormats = BTreeMap<u32, F>;

/// What Upframe did.
#[derive(Default)]
pub struct Notes {
    /// Each image made.
    pub images: Vec<(F, vk::ImageUsageFlags)>,
    /// What was bound at each draw or dispatch.
    pub work: Vec<StorageFormats>,
    views: HashMap<vk::ImageView, F>,
    sets: HashMap<vk::DescriptorSet, StorageFormats>,
    bound: vk::DescriptorSet,
}

impl Notes {
    /// The images made that the poorest device could not make.
    pub fn beyond_baseline(&self) -> Vec<(F, vk::ImageUsageFlags)> {
        use vk::ImageUsageFlags as Usage;
        let needs = [(Usage::STORAGE, Feature::STORAGE_IMAGE), (Usage::COLOR_ATTACHMENT, Feature::COLOR_ATTACHMENT)];
        let beyond = |&(format, usage): &(F, Usage)| {
            needs.iter().any(|&(used, feature)| usage.contains(used) && lacking(format).contains(feature))
        };
        self.images.iter().copied().filter(beyond).collect()
    }
}

struct Spy {
    instance: ash::InstanceFnV1_0,
    device: ash::DeviceFnV1_0,
    notes: Notes,
}

// Each test has a thread, and Upframe calls Vulkan only on its caller's.
thread_local!(static SPY: RefCell<Option<Spy>> = const { RefCell::new(None) });

fn with<T>(act: impl FnOnce(&mut Spy) -> T) -> T {
    SPY.with_borrow_mut(|spy| act(spy.as_mut().unwrap()))
}

/// A context whose calls pass through the spy.
pub fn context(gpu: &Gpu, change: impl FnOnce(&mut ContextDesc<'_>)) -> Context {
    let (real_instance, real_device) = (gpu.instance(), gpu.device());
    let (mut instance, mut device) = (real_instance.fp_v1_0().clone(), real_device.fp_v1_0().clone());
    SPY.set(Some(Spy { instance: instance.clone(), device: device.clone(), notes: Notes::default() }));
    instance.get_physical_device_format_properties = format_properties;
    (device.create_image, device.create_image_view) = (create_image, create_view);
    (device.update_descriptor_sets, device.cmd_bind_descriptor_sets) = (update_sets, bind_sets);
    (device.cmd_draw, device.cmd_dispatch) = (draw, dispatch);

    let (v1_1, v1_3) = (real_instance.fp_v1_1().clone(), real_instance.fp_v1_3().clone());
    let instance = ash::Instance::from_parts_1_3(real_instance.handle(), instance, v1_1, v1_3);
    let (v1_1, v1_2, v1_3) =
        (real_device.fp_v1_1().clone(), real_device.fp_v1_2().clone(), real_device.fp_v1_3().clone());
    let device = ash::Device::from_parts_1_3(real_device.handle(), device, v1_1, v1_2, v1_3);
    let mut desc = context_desc(gpu);
    (desc.instance, desc.device) = (&instance, &device);
    change(&mut desc);
    // SAFETY: the handles are the harness's, and every call is passed on to the driver.
    unsafe { Context::new(&desc) }.unwrap()
}

/// Lends the notes on the latest [`context`].
pub fn notes<T>(read: impl FnOnce(&mut Notes) -> T) -> T {
    with(|spy| read(&mut spy.notes))
}

/// The storage images that each pass's module declares. A format beyond the baseline, or none, is `UNDEFINED`.
pub fn declared_storage(passes: &[PassReport]) -> Vec<StorageFormats> {
    const TYPE_IMAGE: u32 = 25;
    const TYPE_POINTER: u32 = 32;
    const VARIABLE: u32 = 59;
    const DECORATE: u32 = 71;
    const BINDING: u32 = 33;
    const FOR_STORAGE: u32 = 2;
    let declared = |module: &[u32]| {
        let (mut bindings, mut types, mut found) = (HashMap::new(), HashMap::new(), StorageFormats::new());
        let mut rest = &module[5..];
        while let Some(first) = rest.first() {
            let (instruction, after) = rest.split_at((first >> 16) as usize);
            match (first & 0xffff, &instruction[1..]) {
                (DECORATE, &[id, BINDING, binding]) => _ = bindings.insert(id, binding),
                (TYPE_IMAGE, &[id, _, _, _, _, _, FOR_STORAGE, number, ..]) => {
                    let known = STORAGE_FORMATS.iter().find(|&&(_, each)| each == number);
                    types.insert(id, known.map_or(F::UNDEFINED, |&(format, _)| format));
                }
                (TYPE_POINTER, &[id, _, to]) => types.extend(types.get(&to).map(|&format| (id, format))),
                (VARIABLE, &[kind, id, ..]) => found.extend(types.get(&kind).map(|&format| (bindings[&id], format))),
                _ => {}
            }
            rest = after;
        }
        found
    };
    passes.iter().filter_map(|pass| pass.spirv.as_deref()).map(declared).collect()
}

unsafe extern "system" fn format_properties(device: vk::PhysicalDevice, format: F, out: *mut vk::FormatProperties) {
    // SAFETY: the arguments are those of a valid call.
    with(|spy| unsafe {
        (spy.instance.get_physical_device_format_properties)(device, format, out);
        (*out).optimal_tiling_features &= !lacking(format);
    });
}

unsafe extern "system" fn create_image(
    device: vk::Device,
    info: *const vk::ImageCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    out: *mut vk::Image,
) -> vk::Result {
    // SAFETY: the arguments are those of a valid call.
    with(|spy| unsafe {
        spy.notes.images.push(((*info).format, (*info).usage));
        (spy.device.create_image)(device, info, allocator, out)
    })
}

unsafe extern "system" fn create_view(
    device: vk::Device,
    info: *const vk::ImageViewCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    out: *mut vk::ImageView,
) -> vk::Result {
    // SAFETY: the arguments are those of a valid call.
    with(|spy| unsafe {
        let result = (spy.device.create_image_view)(device, info, allocator, out);
        spy.notes.views.insert(*out, (*info).format);
        result
    })
}

unsafe extern "system" fn update_sets(
    device: vk::Device,
    count: u32,
    writes: *const vk::WriteDescriptorSet<'_>,
    copy_count: u32,
    copies: *const vk::CopyDescriptorSet<'_>,
) {
    // SAFETY: the arguments are those of a valid call, so a write of an image points to one.
    with(|Spy { device: real, notes, .. }| unsafe {
        for write in (0..count as usize).map(|index| &*writes.add(index)) {
            let set = notes.sets.entry(write.dst_set).or_default();
            match write.descriptor_type {
                vk::DescriptorType::STORAGE_IMAGE => {
                    set.insert(write.dst_binding, notes.views[&(*write.p_image_info).image_view])
                }
                _ => set.remove(&write.dst_binding),
            };
        }
        (real.update_descriptor_sets)(device, count, writes, copy_count, copies);
    });
}

unsafe extern "system" fn bind_sets(
    commands: vk::CommandBuffer,
    point: vk::PipelineBindPoint,
    layout: vk::PipelineLayout,
    first: u32,
    count: u32,
    sets: *const vk::DescriptorSet,
    offset_count: u32,
    offsets: *const u32,
) {
    // SAFETY: the arguments are those of a valid call, which binds at least one set.
    with(|spy| unsafe {
        spy.notes.bound = *sets;
        (spy.device.cmd_bind_descriptor_sets)(commands, point, layout, first, count, sets, offset_count, offsets);
    });
}

fn note_work(spy: &mut Spy) -> &ash::DeviceFnV1_0 {
    spy.notes.work.push(spy.notes.sets.get(&spy.notes.bound).cloned().unwrap_or_default());
    &spy.device
}

unsafe extern "system" fn draw(commands: vk::CommandBuffer, vertices: u32, instances: u32, vertex: u32, instance: u32) {
    // SAFETY: the arguments are those of a valid call.
    with(|spy| unsafe { (note_work(spy).cmd_draw)(commands, vertices, instances, vertex, instance) });
}

unsafe extern "system" fn dispatch(commands: vk::CommandBuffer, x: u32, y: u32, z: u32) {
    // SAFETY: the arguments are those of a valid call.
    with(|spy| unsafe { (note_work(spy).cmd_dispatch)(commands, x, y, z) });
}

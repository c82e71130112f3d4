//! What the layer adds to a program's request for a device: spare queues, FP16 and display timing.

use crate::extensions::rules_out_proxies;
use crate::loader::{chained, list};
use crate::settings::Settings;
use ash::vk::{self, StructureType as Type};
use std::ffi::{CStr, c_char};
use upframe_vk::Features;

/// The middle of the range, for a queue of a family in which the program has none to go by.
const USUAL_PRIORITY: f32 = 0.5;

/// A queue's family and its index there.
pub type Place = (u32, u32);

/// What Upframe may use of a device.
#[derive(Clone, Copy, Default)]
pub struct Grant {
    /// The family of the program's queue on which frames are generated.
    pub family: u32,
    /// Queues that the program does not know of.
    pub present_queue: Option<Place>,
    pub acquire_queue: Option<Place>,
    pub features: Features,
    pub display_timing: bool,
    pub hdr_metadata: bool,
}

pub struct Request<'a> {
    program: vk::DeviceCreateInfo<'a>,
    /// Each with its priorities.
    queues: Vec<(vk::DeviceQueueCreateInfo<'a>, Vec<f32>)>,
    extensions: Vec<&'a CStr>,
    adds_float16: bool,
    /// What the device has if it is made as the program asked.
    pub plain: Grant,
    /// What it has with the additions.
    pub full: Grant,
}

impl<'a> Request<'a> {
    /// The result is none for a device that shows nothing, and an error says why the layer cannot work on it.
    ///
    /// # Safety
    /// The arguments are valid for `vkCreateDevice`.
    pub unsafe fn new(
        instance: &ash::Instance,
        physical: vk::PhysicalDevice,
        program: &vk::DeviceCreateInfo<'a>,
        settings: &Settings,
    ) -> Result<Option<Self>, String> {
        // SAFETY: The caller vouches for the handles and for every pointer of the create info.
        unsafe {
            let names = list(program.pp_enabled_extension_names, program.enabled_extension_count);
            let extensions: Vec<_> = names.iter().map(|&name| CStr::from_ptr(name)).collect();
            if !extensions.contains(&ash::khr::swapchain::NAME) {
                return Ok(None);
            } else if let Some(name) = extensions.iter().find(|name| rules_out_proxies(name)) {
                return Err(format!("the program has enabled {}", name.to_string_lossy()));
            }
            let mut groups =
                chained::<vk::DeviceGroupDeviceCreateInfo<'_>>(program.p_next, Type::DEVICE_GROUP_DEVICE_CREATE_INFO);
            if groups.any(|group| (*group).physical_device_count > 1) {
                return Err("the device is a group of several GPUs".into());
            }
            let wanted = Features::wanted(instance, physical).map_err(|error| error.to_string())?;
            let families = instance.get_physical_device_queue_family_properties(physical);
            let queues = list(program.p_queue_create_infos, program.queue_create_info_count);
            let draws = |queue: &&vk::DeviceQueueCreateInfo<'_>| {
                let flags = families.get(queue.queue_family_index as usize).map(|family| family.queue_flags);
                flags.is_some_and(|flags| flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE))
            };
            let family = queues.iter().find(draws).ok_or("the program has no queue with graphics and compute")?;
            let float16 = stated_float16(program);
            let mut plain = Grant { family: family.queue_family_index, ..Grant::default() };
            plain.features.shader_float16 = float16 == Some(true);
            plain.hdr_metadata = extensions.contains(&ash::ext::hdr_metadata::NAME);

            let priorities = |it: &vk::DeviceQueueCreateInfo<'_>| list(it.p_queue_priorities, it.queue_count).to_vec();
            let queues = queues.iter().map(|queue| (*queue, priorities(queue))).collect();
            // The program's chain is constant, so what it has stated stands.
            let adds_float16 = wanted.shader_float16 && float16.is_none();
            let mut request = Self { program: *program, queues, extensions, adds_float16, plain, full: plain };
            // The program's own family comes first, since a present queue with graphics saves a copy.
            let mut spare = || {
                [plain.family]
                    .into_iter()
                    .chain(0..families.len() as u32)
                    .find_map(|it| request.add_queue(&families, it))
            };
            let spares = if settings.spare_queues { [spare(), spare()] } else { [None; 2] };
            [request.full.present_queue, request.full.acquire_queue] = spares;
            if adds_float16 {
                request.full.features = wanted;
                wanted.extensions().into_iter().for_each(|name| request.add_extension(name));
            }
            let timing = ash::google::display_timing::NAME;
            let offered = instance.enumerate_device_extension_properties(physical).unwrap_or_default();
            if offered.iter().any(|it| it.extension_name_as_c_str() == Ok(timing)) {
                request.full.display_timing = true;
                request.add_extension(timing);
            }
            Ok(Some(request))
        }
    }

    fn add_extension(&mut self, name: &'static CStr) {
        if !self.extensions.contains(&name) {
            self.extensions.push(name);
        }
    }

    /// Asks for one more queue of `family`, if it has one to spare.
    fn add_queue(&mut self, families: &[vk::QueueFamilyProperties], family: u32) -> Option<Place> {
        let offer = families.get(family as usize)?;
        let is_usual = offer.queue_flags.contains(vk::QueueFlags::COMPUTE);
        let in_family = |info: &vk::DeviceQueueCreateInfo<'_>| info.queue_family_index == family;
        let taken: usize = self.queues.iter().filter(|(info, _)| in_family(info)).map(|(_, all)| all.len()).sum();
        if !is_usual || taken >= offer.queue_count as usize {
            return None;
        }
        if taken == 0 {
            self.queues.push((vk::DeviceQueueCreateInfo::default().queue_family_index(family), Vec::new()));
        }
        let (_, priorities) = self.queues.iter_mut().find(|(info, _)| in_family(info) && info.flags.is_empty())?;
        priorities.push(priorities.first().copied().unwrap_or(USUAL_PRIORITY));
        Some((family, priorities.len() as u32 - 1))
    }

    /// Calls `create` with the program's create info and the additions.
    pub fn with_additions<T>(&self, create: impl FnOnce(&vk::DeviceCreateInfo<'_>) -> T) -> T {
        let queues: Vec<_> = self.queues.iter().map(|(info, priorities)| info.queue_priorities(priorities)).collect();
        let names: Vec<*const c_char> = self.extensions.iter().map(|name| name.as_ptr()).collect();
        let mut info = self.program.queue_create_infos(&queues).enabled_extension_names(&names);
        let mut float16 = vk::PhysicalDeviceShaderFloat16Int8Features::default().shader_float16(true);
        if self.adds_float16 {
            info = info.push_next(&mut float16);
        }
        create(&info)
    }
}

/// Whether the program enables `shaderFloat16`, if it has a structure that says.
///
/// # Safety
/// The create info's chain is valid.
unsafe fn stated_float16(program: &vk::DeviceCreateInfo<'_>) -> Option<bool> {
    type Alone<'a> = vk::PhysicalDeviceShaderFloat16Int8Features<'a>;
    type InCore<'a> = vk::PhysicalDeviceVulkan12Features<'a>;
    // SAFETY: The caller vouches for the chain, and each type is that of its structure.
    unsafe {
        let alone = chained::<Alone<'_>>(program.p_next, Type::PHYSICAL_DEVICE_SHADER_FLOAT16_INT8_FEATURES);
        let in_core = chained::<InCore<'_>>(program.p_next, Type::PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);
        let mut stated = alone.map(|it| (*it).shader_float16).chain(in_core.map(|it| (*it).shader_float16));
        stated.next().map(|enabled| enabled != vk::FALSE)
    }
}

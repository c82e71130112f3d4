//! What passes between the loader and a layer, as `vk_layer.h` declares it, and helpers for Vulkan's C conventions.

use crate::log;
use ash::vk::{self, Handle};
use std::collections::{BTreeMap, HashMap};
use std::ffi::{CStr, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A Vulkan function of any signature.
pub type Function = unsafe extern "system" fn();
pub type SetLoaderData = unsafe extern "system" fn(vk::Device, *mut c_void) -> vk::Result;

/// `VkNegotiateLayerInterface`.
#[repr(C)]
pub struct Negotiation {
    s_type: i32,
    next: *mut c_void,
    pub version: u32,
    pub get_instance_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
    pub get_device_proc_addr: Option<vk::PFN_vkGetDeviceProcAddr>,
    pub get_physical_device_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
}

/// `VkLayerInstanceLink`.
#[repr(C)]
pub struct InstanceLink {
    pub next: *mut c_void,
    pub get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    /// A loader that does not negotiate, such as Android's, lacks this field.
    pub get_physical_device_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
}

/// `VkLayerDeviceLink`.
#[repr(C)]
pub struct DeviceLink {
    pub next: *mut c_void,
    pub get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    pub get_device_proc_addr: vk::PFN_vkGetDeviceProcAddr,
}

/// The start of `VkLayerInstanceCreateInfo` and of `VkLayerDeviceCreateInfo`.
#[repr(C)]
pub struct LoaderInfo {
    s_type: vk::StructureType,
    next: *const c_void,
    function: i32,
    /// The next link, or the callback.
    pub pointer: *mut c_void,
}

/// Values of `VkLayerFunction`.
pub const LINK_INFO: i32 = 0;
pub const DATA_CALLBACK: i32 = 1;

/// The structures of a chain that have this type.
///
/// # Safety
/// The chain is valid for as long as the result is used, and structures of `s_type` begin as a `T` does.
pub unsafe fn chained<T>(chain: *const c_void, s_type: vk::StructureType) -> impl Iterator<Item = *mut T> {
    // SAFETY: The caller vouches for the chain.
    let header = |next: *const vk::BaseInStructure<'static>| unsafe { next.as_ref().map(|it| (next, *it)) };
    let all = std::iter::successors(header(chain.cast()), move |(_, it)| header(it.p_next));
    all.filter(move |(_, it)| it.s_type == s_type).map(|(address, _)| address.cast_mut().cast())
}

/// # Safety
/// `chain` is that of a create info that the loader has passed, whose own structures have `s_type`.
pub unsafe fn loader_info(chain: *const c_void, s_type: vk::StructureType, function: i32) -> Option<*mut LoaderInfo> {
    // SAFETY: The caller vouches for the chain.
    unsafe { chained::<LoaderInfo>(chain, s_type).find(|&info| (*info).function == function) }
}

/// # Safety
/// `items` leads to `count` values that outlive the result, unless that is 0.
pub unsafe fn list<'a, T>(items: *const T, count: u32) -> &'a [T] {
    // SAFETY: The caller vouches for the pointer.
    if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(items, count as usize) } }
}

/// Answers a call that asks first for the length of a list and then for its items.
///
/// # Safety
/// `count` is valid, and `out` is null or has room for that many.
pub unsafe fn write_list<T: Copy>(items: &[T], count: *mut u32, out: *mut T) -> vk::Result {
    // SAFETY: The caller vouches for both pointers.
    unsafe {
        let length = if out.is_null() { items.len() } else { items.len().min(*count as usize) };
        if !out.is_null() {
            out.copy_from_nonoverlapping(items.as_ptr(), length);
        }
        *count = length as u32;
        if length < items.len() { vk::Result::INCOMPLETE } else { vk::Result::SUCCESS }
    }
}

/// Locks in spite of an earlier panic, since the program has to go on.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a panic from reaching the program, which gets `fallback` instead.
pub fn guarded<T>(fallback: T, hook: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(hook)).unwrap_or_else(|_| {
        log::say_once("the layer has met an internal error");
        fallback
    })
}

/// The functions of what lies below the layer, by name.
pub struct Functions(pub HashMap<&'static CStr, Function>);

/// The function of this name in a [`Functions`], with its signature, if there is one.
macro_rules! below {
    ($functions:expr, $name:literal as $signature:ident) => {
        $functions
            .0
            .get($name)
            .map(|&function| std::mem::transmute::<$crate::loader::Function, ash::vk::$signature>(function))
    };
}
pub(crate) use below;

/// What the layer knows of each instance or device. The key is the loader's dispatch table, which an instance shares
/// with its physical devices, and a device with its queues.
pub struct Registry<T>(Mutex<BTreeMap<usize, Arc<T>>>);

/// # Safety
/// The handle is null, or a dispatchable one that the loader has set up.
unsafe fn key(handle: impl Handle) -> usize {
    // SAFETY: Such an object begins with the pointer to its dispatch table.
    unsafe { (handle.as_raw() as *const usize).as_ref() }.copied().unwrap_or(0)
}

/// The condition of each unsafe function is that of [`key`].
impl<T> Registry<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    pub unsafe fn insert(&self, handle: impl Handle, value: T) {
        // SAFETY: The caller vouches for the handle.
        lock(&self.0).insert(unsafe { key(handle) }, Arc::new(value));
    }

    pub unsafe fn get(&self, handle: impl Handle) -> Option<Arc<T>> {
        // SAFETY: The caller vouches for the handle.
        lock(&self.0).get(&unsafe { key(handle) }).cloned()
    }

    pub unsafe fn remove(&self, handle: impl Handle) -> Option<Arc<T>> {
        // SAFETY: The caller vouches for the handle.
        lock(&self.0).remove(&unsafe { key(handle) })
    }

    pub fn all(&self) -> Vec<Arc<T>> {
        lock(&self.0).values().cloned().collect()
    }
}

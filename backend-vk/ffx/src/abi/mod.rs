//! The binary interface of the FidelityFX API for Vulkan, as of FidelityFX SDK 1.1.4, on 64-bit systems.
//!
//! The layouts and numbers are AMD's, and the names are this crate's. A C `bool` is a `u8`, since a game may put any
//! bits into it. Fields that Upframe has no use for begin with an underscore.

pub mod generation;
pub mod swapchain;
pub mod upscale;

use ash::vk;
use std::ffi::{c_char, c_void};

/// Declares descriptors, each with its type and its size. A header comes before the fields.
macro_rules! descriptors {
    ($($(#[$meta:meta])* $name:ident = $kind:literal, $size:literal { $($field:ident: $type:ty,)* })*) => {$(
        $(#[$meta])*
        #[repr(C)]
        #[derive(Clone, Copy)]
        pub struct $name {
            pub header: $crate::abi::Header,
            $(pub $field: $type,)*
        }

        impl $crate::abi::Descriptor for $name {
            const KIND: u64 = $kind;
        }

        const _: () = assert!(size_of::<$name>() == $size || size_of::<usize>() != 8);
    )*};
}
use descriptors;

/// A structure that begins with a [`Header`].
pub trait Descriptor: Copy {
    const KIND: u64;
    /// The header of one that the library passes to the game.
    const HEADER: Header = Header { kind: Self::KIND, next: std::ptr::null_mut() };
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Header {
    pub kind: u64,
    pub next: *mut Header,
}

/// Which effect a descriptor's type belongs to.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    General,
    Upscaling,
    Generation,
    Swapchain,
}

impl Effect {
    pub fn of(kind: u64) -> Option<Self> {
        match (kind >> 16) & 0xffff {
            0 => Some(Self::General),
            1 => Some(Self::Upscaling),
            2 => Some(Self::Generation),
            4 => Some(Self::Swapchain),
            _ => None,
        }
    }
}

/// A descriptor of the game's, with its chain.
#[derive(Clone, Copy)]
pub struct Given(*mut Header);

impl Given {
    /// # Safety
    /// `header` is null, or begins a chain in which each descriptor is of the type that it states and is valid as the
    /// API demands, for as long as the result is used.
    pub unsafe fn new(header: *const Header) -> Option<Self> {
        (!header.is_null()).then_some(Self(header.cast_mut()))
    }

    fn header(self) -> Header {
        // SAFETY: That is the condition of `new`.
        unsafe { *self.0 }
    }

    pub fn kind(self) -> u64 {
        self.header().kind
    }

    /// The descriptor, if it is a `T`.
    pub fn read<T: Descriptor>(self) -> Option<T> {
        // SAFETY: The descriptor is of the type that it states.
        (self.kind() == T::KIND).then(|| unsafe { *self.0.cast::<T>() })
    }

    /// Fills in the descriptor of a query, if it is a `T`.
    ///
    /// # Safety
    /// The descriptor may be written.
    pub unsafe fn answer<T: Descriptor>(self, fill: impl FnOnce(&mut T)) -> Option<()> {
        // SAFETY: The descriptor is of the type that it states, and the caller vouches for the rest.
        (self.kind() == T::KIND).then(|| fill(unsafe { &mut *self.0.cast::<T>() }))
    }

    /// The first `T` that is chained to it. All other types are skipped.
    pub fn chained<T: Descriptor>(self) -> Option<T> {
        // SAFETY: The condition of `new` holds for the whole chain.
        std::iter::successors(Some(self), |given| unsafe { Self::new(given.header().next) }).find_map(Self::read)
    }
}

/// Writes a query's result, unless the game has no use for it.
///
/// # Safety
/// `out` is null or may be written.
pub unsafe fn put<T>(out: *mut T, value: T) {
    if !out.is_null() {
        // SAFETY: The caller vouches for the pointer.
        unsafe { out.write(value) };
    }
}

#[cfg(windows)]
pub type WideChar = u16;
#[cfg(not(windows))]
pub type WideChar = u32;

pub type MessageCallback = unsafe extern "C" fn(kind: u32, text: *const WideChar);

#[repr(C)]
#[derive(Clone, Copy)]
pub struct AllocationCallbacks {
    pub user: *mut c_void,
    pub allocate: Option<unsafe extern "C" fn(user: *mut c_void, bytes: u64) -> *mut c_void>,
    pub free: Option<unsafe extern "C" fn(user: *mut c_void, memory: *mut c_void)>,
}

/// An image of the game's, or none if the handle is null.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Resource {
    pub image: vk::Image,
    pub kind: u32,
    pub format: u32,
    pub size: [u32; 2],
    pub layers: u32,
    pub levels: u32,
    pub flags: u32,
    pub usage: u32,
    pub state: u32,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct MemoryUsage {
    pub total: u64,
    pub aliasable: u64,
}

descriptors! {
    GlobalDebug = 0x1, 32 {
        message: Option<MessageCallback>,
        level: u32,
    }
    Backend = 0x3, 40 {
        device: vk::Device,
        physical: vk::PhysicalDevice,
        get_device_proc_addr: Option<vk::PFN_vkGetDeviceProcAddr>,
    }
    Versions = 0x4, 56 {
        create_kind: u64,
        _device: *mut c_void,
        count: *mut u64,
        ids: *mut u64,
        names: *mut *const c_char,
    }
    PinnedVersion = 0x5, 24 {
        id: u64,
    }
    ProviderVersion = 0x6, 32 {
        id: u64,
        name: *const c_char,
    }
}

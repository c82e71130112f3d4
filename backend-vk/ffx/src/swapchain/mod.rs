//! The context of the replacement swapchain.
//!
//! The game's callbacks and all drawing run inside its present, on its own queue. The [`ProxySwapchain`] behind it is
//! supplied with finished pictures, which it paces and copies to the display on the present queue.
//!
//! [`ProxySwapchain`]: upframe_vk::ProxySwapchain

mod chain;
mod functions;
mod generation_list;
mod present;
mod queues;

use crate::abi::generation::{Configure, GenerationCallback, PresentCallback};
use crate::abi::swapchain::{self as abi, Create, RegisterUi};
use crate::abi::{Given, MemoryUsage, Resource, put};
use crate::contexts::{self, Provider};
use crate::error::{Result, lock, refuse, unknown};
use crate::gpu::Gpu;
use crate::messages::Messages;
use crate::resource;
use ash::vk::{self, Handle};
use chain::Chain;
use generation_list::GenerationList;
use queues::Queues;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};
use upframe_vk::{Context, Error};

/// The swapchain has no callback of its own.
const MESSAGES: Messages = Messages(None);

/// What the game has last said about its presents. Each callback has its user's pointer.
#[derive(Clone, Default)]
struct Orders {
    generates: bool,
    only_generated: bool,
    generation_callback: Option<(GenerationCallback, usize)>,
    present_callback: Option<(PresentCallback, usize)>,
    rect: [i32; 4],
    frame_id: u64,
    /// Tells the generation context that its commands were thrown away.
    was_discarded: Arc<AtomicBool>,
    ui: Resource,
    is_premultiplied: bool,
    luminance_range: [f32; 2],
    /// It waits here for the next present, which passes it on.
    hdr_metadata: Option<vk::HdrMetadataEXT<'static>>,
}

/// Each part has its own lock, so that a callback can configure and query while its present is running.
pub struct Replacement {
    /// These three are filled while the game has a swapchain.
    chain: Mutex<Option<Chain>>,
    images: Mutex<Vec<vk::Image>>,
    list: Mutex<Option<GenerationList>>,
    orders: Mutex<Orders>,
    /// How many pictures have been passed on to be shown.
    presents: AtomicU64,
    queues: Queues,
    context: Context,
    gpu: Gpu,
}

/// The context whose swapchain has this handle.
pub fn find(handle: vk::SwapchainKHR) -> Option<Arc<Replacement>> {
    contexts::swapchains().into_iter().find(|replacement| replacement.handle() == handle)
}

impl Replacement {
    /// Takes the place of the game's swapchain, which is left alone if the descriptor is refused at sight.
    ///
    /// # Safety
    /// The descriptor is valid.
    pub unsafe fn new(create: &Create) -> Result<Arc<Self>> {
        if create.swapchain.is_null() {
            return refuse("`swapchain` is null");
        }
        // SAFETY: The caller vouches for the descriptor, and the game has finished with its own swapchain.
        unsafe {
            let gpu = Gpu::new(create.physical, create.device, None)?;
            let queues = Queues::new(&gpu, create)?;
            let context = gpu.graphics_context(queues.game.family())?;
            let (chain, images, list, orders, presents) = Default::default();
            let replacement = Arc::new(Self { chain, images, list, orders, presents, queues, context, gpu });
            let desc = replacement.describe(&create.info)?;
            let own = create.swapchain.replace(vk::SwapchainKHR::null());
            if !own.is_null() {
                let Gpu { instance, device, .. } = &replacement.gpu;
                ash::khr::swapchain::Device::new(instance, device).destroy_swapchain(own, create.allocator.as_ref());
            }
            *create.swapchain = replacement.open(&desc)?;
            Ok(replacement)
        }
    }

    /// The handle that the game gets for its swapchain, which no live object of the driver's can have.
    fn handle(&self) -> vk::SwapchainKHR {
        vk::SwapchainKHR::from_raw(std::ptr::from_ref(self) as u64)
    }

    /// Takes over what a configuration of frame generation says about presents.
    pub fn follow(&self, given: &Configure, was_discarded: &Arc<AtomicBool>) {
        let orders = &mut *lock(&self.orders);
        orders.generates = given.enabled != 0;
        orders.only_generated = given.only_generated != 0;
        orders.generation_callback = given.generation_callback.map(|callback| (callback, given.generation_user));
        orders.present_callback = given.present_callback.map(|callback| (callback, given.present_user));
        orders.rect = given.rect;
        orders.frame_id = given.frame_id;
        orders.was_discarded = was_discarded.clone();
    }

    fn register_ui(&self, given: &RegisterUi) -> Result {
        let size = lock(&self.list).as_ref().map(|list| list.output.image.size);
        let is_small = |size: [u32; 2]| (0..2).any(|axis| given.ui.size[axis] < size[axis]);
        let orders = &mut *lock(&self.orders);
        // The earlier image may be gone, even if this one is refused.
        orders.ui = Resource::default();
        // A present callback may do as it likes with the image.
        if orders.present_callback.is_none()
            && resource::optional("uiResource", &given.ui, given.ui.size)?.is_some()
            && let Some(size) = size.filter(|&size| is_small(size))
        {
            return refuse(format!(
                "`uiResource` is {:?}, which is smaller than the swapchain's {size:?}",
                given.ui.size
            ));
        }
        orders.ui = given.ui;
        orders.is_premultiplied = given.flags & abi::PREMULTIPLIED != 0;
        Ok(())
    }

    fn with_list<T>(&self, act: impl FnOnce(&mut GenerationList) -> Result<T>) -> Result<T> {
        lock(&self.list).as_mut().map_or_else(|| refuse("the context has no swapchain"), act)
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        self.close();
    }
}

impl Provider for Replacement {
    fn configure(&self, given: Given) -> Result {
        match given.read() {
            Some(ui) => self.register_ui(&ui),
            // Its keys tune AMD's pacing, and name a function for AMD's waits.
            None if given.kind() == abi::TUNING => Ok(()),
            None => unknown(given.kind()),
        }
    }

    fn query(&self, given: Given) -> Result {
        // SAFETY: A valid query may be written, and its pointers are null or may be written too.
        unsafe {
            if let Some(query) = given.read::<abi::Commands>() {
                let generates = lock(&self.orders).generates;
                let begun = generates.then(|| self.with_list(|list| Ok(list.begin()?))).transpose()?;
                put(query.commands, begun.unwrap_or_default());
            } else if let Some(query) = given.read::<abi::Output>() {
                put(query.output, self.with_list(|list| Ok(list.output_resource()))?);
            } else if let Some(query) = given.read::<abi::Memory>() {
                let own = lock(&self.list).as_ref().map_or(0, |list| list.output.bytes);
                put(query.usage, MemoryUsage { total: self.context.memory_bytes() + own, aliasable: 0 });
            } else if given.answer(functions::list).is_none() {
                return unknown(given.kind());
            }
        }
        Ok(())
    }

    fn dispatch(&self, given: Given) -> Result {
        if given.kind() != abi::WAIT_FOR_PRESENTS {
            return unknown(given.kind());
        }
        match lock(&self.chain).as_mut().map_or(Ok(()), |chain| chain.proxy.wait_idle()) {
            // The queues are idle all the same, and the next acquire tells the game.
            Err(Error::OutOfDate | Error::SurfaceLost) => Ok(()),
            other => Ok(other?),
        }
    }
}

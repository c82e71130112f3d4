//! The live contexts, by their handles. A handle that is not among them is refused, and never followed.

use crate::abi::{self, AllocationCallbacks, Effect, Given};
use crate::error::{Code, Result, fail, lock, refuse, unknown};
use crate::generation::Generation;
use crate::gpu::Gpu;
use crate::messages::Messages;
use crate::options::OPTIONS;
use crate::queries;
use crate::swapchain::Replacement;
use crate::upscaling::Upscaling;
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::sync::{Arc, Mutex};

/// What a context of one effect does with the descriptors that it is given.
pub trait Provider: Send + Sync {
    fn configure(&self, given: Given) -> Result;
    fn query(&self, given: Given) -> Result;
    fn dispatch(&self, given: Given) -> Result;
}

pub struct Context {
    pub effect: Effect,
    pub messages: Messages,
    pub provider: Arc<dyn Provider>,
    /// The provider again, if it is a swapchain.
    pub swapchain: Option<Arc<Replacement>>,
    /// The game's allocator, if that has given the handle. Otherwise the handle is the provider's address.
    allocator: Option<Allocator>,
}

#[derive(Clone, Copy)]
struct Allocator {
    user: usize,
    free: unsafe extern "C" fn(*mut c_void, *mut c_void),
}

static CONTEXTS: Mutex<BTreeMap<usize, Arc<Context>>> = Mutex::new(BTreeMap::new());

pub fn find(handle: *mut c_void) -> Result<Arc<Context>> {
    let context = lock(&CONTEXTS).get(&(handle as usize)).cloned();
    context.map_or_else(|| refuse("the context is null, or has been destroyed"), Ok)
}

pub fn swapchains() -> Vec<Arc<Replacement>> {
    lock(&CONTEXTS).values().filter_map(|context| context.swapchain.clone()).collect()
}

pub fn effect_of(given: Given) -> Result<Effect> {
    let kind = given.kind();
    Effect::of(kind).map_or_else(|| fail(Code::NoProvider, format!("the type {kind:#x} is of no known effect")), Ok)
}

fn make(given: Given, messages: Messages) -> Result<Context> {
    let effect = effect_of(given)?;
    queries::check_pin(given, effect)?;
    for word in &OPTIONS.unknown {
        messages.warn(&format!("UPFRAME_FFX has `{word}`, and not quality, balanced, performance, fp16 or log"));
    }
    let mut swapchain = None;
    let provider: Arc<dyn Provider> = if let Some(create) = given.read::<abi::upscale::Create>() {
        Arc::new(Mutex::new(Upscaling::new(&create, Gpu::of(given)?)?))
    } else if let Some(create) = given.read::<abi::generation::Create>() {
        Arc::new(Mutex::new(Generation::new(&create, given.chained(), Gpu::of(given)?)?))
    } else if let Some(create) = given.read::<abi::swapchain::Create>() {
        // SAFETY: A descriptor of the game's is valid.
        swapchain.insert(unsafe { Replacement::new(&create) }?).clone()
    } else {
        return unknown(given.kind());
    };
    Ok(Context { effect, messages, provider, swapchain, allocator: None })
}

/// Returns the new context's handle.
///
/// # Safety
/// The callbacks may be called until the context is destroyed.
pub unsafe fn create(given: Given, messages: Messages, callbacks: Option<&AllocationCallbacks>) -> Result<*mut c_void> {
    let Some(&AllocationCallbacks { user, allocate: Some(allocate), free: Some(free) }) = callbacks else {
        let context = make(given, messages)?;
        let handle = Arc::as_ptr(&context.provider).cast::<c_void>().cast_mut();
        lock(&CONTEXTS).insert(handle as usize, Arc::new(context));
        return Ok(handle);
    };
    // The block only names the context. It comes first, since making a swapchain destroys the game's own.
    // SAFETY: The caller vouches for the callbacks.
    let handle = unsafe { allocate(user, size_of::<usize>() as u64) };
    if handle.is_null() {
        return fail(Code::Memory, "the allocation callback has returned null");
    }
    // SAFETY: The block is the one that the other callback has just given.
    let context = make(given, messages).inspect_err(|_| unsafe { free(user, handle) })?;
    let allocator = Some(Allocator { user: user as usize, free });
    lock(&CONTEXTS).insert(handle as usize, Arc::new(Context { allocator, ..context }));
    Ok(handle)
}

/// # Safety
/// The device has finished with the context. `callbacks`, or else those that it was made with, may be called.
pub unsafe fn destroy(handle: *mut c_void, callbacks: Option<&AllocationCallbacks>) -> Result {
    let context = find(handle)?;
    lock(&CONTEXTS).remove(&(handle as usize));
    let given = callbacks.and_then(|it| Some(Allocator { user: it.user as usize, free: it.free? }));
    let allocator = context.allocator.map(|first| given.unwrap_or(first));
    drop(context);
    // SAFETY: The caller vouches for the callback, and the handle came from the game's allocator.
    allocator.inspect(|allocator| unsafe { (allocator.free)(allocator.user as *mut c_void, handle) });
    Ok(())
}

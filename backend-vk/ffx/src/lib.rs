//! Upframe behind the five functions of AMD's FidelityFX API for Vulkan, as a replacement for a game's
//! `amd_fidelityfx_vk.dll`. It is not AMD's, and has none of AMD's code. `docs/fidelityfx.md` is its manual.
//!
//! Each function's safety contract is the API's: its pointers are null or valid, and each descriptor is of the type
//! that it states and says the truth about the game's Vulkan objects. The comments call such a descriptor valid.
#![allow(non_snake_case, reason = "the API decides the names of the exports")]
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod abi;
mod camera;
mod compositors;
mod contexts;
mod error;
mod generation;
mod gpu;
mod messages;
mod options;
mod own_image;
mod queries;
mod resource;
mod swapchain;
mod upscaling;

use abi::{AllocationCallbacks, Given, Header, ProviderVersion};
use contexts::Context;
use error::{Result, guarded, refuse};
use messages::Messages;
use std::ffi::c_void;
use std::sync::Arc;

/// Runs a call, which may say where its messages go, and returns its code.
fn run(name: &str, call: impl FnOnce(&mut Messages) -> Result) -> u32 {
    let mut messages = Messages::default();
    guarded(|| call(&mut messages)).map_or_else(
        |failure| {
            messages.error(&format!("{name}: {}", failure.text));
            failure.code as u32
        },
        |()| 0,
    )
}

/// # Safety
/// The descriptor is null or valid.
unsafe fn given(desc: *const Header) -> Result<Given> {
    // SAFETY: The caller vouches for the descriptor.
    unsafe { Given::new(desc) }.map_or_else(|| refuse("the descriptor is null"), Ok)
}

/// # Safety
/// The address is null or valid.
unsafe fn handle_at(address: *mut *mut c_void) -> Result<*mut c_void> {
    // SAFETY: The caller vouches for the address.
    unsafe { address.as_ref() }.map_or_else(|| refuse("the context's address is null"), |handle| Ok(*handle))
}

/// The context that is to take `given`. Messages go to it from now on.
fn context_for(handle: *mut c_void, given: Given, messages: &mut Messages) -> Result<Arc<Context>> {
    let context = contexts::find(handle).inspect(|context| *messages = context.messages);
    contexts::effect_of(given).and(context)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ffxCreateContext(
    context: *mut *mut c_void,
    desc: *mut Header,
    callbacks: *const AllocationCallbacks,
) -> u32 {
    // SAFETY: The API's contract holds for the arguments.
    run("ffxCreateContext", |messages| unsafe {
        abi::put(context, std::ptr::null_mut());
        let given = given(desc)?;
        *messages = Messages(given.read::<abi::upscale::Create>().and_then(|create| create.message));
        handle_at(context)?;
        *context = contexts::create(given, *messages, callbacks.as_ref())?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ffxDestroyContext(context: *mut *mut c_void, callbacks: *const AllocationCallbacks) -> u32 {
    // SAFETY: The API's contract holds for the arguments.
    run("ffxDestroyContext", |_| unsafe { contexts::destroy(handle_at(context)?, callbacks.as_ref()) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ffxConfigure(context: *mut *mut c_void, desc: *const Header) -> u32 {
    run("ffxConfigure", |messages| {
        // SAFETY: The API's contract holds for the arguments.
        let (handle, given) = unsafe { (handle_at(context)?, given(desc)?) };
        match given.read() {
            Some(debug) => messages::configure(&debug),
            None => context_for(handle, given, messages)?.provider.configure(given)?,
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ffxQuery(context: *mut *mut c_void, desc: *mut Header) -> u32 {
    // SAFETY: The API's contract holds for the arguments, and a query may be written.
    run("ffxQuery", |messages| unsafe {
        let given = given(desc)?;
        let context = context_for(context.as_ref().copied().unwrap_or_default(), given, messages);
        if queries::answer(given)? {
            return Ok(());
        }
        let context = context?;
        let version = queries::version(context.effect).unwrap_or_default();
        let answered =
            given.answer(|query: &mut ProviderVersion| (query.id, query.name) = (version.0, version.1.as_ptr()));
        answered.map_or_else(|| context.provider.query(given), Ok)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ffxDispatch(context: *mut *mut c_void, desc: *const Header) -> u32 {
    run("ffxDispatch", |messages| {
        // SAFETY: The API's contract holds for the arguments.
        let (handle, given) = unsafe { (handle_at(context)?, given(desc)?) };
        context_for(handle, given, messages)?.provider.dispatch(given)
    })
}

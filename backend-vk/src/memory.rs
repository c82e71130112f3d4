//! Device memory, and the one heap that a context's transient resources share.

use crate::device::Device;
use crate::error::{Result, allocation_failed};
use ash::vk;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationSizes, MemoryLocation};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

/// gpu-allocator's smallest. Larger images get memory of exactly their size, so little is ever wasted.
const OWN_BLOCK_BYTES: u64 = 4 << 20;

/// Another thread's panic leaves an allocator or a pointer usable.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// All the memory of one context.
pub(crate) struct Budget {
    allocator: Arc<Mutex<Allocator>>,
    bytes: Arc<AtomicU64>,
    /// The largest so far, for as long as an effect uses it.
    heap: Mutex<Weak<Block>>,
}

/// Freed when dropped.
pub(crate) struct Block {
    budget: Arc<Budget>,
    needs: vk::MemoryRequirements,
    pub allocation: Allocation,
}

impl Block {
    fn holds(&self, needs: &vk::MemoryRequirements) -> bool {
        // The allocator does not say which of the allowed types it chose.
        self.needs.size >= needs.size
            && self.allocation.offset().is_multiple_of(needs.alignment)
            && self.needs.memory_type_bits & !needs.memory_type_bits == 0
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        self.budget.bytes.fetch_sub(self.needs.size, Ordering::Relaxed);
        // It fails only for another allocator's memory.
        let _ = lock(&self.budget.allocator).free(std::mem::take(&mut self.allocation));
    }
}

/// What memory must be like to hold either.
pub(crate) fn either(first: vk::MemoryRequirements, second: vk::MemoryRequirements) -> vk::MemoryRequirements {
    vk::MemoryRequirements {
        size: first.size.max(second.size),
        alignment: first.alignment.max(second.alignment),
        memory_type_bits: first.memory_type_bits & second.memory_type_bits,
    }
}

impl Budget {
    pub fn new(device: &Device, allocator: Option<Arc<Mutex<Allocator>>>) -> Result<Arc<Self>> {
        let own = || {
            let desc = AllocatorCreateDesc {
                instance: device.instance.clone(),
                device: device.raw.clone(),
                physical_device: device.physical,
                debug_settings: Default::default(),
                buffer_device_address: false,
                allocation_sizes: AllocationSizes::new(OWN_BLOCK_BYTES, OWN_BLOCK_BYTES),
            };
            Allocator::new(&desc).map(|allocator| Arc::new(Mutex::new(allocator))).map_err(allocation_failed)
        };
        let allocator = allocator.map_or_else(own, Ok)?;
        Ok(Arc::new(Self { allocator, bytes: Arc::default(), heap: Mutex::default() }))
    }

    /// The same memory, counted together, with a heap of its own for another queue.
    pub fn with_own_heap(&self) -> Arc<Self> {
        Arc::new(Self { allocator: self.allocator.clone(), bytes: self.bytes.clone(), heap: Mutex::default() })
    }

    pub fn bytes(&self) -> u64 {
        self.bytes.load(Ordering::Relaxed)
    }

    /// `linear` is for buffers.
    pub fn allocate(
        self: &Arc<Self>,
        name: &str,
        needs: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Block> {
        let (name, allocation_scheme) = (&format!("upframe {name}"), AllocationScheme::GpuAllocatorManaged);
        let desc = AllocationCreateDesc { name, requirements: needs, location, linear, allocation_scheme };
        let allocation = lock(&self.allocator).allocate(&desc).map_err(allocation_failed)?;
        self.bytes.fetch_add(needs.size, Ordering::Relaxed);
        Ok(Block { budget: self.clone(), needs, allocation })
    }

    /// The shared heap, if it is fit for `needs`.
    pub fn heap_for(&self, needs: &vk::MemoryRequirements) -> Option<Arc<Block>> {
        let heap = lock(&self.heap).upgrade();
        heap.filter(|heap| heap.holds(needs))
    }

    /// The shared heap, or else a new one that also fits the effects in the old.
    pub fn heap_or_larger(self: &Arc<Self>, needs: vk::MemoryRequirements) -> Result<Arc<Block>> {
        let old = lock(&self.heap).upgrade();
        let needs = match old {
            Some(old) if old.holds(&needs) => return Ok(old),
            Some(old) if either(old.needs, needs).memory_type_bits != 0 => either(old.needs, needs),
            _ => needs,
        };
        self.allocate("transient heap", needs, MemoryLocation::GpuOnly, false).map(Arc::new)
    }

    /// Makes `heap` the shared one. Other effects move into it as they next record.
    pub fn share(&self, heap: &Arc<Block>) {
        *lock(&self.heap) = Arc::downgrade(heap);
    }
}

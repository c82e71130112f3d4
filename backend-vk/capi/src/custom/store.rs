//! Owns what the structures that are shown to C point to.

use crate::error::c_string;
use std::any::Any;
use std::ffi::c_char;

/// Its pointers last until it is dropped, wherever it is moved.
#[derive(Default)]
pub(super) struct Store(Vec<Box<dyn Any>>);

// SAFETY: it holds only `Copy` data, whose pointers lead into the store itself or to data that never changes.
unsafe impl Send for Store {}

impl Store {
    /// The first item, which is null if there is none, and the count.
    pub fn list<T: Copy + 'static>(&mut self, items: Vec<T>) -> (*const T, u32) {
        let view = view(&items);
        self.0.push(Box::new(items));
        view
    }

    pub fn text(&mut self, text: &str) -> *const c_char {
        self.list(c_string(text).into_bytes_with_nul()).0.cast()
    }
}

/// As [`Store::list`], for items that another owner keeps.
pub(super) fn view<T>(items: &[T]) -> (*const T, u32) {
    (if items.is_empty() { std::ptr::null() } else { items.as_ptr() }, items.len() as u32)
}

//! Structures that carry their type and size, read so that any version of the header works with any of the library.
//!
//! A structure grows only at its end, by fields that default to zero and begin at or after its former size. Its
//! `FIRST_SIZE` then stays what it was.

use crate::error::{Failure, Result};
use crate::types::KINDS;
use crate::{UpframeResult, UpframeType};
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ptr;

/// Far above any structure, and below most garbage.
const MAX_SIZE: usize = 65536;

/// The first member of every structure that a function takes. `UPFRAME_INIT` fills it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeHeader {
    /// Which structure this is.
    pub r#type: MaybeUninit<UpframeType>,
    /// Its `sizeof`. A later version's fields may follow those that the library knows, if they are zero.
    pub size: u32,
}

/// A structure that begins with an [`UpframeHeader`].
///
/// # Safety
/// It does begin so, it is `repr(C)`, and any bits are a value of it.
pub unsafe trait Structure: Copy {
    /// Its type.
    const TYPE: UpframeType;
    /// Its size when it was first released.
    const FIRST_SIZE: usize = size_of::<Self>();

    /// What `upframe_init` makes.
    fn defaults() -> Self;
}

/// Implements [`Structure`], with the defaults that are not zero.
macro_rules! structure {
    ($name:ident = $type:ident $(, $field:ident: $default:expr)* $(; first size $size:expr)?) => {
        const _: () = assert!(std::mem::offset_of!($name, header) == 0);
        // SAFETY: it holds only numbers, raw pointers, optional functions, and enumerations in `MaybeUninit`.
        unsafe impl $crate::Structure for $name {
            const TYPE: $crate::UpframeType = $crate::UpframeType::$type;
            $(const FIRST_SIZE: usize = $size;)?

            fn defaults() -> Self {
                // SAFETY: as above.
                let mut value: Self = unsafe { std::mem::zeroed() };
                value.header.r#type.write(Self::TYPE);
                value.header.size = size_of::<Self>() as u32;
                $(value.$field = $default;)*
                value
            }
        }
    };
}
pub(crate) use structure;

/// What is known of one type of structure.
pub(crate) struct Kind {
    r#type: UpframeType,
    first_size: usize,
    size: usize,
    write_defaults: fn(&Given<'_, Writable>),
}

impl Kind {
    pub const fn of<T: Structure>() -> Self {
        let write_defaults = |given: &Given<'_, Writable>| given.write(&T::defaults());
        Self { r#type: T::TYPE, first_size: T::FIRST_SIZE, size: size_of::<T>(), write_defaults }
    }
}

pub(crate) struct ReadOnly;
pub(crate) struct Writable;

/// A caller's structure whose type is known and whose size will do.
pub(crate) struct Given<'a, Access = ReadOnly> {
    start: *mut u8,
    /// The bytes that both the caller and the library know.
    common: usize,
    kind: &'static Kind,
    borrow: PhantomData<(&'a [u8], Access)>,
}

fn check_limit(size: usize) -> Result<()> {
    if size > MAX_SIZE {
        let message = format!("a structure's size is {size}, above the limit of {MAX_SIZE}; begin with UPFRAME_INIT");
        return Err(Failure::new(UpframeResult::WrongSize, message));
    }
    Ok(())
}

impl<Access> Given<'_, Access> {
    /// # Safety
    /// `header` is null, or begins as many bytes as it says. They can be written if `Access` is [`Writable`].
    pub unsafe fn new(name: &str, header: *const UpframeHeader) -> Result<Self> {
        if header.is_null() {
            return Err(Failure::null(name));
        }
        // SAFETY: the caller's promise.
        let [number, size] = unsafe { header.cast::<[u32; 2]>().read_unaligned() };
        let Some(kind) = KINDS.iter().find(|kind| kind.r#type as u32 == number) else {
            let version = env!("CARGO_PKG_VERSION");
            let message =
                format!("`{name}` has type {number}, which Upframe {version} does not know; begin with UPFRAME_INIT");
            return Err(Failure::new(UpframeResult::UnknownType, message));
        };
        let (start, size, r#type) = (header.cast::<u8>().cast_mut(), size as usize, kind.r#type);
        check_limit(size)?;
        if size < kind.first_size {
            let message = format!("`{name}` has {size} bytes, but an Upframe{type:?} has {} or more", kind.first_size);
            return Err(Failure::new(UpframeResult::WrongSize, message));
        }
        // SAFETY: the caller's promise.
        if let Some(offset) = (kind.size..size).find(|&offset| unsafe { start.add(offset).read() } != 0) {
            let version = env!("CARGO_PKG_VERSION");
            let message = format!("Upframe{type:?} sets a field at byte {offset}, which Upframe {version} lacks");
            return Err(Failure::new(UpframeResult::Unsupported, message));
        }
        Ok(Self { start, common: size.min(kind.size), kind, borrow: PhantomData })
    }

    pub fn r#type(&self) -> UpframeType {
        self.kind.r#type
    }

    /// The error for a structure that is not for `taker`.
    pub fn not_for(&self, taker: &str) -> Failure {
        Failure::new(UpframeResult::WrongType, format!("an Upframe{:?} is not for {taker}", self.kind.r#type))
    }

    /// A copy, with defaults for what the caller's version lacks.
    pub fn read<T: Structure>(&self) -> Result<T> {
        if self.kind.r#type != T::TYPE {
            let message = format!("an Upframe{:?} was given where an Upframe{:?} is needed", self.kind.r#type, T::TYPE);
            return Err(Failure::new(UpframeResult::WrongType, message));
        }
        let mut value = T::defaults();
        // SAFETY: both have `common` bytes, and any bits are a `T`.
        unsafe { ptr::copy_nonoverlapping(self.start, (&raw mut value).cast(), self.common) };
        Ok(value)
    }
}

impl Given<'_, Writable> {
    /// Writes all but the header, as far as the caller's version goes.
    fn write<T: Structure>(&self, value: &T) {
        let (skip, end) = (size_of::<UpframeHeader>(), self.common.min(size_of::<T>()));
        // SAFETY: both have `end` bytes, a header among them.
        unsafe {
            ptr::copy_nonoverlapping(ptr::from_ref(value).cast::<u8>().add(skip), self.start.add(skip), end - skip)
        };
    }

    /// Lets `fill` set the results. After an error the caller's structure is as it was.
    pub fn answer<T: Structure>(&self, fill: impl FnOnce(&mut T) -> Result<()>) -> Result<()> {
        let mut value = self.read()?;
        fill(&mut value).map(|()| self.write(&value))
    }
}

/// # Safety
/// `header` is null, or begins `size` bytes that can be written.
pub(crate) unsafe fn init(header: *mut UpframeHeader, r#type: MaybeUninit<UpframeType>, size: usize) -> Result<()> {
    if header.is_null() {
        return Err(Failure::null("structure"));
    }
    check_limit(size)?;
    if size < size_of::<UpframeHeader>() {
        return Err(Failure::new(UpframeResult::WrongSize, format!("`size` is {size}, less than a header's")));
    }
    // The header comes first, so that a caller who ignores an error here meets it again in the next call.
    // SAFETY: the caller's promise.
    let given = unsafe {
        header.cast::<u8>().write_bytes(0, size);
        header.write_unaligned(UpframeHeader { r#type, size: size as u32 });
        Given::new("structure", header)
    }?;
    (given.kind.write_defaults)(&given);
    Ok(())
}

/// An array that a structure points to.
///
/// # Safety
/// `first` is null, or begins `count` items that last while the result is used.
pub(crate) unsafe fn list<'a, T>(name: &str, first: *const T, count: u32) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if first.is_null() => Err(Failure::null(name)),
        // SAFETY: the caller's promise.
        _ => Ok(unsafe { std::slice::from_raw_parts(first, count as usize) }),
    }
}

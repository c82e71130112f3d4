//! Enumerations that several structures share, and their meaning in Rust.
//!
//! C may put any number in one, so a field holds it in a `MaybeUninit`, which cbindgen leaves out of the header.

use crate::error::{Failure, Result};
use std::mem::MaybeUninit;
use upframe_vk::{ColorEncoding, DisplayEncoding, GenerationView, MotionUnits, Precision, Stage};

pub(crate) trait Choice: Copy + 'static {
    type Meaning: Copy + PartialEq + 'static;
    const NAME: &str;
    const ALL: &[(u32, Self::Meaning)];
}

macro_rules! choices {
    ($name:ident means $meaning:ty: $($variant:ident = $value:expr),*) => {
        impl $crate::choices::Choice for $name {
            type Meaning = $meaning;
            const NAME: &str = stringify!($name);
            const ALL: &[(u32, $meaning)] = &[$((Self::$variant as u32, $value)),*];
        }
    };
}
pub(crate) use choices;

/// What the caller's field `name` means.
pub(crate) fn chosen<T: Choice>(name: &str, field: MaybeUninit<T>) -> Result<T::Meaning> {
    const { assert!(size_of::<T>() == size_of::<u32>()) };
    // SAFETY: the field was copied from the caller's structure, or is a default.
    let number = unsafe { field.as_ptr().cast::<u32>().read() };
    let found = T::ALL.iter().find(|(each, _)| *each == number).map(|(_, meaning)| *meaning);
    found.ok_or_else(|| Failure::input(format!("`{name}` is {number}, which is no value of {}", T::NAME)))
}

/// The field that tells the caller of `meaning`; zero if C has no name for it.
pub(crate) fn told<T: Choice>(meaning: T::Meaning) -> MaybeUninit<T> {
    let number = T::ALL.iter().find(|(_, each)| *each == meaning).map_or(0, |(number, _)| *number);
    // SAFETY: a `MaybeUninit` holds any bits, and a larger one would be refused.
    unsafe { std::mem::transmute_copy(&number) }
}

/// The width of the shaders' colour arithmetic.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframePrecision {
    /// Chosen for the device.
    Auto = 0,
    /// Half precision; needs `shaderFloat16`.
    Fp16 = 1,
    /// Single precision.
    Fp32 = 2,
}
choices!(UpframePrecision means Option<Precision>:
    Auto = None, Fp16 = Some(Precision::Fp16), Fp32 = Some(Precision::Fp32));

/// The shader stage of per-pixel passes.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeStage {
    /// Chosen for the device.
    Auto = 0,
    /// Draws into colour attachments, which keeps framebuffer compression on tiling GPUs.
    Fragment = 1,
    /// Dispatches over storage images.
    Compute = 2,
}
choices!(UpframeStage means Option<Stage>:
    Auto = None, Fragment = Some(Stage::Fragment), Compute = Some(Stage::Compute));

/// Whether the shaders use subgroup quad operations.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeSubgroups {
    /// Chosen for the device.
    Auto = 0,
    /// They do not.
    Off = 1,
    /// They do.
    On = 2,
}
choices!(UpframeSubgroups means Option<bool>: Auto = None, Off = Some(false), On = Some(true));

/// How the values that a shader reads from the colour image relate to light.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeColorEncoding {
    /// Linear light of any range. Also right for `_SRGB` formats, which the hardware decodes.
    Linear = 0,
    /// Display-encoded, 0 to 1, in a format that the hardware does not decode. The output is encoded likewise.
    Srgb = 1,
}
choices!(UpframeColorEncoding means ColorEncoding: Linear = ColorEncoding::Linear, Srgb = ColorEncoding::Srgb);

/// How a finished frame is encoded for its display.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeDisplayEncoding {
    /// The sRGB curve or a similar gamma, in any format.
    Srgb = 0,
    /// SMPTE ST 2084, as in HDR10.
    Pq = 1,
    /// Linear light with 1 as the white of sRGB, perhaps negative, in a floating-point format.
    Scrgb = 2,
}
choices!(UpframeDisplayEncoding means DisplayEncoding:
    Srgb = DisplayEncoding::Srgb, Pq = DisplayEncoding::Pq, Scrgb = DisplayEncoding::ScRgb);

/// The unit of stored motion, which is the previous position minus the present one, x right and y down.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeMotionUnits {
    /// Pixels of the frame's render size.
    RenderPixels = 0,
    /// Pixels of the display size.
    DisplayPixels = 1,
    /// The screen is 1 across.
    Uv = 2,
    /// The screen is 2 across.
    Ndc = 3,
}
choices!(UpframeMotionUnits means MotionUnits: RenderPixels = MotionUnits::RenderPixels,
    DisplayPixels = MotionUnits::DisplayPixels, Uv = MotionUnits::Uv, Ndc = MotionUnits::Ndc);

/// What to show in place of a generated frame.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeGenerationView {
    /// The frame itself.
    None = 0,
    /// The game's vectors at the in-between time.
    Motion = 1,
    /// The optical flow.
    Flow = 2,
    /// Red where the previous frame does not show the surface, and blue where the current one does not.
    Disocclusion = 3,
    /// The share of the nearer game vector in red, of the farther one in green, and of the flow in blue.
    Source = 4,
    /// White where pixels are inpainted, and red all over on a cut.
    Inpainting = 5,
    /// The five views above and the picture, in two rows of three.
    All = 6,
}
choices!(UpframeGenerationView means Option<GenerationView>: None = None, Motion = Some(GenerationView::Motion),
    Flow = Some(GenerationView::Flow), Disocclusion = Some(GenerationView::Disocclusion),
    Source = Some(GenerationView::Source), Inpainting = Some(GenerationView::Inpainting),
    All = Some(GenerationView::All));

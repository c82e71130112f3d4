//! Enumerations that several structures share, and their values in the Rust API.

use upframe_vk::{ColorEncoding, DisplayEncoding, GenerationView, MotionUnits, Precision, Stage};

/// The precision of the shaders' colour arithmetic.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpframePrecision {
    /// Upframe chooses what suits the device.
    Auto = 0,
    /// Half precision, which needs `shaderFloat16`.
    Fp16 = 1,
    /// Single precision.
    Fp32 = 2,
}
c_enum!(UpframePrecision => Option<Precision>:
    Auto = None, Fp16 = Some(Precision::Fp16), Fp32 = Some(Precision::Fp32));

/// The shader stage of per-pixel passes.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpframeStage {
    /// Upframe chooses what suits the device.
    Auto = 0,
    /// Draws into colour attachments, which keeps framebuffer compression on tiling GPUs.
    Fragment = 1,
    /// Dispatches over storage images.
    Compute = 2,
}
c_enum!(UpframeStage => Option<Stage>:
    Auto = None, Fragment = Some(Stage::Fragment), Compute = Some(Stage::Compute));

/// Whether the shaders use subgroup quad operations.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpframeSubgroups {
    /// Upframe chooses what suits the device.
    Auto = 0,
    /// The shaders do not use them.
    Off = 1,
    /// The shaders use them.
    On = 2,
}
c_enum!(UpframeSubgroups => Option<bool>: Auto = None, Off = Some(false), On = Some(true));

/// How the values that a shader reads from the colour image relate to light.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpframeColorEncoding {
    /// Linear light of any range. Also right for `_SRGB` formats, which the hardware decodes.
    Linear = 0,
    /// Display-encoded, 0 to 1, in a format that the hardware does not decode. The output is encoded likewise.
    Srgb = 1,
}
c_enum!(UpframeColorEncoding => ColorEncoding: Linear = ColorEncoding::Linear, Srgb = ColorEncoding::Srgb);

/// How a finished frame is encoded for its display.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpframeDisplayEncoding {
    /// The sRGB curve or a similar gamma, in any format.
    Srgb = 0,
    /// SMPTE ST 2084, as in HDR10.
    Pq = 1,
    /// Linear light with 1 as the white of sRGB, perhaps negative, in a floating-point format.
    Scrgb = 2,
}
c_enum!(UpframeDisplayEncoding => DisplayEncoding:
    Srgb = DisplayEncoding::Srgb, Pq = DisplayEncoding::Pq, Scrgb = DisplayEncoding::ScRgb);

/// The unit of stored motion, which is the previous position minus the present one, x right and y down.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpframeMotionUnits {
    /// Pixels of the frame's render size.
    RenderPixels = 0,
    /// Pixels of the display size.
    DisplayPixels = 1,
    /// Texture coordinates, in which the screen is 1 across.
    Uv = 2,
    /// Normalized device coordinates, in which the screen is 2 across.
    Ndc = 3,
}
c_enum!(UpframeMotionUnits => MotionUnits: RenderPixels = MotionUnits::RenderPixels,
    DisplayPixels = MotionUnits::DisplayPixels, Uv = MotionUnits::Uv, Ndc = MotionUnits::Ndc);

/// What to show in place of a generated frame.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpframeGenerationView {
    /// The frame itself.
    None = 0,
    /// The game's motion vectors, splatted to the time of the generated frame.
    Motion = 1,
    /// The optical flow.
    Flow = 2,
    /// Red where the previous frame does not show the surface, and blue where the current one does not.
    Disocclusion = 3,
    /// The share of the nearer game vector in red, of the farther one in green, and of the flow in blue.
    Source = 4,
    /// White where no frame shows the background, so that it is filled from nearby, and red all over on a cut.
    Inpainting = 5,
    /// The five views above and the picture, in two rows of three.
    All = 6,
}
c_enum!(UpframeGenerationView => Option<GenerationView>: None = None, Motion = Some(GenerationView::Motion),
    Flow = Some(GenerationView::Flow), Disocclusion = Some(GenerationView::Disocclusion),
    Source = Some(GenerationView::Source), Inpainting = Some(GenerationView::Inpainting),
    All = Some(GenerationView::All));

//! A reactive mask as a call of its own, for an engine that edits the mask before it upscales.

use crate::effect::{ChoosePath, Declared, Effect, Step};
use crate::graph::{FramePlan, Graph, Pass, PassId, Queue, shader_struct};
use crate::inputs::fields::input_struct;
use crate::inputs::format::FormatInfo;
use crate::inputs::image::ImageInfo;
use crate::rect::floats;
use crate::{InputError, check};

input_struct! {
    /// What is fixed for the life of a reactive mask generator. `F` is the backend's format type.
    #[derive(PartialEq)]
    pub struct ReactiveMaskDesc<F>;
    /// A descriptor for masks in this format.
    pub fn new;
    required {
        /// The format of every mask. Each of its channels gets the same value.
        output_format: F,
    }
    optional {}
}

input_struct! {
    /// One mask to make. `I` is the backend's image type. The three rectangles have one size.
    pub struct ReactiveMaskFrame<I>;
    /// A mask that is the length of the difference between the two colours.
    pub fn new;
    required {
        /// The colour that will be upscaled.
        color: I,
        /// The colour before transparent things were drawn.
        opaque: I,
        /// Where the mask goes.
        output: I,
    }
    optional {
        /// Whether each colour is first divided by 1 plus its largest channel. Default: false.
        tone_map: bool = false,
        /// Whether each colour is then divided by 1 minus its largest channel. Default: false.
        inverse_tone_map: bool = false,
        /// Whether the largest channel of the difference counts, in place of its length. Default: false.
        largest_channel: bool = false,
        /// What the difference is multiplied by. Default: 1.
        scale: f32 = 1.0,
        /// With a threshold, the mask is 0 below it and `binary_value` elsewhere. Default: none.
        threshold: Option<f32> = None,
        /// See `threshold`. Default: 1.
        binary_value: f32 = 1.0,
    }
}

shader_struct! {
    /// The frame's fields, for `shaders-hlsl/upscale/mask.hlsl`.
    struct MaskConstants {
        color_origin: [u32; 2],
        opaque_origin: [u32; 2],
        output_origin: [f32; 2],
        size: [f32; 2],
        scale: f32,
        threshold: f32,
        binary_value: f32,
        tone_map: u32,
        inverse_tone_map: u32,
        largest_channel: u32,
        binary: u32,
    }
}

/// The reactive mask generator.
pub struct ReactiveMaskPlanner {
    pass: PassId,
}

impl Effect for ReactiveMaskPlanner {
    type Desc = ReactiveMaskDesc<FormatInfo>;

    fn declare(desc: &Self::Desc, choose_path: ChoosePath<'_>) -> Declared<Self> {
        desc.output_format.texels.check("output_format")?;
        let mut graph = Graph::new("reactive mask", choose_path(Queue::Main, &[desc.output_format])?);
        let [color, opaque] = ["color", "opaque"].map(|name| graph.input(name));
        let output = graph.output("output", desc.output_format);
        let pass = Pass::new("mask", "upscale/mask").push::<MaskConstants>();
        let pass = graph.add(pass.read("color", color).read("opaque", opaque).write("output", output));
        Ok((Self { pass }, vec![graph]))
    }
}

impl Step<ReactiveMaskFrame<ImageInfo>> for ReactiveMaskPlanner {
    fn plan(&self, frame: &ReactiveMaskFrame<ImageInfo>) -> Result<FramePlan, InputError> {
        let &ReactiveMaskFrame { color, opaque, output, scale, binary_value, .. } = frame;
        let threshold = frame.threshold.unwrap_or(0.0);
        color.check("color")?;
        opaque.check_sized("opaque", color.rect.size)?;
        output.check_sized("output", color.rect.size)?;
        for (input, value) in [("scale", scale), ("threshold", threshold), ("binary_value", binary_value)] {
            check::value(input, value, value.is_finite(), "finite")?;
        }

        let mut plan = FramePlan::default();
        plan.run(self.pass, output.rect).push(&MaskConstants {
            color_origin: color.rect.origin,
            opaque_origin: opaque.rect.origin,
            output_origin: floats(output.rect.origin),
            size: floats(output.rect.size),
            scale,
            threshold,
            binary_value,
            tone_map: frame.tone_map.into(),
            inverse_tone_map: frame.inverse_tone_map.into(),
            largest_channel: frame.largest_channel.into(),
            binary: frame.threshold.is_some().into(),
        });
        Ok(plan)
    }
}

//! Optical flow as an effect of its own.

use super::{FlowFrame, LevelConstants, OpticalFlowDesc, Pyramid, flow_size};
use crate::effect::{ChoosePath, Declared, Effect, Step};
use crate::graph::{Format, FramePlan, Graph, Pass, PassId, Queue};
use crate::inputs::color::check_finished;
use crate::inputs::format::FormatInfo;
use crate::inputs::image::ImageInfo;
use crate::rect::floats;
use crate::warning::Warnings;
use crate::{InputError, check};

/// Optical flow between pairs of frames.
pub struct FlowPlanner {
    desc: OpticalFlowDesc<FormatInfo>,
    pyramid: Pyramid,
    median: PassId,
}

impl Effect for FlowPlanner {
    type Desc = OpticalFlowDesc<FormatInfo>;

    fn declare(desc: &Self::Desc, choose_path: ChoosePath<'_>) -> Declared<Self> {
        check::size("size", desc.size)?;
        desc.encoding.check("color_format", desc.color_format.texels)?;
        let output_format = Format::Rgba16F.info();
        let mut graph = Graph::new("flow", choose_path(Queue::Main, &[output_format])?);
        desc.encoding.declare(&mut graph, desc.color_format.texels);
        graph.option("whole_frames", false);
        let frames = ["previous", "current"].map(|name| graph.filtered_input(name));
        let output = graph.output("output", output_format);
        let flow = graph.transient("flow", Pyramid::shape(desc.size));
        let pyramid = Pyramid::declare(&mut graph, desc.size, frames, flow);
        let median = Pass::new("median", "flow/median").push::<LevelConstants>().read("flow", flow);
        Ok((Self { desc: *desc, pyramid, median: graph.add(median.write("output", output)) }, vec![graph]))
    }
}

impl Step<FlowFrame<ImageInfo>> for FlowPlanner {
    fn plan(&self, frame: &FlowFrame<ImageInfo>) -> Result<FramePlan, InputError> {
        check_finished([frame.previous, frame.current], self.desc.size, self.desc.color_format.texels)?;
        let blocks = flow_size(self.desc.size);
        frame.output.check_sized("output", blocks)?;
        let mut plan = FramePlan::default();
        self.pyramid.plan(&mut plan, frame.previous, frame.current);
        let constants =
            LevelConstants { output_origin: floats(frame.output.rect.origin), ..LevelConstants::new(blocks, blocks) };
        plan.run(self.median, frame.output.rect).push(&constants);
        Ok(plan)
    }

    fn warn(&self, frame: &FlowFrame<ImageInfo>, warnings: &mut Warnings) {
        self.desc.encoding.warn([frame.previous, frame.current], warnings);
    }
}

//! Optical flow as an effect of its own.

use super::{FlowFrame, Level, OpticalFlowDesc, Pyramid, flow_size};
use crate::display::check_finished;
use crate::graph::{Graph, Pass, PassId, Plan, View};
use crate::{CallerImage, InputError, Stage, Texels};

/// Turns pairs of frames into plans.
#[doc(hidden)]
pub struct Planner {
    size: [u32; 2],
    texels: Texels,
    frames: [View; 2],
    output: View,
    pyramid: Pyramid,
    finish: PassId,
}

impl Planner {
    /// `texels` describes the descriptor's colour format.
    pub fn new<F>(desc: &OpticalFlowDesc<F>, stage: Stage, texels: Texels) -> Result<(Self, Graph), InputError> {
        InputError::check_size("size", desc.size)?;
        desc.encoding.check("color_format", texels)?;
        let mut graph = Graph::new("flow");
        desc.encoding.declare(&mut graph, texels);
        let frames = ["previous", "current"].map(|name| graph.filtered_input(name));
        let (output, flow) = (graph.output("output"), graph.transient("flow", Pyramid::shape(desc.size)));
        let pyramid = Pyramid::declare(&mut graph, desc.size, stage, frames, None, flow);
        let finish = Pass::new("median", "flow/finish").push::<Level>().read("flow", flow).write("output", output);
        let finish = graph.add(finish);
        Ok((Self { size: desc.size, texels, frames, output, pyramid, finish }, graph))
    }

    /// Checks a pair and plans it.
    pub fn plan<I: CallerImage + Copy>(&self, frame: &FlowFrame<I>) -> Result<Plan<I>, InputError> {
        let [previous, current, output] = [frame.previous, frame.current, frame.output].map(|image| image.info());
        check_finished("previous", previous, self.size, self.texels)?;
        check_finished("current", current, self.size, self.texels)?;
        let blocks = flow_size(self.size);
        output.check_sized("output", blocks)?;
        let mut plan = Plan::<I>::default();
        plan.bind(self.frames[0], frame.previous);
        plan.bind(self.frames[1], frame.current);
        plan.bind(self.output, frame.output);
        self.pyramid.plan(&mut plan, previous, current);
        let output_origin = output.rect.origin.map(|offset| offset as f32);
        plan.run(self.finish, output.rect).push(&Level { output_origin, ..Level::new(blocks, blocks) });
        Ok(plan)
    }
}

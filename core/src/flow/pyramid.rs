//! The passes of optical flow from the pictures alone, on as many levels as the frames' size needs.

use super::{LevelConstants, LumaConstants, flow_size, halved};
use crate::Rect;
use crate::graph::{Format, FramePlan, Graph, Pass, PassId, Shape, View};
use crate::inputs::image::ImageInfo;

/// No side of the coarsest level is longer, so that a search of two texels there covers an eighth of the screen.
const TOP_SIDE: u32 = 16;

/// Coarse-to-fine optical flow: a pyramid of luma from half the frames' size down, then a search on each level.
pub(crate) struct Pyramid {
    size: [u32; 2],
    luma: PassId,
    steps: Vec<(PassId, [u32; 2], LevelConstants)>,
}

impl Pyramid {
    /// The shape of the result. `shaders-hlsl/flow/match.hlsli` says what it holds.
    pub fn shape(size: [u32; 2]) -> Shape {
        Shape::image(flow_size(size), Format::Rgba16F)
    }

    /// Adds the passes that fill `result`.
    pub fn declare(graph: &mut Graph, size: [u32; 2], [previous, current]: [View; 2], result: View) -> Self {
        let stage = graph.path.stage;
        // Even a tiny frame has two levels, so that an effect has the same pipelines at every size.
        let coarser = std::iter::successors(Some(halved(halved(size))), |&finer| {
            (finer[0].max(finer[1]) > TOP_SIDE).then(|| halved(finer))
        });
        let sizes = std::iter::once(halved(size)).chain(coarser);
        // Each level is an image of its own, since mip levels round their sizes down and would lose the last row.
        let image = |size| (graph.transient("lumas", Shape::image(size, Format::Rg8.for_stage(stage))), size);
        let levels: Vec<_> = sizes.map(image).collect();
        let pass = Pass::new("luma", "flow/luma").push::<LumaConstants>().read("previous", previous);
        let luma = graph.add(pass.read("current", current).write("lumas", levels[0].0).write("cleared", None));

        let mut steps = Vec::new();
        for (&(finer, finer_size), &(lumas, size)) in levels.iter().zip(&levels[1..]) {
            let pass = Pass::new("downsample", "flow/downsample").push::<LevelConstants>().read("finer", finer);
            steps.push((graph.add(pass.write("lumas", lumas)), size, LevelConstants::new(size, finer_size)));
        }
        let mut parent = None;
        for (index, &(lumas, luma_size)) in levels.iter().enumerate().rev() {
            let blocks = halved(luma_size);
            let flow = if index == 0 { result } else { graph.transient("flow", Shape::image(blocks, Format::Rgba16F)) };
            let pass = Pass::new("search", "flow/search");
            // The top level has no parent. Binding any image with a scale of 0 saves a second pipeline.
            let pass = pass.push::<LevelConstants>().read("lumas", lumas).read("parent", parent.unwrap_or(lumas));
            let constants = LevelConstants::for_search(size, 2 << index, luma_size, parent.is_some());
            steps.push((graph.add(pass.write("flow", flow)), blocks, constants));
            parent = Some(flow);
        }
        Self { size, luma, steps }
    }

    /// Runs every pass.
    pub fn plan(&self, plan: &mut FramePlan, previous: ImageInfo, current: ImageInfo) {
        plan.run(self.luma, Rect::of_size(halved(self.size))).push(&LumaConstants::new(self.size, [previous, current]));
        for (pass, size, constants) in &self.steps {
            plan.run(*pass, Rect::of_size(*size)).push(constants);
        }
    }
}

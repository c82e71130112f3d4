//! The passes that depend only on the pair of frames, and not on the time between them: optical flow and cut detection.

use super::constants::{GenerationConstants, block_count};
use super::mode::Mode;
use crate::Rect;
use crate::flow::{LevelConstants, LumaConstants, flow_size, halved};
use crate::graph::{Format, FramePlan, Graph, Pass, PassId, Shape, View};
use crate::inputs::image::ImageInfo;

/// A wide search begins on the finest level that has no longer side than this, or else on the coarsest, which is a 64th
/// of the display's size. From that one it finds motion of up to about 250 pixels.
const TOP_SIDE: u32 = 16;
/// The threads of the one group of `cut.hlsl`.
const CUT_THREADS: [u32; 2] = [128, 1];

/// What the analysis leaves for all the frames that are generated from one pair.
#[derive(Clone, Copy)]
pub(super) struct Analysed {
    /// The luma of both frames at half their size.
    pub lumas: View,
    pub flow: View,
    /// How well the frames match round each flow vector, if the game's vectors guide a wide search.
    pub evidence: Option<View>,
    /// One texel, which is 1 on a scene cut, if the search is wide.
    pub cut: Option<View>,
    /// The game's packed motion or, without that, the flow in the same form.
    pub packed_motion: View,
}

/// The images that the analysis reads, and those that it clears for the splats on its way.
pub(super) struct AnalysisImages {
    /// The previous frame and the current one.
    pub frames: [View; 2],
    /// The game's packed motion.
    pub guide: Option<View>,
    pub splatted_motion: View,
    pub splatted_flow: Option<View>,
}

pub(super) struct Analysis {
    pub results: Analysed,
    display_size: [u32; 2],
    /// For any frames, and for those that fill their images.
    lumas: [PassId; 2],
    steps: Vec<(PassId, [u32; 2], LevelConstants)>,
    pack_flow: Option<PassId>,
}

/// One level of the pyramid.
#[derive(Clone, Copy)]
struct Level {
    lumas: View,
    size: [u32; 2],
    /// The side of a texel in display pixels.
    ratio: u32,
}

impl Level {
    fn coarser(self, graph: &mut Graph, format: Format) -> Self {
        let size = halved(self.size);
        Self { lumas: graph.transient("lumas", Shape::image(size, format)), size, ratio: 2 * self.ratio }
    }
}

/// Declares the passes from the finest lumas to the flow.
struct Builder<'a> {
    graph: &'a mut Graph,
    display_size: [u32; 2],
    /// The flow of the latest search.
    parent: Option<View>,
    steps: Vec<(PassId, [u32; 2], LevelConstants)>,
}

fn guided_search(guide: View, cleared: Option<View>, evidence: Option<View>) -> Pass {
    let pass = Pass::new("guided search", "flow/guided_search").read("guide", guide);
    pass.write("cleared", cleared).write("evidence", evidence)
}

impl Builder<'_> {
    fn add(&mut self, pass: Pass, size: [u32; 2], constants: LevelConstants) {
        self.steps.push((self.graph.add(pass.push::<LevelConstants>()), size, constants));
    }

    /// Adds `pass` as the search on `level`. Its flow goes into `result`, or else into a transient image.
    fn search(&mut self, pass: Pass, level: Level, result: Option<View>) {
        let blocks = halved(level.size);
        let flow = result.unwrap_or_else(|| self.graph.transient("flow", Shape::image(blocks, Format::Rgba16F)));
        // The top level has no parent. Binding any image with a scale of 0 saves a second pipeline.
        let pass = pass.read("lumas", level.lumas).read("parent", self.parent.unwrap_or(level.lumas));
        let constants = LevelConstants::for_search(self.display_size, level.ratio, level.size, self.parent.is_some());
        self.add(pass.write("flow", flow), blocks, constants);
        self.parent = Some(flow);
    }

    /// Adds the four levels above `finer`, which one dispatch makes.
    fn pyramid(&mut self, finer: Level) -> Vec<Level> {
        let mut pass = Pass::new("pyramid", "flow/pyramid").read("finer", finer.lumas);
        let mut levels = Vec::new();
        for name in ["first", "second", "third", "fourth"] {
            let level = levels.last().unwrap_or(&finer).coarser(self.graph, Format::Rgba8);
            pass = pass.write(name, level.lumas);
            levels.push(level);
        }
        let threads = [levels.iter().map(|level| level.size[0]).sum(), levels[0].size[1]];
        self.add(pass, threads, LevelConstants::new(levels[0].size, finer.size));
        levels
    }

    /// Adds a search on the whole pyramid, and the cut detection. All are dispatches, like the splats that follow, so
    /// that a tiler changes from fragment to compute work only once.
    fn search_widely(&mut self, [first, second]: [Level; 2], images: &AnalysisImages, results: Analysed) {
        let free_search = || Pass::new("search", "flow/search").in_compute();
        let levels = [vec![second], self.pyramid(second)].concat();
        let top = levels.iter().position(|level| level.size.iter().all(|&side| side <= TOP_SIDE));
        // Even a tiny frame has a free search, so that a generator has the same pipelines at every size.
        for &level in levels[..top.map_or(levels.len(), |top| top.max(1) + 1)].iter().rev() {
            let guide = images.guide.filter(|_| level.ratio == second.ratio);
            self.search(
                guide.map_or_else(free_search, |guide| guided_search(guide, None, None).in_compute()),
                level,
                None,
            );
        }
        let guided = |guide| guided_search(guide, images.splatted_flow, results.evidence).in_compute();
        self.search(images.guide.map_or_else(free_search, guided), first, Some(results.flow));

        let cut = Pass::new("find cut", "interpolate/cut").read("flow", results.flow).read("lumas", second.lumas);
        self.add(cut.write("cut", results.cut), CUT_THREADS, LevelConstants::new(first.size, second.size));
    }
}

impl Analysis {
    pub fn declare(graph: &mut Graph, mode: Mode, display_size: [u32; 2], images: &AnalysisImages) -> Self {
        let blocks = block_count(display_size);
        let luma_format = Format::Rg8.for_stage(graph.path.stage);
        let mut image = |name, size, format| graph.persistent(name, Shape::image(size, format));
        let results = Analysed {
            lumas: image("lumas", blocks, luma_format),
            flow: image("flow", flow_size(display_size), Format::Rgba16F),
            evidence: mode.splats_flow().then(|| image("evidence", flow_size(display_size), Format::Rgba8)),
            cut: mode.searches_widely().then(|| image("cut", [1, 1], Format::Rgba8)),
            packed_motion: images.guide.unwrap_or_else(|| image("packed flow", blocks, Format::R32Uint)),
        };
        let first = Level { lumas: results.lumas, size: blocks, ratio: 2 };
        let second = first.coarser(graph, luma_format);

        let [previous, current] = images.frames;
        let luma = Pass::new("luma", "flow/luma").push::<LumaConstants>();
        let luma = luma.read("previous", previous).read("current", current);
        let luma = luma.write("lumas", first.lumas).write("cleared", images.splatted_motion);
        let lumas = [false, true].map(|whole| graph.add(luma.clone().option("whole_frames", whole)));

        let mut builder = Builder { graph, display_size, parent: None, steps: Vec::new() };
        let downsample = Pass::new("downsample", "flow/downsample").read("finer", first.lumas);
        builder.add(downsample.write("lumas", second.lumas), second.size, LevelConstants::new(second.size, first.size));
        if mode.searches_widely() {
            builder.search_widely([first, second], images, results);
        } else {
            builder.search(guided_search(results.packed_motion, None, None), second, None);
            builder.search(guided_search(results.packed_motion, None, None), first, Some(results.flow));
        }
        let steps = builder.steps;
        let pack_flow = mode.color_only.then(|| {
            let pass = Pass::new("pack flow", "interpolate/pack_flow").push::<GenerationConstants>();
            let pass = pass.read("lumas", results.lumas).read("flow", results.flow);
            graph.add(pass.write("packed_motion", results.packed_motion))
        });
        Self { results, display_size, lumas, steps, pack_flow }
    }

    /// Runs every pass. They also clear the splatted images.
    pub fn plan(&self, plan: &mut FramePlan, frames: [ImageInfo; 2], constants: &GenerationConstants) {
        let blocks = Rect::of_size(block_count(self.display_size));
        let luma = self.lumas[usize::from(frames.iter().all(ImageInfo::is_whole))];
        plan.run(luma, blocks).push(&LumaConstants::new(self.display_size, frames));
        for (pass, size, constants) in &self.steps {
            plan.run(*pass, Rect::of_size(*size)).push(constants);
        }
        if let Some(pass) = self.pack_flow {
            plan.run(pass, blocks).push(constants);
        }
    }
}

//! The passes that depend only on the pair of frames, and not on the time between them: optical flow and cut detection.

use super::FrameGeneratorDesc;
use super::constants::{GenerationConstants, block_count};
use super::mode::Mode;
use crate::Rect;
use crate::flow::{LevelConstants, LumaConstants, flow_size, halved};
use crate::graph::{Format, FramePlan, Graph, Pass, PassId, Shape, View};
use crate::inputs::format::FormatInfo;
use crate::inputs::image::ImageInfo;

/// The levels of the pyramid, from half the display's size to a 64th. A search of two texels on each finds motion of
/// up to about 250 pixels.
const LEVELS: usize = 6;
/// The search begins on the finest level that has no longer side than this, if there is one.
const TOP_SIDE: u32 = 16;
/// The threads of the one group of `cut.hlsl`.
const CUT_THREADS: [u32; 2] = [128, 1];

/// What the analysis leaves for all the frames that are generated from one pair.
#[derive(Clone, Copy)]
pub(super) struct Analysed {
    /// The luma of both frames at half their size.
    pub lumas: View,
    pub flow: View,
    /// How well the frames match round each flow vector, if the game's vectors guide the wide search.
    pub evidence: Option<View>,
    /// One texel, which is 1 on a scene cut.
    pub cut: Option<View>,
    /// The flow as packed motion, if the game gives none.
    pub packed_flow: Option<View>,
}

/// The images that the analysis reads, and those that it clears for the splats on its way.
pub(super) struct AnalysisImages {
    pub frames: [View; 2],
    /// The game's packed motion.
    pub guide: Option<View>,
    pub splatted_motion: View,
    pub splatted_flow: Option<View>,
}

type Step = (PassId, [u32; 2], LevelConstants);

pub(super) struct Analysis {
    pub results: Analysed,
    display_size: [u32; 2],
    luma: PassId,
    downsample: Step,
    /// The whole pyramid, and the cut detection. All are dispatches, so that a tiler changes from fragment to compute
    /// work only once.
    wide_search: Vec<Step>,
    /// Two levels that stay near the game's vectors, for extrapolation.
    narrow_search: Vec<Step>,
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

/// Declares the searches of one pair of frames.
struct Searches<'a> {
    graph: &'a mut Graph,
    display_size: [u32; 2],
    /// The flow of the level above.
    parent: Option<View>,
    steps: Vec<Step>,
}

impl Searches<'_> {
    /// Adds `pass` as the search on `level`. Its flow goes into `result`, or else into a transient image.
    fn add(&mut self, pass: Pass, level: Level, result: Option<View>) {
        let blocks = halved(level.size);
        let flow = result.unwrap_or_else(|| self.graph.transient("flow", Shape::image(blocks, Format::Rgba16F)));
        // The top level has no parent. Binding any image with a scale of 0 saves a second pipeline.
        let pass = pass.read("lumas", level.lumas).read("parent", self.parent.unwrap_or(level.lumas));
        let constants = LevelConstants::for_search(self.display_size, level.ratio, level.size, self.parent.is_some());
        self.steps.push((self.graph.add(pass.push::<LevelConstants>().write("flow", flow)), blocks, constants));
        self.parent = Some(flow);
    }
}

fn free_search() -> Pass {
    Pass::new("search", "flow/search").in_compute()
}

fn guided_search(guide: View, cleared: Option<View>, evidence: Option<View>) -> Pass {
    let pass = Pass::new("guided search", "flow/guided_search").read("guide", guide);
    pass.write("cleared", cleared).write("evidence", evidence)
}

/// Adds the levels above the second, which one dispatch makes.
fn declare_coarse_levels(graph: &mut Graph, second: Level) -> ([Level; LEVELS - 2], Step) {
    let mut pass = Pass::new("pyramid", "flow/pyramid").push::<LevelConstants>().read("finer", second.lumas);
    let mut level = second;
    let levels = ["first", "second", "third", "fourth"].map(|name| {
        let size = halved(level.size);
        level = Level { lumas: graph.transient("lumas", Shape::image(size, Format::Rgba8)), size, ratio: 2 * level.ratio };
        pass = pass.clone().write(name, level.lumas);
        level
    });
    let threads = [levels.iter().map(|level| level.size[0]).sum(), levels[0].size[1]];
    (levels, (graph.add(pass), threads, LevelConstants::new(levels[0].size, second.size)))
}

fn declare_wide_search(
    graph: &mut Graph,
    display_size: [u32; 2],
    [first, second]: [Level; 2],
    images: &AnalysisImages,
    results: Analysed,
) -> Vec<Step> {
    let (coarse, pyramid) = declare_coarse_levels(graph, second);
    let levels: Vec<_> = std::iter::once(second).chain(coarse).collect();
    let top = levels.iter().position(|level| level.size.iter().all(|&side| side <= TOP_SIDE));
    let mut searches = Searches { graph, display_size, parent: None, steps: vec![pyramid] };
    for &level in levels[..top.map_or(levels.len(), |top| top + 1)].iter().rev() {
        searches.add(free_search(), level, None);
    }
    let guided = |guide| guided_search(guide, images.splatted_flow, results.evidence).in_compute();
    searches.add(images.guide.map_or_else(free_search, guided), first, Some(results.flow));

    let mut steps = searches.steps;
    let cut = Pass::new("find cut", "interpolate/cut").push::<LevelConstants>().read("flow", results.flow);
    let cut = graph.add(cut.read("lumas", second.lumas).write("cut", results.cut));
    steps.push((cut, CUT_THREADS, LevelConstants::new(first.size, second.size)));
    steps
}

impl Analysis {
    /// Returns `None` if none of the generator's modes uses optical flow.
    pub fn declare(graph: &mut Graph, desc: &FrameGeneratorDesc<FormatInfo>, images: &AnalysisImages) -> Option<Self> {
        Mode::all(desc).find(|mode| mode.uses_flow)?;
        let display_size = desc.display_size;
        let searches_widely = Mode::all(desc).any(Mode::searches_widely);
        let blocks = block_count(display_size);
        let lumas_shape = |size| Shape::image(size, Format::Rg8.for_stage(graph.path.stage));
        let [first_shape, second_shape] = [blocks, halved(blocks)].map(lumas_shape);
        let results = Analysed {
            lumas: graph.persistent("lumas", first_shape),
            flow: graph.persistent("flow", Shape::image(flow_size(display_size), Format::Rgba16F)),
            evidence: images.splatted_flow.map(|_| graph.persistent("evidence", Shape::image(flow_size(display_size), Format::Rgba8))),
            cut: searches_widely.then(|| graph.persistent("cut", Shape::image([1, 1], Format::Rgba8))),
            packed_flow: desc.color_only.then(|| graph.persistent("packed flow", Shape::image(blocks, Format::R32Uint))),
        };
        let first = Level { lumas: results.lumas, size: blocks, ratio: 2 };
        let second = Level { lumas: graph.transient("lumas", second_shape), size: halved(blocks), ratio: 4 };

        let [previous, current] = images.frames;
        let luma = Pass::new("luma", "flow/luma").push::<LumaConstants>().read("previous", previous);
        let luma = graph.add(luma.read("current", current).write("lumas", first.lumas).write("cleared", images.splatted_motion));
        let downsample = Pass::new("downsample", "flow/downsample").push::<LevelConstants>().read("finer", first.lumas);
        let downsample = graph.add(downsample.write("lumas", second.lumas));
        let downsample = (downsample, second.size, LevelConstants::new(second.size, first.size));

        let mut narrow = Searches { graph, display_size, parent: None, steps: Vec::new() };
        if let Some(guide) = images.guide.filter(|_| desc.extrapolation) {
            narrow.add(guided_search(guide, None, None), second, None);
            narrow.add(guided_search(guide, None, None), first, Some(results.flow));
        }
        let narrow_search = narrow.steps;
        let wide_search = match searches_widely {
            true => declare_wide_search(graph, display_size, [first, second], images, results),
            false => Vec::new(),
        };
        let pack_flow = results.packed_flow.map(|packed| {
            let pass = Pass::new("pack flow", "interpolate/pack_flow").push::<GenerationConstants>();
            graph.add(pass.read("lumas", results.lumas).read("flow", results.flow).write("packed_motion", packed))
        });
        Some(Self { results, display_size, luma, downsample, wide_search, narrow_search, pack_flow })
    }

    /// Runs the passes that `mode` needs. They also clear its splatted images.
    pub fn plan(&self, plan: &mut FramePlan, mode: Mode, frames: [ImageInfo; 2], constants: &GenerationConstants) {
        let blocks = Rect::of_size(block_count(self.display_size));
        plan.run(self.luma, blocks).push(&LumaConstants::new(self.display_size, frames));
        let search = if mode.searches_widely() { &self.wide_search } else { &self.narrow_search };
        for (pass, size, constants) in std::iter::once(&self.downsample).chain(search) {
            plan.run(*pass, Rect::of_size(*size)).push(constants);
        }
        if let Some(pass) = self.pack_flow {
            plan.run(pass, blocks).push(constants);
        }
    }
}

//! An effect's resources and passes.

use super::{Access, FramePlan, HistoryPair, Lifetime, Pass, PassId, Resource, Ring, Shape, Stages, State, View};
use crate::inputs::format::FormatInfo;
use crate::inputs::image::CallerImage;
use crate::path::Permutation;
use crate::{InputError, Path, Preset, check};
use std::ops::{BitOr, RangeInclusive};

/// Where a graph runs. The two may be the same queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Queue {
    /// The queue of the effect's main work.
    Main,
    /// The queue on which the engine renders, for a step that saves its images before it reuses them.
    Engine,
}

/// An effect's resources, and every pass that it may run, in order.
#[derive(Clone, Debug)]
pub struct Graph {
    pub name: &'static str,
    pub queue: Queue,
    pub path: Path,
    pub preset: Preset,
    pub resources: Vec<Resource>,
    pub passes: Vec<Pass>,
    /// The format of each of [`Self::outputs`].
    pub output_formats: Vec<FormatInfo>,
    /// Specialization constants, by name, for every pass that has them.
    pub options: Vec<(&'static str, u32)>,
    /// How many plans the effect records for one of the caller's frames.
    pub plans_per_frame: u32,
    /// The inputs that a plan may leave unbound.
    optional_inputs: Vec<View>,
}

impl Graph {
    pub fn new(name: &'static str, path: Path) -> Self {
        Self {
            name,
            queue: Queue::Main,
            path,
            preset: Preset::default(),
            resources: Vec::new(),
            passes: Vec::new(),
            output_formats: Vec::new(),
            options: Vec::new(),
            plans_per_frame: 1,
            optional_inputs: Vec::new(),
        }
    }

    fn resource(&mut self, name: &'static str, lifetime: Lifetime, shape: Shape) -> View {
        self.resources.push(Resource { name, lifetime, shape });
        View { resource: self.resources.len() - 1, level: None }
    }

    /// A caller's image that is loaded, gathered or point-sampled. `name` is that of its field in the frame.
    pub fn input(&mut self, name: &'static str) -> View {
        self.resource(name, Lifetime::Input { filtered: false }, Shape::Caller)
    }

    /// An input that a frame may leave out. A placeholder is then bound in its place, which shaders must not read.
    pub fn optional_input(&mut self, name: &'static str) -> View {
        let view = self.input(name);
        self.optional_inputs.push(view);
        view
    }

    pub fn is_optional(&self, view: View) -> bool {
        self.optional_inputs.contains(&view)
    }

    /// A caller's image that is also sampled bilinearly.
    pub fn filtered_input(&mut self, name: &'static str) -> View {
        self.resource(name, Lifetime::Input { filtered: true }, Shape::Caller)
    }

    /// A caller's image that is written.
    pub fn output(&mut self, name: &'static str, format: FormatInfo) -> View {
        self.output_formats.push(format);
        self.resource(name, Lifetime::Output, Shape::Caller)
    }

    /// An image of `ring` that is read without filtering.
    pub fn ring_input(&mut self, name: &'static str, ring: Ring) -> View {
        self.resource(name, Lifetime::Input { filtered: false }, Shape::Ring(ring))
    }

    /// An image of `ring` that is overwritten. A ring has exactly one such view in its effect.
    pub fn ring_output(&mut self, name: &'static str, ring: Ring) -> View {
        self.output_formats.push(ring.format);
        self.resource(name, Lifetime::Output, Shape::Ring(ring))
    }

    /// A resource that keeps its contents within one plan only, and may share its memory.
    pub fn transient(&mut self, name: &'static str, shape: Shape) -> View {
        self.resource(name, Lifetime::Transient, shape)
    }

    /// A resource that starts as zeros and keeps its contents from plan to plan.
    pub fn persistent(&mut self, name: &'static str, shape: Shape) -> View {
        self.resource(name, Lifetime::Persistent { partner: None }, shape)
    }

    /// Two persistent resources that trade places in each plan that sets [`FramePlan::swap_history`].
    pub fn pair(&mut self, name: &'static str, shape: Shape) -> HistoryPair {
        let first = self.resources.len();
        let previous = self.resource(name, Lifetime::Persistent { partner: Some(first + 1) }, shape);
        let next = self.resource(name, Lifetime::Persistent { partner: Some(first) }, shape);
        HistoryPair { previous, next }
    }

    pub fn option(&mut self, name: &'static str, value: impl Into<u32>) {
        self.options.push((name, value.into()));
    }

    pub fn add(&mut self, pass: Pass) -> PassId {
        self.passes.push(pass);
        PassId(self.passes.len() - 1)
    }

    pub fn permutation(&self) -> Permutation {
        let Path { precision, stage, subgroups, .. } = self.path;
        Permutation { preset: self.preset, precision, stage, subgroups }
    }

    /// The resources that are outputs, in the order of their declaration.
    pub fn outputs(&self) -> impl Iterator<Item = usize> {
        (0..self.resources.len()).filter(|&index| self.resources[index].lifetime == Lifetime::Output)
    }

    pub fn is_input(&self, view: View) -> bool {
        matches!(self.resources[view.resource].lifetime, Lifetime::Input { .. })
    }

    /// The format of an image, unless it is a caller's input, whose format may change at any frame.
    pub fn format_of(&self, resource: usize) -> Option<FormatInfo> {
        match self.resources[resource].shape {
            Shape::Image { format, .. } => Some(format.info()),
            Shape::Ring(ring) => Some(ring.format),
            _ => Some(self.output_formats[self.outputs().position(|output| output == resource)?]),
        }
    }

    /// The other half of a history pair, or else `resource` itself.
    pub(super) fn partner(&self, resource: usize) -> usize {
        match self.resources[resource].lifetime {
            Lifetime::Persistent { partner } => partner.unwrap_or(resource),
            _ => resource,
        }
    }

    /// Every state in which a pass uses `resource` or its partner.
    pub fn states_of(&self, resource: usize) -> impl Iterator<Item = State> {
        self.uses_of(resource).map(|(pass, access)| pass.state_for(access))
    }

    /// Every use of `resource` or its partner.
    pub fn uses_of(&self, resource: usize) -> impl Iterator<Item = (&Pass, Access)> {
        let partner = self.partner(resource);
        self.passes.iter().flat_map(move |pass| {
            let uses = pass.uses.iter().filter(move |each| [resource, partner].contains(&each.view.resource));
            uses.map(move |each| (pass, each.access))
        })
    }

    /// The stages of all the passes that can read one level of `resource` or of its partner.
    ///
    /// If there are none, it is the stage of the graph's path, since a chain of barriers needs a stage to link it.
    pub fn readers(&self, resource: usize, level: u32) -> Stages {
        let partner = self.partner(resource);
        let covers = |view: View| [resource, partner].contains(&view.resource) && view.level.unwrap_or(level) == level;
        let uses = self.passes.iter().flat_map(|pass| pass.uses.iter().map(move |each| (pass, each)));
        let reads = uses.filter(|(pass, each)| covers(each.view) && pass.state_for(each.access) == State::Read);
        let stages: Stages = reads.map(|(pass, each)| pass.stage_for(each.access)).collect();
        if stages == Stages::NONE { Stages::reading(self.path.stage) } else { stages }
    }

    /// The stages in which this graph reads the images of `ring`. If it has no input of that ring, the images come back
    /// as a caller's, and are read in the stage of its path.
    pub fn ring_readers(&self, ring: Ring) -> Stages {
        let inputs = (0..self.resources.len()).filter(|&each| self.resources[each].shape == Shape::Ring(ring));
        inputs.map(|input| self.readers(input, 0)).reduce(BitOr::bitor).unwrap_or(Stages::reading(self.path.stage))
    }

    /// Whether one plan can leave something in `resource` for another. No shader reads a placeholder.
    pub(super) fn is_history(&self, resource: usize) -> bool {
        matches!(self.resources[resource].lifetime, Lifetime::Persistent { .. })
            && self.uses_of(resource).any(|(_, access)| access != Access::Placeholder)
    }

    pub(super) fn has_history(&self) -> bool {
        (0..self.resources.len()).any(|resource| self.is_history(resource))
    }

    /// The first and the last pass that use a transient resource. No plan keeps it alive for longer.
    pub fn live_range(&self, resource: usize) -> Option<RangeInclusive<usize>> {
        let uses = |pass: &Pass| pass.uses.iter().any(|each| each.view.resource == resource);
        let range = self.passes.iter().position(uses)?..=self.passes.iter().rposition(uses)?;
        (self.resources[resource].lifetime == Lifetime::Transient).then_some(range)
    }

    /// Assigns a frame's named images to resources as `plan` says.
    pub fn bind<I: Copy>(&self, plan: &FramePlan, named: &[(&str, I)]) -> Vec<(View, I)> {
        let mut images = Vec::with_capacity(named.len());
        for &(name, image) in named {
            let before = images.len();
            images.extend(plan.bindings.iter().filter(|(_, bound)| *bound == name).map(|&(view, _)| (view, image)));
            if images.len() == before {
                let resource = self.resources.iter().position(|each| each.name == name && each.shape == Shape::Caller);
                images.extend(resource.map(|resource| (View { resource, level: None }, image)));
            }
        }
        images
    }

    /// Checks those of the bound `images` that are written.
    pub fn check_outputs<I: CallerImage>(&self, images: &[(View, I)]) -> Result<(), InputError> {
        for (view, output) in images.iter().filter(|(view, _)| !self.is_input(*view)) {
            let format = self.format_of(view.resource).unwrap_or(FormatInfo::UNKNOWN);
            let require = |valid, problem| check::require(self.resources[view.resource].name, valid, problem);
            require(output.info().format == format.number, "does not have the format that the descriptor states")?;
            require(!output.info().packed, "is written, so it cannot be packed or a stencil")?;
            let aliased = images.iter().any(|(other, image)| other != view && image.is_same_as(output));
            require(!aliased, "is the same image and layer as another, and is written; use separate ones")?;
        }
        Ok(())
    }
}

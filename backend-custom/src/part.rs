//! Puts any graph into a plan, and its schedules into jobs. An effect's entry point adds only its typed inputs.

use crate::pipeline::{self, accesses};
use crate::{Backend, Config, Error, Format, Image, InputError, Job, Life, Plan, Preset, Recording};
use crate::{Resource, Shape, Stage, Usage, Use, Work};
use upframe_core::Permutation;
use upframe_core::graph::{self, Access, Carried, Footprint, Graph, Placement, Run, Schedule, State, Step, View};
use upframe_shaders::archive::VERTEX_SHADER;
use upframe_shaders::{Bound, Program};

/// One graph of a [`Plan`]. Most effects have one.
pub(crate) struct Part {
    graph: Graph,
    /// By pass, with its place among the plan's pipelines; none for a clear or a copy.
    programs: Vec<Option<(Program, usize)>>,
    /// By resource of the graph, its place in the plan; none for a transient one that no shader uses.
    places: Vec<Option<usize>>,
    /// By resource; none for buffers and inputs.
    formats: Vec<Option<Format>>,
    /// Shares no memory, as that is the engine's to decide.
    placement: Placement,
    carried: Carried,
}

fn permutation(config: &Config, preset: Preset) -> Permutation {
    Permutation { preset, precision: config.precision, stage: config.stage, subgroups: config.subgroups }
}

fn check_output(config: &Config, format: Format) -> Result<(), InputError> {
    let problem = match format.stored() {
        _ if format.is_depth() => "is a depth format; use a colour one",
        None if config.stage == Stage::Compute => "cannot be stored to by the compute stage; RGBA8 and RGBA16F can",
        _ => return Ok(()),
    };
    Err(InputError::image("output_format", problem))
}

fn describe(graph: &Graph, index: usize) -> Option<Resource> {
    let declared = graph.resources[index];
    let life = match declared.life {
        graph::Life::Input { .. } => Life::Input,
        graph::Life::Output => Life::Output,
        graph::Life::Persistent { .. } => Life::Persistent,
        graph::Life::Transient => {
            let (first, last) = graph.lifetime(index)?.into_inner();
            Life::Aliasable { first: first as u32, last: last as u32 }
        }
    };
    let shape = match declared.shape {
        graph::Shape::Caller => Shape::Caller,
        graph::Shape::Image { size, format, levels } => Shape::Image { size, format: Format::of(format), levels },
        graph::Shape::Buffer { bytes } => Shape::Buffer { bytes },
    };
    let is_ever = |wanted| graph.states_of(index).any(|state| state == wanted);
    let is_it =
        |view: View| view.resource == index || declared.life == graph::Life::Persistent { twin: Some(view.resource) };
    let is_used = |wanted: fn(graph::Work, Access) -> bool| {
        graph.passes.iter().any(|pass| pass.uses.iter().any(|each| is_it(each.view) && wanted(pass.work, each.access)))
    };
    let usage = Usage {
        read: is_ever(State::Read),
        target: is_ever(State::Target),
        storage: is_ever(State::Storage),
        atomic: is_used(|_, access| access == Access::Modify),
        clear: is_used(|work, _| matches!(work, graph::Work::Clear(_))) || life == Life::Persistent,
        copy: is_used(|work, _| work == graph::Work::Copy),
    };
    Some(Resource { name: declared.name, life, shape, usage })
}

/// The index of `item` in `list`, to which it is added if it is new.
fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|other| *other == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

impl Part {
    /// A new plan of one graph, whose outputs have the formats `outputs`.
    pub fn alone(config: &Config, graph: Graph, preset: Preset, outputs: &[Format]) -> Result<(Self, Plan), Error> {
        let vertex = upframe_shaders::module(VERTEX_SHADER, permutation(config, preset)).map_err(Error::Internal)?;
        let mut plan =
            Plan { name: graph.name, resources: Vec::new(), pipelines: Vec::new(), vertex_spirv: vertex.code.into() };
        Ok((Self::within(&mut plan, config, graph, preset, outputs)?, plan))
    }

    /// Adds a graph to `plan`.
    pub fn within(
        plan: &mut Plan,
        config: &Config,
        mut graph: Graph,
        preset: Preset,
        outputs: &[Format],
    ) -> Result<Self, Error> {
        outputs.iter().try_for_each(|&format| check_output(config, format))?;
        let stored: Vec<_> = outputs.iter().map(|format| format.stored()).collect();
        let linked =
            upframe_shaders::link(&mut graph, permutation(config, preset), &stored).map_err(Error::Internal)?;
        let own_format =
            |shape| if let graph::Shape::Image { format, .. } = shape { Some(Format::of(format)) } else { None };
        let mut formats: Vec<_> = graph.resources.iter().map(|resource| own_format(resource.shape)).collect();
        graph.outputs().zip(outputs).for_each(|(resource, &format)| formats[resource] = Some(format));

        let add_resource = |index| {
            plan.resources.push(describe(&graph, index)?);
            Some(plan.resources.len() - 1)
        };
        let places = (0..graph.resources.len()).map(add_resource).collect();
        let mut programs = Vec::new();
        for (pass, program) in graph.passes.iter().zip(linked) {
            let add_pipeline = |program| match pipeline::describe(&graph, pass, &program, &formats) {
                Some(pipeline) => Ok((program, place_in(&mut plan.pipelines, pipeline))),
                None => Err(Error::Internal(format!("pass `{}` has a binding that cannot be described", pass.name))),
            };
            programs.push(program.map(add_pipeline).transpose()?);
        }
        let placement = Placement::new(&graph, |_| Footprint { bytes: 0, alignment: 1 });
        Ok(Self { carried: Carried::new(&graph), graph, programs, places, formats, placement })
    }

    /// Takes the caller's images of these names out of `plan`, as the effect supplies them itself. The part must be the
    /// latest to have been added. Returns all that its passes do with them.
    pub fn supply(&mut self, plan: &mut Plan, names: &[&str], mut usage: Usage) -> Usage {
        for index in (0..self.places.len()).filter(|&index| names.contains(&self.graph.resources[index].name)) {
            let Some(place) = self.places[index].take() else { continue };
            let Usage { read, target, storage, .. } = plan.resources.remove(place).usage;
            (usage.read, usage.target, usage.storage) =
                (usage.read | read, usage.target | target, usage.storage | storage);
            self.places.iter_mut().flatten().filter(|later| **later > place).for_each(|later| *later -= 1);
        }
        usage
    }

    fn check<H: PartialEq>(&self, images: &[(View, Image<H>)]) -> Result<(), InputError> {
        let callers = || images.iter().filter(|(_, image)| image.own.is_none());
        for (view, output) in callers().filter(|(view, _)| self.formats[view.resource].is_some()) {
            let refuse = |problem| Err(InputError::image(self.graph.resources[view.resource].name, problem));
            if self.formats[view.resource] != Some(output.format) {
                return refuse("does not have the format that the descriptor states");
            }
            if output.packed {
                return refuse("is written, so it cannot be packed");
            }
            if callers().any(|(other, image)| other != view && image.handle == output.handle) {
                return refuse("is the same image as another, and is written; use separate ones");
            }
        }
        Ok(())
    }

    /// `used` finds the plan's resource behind a view, and puts it into a slot.
    fn job(&self, run: &Run, used: impl Fn(View, usize) -> Option<Use>) -> Option<Job> {
        let pass = &self.graph.passes[run.pass.0];
        if let (graph::Work::Copy, [from, to]) = (pass.work, pass.uses.as_slice()) {
            let work = Work::Copy { rect: run.rect, row_bytes: run.rect.size[0].next_multiple_of(4) };
            let (reads, writes) = (vec![used(from.view, 0)?], vec![used(to.view, 0)?]);
            return Some(Job { reads, writes, ..Job::new(pass.name, work) });
        }
        let (program, pipeline) = self.programs[run.pass.0].as_ref()?;
        let [x, y] = [0, 1].map(|axis| run.rect.size[axis].div_ceil(program.group[axis]));
        let work = if program.draws {
            Work::Draw { pipeline: *pipeline, rect: run.rect }
        } else {
            Work::Dispatch { pipeline: *pipeline, groups: [x, y, 1] }
        };
        let mut job = Job::new(pass.name, work);
        job.push_constants = run.push.get(..program.push_bytes as usize)?.to_vec();
        job.uniforms = run.uniforms.get(..program.uniform_bytes as usize)?.to_vec();
        for (slot, &(_, bound)) in program.bindings.iter().enumerate() {
            match bound {
                Bound::Texture(view) => job.reads.push(used(view, slot)?),
                Bound::StorageBuffer(view) if accesses(pass, view, Access::Read) => job.reads.push(used(view, slot)?),
                Bound::StorageImage(view) | Bound::StorageBuffer(view) => job.writes.push(used(view, slot)?),
                _ => {}
            }
        }
        for (location, view) in program.targets.iter().enumerate().filter_map(|(at, view)| Some((at, (*view)?))) {
            job.writes.push(used(view, location)?);
        }
        Some(job)
    }

    fn jobs<H>(&self, planned: &graph::Plan<Image<H>>, schedule: &Schedule) -> Option<Vec<Job>> {
        let resolved = |view: View, slot| {
            let own = planned.images.iter().find(|(at, _)| at.resource == view.resource).and_then(|found| found.1.own);
            Some(Use { resource: own.or(self.places[view.resource])?, level: view.level, slot })
        };
        let job = |step: &Step| match *step {
            Step::Clear { name, view, bits } => {
                Some(Job { writes: vec![resolved(view, 0)?], ..Job::new(name, Work::Clear { bits }) })
            }
            Step::Run(index) => self.job(&planned.runs[index], |view, slot| resolved(schedule.resolve(view), slot)),
        };
        schedule.steps.iter().map(job).collect()
    }

    /// Hands the jobs of `planned` to `backend`.
    pub fn record<B: Backend + ?Sized>(
        &mut self,
        backend: &mut B,
        plan: &Plan,
        planned: &graph::Plan<Image<B::Handle>>,
    ) -> Result<(), Error<B::Error>> {
        self.check(&planned.images)?;
        // An image that is given twice keeps both its places: the engine tracks it by its handle.
        let schedule = Schedule::new(&self.graph, &self.placement, &self.carried, planned, |_, _| false)
            .map_err(Error::Internal)?;
        let incomplete = || Error::Internal(format!("a pass of `{}` lacks a constant or a resource", self.graph.name));
        let mut jobs = self.jobs(planned, &schedule).ok_or_else(incomplete)?;
        mark_lifetimes(plan, &mut jobs);
        let mut images = vec![None; plan.resources.len()];
        for (place, image) in planned.images.iter().filter_map(|(at, image)| Some((self.places[at.resource]?, image))) {
            images[place] = Some(*image);
        }
        backend.record(plan, &Recording { images, jobs }).map_err(Error::Backend)?;
        self.carried = schedule.carried;
        Ok(())
    }
}

impl Job {
    fn new(name: &'static str, work: Work) -> Self {
        let (reads, writes, push_constants, uniforms, acquire, release) = Default::default();
        Self { name, work, reads, writes, push_constants, uniforms, acquire, release }
    }
}

fn mark_lifetimes(plan: &Plan, jobs: &mut [Job]) {
    let resources = plan.resources.iter().enumerate();
    for (index, _) in resources.filter(|(_, resource)| matches!(resource.life, Life::Aliasable { .. })) {
        let uses = |job: &Job| job.reads.iter().chain(&job.writes).any(|each| each.resource == index);
        if let Some((first, last)) = jobs.iter().position(uses).zip(jobs.iter().rposition(uses)) {
            jobs[first].acquire.push(index);
            jobs[last].release.push(index);
        }
    }
}

//! Runs any graph. An effect's entry point adds only its typed inputs.

mod barriers;
mod caller;
mod image_ring;
mod own_inputs;
mod pipeline;
mod recorder;
mod report;
mod resources;
mod slots;

use crate::error::Result;
use crate::{Context, Error, Image, Memory, Support, formats};
use ash::vk::{self, Handle};
pub(crate) use image_ring::{ImageRing, RingDesc};
use pipeline::Pipeline;
use recorder::Recorder;
pub(crate) use resources::{Object, color_levels, make_view};
use resources::{Objects, Survey};
use slots::{Ring, SlotLayout};
use std::sync::Arc;
use upframe_core::graph::{Carried, Format, Graph, Plan, Schedule, Shape};
use upframe_core::{Path, Permutation, Preset, Warning};
use upframe_shaders::Program;

/// What an [`Effect`] is made from.
#[allow(missing_docs, reason = "not part of the public API")]
pub struct EffectDesc {
    pub graph: Graph,
    pub path: Path,
    pub preset: Preset,
    /// The format of each of the graph's outputs.
    pub outputs: Vec<vk::Format>,
}

/// All that is known of an effect before anything is allocated.
struct Blueprint {
    graph: Graph,
    /// By pass; none for a clear.
    programs: Vec<Option<Program>>,
    /// By resource; none for buffers and inputs.
    formats: Vec<Option<vk::Format>>,
    survey: Survey,
    slot_layout: SlotLayout,
    support: Support,
}

fn link(
    context: &Context,
    graph: &mut Graph,
    permutation: Permutation,
    outputs: &[Option<Format>],
) -> Result<Vec<Option<Program>>> {
    let replacements = &context.0.shaders.0;
    let blame = if replacements.is_empty() { Error::Internal } else { Error::Shader };
    let programs = upframe_shaders::link_with(replacements, graph, permutation, outputs).map_err(blame)?;
    match programs.iter().flatten().find(|program| program.uses_engine_set) {
        Some(Program { name, .. }) if context.0.bindless_layout.is_null() => {
            Err(Error::Shader(format!("`{name}` has bindings in set 1; give the context its `bindless_layout`")))
        }
        _ => Ok(programs),
    }
}

impl Blueprint {
    fn new(context: &Context, EffectDesc { mut graph, path, preset, outputs }: EffectDesc) -> Result<Self> {
        let stored: Vec<_> = outputs.iter().map(|&format| formats::from_vulkan(format)).collect();
        let programs = link(context, &mut graph, path.permutation(preset), &stored)?;
        let own_format =
            |shape| if let Shape::Image { format, .. } = shape { Some(formats::to_vulkan(format)) } else { None };
        let mut formats: Vec<_> = graph.resources.iter().map(|resource| own_format(resource.shape)).collect();
        graph.outputs().zip(outputs).for_each(|(resource, format)| formats[resource] = Some(format));

        let survey = Survey::new(&context.0.device, &graph)?;
        let slot_layout = SlotLayout::new(context, &graph, &programs)?;
        let memory =
            Memory { persistent: survey.persistent_bytes + slot_layout.ring_bytes(), transient: survey.heap.size };
        let output_usage = graph.outputs().fold(Default::default(), |all, each| resources::usage(&graph, each) | all);
        Ok(Self { graph, programs, formats, survey, slot_layout, support: Support { path, memory, output_usage } })
    }
}

/// A graph with its pipelines and resources.
pub struct Effect {
    context: Context,
    blueprint: Blueprint,
    /// By pass; none for a clear.
    pipelines: Vec<Option<Arc<Pipeline>>>,
    persistent: Objects,
    transient: Arc<Objects>,
    ring: Ring,
    carried: Carried,
    format_features: caller::FormatFeatures,
    warned: Vec<Warning>,
}

impl Effect {
    /// What [`Self::new`] would take.
    pub fn query(context: &Context, desc: EffectDesc) -> Result<Support> {
        Ok(Blueprint::new(context, desc)?.support)
    }

    /// Makes every pipeline and allocates all memory.
    pub fn new(context: &Context, desc: EffectDesc) -> Result<Self> {
        let blueprint = Blueprint::new(context, desc)?;
        let Blueprint { graph, survey, .. } = &blueprint;
        let persistent = Objects::persistent(context, graph)?;
        let heap = (survey.heap.size > 0).then(|| context.0.memory.heap_or_larger(survey.heap)).transpose()?;
        let transient = Arc::new(Objects::transient(context, graph, &survey.placement, heap.clone())?);
        let pipelines = pipeline::make_all(context, &blueprint)?;
        let ring = Ring::new(context, &blueprint.slot_layout, &pipelines)?;
        heap.inspect(|heap| context.0.memory.share(heap));
        let (carried, (format_features, warned)) = (Carried::new(graph), Default::default());
        let context = context.clone();
        Ok(Self { context, blueprint, pipelines, persistent, transient, ring, carried, format_features, warned })
    }

    /// The path and the memory in use.
    pub fn support(&self) -> Support {
        self.blueprint.support
    }

    /// Records a plan. Everything that can fail happens before the first command.
    ///
    /// # Safety
    /// As for [`Upscaler::record`](crate::Upscaler::record).
    pub unsafe fn record(&mut self, commands: vk::CommandBuffer, plan: &Plan<Image>) -> Result<()> {
        caller::check(&self.context.0.device, &self.blueprint, &mut self.format_features, plan)?;
        own_inputs::check(&self.blueprint, plan)?;
        self.move_to_shared_heap()?;
        let Self { context, blueprint, pipelines, persistent, transient, .. } = self;
        let Blueprint { graph, survey, slot_layout, .. } = &*blueprint;
        let schedule = Schedule::new(graph, &survey.placement, &self.carried, plan, caller::same_layer)
            .map_err(Error::Internal)?;
        let slot = self.ring.free_slot(context, slot_layout, pipelines)?;
        slot.start_over(transient);
        let framebuffers = Vec::with_capacity(plan.runs.len());
        let mut recorder = Recorder {
            context,
            blueprint,
            pipelines,
            persistent,
            transient,
            plan,
            schedule: &schedule,
            slot,
            commands,
            framebuffers,
        };
        // SAFETY: the caller vouches for the command buffer and the images, and the slot is free.
        unsafe {
            recorder.prepare()?;
            recorder.record();
        }
        self.ring.advance();
        self.carried = schedule.carried;
        Ok(())
    }

    /// Another effect may have made a larger heap. This allocates nothing, and lets the smaller one go.
    fn move_to_shared_heap(&mut self) -> Result<()> {
        let Blueprint { graph, survey, .. } = &self.blueprint;
        if let Some(own) = &self.transient.heap
            && let Some(shared) = self.context.0.memory.heap_for(&survey.heap)
            && !Arc::ptr_eq(own, &shared)
        {
            self.transient = Arc::new(Objects::transient(&self.context, graph, &survey.placement, Some(shared))?);
        }
        Ok(())
    }

    /// If the debug checker is on, passes on its new findings and the backend's own.
    pub fn warn(&mut self, findings: impl FnOnce() -> Vec<Warning>) {
        let Some(callback) = &self.context.0.on_warning else { return };
        let grown = self.ring.slots.len() > self.blueprint.slot_layout.in_flight;
        for warning in findings().into_iter().chain(grown.then_some(Warning::FramesInFlight)) {
            if !self.warned.contains(&warning) {
                self.warned.push(warning);
                callback(warning);
            }
        }
    }
}

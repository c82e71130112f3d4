//! A graph that is linked to its shaders, and whose memory has been measured.

use super::resources::{self, MemoryLayout};
use super::slot::SlotLayout;
use crate::error::Result;
use crate::{Context, Error, Memory, Support};
use ash::vk::Handle;
use std::sync::Arc;
use upframe_core::internal::graph::Graph;
use upframe_shaders::Program;

/// All that is known of a graph before anything is allocated.
pub(super) struct LinkedGraph {
    pub context: Context,
    pub graph: Graph,
    /// By pass; none for a clear or a copy.
    pub programs: Vec<Option<Program>>,
    pub memory: MemoryLayout,
    pub slot_layout: Arc<SlotLayout>,
    pub support: Support,
}

impl LinkedGraph {
    pub fn new(context: &Context, mut graph: Graph) -> Result<Self> {
        let replacements = &context.0.shaders.0;
        // Upframe's own shaders always fit, so with the engine's in play a misfit is the engine's.
        let blame = if replacements.is_empty() { Error::Internal } else { Error::Shader };
        let outputs: Vec<_> = graph.output_formats.iter().map(|&format| context.storage_format(format)).collect();
        let permutation = graph.permutation();
        let programs = upframe_shaders::link_with(replacements, &mut graph, permutation, &outputs).map_err(blame)?;
        if let Some(Program { name, .. }) = programs.iter().flatten().find(|program| program.uses_engine_set)
            && context.0.bindless_layout.is_null()
        {
            let problem = format!("`{name}` has bindings in set 1; give the context its `bindless_layout`");
            return Err(Error::Shader(problem));
        }

        let memory = MemoryLayout::new(&context.0.device, &graph)?;
        let slot_layout = Arc::new(SlotLayout::new(context, &graph, &programs)?);
        let support = Support {
            path: graph.path,
            memory: Memory { persistent: memory.persistent_bytes + slot_layout.bytes(), transient: memory.heap.size },
            output_usage: graph.outputs().next().map(|first| resources::usage(&graph, first)).unwrap_or_default(),
        };
        Ok(Self { context: context.clone(), graph, programs, memory, slot_layout, support })
    }
}

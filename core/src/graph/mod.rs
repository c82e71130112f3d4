//! Passes over resources: declared once in a [`Graph`], chosen each frame in a [`Plan`], ordered by a [`Schedule`].
#![allow(missing_docs, reason = "not part of the public API")]

mod constants;
mod pass;
mod placement;
mod plan;
mod resource;
mod schedule;
#[cfg(test)]
mod tests;

pub(crate) use constants::shader_struct;
pub use constants::{Field, Scalars, ShaderStruct};
pub use pass::{Access, Pass, PassId, Use, Work};
pub use placement::{Footprint, Placement};
pub use plan::{Plan, Run};
pub use resource::{Format, Life, Pair, Resource, Shape, View};
pub use schedule::{Backend, Carried, Schedule, State, Step, Transition};

/// An effect's resources, and every pass that it may run, in order.
#[derive(Clone, Debug)]
pub struct Graph {
    pub name: &'static str,
    pub resources: Vec<Resource>,
    pub passes: Vec<Pass>,
    /// Specialization constants, by name, for every pass that has them.
    pub options: Vec<(&'static str, u32)>,
    /// How many plans the effect records for one of the caller's frames.
    pub plans_per_frame: u32,
}

impl Graph {
    pub fn new(name: &'static str) -> Self {
        Self { name, resources: Vec::new(), passes: Vec::new(), options: Vec::new(), plans_per_frame: 1 }
    }

    fn resource(&mut self, name: &'static str, life: Life, shape: Shape) -> View {
        self.resources.push(Resource { name, life, shape });
        View { resource: self.resources.len() - 1, level: None }
    }

    /// A caller's image that is loaded, gathered or point-sampled.
    pub fn input(&mut self, name: &'static str) -> View {
        self.resource(name, Life::Input { filtered: false }, Shape::Caller)
    }

    /// A caller's image that is also sampled bilinearly.
    pub fn filtered_input(&mut self, name: &'static str) -> View {
        self.resource(name, Life::Input { filtered: true }, Shape::Caller)
    }

    /// A caller's image that is written.
    pub fn output(&mut self, name: &'static str) -> View {
        self.resource(name, Life::Output, Shape::Caller)
    }

    /// Holds its contents within one plan only.
    pub fn transient(&mut self, name: &'static str, shape: Shape) -> View {
        self.resource(name, Life::Transient, shape)
    }

    /// Starts as zeros and holds its contents from plan to plan.
    pub fn persistent(&mut self, name: &'static str, shape: Shape) -> View {
        self.resource(name, Life::Persistent { twin: None }, shape)
    }

    /// Two persistent resources that trade places at each [`Plan::swap`].
    pub fn pair(&mut self, name: &'static str, shape: Shape) -> Pair {
        let first = self.resources.len();
        let [previous, next] =
            [first + 1, first].map(|twin| self.resource(name, Life::Persistent { twin: Some(twin) }, shape));
        Pair { previous, next }
    }

    pub fn option(&mut self, name: &'static str, value: impl Into<u32>) {
        self.options.push((name, value.into()));
    }

    pub fn add(&mut self, pass: Pass) -> PassId {
        self.passes.push(pass);
        PassId(self.passes.len() - 1)
    }

    /// The resources of the caller's outputs, in the order of their declaration.
    pub fn outputs(&self) -> impl Iterator<Item = usize> {
        (0..self.resources.len()).filter(|&index| self.resources[index].life == Life::Output)
    }

    /// Every state in which a pass uses `resource` or its twin.
    pub fn states_of(&self, resource: usize) -> impl Iterator<Item = State> {
        let twin = match self.resources[resource].life {
            Life::Persistent { twin: Some(twin) } => twin,
            _ => resource,
        };
        self.passes.iter().flat_map(move |pass| {
            let uses = pass.uses.iter().filter(move |each| [resource, twin].contains(&each.view.resource));
            uses.map(|each| pass.state_for(each.access))
        })
    }
}

//! A plan as commands with the fewest barriers between them.

use super::builder::Builder;
use super::{FramePlan, Graph, Placement, Stages, State, View};

/// One to [`State::Undefined`] hands a transient resource's memory back to the heap, and changes no layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    pub resource: usize,
    pub level: u32,
    pub from: State,
    pub to: State,
    /// The stages that have used the resource or its memory. None for [`State::Caller`], as the caller names them.
    pub from_stages: Stages,
    /// The stages that use it until its next transition. None for [`State::Caller`].
    pub to_stages: Stages,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// The view is already resolved.
    Clear { name: &'static str, view: View, bits: u32 },
    /// An index into the plan's runs.
    Run(usize),
}

/// What records a schedule.
pub trait CommandSink {
    /// One barrier, which makes all the transitions.
    fn barrier(&mut self, transitions: &[Transition]);
    fn command(&mut self, command: Command);
}

/// What the scheduler keeps from one plan to the next.
#[derive(Clone, Debug)]
pub struct PersistentState {
    /// The resource that now stands behind each declared one.
    actual: Vec<usize>,
    started: bool,
}

impl PersistentState {
    pub fn new(graph: &Graph) -> Self {
        Self { actual: (0..graph.resources.len()).collect(), started: false }
    }
}

#[derive(Debug)]
pub struct Schedule {
    pub commands: Vec<Command>,
    /// Each barrier, with the number of commands before it.
    pub barriers: Vec<(usize, Vec<Transition>)>,
    /// To keep once the schedule has been recorded.
    pub next_state: PersistentState,
}

impl Schedule {
    /// Those of the `images` for which `same_image` holds are tracked as one resource. An error is a bug in the effect.
    pub fn new<I>(
        graph: &Graph,
        placement: &Placement,
        before: &PersistentState,
        plan: &FramePlan,
        images: &[(View, I)],
        same_image: impl Fn(&I, &I) -> bool,
    ) -> Result<Self, String> {
        if !plan.runs.is_sorted_by(|first, second| first.pass < second.pass) {
            return Err(format!("a plan of `{}` is not in the graph's order", graph.name));
        }
        let source = |resource: usize| if plan.swap_history { graph.partner(resource) } else { resource };
        let mut actual: Vec<_> = (0..graph.resources.len()).map(|resource| before.actual[source(resource)]).collect();
        for (view, image) in images {
            let first = images.iter().find(|(_, other)| same_image(image, other));
            actual[view.resource] = first.map_or(view, |(first, _)| first).resource;
        }
        let clear_history = plan.clear_history || !before.started;
        let schedule =
            Self { commands: Vec::new(), barriers: Vec::new(), next_state: PersistentState { actual, started: true } };
        // A plan that needs nothing of earlier ones must not rely on their layouts either, as they may never have run.
        let stands_alone = clear_history || plan.discards_history || !graph.has_history();
        let mut builder = Builder::new(graph, placement, stands_alone, schedule);
        if clear_history {
            builder.zero_persistent();
        }
        let supplied = |view| {
            images.iter().any(|(other, _)| *other == view) || plan.ring_serials.iter().any(|(other, _)| *other == view)
        };
        for (index, run) in plan.runs.iter().enumerate() {
            let pass = &graph.passes[run.pass.0];
            builder
                .pass(pass, index, supplied)
                .map_err(|[name, problem]| format!("pass `{}` uses `{name}`, which {problem}", pass.name))?;
        }
        Ok(builder.finish(images))
    }

    /// What a declared view stands for in this schedule.
    pub fn resolve(&self, view: View) -> View {
        View { resource: self.next_state.actual[view.resource], ..view }
    }

    pub fn record(&self, sink: &mut impl CommandSink) {
        let mut barriers = self.barriers.iter().peekable();
        for position in 0..=self.commands.len() {
            if let Some((_, transitions)) = barriers.next_if(|(at, _)| *at == position) {
                sink.barrier(transitions);
            }
            if let Some(&command) = self.commands.get(position) {
                sink.command(command);
            }
        }
    }
}

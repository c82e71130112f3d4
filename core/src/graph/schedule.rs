//! A plan as steps with the fewest barriers between them.

use super::{Access, Graph, Life, Pass, Placement, Plan, Shape, View, Work};

/// How a buffer or one level of an image is being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// As the caller says: its state before, or the one that it wants after.
    Caller,
    /// Without contents, in memory that any pass of any effect may have used last.
    Garbage,
    /// Read by shaders. Persistent resources rest in this state between plans.
    Read,
    /// Written, and perhaps read, by a compute shader.
    Storage,
    Target,
    /// Written by a clear or a copy.
    Clear,
    CopySource,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    pub resource: usize,
    pub level: u32,
    pub from: State,
    pub to: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The view is already resolved.
    Clear { name: &'static str, view: View, bits: u32 },
    /// An index into the plan's runs.
    Run(usize),
}

/// What records a schedule.
pub trait Backend {
    /// One barrier, which makes all the transitions.
    fn barrier(&mut self, transitions: &[Transition]);
    fn step(&mut self, step: Step);
}

/// What one plan hands to the next.
#[derive(Clone, Debug)]
pub struct Carried {
    /// The resource that now stands behind each declared one.
    actual: Vec<usize>,
    started: bool,
}

impl Carried {
    pub fn new(graph: &Graph) -> Self {
        Self { actual: (0..graph.resources.len()).collect(), started: false }
    }
}

#[derive(Debug)]
pub struct Schedule {
    pub steps: Vec<Step>,
    /// Each barrier, with the number of steps before it.
    pub barriers: Vec<(usize, Vec<Transition>)>,
    /// To keep once the schedule has been recorded.
    pub carried: Carried,
}

impl Schedule {
    /// Inputs for which `same_image` holds are tracked as one. An error is a fault of the effect.
    pub fn new<I>(
        graph: &Graph,
        placement: &Placement,
        before: &Carried,
        plan: &Plan<I>,
        same_image: impl Fn(&I, &I) -> bool,
    ) -> Result<Self, String> {
        if !plan.runs.is_sorted_by(|first, second| first.pass < second.pass) {
            return Err(format!("a plan of `{}` is not in the graph's order", graph.name));
        }
        let mut actual = before.actual.clone();
        plan.swaps.iter().for_each(|pair| actual.swap(pair.previous.resource, pair.next.resource));
        for (view, image) in &plan.images {
            let first = plan.images.iter().find(|(_, other)| same_image(image, other));
            actual[view.resource] = first.map_or(view, |(first, _)| first).resource;
        }
        let forget = plan.forget || !before.started;
        let schedule = Self { steps: Vec::new(), barriers: Vec::new(), carried: Carried { actual, started: true } };
        let mut builder = Builder::new(graph, placement, forget, schedule);
        if forget {
            builder.zero_persistent();
        }
        for (index, run) in plan.runs.iter().enumerate() {
            let pass = &graph.passes[run.pass.0];
            builder
                .pass(pass, index, |resource| plan.images.iter().any(|(view, _)| view.resource == resource))
                .map_err(|(name, problem)| format!("pass `{}` uses `{name}`, which {problem}", pass.name))?;
        }
        Ok(builder.finish(plan))
    }

    /// What a declared view stands for in this schedule.
    pub fn resolve(&self, view: View) -> View {
        View { resource: self.carried.actual[view.resource], ..view }
    }

    pub fn record(&self, backend: &mut impl Backend) {
        let mut barriers = self.barriers.iter().peekable();
        for position in 0..=self.steps.len() {
            if let Some((_, transitions)) = barriers.next_if(|(at, _)| *at == position) {
                backend.barrier(transitions);
            }
            if let Some(&step) = self.steps.get(position) {
                backend.step(step);
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Track {
    state: State,
    /// The number of steps up to and including its latest use.
    idle_from: usize,
}

struct Builder<'a> {
    graph: &'a Graph,
    placement: &'a Placement,
    /// By resource, then by level.
    tracks: Vec<Vec<Track>>,
    schedule: Schedule,
}

impl<'a> Builder<'a> {
    fn new(graph: &'a Graph, placement: &'a Placement, forget: bool, schedule: Schedule) -> Self {
        let tracks = graph.resources.iter().map(|resource| {
            let state = match resource.life {
                Life::Input { .. } | Life::Output => State::Caller,
                Life::Persistent { .. } if !forget => State::Read,
                Life::Persistent { .. } | Life::Transient => State::Garbage,
            };
            vec![Track { state, idle_from: 0 }; resource.shape.levels() as usize]
        });
        Self { graph, placement, tracks: tracks.collect(), schedule }
    }

    fn persistent(&self) -> impl Iterator<Item = View> + use<'a> {
        let resources = self.graph.resources.iter().enumerate();
        let kept = resources.filter(|(_, each)| matches!(each.life, Life::Persistent { .. }));
        kept.map(|(resource, _)| View { resource, level: None })
    }

    fn zero_persistent(&mut self) {
        for view in self.persistent() {
            self.need(view, State::Clear);
            self.schedule.steps.push(Step::Clear { name: "clear", view, bits: 0 });
        }
    }

    fn pass(
        &mut self,
        pass: &Pass,
        run: usize,
        supplied: impl Fn(usize) -> bool,
    ) -> Result<(), (&'static str, &'static str)> {
        let mut step = Step::Run(run);
        for each in &pass.uses {
            let (view, state) = (self.schedule.resolve(each.view), pass.state_for(each.access));
            let shape = &self.graph.resources[view.resource].shape;
            if *shape == Shape::Caller && !supplied(each.view.resource) {
                return Err((each.name, "the plan does not supply"));
            }
            for level in view.levels(shape) {
                let track = self.tracks[view.resource].get(level as usize).ok_or((each.name, "lacks that level"))?;
                if track.state == State::Garbage && each.access != Access::Write {
                    return Err((each.name, "nothing has written"));
                }
                if track.idle_from > self.schedule.steps.len() && (state, track.state) != (State::Read, State::Read) {
                    return Err((each.name, "it also writes or reads under another name"));
                }
            }
            self.need(view, state);
            if let Work::Clear(bits) = pass.work {
                step = Step::Clear { name: pass.name, view, bits };
            }
        }
        self.schedule.steps.push(step);
        Ok(())
    }

    /// Has `view` in the state `to` for the next step.
    ///
    /// A transition may happen anywhere between the latest use and this one. Joining the latest barrier when it lies
    /// in that span, and otherwise opening one as late as can be, gives the fewest barriers.
    fn need(&mut self, view: View, to: State) {
        let (resource, now) = (view.resource, self.schedule.steps.len());
        for level in view.levels(&self.graph.resources[resource].shape) {
            let Track { state: from, idle_from } = self.tracks[resource][level as usize];
            if (from, to) != (State::Read, State::Read) {
                let earliest = if from == State::Garbage { self.memory_idle_from(resource) } else { idle_from };
                let transition = Transition { resource, level, from, to };
                match self.schedule.barriers.last_mut() {
                    Some((at, transitions)) if *at >= earliest => transitions.push(transition),
                    _ => self.schedule.barriers.push((now, vec![transition])),
                }
            }
            self.tracks[resource][level as usize] = Track { state: to, idle_from: now + 1 };
        }
    }

    fn memory_idle_from(&self, resource: usize) -> usize {
        let others = (0..self.tracks.len()).filter(|&other| other != resource);
        let sharers = others.filter(|&other| self.placement.share_memory(resource, other));
        sharers.flat_map(|other| &self.tracks[other]).map(|track| track.idle_from).max().unwrap_or(0)
    }

    fn finish<I>(mut self, plan: &Plan<I>) -> Schedule {
        for &(view, _) in &plan.images {
            if self.schedule.resolve(view) == view {
                self.need(view, State::Caller);
            }
        }
        self.persistent().for_each(|view| self.need(view, State::Read));
        self.schedule
    }
}

//! Random graphs and plans, run on a model of a device that knows nothing of the scheduler.

use super::*;
use crate::internal::forced_path;
use crate::{Path, Precision, Rect, Stage};
use std::collections::HashMap;

pub(super) const SEEDS: u64 = 2000;
const PATH: Path = forced_path(Precision::Fp32, Stage::Compute, false);
const ANY: Rect = Rect::of_size([1, 1]);
const IMAGE: Shape = Shape::Image { size: [16, 16], format: Format::Rgba8, levels: 1 };

/// SplitMix64.
pub(super) struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }
}

pub(super) struct Case {
    pub graph: Graph,
    footprints: Vec<Footprint>,
    pub placement: Placement,
}

pub(super) fn random_case(random: &mut Random) -> Case {
    let mut graph = Graph::new("random", PATH);
    for _ in 0..2 + random.below(12) {
        let shape = [IMAGE, Shape::pyramid([16, 16], Format::Rgba8, 3), Shape::Buffer { bytes: 64 }][random.below(3)];
        match random.below(9) {
            0 => _ = graph.input("input"),
            1 => _ = graph.output("output", Format::Rgba8.info()),
            2 => _ = graph.persistent("persistent", shape),
            3 => _ = graph.pair("pair", shape),
            _ => _ = graph.transient("transient", shape),
        }
    }
    for _ in 0..1 + random.below(16) {
        let mut pass = Pass { draws: random.below(2) == 0, ..Pass::new("pass", "") };
        for _ in 0..1 + random.below(3) {
            let resource = random.below(graph.resources.len());
            let Resource { lifetime, shape, .. } = graph.resources[resource];
            let level = (random.below(2) == 0).then(|| random.below(shape.levels() as usize) as u32);
            let access = [Access::Read, Access::Write, Access::Write, Access::Modify][random.below(4)];
            let access = if matches!(lifetime, Lifetime::Input { .. }) { Access::Read } else { access };
            if pass.uses.iter().all(|each| each.view.resource != resource) {
                pass.uses.push(Use { name: "use", view: View { resource, level }, access });
            }
        }
        let first = pass.uses[0];
        let clears = first.access == Access::Write && random.below(6) == 0;
        graph.add(if clears { Pass::clear("clear", first.view, 1) } else { pass });
    }
    let mut footprint = |_| Footprint { bytes: 1 + random.below(300) as u64, alignment: 1 << random.below(7) };
    let footprints: Vec<_> = graph.resources.iter().map(&mut footprint).collect();
    Case { placement: Placement::new(&graph, |resource| footprints[resource]), graph, footprints }
}

/// Most passes, but none that would read a transient resource before it is written.
pub(super) fn random_plan(case: &Case, random: &mut Random) -> (FramePlan, Vec<(View, usize)>) {
    let mut plan = FramePlan { clear_history: random.below(8) == 0, ..FramePlan::default() };
    plan.swap_history = random.below(3) > 0;
    let mut images = Vec::new();
    let resources = &case.graph.resources;
    for resource in (0..resources.len()).filter(|&each| resources[each].shape == Shape::Caller) {
        // Inputs are sometimes one image.
        let shared = resources[resource].lifetime != Lifetime::Output && random.below(2) == 0;
        images.push((View { resource, level: None }, if shared { usize::MAX } else { resource }));
    }
    let mut written = Vec::new();
    for (index, pass) in case.graph.passes.iter().enumerate() {
        let subresources = |each: &Use| subresources(&case.graph, each.view);
        let mut reads = pass.uses.iter().filter(|each| each.access != Access::Write).flat_map(subresources);
        if random.below(5) > 0
            && reads.all(|part| resources[part.0].lifetime != Lifetime::Transient || written.contains(&part))
        {
            written.extend(pass.uses.iter().flat_map(subresources));
            plan.run(PassId(index), ANY);
        }
    }
    (plan, images)
}

/// A resource and a mip level.
pub(super) type Subresource = (usize, u32);

pub(super) fn subresources(graph: &Graph, view: View) -> Vec<Subresource> {
    view.levels(&graph.resources[view.resource].shape).map(|level| (view.resource, level)).collect()
}

struct Model<'a> {
    case: &'a Case,
    plan: &'a FramePlan,
    schedule: &'a Schedule,
    /// Persistent subresources keep theirs from plan to plan.
    states: &'a mut HashMap<Subresource, State>,
    log: Log,
}

/// What the model has seen of one schedule so far.
#[derive(Default)]
struct Log {
    /// Every use so far, with its command.
    uses: Vec<(Subresource, State, usize)>,
    /// For each part, the number of commands before its latest transition.
    moved: HashMap<Subresource, usize>,
    commands: usize,
    barriers: usize,
    /// For each hazard, the first and the last place where a barrier would meet it.
    spans: Vec<(usize, usize)>,
}

impl Model<'_> {
    fn lifetime(&self, part: Subresource) -> Lifetime {
        self.case.graph.resources[part.0].lifetime
    }

    fn overwrites(&self, part: Subresource, other: Subresource) -> bool {
        let first = &self.case.placement.ranges[part.0];
        let second = &self.case.placement.ranges[other.0];
        part.0 != other.0 && first.start.max(second.start) < first.end.min(second.end)
    }

    /// Checks that `part` can be used as `state` now, and that a barrier separates this from each use that conflicts.
    fn touch(&mut self, part: Subresource, state: State) {
        assert_eq!(self.states.get(&part), Some(&state), "{part:?} is in the wrong state");
        let own = self.log.uses.iter().rfind(|(other, ..)| *other == part);
        let moved = self.log.moved.get(&part).copied();
        let earliest = match own {
            Some((_, State::Read, _)) if state == State::Read => None,
            Some((.., command)) => Some(command + 1),
            None if self.lifetime(part) == Lifetime::Transient => {
                let sharers = self.log.uses.iter().filter(|(other, ..)| self.overwrites(part, *other));
                Some(sharers.map(|(.., command)| command + 1).max().unwrap_or(0))
            }
            None => (state != State::Read || moved.is_some()).then_some(0),
        };
        if let Some(earliest) = earliest {
            assert!(moved.is_some_and(|at| at >= earliest), "a hazard on {part:?} has no barrier");
            self.log.spans.push((earliest, self.log.commands));
        }
        if let Some(&(.., since)) = own {
            let spoiled =
                self.log.uses.iter().any(|&(other, _, command)| command >= since && self.overwrites(part, other));
            assert!(!spoiled, "{part:?} shares memory while it is alive");
        }
        self.log.uses.push((part, state, self.log.commands));
    }

    fn finish(mut self) {
        for (part, _) in self.states.clone() {
            match self.lifetime(part) {
                Lifetime::Persistent { .. } => self.touch(part, State::Read),
                Lifetime::Input { .. } | Lifetime::Output => self.touch(part, State::Caller),
                Lifetime::Transient => {}
            }
        }
        self.states.retain(|part, _| matches!(self.case.graph.resources[part.0].lifetime, Lifetime::Persistent { .. }));
        // Spans that do not meet need a barrier each, so no schedule can have fewer.
        self.log.spans.sort_by_key(|span| span.1);
        let mut apart: Vec<usize> = Vec::new();
        for (first, last) in self.log.spans {
            apart.extend(apart.last().is_none_or(|&end| end < first).then_some(last));
        }
        assert_eq!(self.log.barriers, apart.len());
    }
}

impl CommandSink for Model<'_> {
    fn barrier(&mut self, transitions: &[Transition]) {
        self.log.barriers += 1;
        for &Transition { resource, level, from, to, .. } in transitions {
            let part = (resource, level);
            if to == State::Undefined {
                // Memory can go back to the heap anywhere after its last use.
                let last = self.log.uses.iter().rfind(|(other, ..)| *other == part).unwrap().2;
                self.log.spans.push((last + 1, self.schedule.commands.len()));
                self.states.remove(&part);
                continue;
            }
            let callers = self.case.graph.resources[resource].shape == Shape::Caller;
            let known = self.states.insert(part, to).unwrap_or(if callers { State::Caller } else { State::Undefined });
            let is_discarded = self.plan.clear_history && self.log.commands == 0 || !self.case.graph.has_history();
            assert!(from == known || from == State::Undefined && is_discarded);
            let before = self.log.moved.insert(part, self.log.commands);
            assert_ne!(before, Some(self.log.commands), "two transitions in one barrier");
        }
    }

    fn command(&mut self, command: Command) {
        let uses = match command {
            Command::Clear { view, .. } => vec![(view, State::TransferDst)],
            Command::Run(index) => {
                let pass = &self.case.graph.passes[self.plan.runs[index].pass.0];
                pass.uses.iter().map(|each| (self.schedule.resolve(each.view), pass.state_for(each.access))).collect()
            }
        };
        for (view, state) in uses {
            subresources(&self.case.graph, view).into_iter().for_each(|part| self.touch(part, state));
        }
        self.log.commands += 1;
    }
}

#[test]
fn every_hazard_has_a_barrier_and_no_schedule_has_fewer() {
    for seed in 0..SEEDS {
        println!("seed {seed}");
        let random = &mut Random(seed);
        let case = &random_case(random);
        let mut state = PersistentState::new(&case.graph);
        let states = &mut HashMap::new();
        for _ in 0..4 {
            let (plan, images) = &random_plan(case, random);
            let schedule = &Schedule::new(&case.graph, &case.placement, &state, plan, images, usize::eq).unwrap();
            let mut model = Model { case, plan, schedule, states, log: Log::default() };
            schedule.record(&mut model);
            model.finish();
            state = schedule.next_state.clone();
        }
    }
}

#[test]
fn live_resources_never_share_memory_and_others_often_do() {
    let mut saving = 0;
    for seed in 0..SEEDS {
        let Case { graph, footprints, placement, .. } = random_case(&mut Random(seed));
        let used_in = |resource: usize, passes: &[Pass]| {
            graph.resources[resource].lifetime == Lifetime::Transient
                && passes.iter().flat_map(|pass| &pass.uses).any(|each| each.view.resource == resource)
        };
        for now in 0..graph.passes.len() {
            let live = (0..footprints.len())
                .filter(|&each| used_in(each, &graph.passes[..=now]) && used_in(each, &graph.passes[now..]));
            let mut taken = vec![false; placement.bytes as usize];
            for resource in live {
                let start = placement.ranges[resource].start;
                assert_eq!(start % footprints[resource].alignment, 0, "seed {seed}");
                let bytes = &mut taken[start as usize..][..footprints[resource].bytes as usize];
                assert!(!bytes.contains(&true), "seed {seed}");
                bytes.fill(true);
            }
        }
        let apart: u64 =
            (0..footprints.len()).filter(|&each| used_in(each, &graph.passes)).map(|each| footprints[each].bytes).sum();
        saving += u64::from(placement.bytes < apart);
    }
    assert!(saving > SEEDS / 3, "{saving}");
}

fn schedule(graph: &Graph, state: &PersistentState, plan: &FramePlan) -> Result<Schedule, String> {
    Schedule::new(graph, &Placement::new(graph, |_| Footprint { bytes: 1, alignment: 1 }), state, plan, &[], u8::eq)
}

#[test]
fn a_pair_is_zeroed_once_and_trades_places_when_swapped() {
    let mut graph = Graph::new("history", PATH);
    let pair = graph.pair("history", IMAGE);
    graph.add(Pass::new("pass", "").read("previous", pair.previous).write("next", pair.next));
    let swap = FramePlan { swap_history: true, ..FramePlan::default() };
    let first = schedule(&graph, &PersistentState::new(&graph), &swap).unwrap();
    let kept = schedule(&graph, &first.next_state, &FramePlan::default()).unwrap();
    let swapped = schedule(&graph, &kept.next_state, &swap).unwrap();
    assert_eq!([first.commands.len(), kept.commands.len(), kept.barriers.len()], [2, 0, 0]);
    assert_eq!([kept.resolve(pair.next), swapped.resolve(pair.previous)], [first.resolve(pair.next); 2]);
}

#[test]
fn a_plan_that_needs_no_history_relies_on_no_earlier_layout() {
    let mut graph = Graph::new("alone", PATH);
    let placeholder = Use { name: "absent", view: graph.persistent("placeholder", IMAGE), access: Access::Placeholder };
    let mut plan = FramePlan::default();
    plan.run(graph.add(Pass { uses: vec![placeholder], ..Pass::new("pass", "") }), ANY);
    let after_another = |graph: &Graph, plan: &FramePlan| {
        let first = schedule(graph, &PersistentState::new(graph), &FramePlan::default())?;
        let second = schedule(graph, &first.next_state, plan)?;
        assert_eq!(second.commands.len(), plan.runs.len(), "nothing is cleared");
        let transitions = second.barriers.into_iter().flat_map(|(_, transitions)| transitions);
        Ok::<_, String>(transitions.filter(|each| each.from == State::Undefined).count())
    };
    assert_eq!(after_another(&graph, &plan), Ok(1));

    let history = graph.persistent("history", IMAGE);
    let write = graph.add(Pass::new("write", "").write("history", history));
    assert_eq!(after_another(&graph, &plan), Ok(0));
    plan.discards_history = true;
    let read = graph.add(Pass::new("read", "").read("history", history));
    let mut reading = plan.clone();
    reading.run(read, ANY);
    assert!(after_another(&graph, &reading).unwrap_err().contains("`history`, which nothing has written"));
    assert_eq!(after_another(&graph, &plan), Ok(1));
    plan.run(write, ANY);
    assert_eq!(after_another(&graph, &plan), Ok(2));
}

#[test]
fn a_faulty_plan_is_refused() {
    let mut graph = Graph::new("faulty", PATH);
    let input = graph.input("input");
    let scratch = graph.transient("scratch", IMAGE);
    let pass = || Pass::new("pass", "");
    let [write, read, both, unsupplied, deep] = [
        pass().write("a", scratch),
        pass().read("a", scratch),
        pass().read("a", scratch).write("b", scratch),
        pass().read("a", input),
        pass().write("a", scratch.level(1)),
    ]
    .map(|pass| graph.add(pass));
    for (passes, expected) in [
        (vec![read], "nothing has written"),
        (vec![read, write], "order"),
        (vec![write, write], "order"),
        (vec![write, both], "under another name"),
        (vec![unsupplied], "does not supply"),
        (vec![deep], "lacks that level"),
    ] {
        let mut plan = FramePlan::default();
        passes.into_iter().for_each(|pass| _ = plan.run(pass, ANY));
        assert!(schedule(&graph, &PersistentState::new(&graph), &plan).unwrap_err().contains(expected), "{expected}");
    }
}

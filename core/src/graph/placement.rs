//! Where transient resources lie in one block of memory.

use super::{Graph, Life};
use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

/// The memory that a resource needs.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    pub bytes: u64,
    pub alignment: u64,
}

/// Transient resources share memory wherever no plan can need both at once.
#[derive(Clone, Debug)]
pub struct Placement {
    /// By resource; empty for those that are not transient or not used.
    pub ranges: Vec<Range<u64>>,
    pub bytes: u64,
}

impl Graph {
    /// The first and the last pass that use a transient resource. No plan keeps it alive for longer.
    pub fn lifetime(&self, resource: usize) -> Option<RangeInclusive<usize>> {
        let uses = |pass: &super::Pass| pass.uses.iter().any(|each| each.view.resource == resource);
        let lifetime = self.passes.iter().position(uses)?..=self.passes.iter().rposition(uses)?;
        (self.resources[resource].life == Life::Transient).then_some(lifetime)
    }
}

impl Placement {
    /// Puts each resource, the largest first, at the lowest offset that is free for all its life.
    pub fn new(graph: &Graph, footprint: impl Fn(usize) -> Footprint) -> Self {
        let mut order: Vec<_> = (0..graph.resources.len())
            .filter_map(|resource| graph.lifetime(resource).map(|life| (resource, life, footprint(resource))))
            .collect();
        order.sort_by_key(|(.., footprint)| Reverse(footprint.bytes));
        let mut ranges = vec![0..0; graph.resources.len()];
        for (placed, (resource, life, footprint)) in order.iter().enumerate() {
            let mut taken: Vec<_> = order[..placed]
                .iter()
                .filter(|(_, other, _)| other.start() <= life.end() && life.start() <= other.end())
                .map(|(other, ..)| ranges[*other].clone())
                .collect();
            taken.sort_by_key(|range| range.start);
            let mut offset = 0;
            for range in taken {
                if offset + footprint.bytes <= range.start {
                    break;
                }
                offset = offset.max(range.end.next_multiple_of(footprint.alignment));
            }
            ranges[*resource] = offset..offset + footprint.bytes;
        }
        Self { bytes: ranges.iter().map(|range| range.end).max().unwrap_or(0), ranges }
    }

    pub fn share_memory(&self, first: usize, second: usize) -> bool {
        let (first, second) = (&self.ranges[first], &self.ranges[second]);
        first.start < second.end && second.start < first.end
    }
}

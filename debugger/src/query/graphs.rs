//! The calls and the flow of control that a profile saw, as graphs.

use std::collections::BTreeMap;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use petgraph::{Incoming, Outgoing};

use super::drawing::{Drawing, Link, LinkKind, Shape};
use super::tally::{Account, Station};
use super::{Cost, Profile};
use crate::Result;
use crate::error::refused;

/// Lines of a block that its shape shows.
const BLOCK_LINES: usize = 6;

impl Profile {
    /// Each routine once, with the calls between them.
    pub fn call_graph(&self) -> Drawing {
        let paths = &self.tally.paths;
        let mut calls = BTreeMap::new();
        for (caller, path) in paths.iter().filter_map(|path| Some((&paths[path.caller?], path))) {
            *calls.entry((caller.routine, path.routine)).or_default() += path.account.cost.count;
        }
        let shapes = self.tally.routines.iter().map(|(name, account)| routine_shape(name, account));
        let links =
            calls.into_iter().map(|((from, to), count)| Link { from, to, count: Some(count), kind: LinkKind::Plain });
        Drawing::of_heaviest("calls", shapes.collect(), mark_loops(links.collect()))
    }

    /// Each routine once for every chain of calls that reached it. For a macro language it is the tree of expansions.
    pub fn call_tree(&self) -> Drawing {
        let paths = &self.tally.paths;
        let shapes = paths.iter().map(|path| routine_shape(&self.tally.routines[path.routine].0, &path.account));
        let links = paths.iter().enumerate().filter_map(|(to, path)| {
            Some(Link { from: path.caller?, to, count: Some(path.account.cost.count), kind: LinkKind::Plain })
        });
        Drawing::of_heaviest("call tree", shapes.collect(), links.collect())
    }

    /// The control flow that was executed, in one routine or in all. Lines that always ran together are one block.
    pub fn flow_graph(&self, routine: Option<&str>) -> Result<Drawing> {
        let (stations, routines) = (&self.tally.stations, &self.tally.routines);
        let is_shown =
            |station: &Station| routine.is_none_or(|name| routines[station.routine].0.eq_ignore_ascii_case(name));
        if let Some(name) = routine.filter(|_| !stations.iter().any(is_shown)) {
            return Err(refused(format!("no routine called {name} ran")));
        }
        let mut graph = DiGraph::<(), (u64, bool)>::new();
        stations.iter().for_each(|_| _ = graph.add_node(()));
        for (&(from, to, is_call), &count) in self.tally.moves.iter().collect::<BTreeMap<_, _>>() {
            // Further steps on a line, as when a TTM call holds others, are no loop.
            let stays = from == to && !is_call && self.level == crate::Level::Language;
            if is_shown(&stations[from]) && is_shown(&stations[to]) && !stays {
                graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), (count, is_call));
            }
        }
        let blocks = blocks(&graph, (0..stations.len()).filter(|&at| is_shown(&stations[at])));
        let block_of: BTreeMap<_, _> =
            (0..).zip(&blocks).flat_map(|(number, it)| it.iter().map(move |&site| (site, number))).collect();
        let links = graph.edge_references().filter_map(|edge| {
            let (from, to, &(count, is_call)) =
                (block_of[&edge.source().index()], block_of[&edge.target().index()], edge.weight());
            let kind = if is_call { LinkKind::Call } else { LinkKind::Plain };
            (blocks[to][0] == edge.target().index()).then_some(Link { from, to, count: Some(count), kind })
        });
        let shapes = blocks.iter().map(|block| self.block_shape(block));
        Ok(Drawing::of_heaviest("control flow", shapes.collect(), mark_loops(links.collect())))
    }

    fn block_shape(&self, block: &[usize]) -> (Shape, u64) {
        let sites = || block.iter().map(|&station| &self.tally.sites[self.tally.stations[station].site]);
        let first = self.tally.stations[block[0]];
        let mut lines = vec![format!("{}, {}", self.tally.routines[first.routine].0, times(first.count))];
        lines.extend(sites().take(BLOCK_LINES).map(|site| match (site.address, &site.position) {
            (None, Some(position)) => format!("{} {}", position.line, site.text),
            (address, _) => format!("{} {}", self.kind.format_address(address.unwrap_or(0)), site.text),
        }));
        lines.extend((block.len() > BLOCK_LINES).then(|| format!("and {} more", block.len() - BLOCK_LINES)));
        let weight = sites().map(|site| site.account.cost.inclusive).sum();
        (Shape::new(lines, Some(first.first), self.tally.sites[first.site].position.clone(), false), weight)
    }
}

fn times(count: u64) -> String {
    if count == 1 { "once".to_owned() } else { format!("{count} times") }
}

fn routine_shape(name: &str, account: &Account) -> (Shape, u64) {
    let Cost { count, inclusive, exclusive } = account.cost;
    let lines = vec![format!("{name}, {}", times(count)), format!("{inclusive} instructions, {exclusive} its own")];
    (Shape::new(lines, Some(account.first), None, false), inclusive)
}

/// Chains of sites, each of which is the only way into the next and has no other way out.
fn blocks(graph: &DiGraph<(), (u64, bool)>, sites: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    let only = |site: usize, direction| {
        let mut edges = graph.edges_directed(NodeIndex::new(site), direction);
        let edge = edges.next().filter(|edge| !edge.weight().1 && edges.next().is_none())?;
        Some(if direction == Outgoing { edge.target().index() } else { edge.source().index() })
    };
    // Sites are numbered as they were first reached, so a chain rises, and cannot close on itself.
    let next = |&site: &usize| only(site, Outgoing).filter(|&next| next > site && only(next, Incoming) == Some(site));
    let heads = sites.filter(|&site| only(site, Incoming).is_none_or(|before| next(&before) != Some(site)));
    heads.map(|head| std::iter::successors(Some(head), next).collect()).collect()
}

/// Marks the plain links that close a cycle. Shapes are numbered as they were first reached, so those lead back.
fn mark_loops(mut links: Vec<Link>) -> Vec<Link> {
    let plain = links.iter().filter(|link| link.kind == LinkKind::Plain).map(|link| (link.from as u32, link.to as u32));
    let graph = DiGraph::<(), ()>::from_edges(plain);
    let mut component = vec![0; graph.node_count()];
    for (number, nodes) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
        nodes.into_iter().for_each(|node| component[node.index()] = number);
    }
    for link in links.iter_mut().filter(|link| link.kind == LinkKind::Plain) {
        if link.to <= link.from && component[link.to] == component[link.from] {
            link.kind = LinkKind::Loop;
        }
    }
    links
}

//! The textbook algorithms on directed graphs whose nodes are indices. None of them recurses.
//! A crate for them would add a sixth to the time of each user's first build.

pub type Edge = (u32, u32);

/// For each node, the ends of its edges in their order.
pub fn successors(nodes: usize, edges: &[Edge]) -> Vec<Vec<usize>> {
    let mut successors = vec![Vec::new(); nodes];
    for &(from, to) in edges {
        successors[from as usize].push(to as usize);
    }
    successors
}

/// The nodes that a depth-first search reaches from each of `starts` in turn, as it leaves them.
pub fn postorder(successors: &[Vec<usize>], starts: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut is_seen = vec![false; successors.len()];
    starts.into_iter().flat_map(|start| search(successors, start, &mut is_seen)).collect()
}

/// The strongly connected components, each after all that it has an edge to. The method is Kosaraju's.
pub fn components(nodes: usize, edges: &[Edge]) -> Vec<Vec<usize>> {
    let reversed: Vec<Edge> = edges.iter().map(|&(from, to)| (to, from)).collect();
    let order = postorder(&successors(nodes, &reversed), 0..nodes);
    let (successors, mut is_seen) = (successors(nodes, edges), vec![false; nodes]);
    let found = order.into_iter().rev().map(|start| search(&successors, start, &mut is_seen));
    found.filter(|component| !component.is_empty()).collect()
}

/// For each node, the least one of its strongly connected component.
pub fn leaders(nodes: usize, edges: &[Edge]) -> Vec<usize> {
    let mut leaders = vec![0; nodes];
    for component in components(nodes, edges) {
        let least = component.iter().copied().min().expect("a component has a node");
        component.into_iter().for_each(|node| leaders[node] = least);
    }
    leaders
}

/// For each node, the least one that it is joined to by a chain of `pairs`, whichever way they point.
pub fn joined(nodes: usize, pairs: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let both_ways = |(one, other)| [(one as u32, other as u32), (other as u32, one as u32)];
    leaders(nodes, &pairs.flat_map(both_ways).collect::<Vec<Edge>>())
}

/// For each node that `start` leads to, the last other one that all ways to it pass. The method is
/// that of Cooper, Harvey and Kennedy (A Simple, Fast Dominance Algorithm).
pub fn dominators(successors: &[Vec<usize>], start: usize) -> Vec<Option<usize>> {
    let order = postorder(successors, [start]);
    let mut rank = vec![0; successors.len()];
    order.iter().enumerate().for_each(|(position, &node)| rank[node] = position);
    let mut dominators: Vec<Option<usize>> = vec![None; successors.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        // A node's parent in the search comes before it, so each `from` but the start has a dominator.
        for &from in order.iter().rev() {
            for &to in successors[from].iter().filter(|&&to| to != start) {
                let (mut one, mut other) = (from, dominators[to].unwrap_or(from));
                while one != other {
                    let lower = if rank[one] < rank[other] { &mut one } else { &mut other };
                    *lower =
                        dominators[*lower].expect("only the start has none, and it ranks highest");
                }
                has_changed |= dominators[to].replace(one) != Some(one);
            }
        }
    }
    dominators
}

/// The nodes that `start` leads to past none that is seen, in postorder.
fn search(successors: &[Vec<usize>], start: usize, is_seen: &mut [bool]) -> Vec<usize> {
    let (mut left, mut path) = (Vec::new(), Vec::new());
    if !std::mem::replace(&mut is_seen[start], true) {
        path.push((start, successors[start].iter()));
    }
    while let Some((node, rest)) = path.last_mut() {
        match rest.find(|&&next| !is_seen[next]) {
            Some(&next) => {
                is_seen[next] = true;
                path.push((next, successors[next].iter()));
            }
            None => {
                left.push(*node);
                path.pop();
            }
        }
    }
    left
}

#[cfg(test)]
mod tests {
    use super::*;

    const NODES: usize = 8;

    /// Whether there is a way from `from` to `to` that never leaves `avoided`.
    fn leads(edges: &[Edge], from: usize, to: usize, avoided: usize) -> bool {
        let mut is_reached = [false; NODES];
        is_reached[from] = true;
        for &(one, other) in edges.iter().cycle().take(NODES * edges.len()) {
            is_reached[other as usize] |= is_reached[one as usize] && one as usize != avoided;
        }
        is_reached[to]
    }

    #[test]
    fn components_and_dominators_are_what_their_definitions_say() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in (0..400).map(|round| round % 20) {
            let mut node = || random.u32(..NODES as u32);
            let edges: Vec<Edge> = (0..count).map(|_| (node(), node())).collect();
            let components = components(NODES, &edges);
            let place = |node| components.iter().position(|it| it.contains(&node)).unwrap();
            let dominators = dominators(&successors(NODES, &edges), 0);
            for (one, other) in (0..NODES * NODES).map(|pair| (pair / NODES, pair % NODES)) {
                let [there, back] =
                    [(one, other), (other, one)].map(|(a, b)| leads(&edges, a, b, NODES));
                assert_eq!(place(one) == place(other), there && back, "{edges:?}");
                assert!(!there || place(other) <= place(one), "{edges:?}");

                let dominates =
                    one != other && leads(&edges, 0, other, NODES) && !leads(&edges, 0, other, one);
                let mut above = std::iter::successors(dominators[other], |&node| dominators[node]);
                assert_eq!(above.any(|node| node == one), dominates, "{edges:?}");
            }
        }
    }
}

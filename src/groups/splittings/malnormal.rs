//! Proofs that a splitting over a free abelian group is acylindrical.
//!
//! A subgroup is *malnormal* if it meets its other conjugates trivially, and two are *separated* if no
//! conjugate of one meets the other. Both are decided in free and in abelian groups, and are passed
//! down through splittings. Everywhere here, `false` says only that there is no proof.

use hashbrown::HashMap;

use super::vertices::{VertexOfTree, tree_of, unknown_powers};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::core::enclosing::in_ambient;
use crate::groups::core::group::{Group, Solver, Splitting};
use crate::groups::presentations::presentation::least_relator;
use crate::integers::Int;
use crate::words::{
    Core, Factor, Letter, Side, Syllable, Tree, TreePeriod, VertexGroup, Word, common_way,
    cyclic_parts, has_edge, letters_of, path_prefix, root_of, side_after, syllable_of,
};

/// A group by its address, and the bases of two subgroups.
type Pair = (usize, [Vec<Vec<Syllable>>; 2]);

struct Prover<'a> {
    solver: Option<Solver>,
    budget: &'a Budget,
    separated: HashMap<Pair, bool>,
}

/// How a free abelian subgroup acts on a tree.
enum Action {
    /// It is conjugate to the subgroup on these words, of the vertex group on this side.
    Elliptic(Side, Vec<Word>),
    /// It is cyclic, and a generator is conjugate to so many copies of this period.
    Hyperbolic(TreePeriod, Int),
    /// It translates along an axis that some of its elements fix.
    Mixed,
}

/// Whether no element but 1 fixes three edges in a row.
///
/// Of two edges that meet, both are fixed only by the intersection of two conjugates of edge groups.
/// The middle one of three has an end on each side, so one side is enough.
pub fn is_acylindrical(splitting: &Splitting, budget: &Budget) -> Halting<bool> {
    let mut prover = Prover {
        solver: splitting.solver,
        budget,
        separated: HashMap::new(),
    };
    let bases = [0, 1].map(|side| splitting.edge.basis(side));
    let mut is_malnormal = false;
    for (side, basis) in bases.iter().enumerate() {
        let prove = || {
            prover
                .is_malnormal(vertex(splitting, side), basis)
                .map(Some)
        };
        is_malnormal = is_malnormal || budget.look_for(effort::LONG, prove)? == Some(true);
    }
    let ([base], true) = (&splitting.vertices[..], is_malnormal) else {
        return Ok(is_malnormal);
    };
    let prove = || prover.are_separated(base, [&bases[0], &bases[1]]).map(Some);
    Ok(budget.look_for(effort::LONG, prove)? == Some(true))
}

fn vertex(splitting: &Splitting, side: Side) -> &Group {
    &splitting.vertices[side % splitting.vertices.len()]
}

fn is_free(group: &Group) -> bool {
    group.graph().is_some_and(|free| free.graph.is_edgeless())
}

/// The splitting of a group, if its edge group has no torsion.
fn torsion_free_splitting(group: &Group) -> Option<&Splitting> {
    let splitting = &**group.splitting()?;
    (splitting.edge.finite.len() == 1).then_some(splitting)
}

fn action(tree: &mut Tree, basis: &[Word]) -> Halting<Action> {
    if let [generator] = basis
        && let Core::Hyperbolic(period, copies) = &tree.axis(generator)?.core
    {
        return Ok(Action::Hyperbolic(period.clone(), copies.clone()));
    }
    let way = common_way(tree, basis)?;
    let mut syllables = Vec::new();
    for generator in basis {
        let path = tree.path(generator)?;
        let seen = tree.conjugate(&path, &way)?;
        if seen.iter().any(has_edge) {
            return Ok(Action::Mixed);
        }
        syllables.push(syllable_of(&seen));
    }
    Ok(Action::Elliptic(side_after(&way), syllables))
}

impl Prover<'_> {
    /// What holds in the ambient group holds in a subgroup.
    fn in_ambient(&self, group: &Group, basis: &[Word]) -> Halting<Vec<Word>> {
        let image = |word| Ok(in_ambient(group, word, self.budget)?.1);
        basis.iter().map(image).collect()
    }

    fn cyclic_core(&self, word: &Word) -> Halting<Vec<Letter>> {
        self.budget
            .spend(word.size().try_into().unwrap_or(usize::MAX))?;
        Ok(cyclic_parts(&letters_of(&word.spell(self.budget)?))[1].to_vec())
    }

    fn is_malnormal(&mut self, group: &Group, basis: &[Word]) -> Halting<bool> {
        let (basis, group) = (self.in_ambient(group, basis)?, group.outermost());
        if is_free(group) {
            let core = self.cyclic_core(&basis[0])?;
            return Ok(root_of(&core).len() == core.len());
        }
        if group.is_abelian() {
            let mut abelian = VertexOfTree::new(group, self.solver, self.budget);
            let is_inside = |all, word| Ok(all && abelian.exponents(&basis, word)?.is_some());
            return group.generator_words().iter().try_fold(true, is_inside);
        }
        let Some(splitting) = torsion_free_splitting(group) else {
            return Ok(false);
        };
        let mut tree = tree_of(splitting, self.budget);
        Ok(match action(&mut tree, &basis)? {
            // If the other side holds the edge group malnormally, the whole vertex group is malnormal.
            Action::Elliptic(side, inner) => {
                self.is_malnormal(vertex(splitting, side), &inner)?
                    && (self.fixes_no_edge(splitting, side, &inner)?
                        || (splitting.vertices.len() == 2
                            && self.is_malnormal(
                                vertex(splitting, 1 - side),
                                &splitting.edge.basis(1 - side),
                            )?))
            }
            Action::Hyperbolic(period, copies) => {
                copies.is_one()
                    && !self.may_share_axis(group, &mut tree, [&period, &period], 1)?
                    && !self.may_share_axis(group, &mut tree, [&period, &period.inverse()], 0)?
            }
            Action::Mixed => false,
        })
    }

    /// Whether a subgroup of a vertex group is separated from the edge groups there.
    fn fixes_no_edge(
        &mut self,
        splitting: &Splitting,
        side: Side,
        basis: &[Word],
    ) -> Halting<bool> {
        let is_here = |&end: &Side| end == side || splitting.vertices.len() == 1;
        for edge in (0..2).filter(is_here).map(|end| splitting.edge.basis(end)) {
            if !edge.is_empty() && !self.are_separated(vertex(splitting, side), [basis, &edge])? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn are_separated(&mut self, group: &Group, [first, second]: [&[Word]; 2]) -> Halting<bool> {
        let bases = [
            self.in_ambient(group, first)?,
            self.in_ambient(group, second)?,
        ];
        let group = group.outermost();
        let spelled = |basis: &[Word]| -> Halting<Vec<_>> {
            basis.iter().map(|word| word.spell(self.budget)).collect()
        };
        let address = std::ptr::from_ref(group.abilities()) as usize;
        let key = (address, [spelled(&bases[0])?, spelled(&bases[1])?]);
        if let Some(&known) = self.separated.get(&key) {
            return Ok(known);
        }
        let verdict = self.are_separated_anew(group, bases)?;
        Ok(*self.separated.entry(key).or_insert(verdict))
    }

    fn are_separated_anew(&mut self, group: &Group, bases: [Vec<Word>; 2]) -> Halting<bool> {
        if is_free(group) {
            let root = |basis: &[Word]| {
                Halting::Ok(least_relator(
                    root_of(&self.cyclic_core(&basis[0])?).to_vec(),
                ))
            };
            return Ok(root(&bases[0])? != root(&bases[1])?);
        }
        if group.is_abelian() {
            let mut abelian = VertexOfTree::new(group, self.solver, self.budget);
            let relations = abelian.exponents(&bases.concat(), &Word::empty())?;
            return Ok(relations.is_some_and(|all| all.dimension() == 0));
        }
        let Some(splitting) = torsion_free_splitting(group) else {
            return Ok(false);
        };
        let mut tree = tree_of(splitting, self.budget);
        Ok(
            match [action(&mut tree, &bases[0])?, action(&mut tree, &bases[1])?] {
                // A common element fixes both vertices, and so an edge at each unless they are one.
                [
                    Action::Elliptic(here, first),
                    Action::Elliptic(there, second),
                ] => {
                    let is_one_group = here == there || splitting.vertices.len() == 1;
                    (!is_one_group
                        || self.are_separated(vertex(splitting, here), [&first, &second])?)
                        && (self.fixes_no_edge(splitting, here, &first)?
                            || self.fixes_no_edge(splitting, there, &second)?)
                }
                [Action::Hyperbolic(first, _), Action::Hyperbolic(second, _)] => {
                    !self.may_share_axis(group, &mut tree, [&first, &second], 0)?
                        && !self.may_share_axis(group, &mut tree, [&first, &second.inverse()], 0)?
                }
                [Action::Mixed, _] | [_, Action::Mixed] => false,
                _ => true,
            },
        )
    }

    /// Whether some element may carry the second axis onto the first, in the same direction, and its
    /// first edge onto one that is not among the first few that are skipped.
    ///
    /// Only 1 fixes a whole axis. So such an element conjugates powers of equal length to each other,
    /// and it is a prefix of the first period times an element of the edge group. That is an equation.
    fn may_share_axis(
        &mut self,
        group: &Group,
        tree: &mut Tree,
        [first, second]: [&TreePeriod; 2],
        skipped: usize,
    ) -> Halting<bool> {
        let Some(solve) = self.solver.filter(|_| tree.edge.is_acylindrical) else {
            return Ok(true);
        };
        let common = first.length.lcm(&second.length);
        let side = second.first.edge;
        let from_edge = |tree: &mut Tree, period: &TreePeriod, edges: usize| {
            let way = path_prefix(&period.steps, &edges.into());
            let rotated = tree.conjugate(&period.steps, &way)?;
            let start = rotated.iter().find_map(|step| step.first_edge());
            let power = common.div_floor(&period.length);
            Halting::Ok((start, tree.word(&rotated, start.unwrap_or(0))?.pow(&power)))
        };
        let (_, target) = from_edge(tree, second, 0)?;
        let edge_group = unknown_powers(&tree.edge.basis(match tree.edge.is_loop() {
            true => side,
            false => 0,
        }));
        for edges in skipped..first.length.to_size() {
            let (start, rotated) = from_edge(tree, first, edges)?;
            let factors = (edge_group.iter().map(Factor::inverse))
                .chain([Factor::constant(rotated)])
                .chain(edge_group.iter().cloned())
                .chain([Factor::constant(target.inverse())]);
            if start == Some(side)
                && !solve(
                    group,
                    &Vec::from_iter(factors),
                    edge_group.len(),
                    self.budget,
                )?
                .is_empty()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

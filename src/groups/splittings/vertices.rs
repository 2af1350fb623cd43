//! Any group as a vertex of a tree, and the word problem of a splitting by that tree.

use crate::budget::{Budget, Halting, Stop};
use crate::effort;
use crate::groups::core::abilities::{Decider, Elements};
use crate::groups::core::enclosing::in_ambient;
use crate::groups::core::group::{Group, Solver, Splitting};
use crate::groups::core::word_problem::WordProblem;
use crate::groups::presentations::abelianisation::characters_of;
use crate::integers::{Form, Int, Lattice, Unknown};
use crate::words::{Core, Factor, Tree, VertexGroup, Word, exponents_in_tree, product_of_powers};

/// A group, with what one statement has learnt of it.
pub struct VertexOfTree<'a> {
    group: &'a Group,
    word_problem: WordProblem<'a>,
    /// That of its ambient group, once it has been needed.
    tree: Option<Tree<'a>>,
    solver: Option<Solver>,
}

/// A new tree of the splitting.
pub fn tree_of<'a>(splitting: &'a Splitting, budget: &'a Budget) -> Tree<'a> {
    let vertex = |group| Box::new(VertexOfTree::new(group, splitting.solver, budget)) as Box<_>;
    Tree::new(
        &splitting.edge,
        splitting.vertices.iter().map(vertex).collect(),
        budget,
    )
}

/// Whether membership is always decided in its free abelian subgroups of this rank.
pub fn decides_abelian_membership(group: &Group, rank: usize) -> bool {
    match group.splitting() {
        _ if group.is_complete() => true,
        Some(splitting) => {
            let decides = |vertex| decides_abelian_membership(vertex, rank);
            group.has_word_problem() && splitting.vertices.iter().all(decides)
        }
        None => rank <= 1 && group.outermost().representation().is_some(),
    }
}

impl<'a> VertexOfTree<'a> {
    /// Nothing is known of it yet.
    pub fn new(group: &'a Group, solver: Option<Solver>, budget: &'a Budget) -> VertexOfTree<'a> {
        VertexOfTree {
            group,
            word_problem: WordProblem::new(group, budget),
            tree: None,
            solver,
        }
    }

    /// The tree of the ambient group, if that splits and has no better cover.
    fn tree(&mut self) -> Option<&mut Tree<'a>> {
        let splitting = self
            .group
            .splitting()
            .filter(|_| self.group.counted_sheets().is_none())?;
        let budget = self.word_problem.budget();
        Some(self.tree.get_or_insert_with(|| tree_of(splitting, budget)))
    }

    fn in_ambient(&self, word: &Word) -> Halting<Word> {
        Ok(in_ambient(self.group, word, self.word_problem.budget())?.1)
    }

    /// The exponents that the abelianisation allows.
    fn by_counts(&self, commuting: &[Word], word: &Word) -> Halting<Option<Lattice>> {
        let budget = self.word_problem.budget();
        let sums = commuting
            .iter()
            .map(|generator| generator.exponent_sums(budget));
        let (sums, target) = (
            sums.collect::<Halting<Vec<_>>>()?,
            word.exponent_sums(budget)?,
        );
        let mut lattice = Lattice::whole(commuting.len());
        for character in characters_of(self.group, budget)?.iter() {
            let values = Vec::from_iter(sums.iter().map(|sums| character.value(sums)));
            let form = Form::from_coefficients(&values, -character.value(&target));
            match lattice.restrict(&form, &character.modulus, budget)? {
                Some(thinner) => lattice = thinner,
                None => return Ok(None),
            }
        }
        Ok(Some(lattice))
    }

    /// The solver's answer. The word problem confirms it, so no word is trivial on the solver's say.
    fn by_solver(&mut self, commuting: &[Word], word: &Word) -> Halting<Option<Lattice>> {
        let budget = self.word_problem.budget();
        for generator in commuting {
            let commutes = || self.is_trivial(&word.commutator(generator)).map(Some);
            if budget.look_for(effort::SHORT, commutes)? == Some(false) {
                return Ok(None);
            }
        }
        let solve = self.solver.ok_or(Stop::Undecided(
            "membership in the edge group is not decided",
        ))?;
        let factors = [
            unknown_powers(commuting),
            vec![Factor::constant(word.inverse())],
        ]
        .concat();
        let mut all: Option<Lattice> = None;
        for lattice in solve(self.group, &factors, commuting.len(), budget)? {
            all = Some(all.map_or(Ok(lattice.clone()), |all| all.hull(&lattice, budget))?);
        }
        match &all {
            Some(all) if !self.is_product(commuting, &all.base, word)? => Err(Stop::Undecided(
                "an element of the edge group failed its check",
            )),
            _ => Ok(all),
        }
    }

    fn is_product(&mut self, words: &[Word], exponents: &[Int], word: &Word) -> Halting<bool> {
        self.is_trivial(&product_of_powers(words, exponents).inverse().times(word))
    }
}

/// Each word to an unknown, in order.
pub fn unknown_powers(words: &[Word]) -> Vec<Factor> {
    let power = |(word, x): (&Word, usize)| Factor {
        word: word.clone(),
        exponent: Some(Form::unknown(Unknown(x))),
    };
    words.iter().zip(0..).map(power).collect()
}

impl VertexGroup for VertexOfTree<'_> {
    fn is_trivial(&mut self, word: &Word) -> Halting<bool> {
        if self.tree().is_none() || word.is_deep(self.word_problem.budget())? {
            return self.word_problem.is_trivial(word);
        }
        let image = self.in_ambient(word)?;
        self.tree().expect("it has one").is_trivial(&image)
    }

    fn order(&mut self, word: &Word) -> Halting<Option<Int>> {
        self.word_problem.order(word)
    }

    fn exponents(&mut self, commuting: &[Word], word: &Word) -> Halting<Option<Lattice>> {
        let counted = match self.by_counts(commuting, word)? {
            Some(lattice) if !self.group.is_abelian() => lattice,
            decided => return Ok(decided),
        };
        if counted.dimension() == 0 {
            return Ok(self
                .is_product(commuting, &counted.base, word)?
                .then_some(counted));
        }
        if self.tree().is_none() {
            return self.by_solver(commuting, word);
        }
        let images = commuting.iter().map(|generator| self.in_ambient(generator));
        let (images, image) = (images.collect::<Halting<Vec<_>>>()?, self.in_ambient(word)?);
        exponents_in_tree(self.tree().expect("it has one"), &images, &image)
    }
}

impl Elements for Splitting {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        let mut tree = tree_of(self, budget);
        Box::new(move |word| tree.is_trivial(word).map(Some))
    }

    /// An element of finite order fixes a vertex.
    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        let mut tree = tree_of(self, budget);
        match &tree.axis(word)?.core {
            Core::Elliptic(side, syllable) => tree.vertex(*side).order(syllable),
            Core::Hyperbolic(..) => Ok(None),
        }
    }

    /// Over a finite edge group, the normal form does without the tree, and so checks its search.
    fn precedes_normal_form(&self) -> bool {
        !self.edge.free.is_empty()
    }

    fn manner(&self) -> &'static str {
        "A word is a path in the Bass-Serre tree, and is reduced by Britton's lemma with its huge \
        powers kept whole. One of finite order is conjugate into a vertex group."
    }
}

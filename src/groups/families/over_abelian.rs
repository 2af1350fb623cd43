//! HNN extensions and amalgams over free abelian subgroups, of any groups. Towers of centraliser
//! extensions and the groups of Baumslag and Solitar are such, with better quotients.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::core::abilities::{Abilities, Elements, Presented};
use crate::groups::core::decomposition::Decomposition;
use crate::groups::core::group::{Solver, Splitting};
use crate::groups::quotients::parts;
use crate::groups::splittings::edge::over_free_abelian;
use crate::groups::splittings::vertices::{decides_abelian_membership, tree_of};
use crate::groups::{Construction, Fault, Group, Normaliser, generators_of};
use crate::integers::Int;
use crate::words::{Generator, Quotients, Syllable, TreeStep, Word};

/// The construction.
pub struct OverAbelian {
    pub splitting: Rc<Splitting>,
    pub description: String,
    pub parts: Vec<Group>,
    /// Those that it adds to its parts'.
    pub relators: Vec<Word>,
    pub quotients: Rc<dyn Quotients>,
    pub elements: Rc<dyn Elements>,
}

/// The HNN extension of one group by a stable letter, with `t^-1 u t = v` for each pair `[u, v]`, or
/// else the amalgam of two, with `u = v`. The words on each side must be a basis of a free abelian group.
pub fn glued_over_abelian(
    parts: &[Group],
    stable: Option<Generator>,
    pairs: &[[Word; 2]],
    solver: Option<Solver>,
    budget: &Budget,
) -> Result<Group, Fault> {
    let generators = generators_of(parts, stable.as_slice())?;
    Group::new(
        generators,
        OverAbelian::new(parts, stable, pairs, solver, budget)?,
    )
}

impl OverAbelian {
    /// See [`glued_over_abelian`].
    pub fn new(
        parts: &[Group],
        stable: Option<Generator>,
        pairs: &[[Word; 2]],
        solver: Option<Solver>,
        budget: &Budget,
    ) -> Result<OverAbelian, Fault> {
        let splitting = over_free_abelian(parts, stable, pairs, solver, budget)?;
        let across = stable.map_or_else(Word::empty, Word::generator);
        let relator = |[u, v]: &[Word; 2]| u.conjugate(&across).times(&v.inverse());
        let relators = Vec::from_iter(pairs.iter().map(relator));
        let centralised = (splitting.vertices.len() > parts.len()).then(|| pairs[0][0].clone());
        let kind = match (stable, &centralised) {
            (None, _) => "amalgamated product",
            (_, None) => "HNN extension",
            (_, Some(_)) => "central HNN extension",
        };
        let edge_group = match pairs.len() {
            1 => "Z".into(),
            rank => format!("Z^{rank}"),
        };
        let proved = if splitting.edge.is_acylindrical {
            "acylindrical "
        } else {
            ""
        };
        Ok(OverAbelian {
            description: format!("{proved}{kind} over {edge_group}"),
            quotients: Rc::new(parts::over_abelian(
                parts,
                stable,
                centralised,
                relators.clone(),
            )),
            elements: splitting.clone(),
            parts: parts.to_vec(),
            relators,
            splitting,
        })
    }
}

impl Construction for OverAbelian {
    fn description(&self) -> String {
        self.description.clone()
    }

    fn parts(&self) -> &[Group] {
        &self.parts
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(None)
    }

    /// A word without pinches. A word stays as it is if that is longer.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let (budget, given) = (normaliser.budget, Word::from_syllables(word.to_vec()));
        let mut tree = tree_of(&self.splitting, budget);
        let mut path = tree.path(&given)?.to_vec();
        if tree.is_identity(&path, 0)? {
            return Ok(Vec::new());
        }
        let mut side = 0;
        for step in &mut path {
            side = step.last_edge().map_or(side, |from| 1 - from);
            let vertices = &self.splitting.vertices;
            if let TreeStep::Syllable(syllable) = step
                && let Some(normal) =
                    normaliser.try_normal_form(&vertices[side % vertices.len()], syllable)?
            {
                *syllable = Word::from_syllables(normal);
            }
        }
        let reduced = tree.word(&path, 0)?;
        if reduced.size() > given.size() {
            given
        } else {
            reduced
        }
        .spell(budget)
    }

    fn decomposition(&self) -> Option<Decomposition<Group>> {
        Some(Decomposition::Splitting(self.splitting.clone()))
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let Splitting { vertices, edge, .. } = &*self.splitting;
        let decides = |vertex| decides_abelian_membership(vertex, edge.free.len());
        Abilities {
            lacks_word_problem: !vertices.iter().all(decides),
            quotients: Some(self.quotients.clone()),
            elements: Some(self.elements.clone()),
            presentation: Some(self),
            ..Abilities::default()
        }
    }
}

impl Presented for OverAbelian {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(self.relators.clone())
    }
}

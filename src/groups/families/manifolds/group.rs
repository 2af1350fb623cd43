//! Fundamental groups of hyperbolic 3-manifolds, and the subgroups that loops generate.
//!
//! They are virtually special, by Wise and Agol, but no cover of a usable size is known. They bring
//! their holonomy as a geometry instead.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::cusps::Cusp;
use super::file::File;
use super::holonomy::Holonomy;
use super::shapes::Shapes;
use super::triangulation::Triangulation;
use crate::budget::{Budget, Halting};
use crate::groups::algorithms::in_space;
use crate::groups::core::abilities::{Abilities, Decider, Elements, ManifoldData, Presented};
use crate::groups::core::character::Sums;
use crate::groups::presentations::folding::Folded;
use crate::groups::presentations::presentation::substituted;
use crate::groups::presentations::tietze::Simplified;
use crate::groups::{Construction, Fault, Group, Normaliser, Presentation};
use crate::integers::{Int, hermite, unit};
use crate::words::{Generator, Letter, Syllable, Word, inverse_of, is_trivial_in_space, word_of};
use crate::words::{Phrase, letters_of};

/// Generators are eliminated while the relators have at most so many letters for each tetrahedron.
/// More would leave fewer generators, with matrices that need more bits.
const LETTERS_PER_TETRAHEDRON: usize = 40;

/// A triangulation with a proved hyperbolic structure.
pub struct Manifold {
    triangulation: Triangulation,
    cusps: Vec<Cusp>,
    shapes: Shapes,
    /// The presentation of the manifold without its fillings, on few of the faces.
    simplified: Simplified,
}

struct ManifoldGroup {
    holonomy: Rc<Holonomy>,
    data: Rc<ManifoldData>,
    generators: Vec<Generator>,
    /// They span the sums of the words that are trivial in the manifold's homology.
    sums: Vec<Sums>,
}

impl Manifold {
    /// Checks the topology, and proves the geometry.
    pub fn new(file: File, budget: &Budget) -> Result<Manifold, Fault> {
        let triangulation = Triangulation::new(file.tetrahedra)?;
        let cusps = triangulation.cusps(&file.fillings, budget)?;
        let shapes = Shapes::find(&triangulation, &cusps, budget)?.ok_or_else(|| {
            Fault::flaw(
                "this triangulation is not geometric",
                "no solution was found in which all tetrahedra are positively oriented",
                "SnapPy may find another: give the manifold to the Python client, which tries \
                `M.randomize()` and other Dehn fillings; a few hyperbolic manifolds have none",
            )
        })?;
        let faces = (0..triangulation.generators.len() as u32)
            .map(Generator)
            .collect();
        let relators = triangulation
            .edges
            .iter()
            .map(|edge| triangulation.word(&edge.around));
        let mut simplified = Simplified::new(Presentation::new(faces, relators, budget)?);
        while simplified.eliminate(
            LETTERS_PER_TETRAHEDRON * triangulation.tetrahedra.len(),
            budget,
        )? {}
        Ok(Manifold {
            triangulation,
            cusps,
            shapes,
            simplified,
        })
    }

    /// How many generators the whole group gets.
    pub fn rank(&self) -> usize {
        self.simplified.presentation.generators.len()
    }

    /// A loop from tetrahedron 0 as a word in the faces, or else the tetrahedron where it ends.
    pub fn word_of_loop(&self, faces: &[usize]) -> Result<Word, usize> {
        self.triangulation
            .word_of_loop(faces)
            .map(|letters| word_of(&letters))
    }

    /// The meridians and longitudes, and then these relators and those of the fillings, with a word
    /// for each face.
    fn words(
        &self,
        relators: &[Vec<Letter>],
        images: &BTreeMap<Generator, Vec<Letter>>,
        budget: &Budget,
    ) -> Halting<(Vec<[Word; 2]>, Vec<Word>)> {
        let image = |letters: &[Letter]| {
            substituted(letters, images, budget)
                .map(|substituted_letters| word_of(&substituted_letters))
        };
        let mut relators: Vec<Word> = relators
            .iter()
            .map(|relator| image(relator))
            .collect::<Halting<_>>()?;
        let mut peripheral = Vec::new();
        for Cusp {
            curves,
            ways,
            filling,
            ..
        } in &self.cusps
        {
            let curve = |i: usize| {
                let [way, around] =
                    [&ways[i], &curves[i].path].map(|path| self.triangulation.word(path));
                image(&[&way[..], &around, &inverse_of(&way)].concat())
            };
            let both = [curve(0)?, curve(1)?];
            if *filling != [0, 0] {
                relators.push(
                    both[0]
                        .pow(&filling[0].into())
                        .times(&both[1].pow(&filling[1].into())),
                );
            }
            peripheral.push(both);
        }
        Ok((peripheral, relators))
    }

    /// The whole group, with these names for its [`Manifold::rank`] generators.
    pub fn whole_group(self, names: Vec<Generator>, budget: &Budget) -> Result<Group, Fault> {
        let kept = &self.simplified.presentation.generators;
        let renaming = kept
            .iter()
            .zip(&names)
            .map(|(face, name)| (*face, vec![name.letter()]))
            .collect();
        let images = self
            .simplified
            .images
            .iter()
            .map(|(face, word)| Ok((*face, substituted(word, &renaming, budget)?)));
        let (peripheral, relators) = self.words(
            &self.simplified.presentation.relators,
            &images.collect::<Halting<_>>()?,
            budget,
        )?;
        let sums = relators
            .iter()
            .map(|relator| relator.exponent_sums(budget))
            .collect::<Halting<_>>()?;
        let loops = names
            .into_iter()
            .zip(kept.iter().copied().map(Word::generator))
            .collect();
        self.group(loops, sums, (peripheral, relators), budget)
    }

    /// The first loop among the claims that is not equal to its word in the named loops.
    pub fn first_false(
        &self,
        named: &[(Generator, Word)],
        claims: &[[Word; 2]],
        budget: &Budget,
    ) -> Result<Option<usize>, Fault> {
        if claims.is_empty() {
            return Ok(None);
        }
        let faces = (0..self.triangulation.generators.len() as u32).map(Generator);
        let faces = faces.map(|face| (face, Word::generator(face))).collect();
        let holonomy = Holonomy::new(
            self.triangulation.clone(),
            &self.cusps,
            self.shapes.clone(),
            faces,
            budget,
        )?;
        let paths = BTreeMap::from_iter(named.iter().cloned());
        for (i, [path, word]) in claims.iter().enumerate() {
            let claimed = word.substitute(&|g| paths[&g].clone(), budget)?;
            if !is_trivial_in_space(&holonomy, &path.times(&claimed.inverse()), budget)? {
                return Ok(Some(i));
            }
        }
        Ok(None)
    }

    /// Each face as a word in the named loops, if it is a product of them and of the claims' loops.
    fn faces_as_words(
        &self,
        named: &[(Generator, Word)],
        claims: &[[Word; 2]],
        budget: &Budget,
    ) -> Halting<Option<BTreeMap<Generator, Vec<Letter>>>> {
        let named = named
            .iter()
            .map(|(g, path)| [path.clone(), Word::generator(*g)]);
        let mut folded = Folded::new(budget);
        for [path, word] in claims.iter().cloned().chain(named) {
            folded.add_loop(&letters_of(&path.spell(budget)?), &word)?;
        }
        let mut words = BTreeMap::new();
        for face in (0..self.triangulation.generators.len() as u32).map(Generator) {
            let Some(word) = folded.read_loop(&Phrase::of(&[face.pow(1)]))? else {
                return Ok(None);
            };
            words.insert(face, letters_of(&word.spell(budget)?));
        }
        Ok(Some(words))
    }

    /// The group that some loops generate. The claims, which must be true, are more loops with their
    /// words in those. They can show that it is the whole group, and then Tietze's moves present it.
    pub fn group_of_loops(
        self,
        loops: Vec<(Generator, Word)>,
        claims: &[[Word; 2]],
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let Some(faces) = self.faces_as_words(&loops, claims, budget)? else {
            return self.subgroup(loops, budget);
        };
        let edges = self
            .triangulation
            .edges
            .iter()
            .map(|edge| self.triangulation.word(&edge.around));
        let (peripheral, mut relators) = self.words(&Vec::from_iter(edges), &faces, budget)?;
        for (g, path) in &loops {
            let word = path.substitute(&|face| word_of(&faces[&face]), budget)?;
            relators.push(word.times(&Word::generator(*g).inverse()));
        }
        let generators = loops.iter().map(|(g, _)| *g).collect();
        let relators = Presentation::of_words(generators, &relators, budget)?.words();
        let sums = relators
            .iter()
            .map(|relator| relator.exponent_sums(budget))
            .collect::<Halting<_>>()?;
        self.group(loops, sums, (peripheral, relators), budget)
    }

    /// The subgroup that some loops generate. It has no presentation.
    fn subgroup(self, loops: Vec<(Generator, Word)>, budget: &Budget) -> Result<Group, Fault> {
        let images = self
            .simplified
            .images
            .iter()
            .cloned()
            .collect::<BTreeMap<_, _>>();
        let kept = &self.simplified.presentation.generators;
        let (_, relators) = self.words(&self.simplified.presentation.relators, &images, budget)?;
        let named = loops
            .iter()
            .map(|(_, word)| word.substitute(&|face| word_of(&images[&face]), budget));
        let mut rows = Vec::new();
        for (i, word) in named.chain(relators.into_iter().map(Ok)).enumerate() {
            let sums = word?.exponent_sums(budget)?;
            let entry = |g: &Generator| {
                sums.iter()
                    .filter(|(h, _)| h == g)
                    .map(|(_, n)| n)
                    .sum::<Int>()
            };
            rows.push(Vec::from_iter(
                kept.iter().map(entry).chain(unit(loops.len(), i)),
            ));
        }
        let (_, vanishing) = hermite(rows, kept.len(), budget)?;
        let sums = |row: Vec<Int>| {
            loops
                .iter()
                .map(|(g, _)| *g)
                .zip(row.into_iter().skip(kept.len()))
                .collect()
        };
        let sums = vanishing.into_iter().map(sums).collect();
        self.group(loops, sums, Default::default(), budget)
    }

    fn group(
        self,
        loops: Vec<(Generator, Word)>,
        sums: Vec<Sums>,
        (peripheral, relators): (Vec<[Word; 2]>, Vec<Word>),
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let data = ManifoldData {
            tetrahedra: self.triangulation.tetrahedra.len(),
            volume: self.shapes.volume(),
            fillings: self.cusps.iter().map(|cusp| cusp.filling).collect(),
            peripheral,
            relators,
        };
        let generators = Vec::from_iter(loops.iter().map(|(g, _)| *g));
        let holonomy = Holonomy::new(self.triangulation, &self.cusps, self.shapes, loops, budget)?;
        let group = ManifoldGroup {
            holonomy: Rc::new(holonomy),
            data: Rc::new(data),
            generators: generators.clone(),
            sums,
        };
        Group::new(generators, group)
    }
}

impl Construction for ManifoldGroup {
    fn description(&self) -> String {
        let group = match self.data.peripheral.is_empty() {
            true => "group of loops in",
            false => "fundamental group of",
        };
        match self
            .data
            .fillings
            .iter()
            .filter(|filling| **filling == [0, 0])
            .count()
        {
            0 => format!("{group} a closed hyperbolic 3-manifold"),
            1 => format!("{group} a hyperbolic 3-manifold with 1 cusp"),
            cusps => format!("{group} a hyperbolic 3-manifold with {cusps} cusps"),
        }
    }

    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        for &g in &self.generators {
            if !is_trivial_in_space(&*self.holonomy, &Word::generator(g), budget)? {
                return Ok(None);
            }
        }
        Ok(Some(Int::ONE))
    }

    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let whole = Word::from_syllables(word.iter().copied());
        let is_trivial = is_trivial_in_space(&*self.holonomy, &whole, normaliser.budget)?;
        in_space::normal_form(Some(&*self.holonomy), is_trivial, word, normaliser)
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        Abilities {
            geometry: Some(self.holonomy.clone()),
            manifold: Some(self.data.clone()),
            elements: Some(self.clone()),
            presentation: Some(self),
            ..Abilities::default()
        }
    }
}

impl Presented for ManifoldGroup {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(self.data.relators.clone())
    }

    fn relator_sums(&self, _: &Budget) -> Halting<Vec<Sums>> {
        Ok(self.sums.clone())
    }

    fn has_all_relators(&self, _: &Budget) -> Halting<bool> {
        Ok(!self.data.peripheral.is_empty())
    }
}

impl Elements for ManifoldGroup {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        Box::new(|word| is_trivial_in_space(&*self.holonomy, word, budget).map(Some))
    }

    fn possible_order(&self, _: &Word, _: &Budget) -> Halting<Option<Int>> {
        Ok(Some(Int::ONE))
    }

    fn precedes_normal_form(&self) -> bool {
        true
    }

    fn manner(&self) -> &'static str {
        "A word's holonomy is enclosed in balls, with huge powers joined along their axes first. \
        The group is discrete and has no torsion, so a matrix near enough to the identity is trivial."
    }
}

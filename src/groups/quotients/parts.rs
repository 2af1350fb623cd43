//! The quotients of a construction, from those of its parts.

use std::cell::OnceCell;
use std::rc::Rc;

use super::actions::by_actions;
use super::blocks::{glued, induced, intertwiner, sum};
use super::recipe::{Recipe, seeded, trivial};
use crate::budget::{Budget, Halting};
use crate::groups::core::enclosing::in_ambient;
use crate::groups::core::group::Group;
use crate::groups::core::relators::is_presented;
use crate::groups::core::relators::relators_of;
use crate::groups::families::induced::CosetAction;
use crate::groups::presentations::presentation::Presentation;
use crate::integers::{MatrixRing, Residues};
use crate::words::QuotientName;
use crate::words::{Generator, Quotients, Reduction, Word};

/// With more rows than this, a product of matrices is too slow for the sieve.
const MOST_ROWS: usize = 40;
/// How many copies of each side are tried, for a finite subgroup to act alike on both.
const COPIES: [[usize; 2]; 7] = [[1, 1], [1, 2], [2, 1], [1, 3], [3, 1], [2, 3], [3, 2]];

/// A part of a construction, which has quotients whatever it is.
struct Part {
    group: Group,
    actions: OnceCell<Recipe>,
}

impl Part {
    fn new(group: &Group) -> Part {
        Part {
            group: group.clone(),
            actions: OnceCell::new(),
        }
    }

    /// Matrices modulo a number are their own quotient, but have no `p`-adic ones.
    fn p_adic_quotients(&self) -> Option<&dyn Quotients> {
        self.group
            .quotients()
            .filter(|quotients| !quotients.is_finite_and_faithful())
    }

    fn sparsity(&self) -> u64 {
        self.p_adic_quotients().map_or(1, Quotients::sparsity)
    }

    fn reduction(&self, name: QuotientName, budget: &Budget) -> Halting<Option<Reduction>> {
        let QuotientName {
            prime,
            variant,
            modulus,
        } = name;
        let ambient = self.group.outermost();
        let quotients = self
            .p_adic_quotients()
            .unwrap_or_else(|| self.actions.get_or_init(|| of_any(ambient)));
        let found =
            quotients.reduction(prime, variant % quotients.variants(prime), modulus, budget)?;
        let Some(outer) = found else { return Ok(None) };
        if outer.ring.rank > MOST_ROWS {
            return Ok(Some(trivial(self.group.generators(), modulus)));
        }
        let image = |&g: &Generator| {
            let (_, word) = in_ambient(&self.group, &Word::generator(g), budget)?;
            Ok((g, outer.value(&word, budget)?))
        };
        let images = self
            .group
            .generators()
            .iter()
            .map(image)
            .collect::<Halting<_>>()?;
        Ok(Some(Reduction {
            ring: outer.ring,
            images,
        }))
    }
}

/// A free group has any matrices, and another group its actions.
fn of_any(group: &Group) -> Recipe {
    let shared = group.clone();
    if group
        .graph()
        .is_some_and(|graph_group| graph_group.graph.is_edgeless())
    {
        let make = move |name, _: &_| Ok(generic_matrices(shared.generators(), name));
        return Recipe::new(group.generators(), 1, make);
    }
    by_actions(group.generators(), move |budget| {
        presentation(std::slice::from_ref(&shared), &[], &[], budget)
    })
}

/// Seeded matrices of two rows, for a free group.
pub fn generic_matrices(generators: &[Generator], name: QuotientName) -> Option<Reduction> {
    let ring = MatrixRing {
        modulus: name.modulus,
        rank: 2,
    };
    let pair = |&g: &Generator| {
        let drawn = |attempt: u32| {
            ring.matrix(|i, j| seeded(name, [4 * attempt + (2 * i + j) as u32, g.0]))
        };
        Some((g, first_invertible(ring, drawn)?))
    };
    let images = generators.iter().map(pair).collect::<Option<_>>()?;
    Some(Reduction { ring, images })
}

/// The same homomorphism, with a stable letter that is a word plus a seeded scalar. That commutes
/// with all that the word does.
pub fn centralising(
    mut reduction: Reduction,
    stable: Generator,
    word: &Word,
    name: QuotientName,
    budget: &Budget,
) -> Halting<Option<Reduction>> {
    let (ring, [image, _]) = (reduction.ring, reduction.value(word, budget)?);
    let drawn = |attempt: u32| {
        let scalar = seeded(name, [attempt, stable.0]);
        ring.matrix(|i, j| {
            (ring.column(&image, j)[i] + if i == j { scalar } else { 0 }) % name.modulus
        })
    };
    Ok(first_invertible(ring, drawn).map(|pair| {
        reduction.images.insert(stable, pair);
        reduction
    }))
}

fn first_invertible(ring: MatrixRing, drawn: impl Fn(u32) -> Residues) -> Option<[Residues; 2]> {
    let mut matrices = (0..100).map(drawn);
    matrices.find_map(|matrix| Some([matrix.clone(), ring.inverse(&matrix)?]))
}

/// That of some groups with more generators and relators, if theirs are known.
fn presentation(
    parts: &[Group],
    more: &[Generator],
    relators: &[Word],
    budget: &Budget,
) -> Halting<Option<Presentation>> {
    let mut all = relators.to_vec();
    for part in parts {
        if !is_presented(part, budget)? {
            return Ok(None);
        }
        all.extend(relators_of(part, budget)?);
    }
    Presentation::of_words(generators(parts, more), &all, budget).map(Some)
}

fn generators(parts: &[Group], more: &[Generator]) -> Vec<Generator> {
    parts
        .iter()
        .flat_map(Group::generators)
        .chain(more)
        .copied()
        .collect()
}

/// A recipe that puts together one homomorphism of each part. Where that fails, it takes the actions
/// of the whole group, which has these generators and relators besides.
fn of_parts(
    groups: &[Group],
    (more, relators): (&[Generator], Vec<Word>),
    join: impl Fn(Vec<Reduction>, QuotientName, &Budget) -> Halting<Option<Reduction>> + 'static,
) -> Recipe {
    let (all, parts) = (
        generators(groups, more),
        Vec::from_iter(groups.iter().map(Part::new)),
    );
    let (groups, more) = (groups.to_vec(), more.to_vec());
    let actions = by_actions(&all, move |budget| {
        presentation(&groups, &more, &relators, budget)
    });
    let sparsity = parts
        .iter()
        .fold(1, |all: u64, part| all.saturating_mul(part.sparsity()));
    Recipe::new(&all, sparsity, move |name, budget| {
        let each = parts.iter().map(|part| part.reduction(name, budget));
        let Some(each) = each.collect::<Halting<Option<_>>>()? else {
            return Ok(None);
        };
        join(each, name, budget)?
            .map_or_else(|| (actions.make)(name, budget), |joined| Ok(Some(joined)))
    })
}

/// A free product has its factors in general position. Any other goes to the direct product.
pub fn of_product(factors: &[Group], is_free: bool) -> Recipe {
    let (groups, one) = (factors.to_vec(), [[Word::empty(), Word::empty()]]);
    // The actions would need the commutators. So only a free product may fall back on them.
    of_parts(factors, (&[], Vec::new()), move |each, name, budget| {
        if is_free {
            let rows = each
                .iter()
                .map(|reduction| reduction.ring.rank)
                .fold(2, usize::max);
            let mut whole = sum(&[&trivial(&[], name.modulus)], rows, budget)?;
            for (reduction, group) in each.iter().zip(&groups) {
                let key = group.generators().first().copied().unwrap_or(Generator(0));
                match glued(
                    [whole, sum(&[reduction], rows, budget)?],
                    &one,
                    (name, key),
                    budget,
                )? {
                    Some(more) => whole = more,
                    None => return Ok(None),
                }
            }
            return Ok(Some(whole));
        }
        let mut rows = 0;
        let fits = |reduction: &&Reduction| {
            rows += reduction.ring.rank;
            rows <= MOST_ROWS
        };
        let mut whole = sum(&Vec::from_iter(each.iter().filter(fits)), 0, budget)?;
        for g in generators(&groups, &[]) {
            whole
                .images
                .entry(g)
                .or_insert_with(|| [whole.ring.one(), whole.ring.one()]);
        }
        Ok(Some(whole))
    })
}

/// `elements` are all of the two finite subgroups, in pairs.
pub fn of_amalgam(groups: &[Group; 2], elements: Vec<[Word; 2]>, relators: Vec<Word>) -> Recipe {
    of_parts(groups, (&[], relators), move |each, name, budget| {
        for copies in COPIES {
            let rows = (copies[0] * each[0].ring.rank)
                .max(copies[1] * each[1].ring.rank)
                .max(2);
            let side = |i: usize| sum(&vec![&each[i]; copies[i]], rows, budget);
            if rows <= MOST_ROWS
                && let Some(whole) = glued(
                    [side(0)?, side(1)?],
                    &elements,
                    (name, Generator(u32::MAX)),
                    budget,
                )?
            {
                return Ok(Some(whole));
            }
        }
        Ok(None)
    })
}

/// The stable letter goes to a matrix that carries the one subgroup to the other.
pub fn of_hnn(
    base: &Group,
    stable: Generator,
    elements: Vec<[Word; 2]>,
    relators: Vec<Word>,
) -> Recipe {
    of_parts(
        std::slice::from_ref(base),
        (&[stable], relators),
        move |each, name, budget| {
            let mut whole = sum(&[&each[0]], 2, budget)?;
            let pair = intertwiner([&whole, &whole], &elements, (name, stable), budget)?;
            Ok(pair.map(|pair| {
                whole.images.insert(stable, pair);
                whole
            }))
        },
    )
}

/// Over an infinite edge group, only a stable letter that centralises a word is put to its base's matrices.
pub fn over_abelian(
    groups: &[Group],
    stable: Option<Generator>,
    centralised: Option<Word>,
    relators: Vec<Word>,
) -> Recipe {
    let Some((letter, word)) = stable.zip(centralised) else {
        let groups = groups.to_vec();
        return by_actions(&generators(&groups, stable.as_slice()), move |budget| {
            presentation(&groups, stable.as_slice(), &relators, budget)
        });
    };
    of_parts(
        groups,
        (&[letter], relators),
        move |mut each, name, budget| centralising(each.remove(0), letter, &word, name, budget),
    )
}

/// A homomorphism of the base induces one.
pub fn of_extension(action: Rc<CosetAction>, relators: Vec<Word>) -> Recipe {
    let (base, shared) = (std::slice::from_ref(&action.base), action.clone());
    let more = &action.table.generators()[action.base.generators().len()..];
    of_parts(base, (more, relators), move |each, _, budget| {
        let fits = shared.table.cosets() * each[0].ring.rank <= MOST_ROWS;
        fits.then(|| induced(&shared.table, &shared.labels, &each[0], budget))
            .transpose()
    })
}

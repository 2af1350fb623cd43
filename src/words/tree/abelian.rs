//! Abelian subgroups of a splitting. One fixes a vertex, or translates along one axis. So membership
//! in it passes to an abelian subgroup of a vertex group.

use super::path::{Core, TreeStep, has_edge, path_length, side_after, syllable_of};
use super::reduction::Tree;
use super::splitting::product_of_powers;
use crate::budget::Halting;
use crate::integers::{Form, Int, Lattice};
use crate::words::word::Word;

/// A path to a vertex that all these commuting words move least.
pub fn common_way(tree: &mut Tree, commuting: &[Word]) -> Halting<Vec<TreeStep>> {
    // The way to the next word's nearest such vertex stays among those of the words before it.
    let mut way = Vec::new();
    for word in commuting {
        let path = tree.path(word)?;
        let seen = tree.conjugate(&path, &way)?;
        let further = tree.way_to_axis(&seen)?;
        way = tree.product(&[&way, &further])?;
    }
    Ok(way)
}

/// All exponents at which a product of powers of commuting words equals the word.
pub fn exponents_in_tree(
    tree: &mut Tree,
    commuting: &[Word],
    word: &Word,
) -> Halting<Option<Lattice>> {
    let way = common_way(tree, commuting)?;
    let seen = |tree: &mut Tree, word: &Word| {
        let path = tree.path(word)?;
        tree.conjugate(&path, &way)
    };
    let mut forwards = Vec::new();
    for generator in commuting {
        if let Core::Hyperbolic(..) = tree.axis(generator)?.core {
            forwards = seen(tree, generator)?;
        }
    }
    // The signed translation length is a homomorphism on the subgroup.
    let mut translation = |word: &Word| {
        let path = seen(tree, word)?;
        let both = path_length(&tree.product(&[&forwards, &path])?);
        let length = path_length(&path);
        Halting::Ok(if both == path_length(&forwards) + &length {
            length
        } else {
            -length
        })
    };
    let lengths = commuting.iter().map(&mut translation);
    let lengths = lengths.collect::<Halting<Vec<_>>>()?;
    let balance = Form::from_coefficients(&lengths, -translation(word)?);
    let all = Lattice::whole(commuting.len());
    let Some(balanced) = all.restrict(&balance, &Int::ZERO, tree.budget)? else {
        return Ok(None);
    };
    let rest = seen(
        tree,
        &product_of_powers(commuting, &balanced.base)
            .inverse()
            .times(word),
    )?;
    if rest.iter().any(has_edge) {
        return Ok(None);
    }
    let mut elliptic = Vec::new();
    for direction in &balanced.directions {
        elliptic.push(syllable_of(&seen(
            tree,
            &product_of_powers(commuting, direction),
        )?));
    }
    let vertex = tree.vertex(side_after(&way));
    let inner = vertex.exponents(&elliptic, &syllable_of(&rest))?;
    Ok(inner.map(|inner| balanced.compose(&inner)))
}

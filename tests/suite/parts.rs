//! Constructions on parts without a cover, against the normal form theorems.

use fastrand::Rng;

use crate::common::linear::Linear;
use crate::common::presented::{by_dehn, words};
use crate::common::raag::{Raag, Word, inverse, spell};
use crate::program::answers;
use crate::sieve::equations_agree;

type Oracle<'a> = &'a dyn Fn(&[i8]) -> bool;

/// The word problem of two groups that share an involution, or nothing. The first has the
/// generators `a` and `b`, and the second counts its own from 1.
fn glued(word: &[i8], sides: [Oracle; 2], involutions: &[[Word; 2]]) -> bool {
    let side = |x: &i8| usize::from(x.abs() > 2);
    let in_factor =
        |block: &[i8]| Word::from_iter(block.iter().map(|x| x - 2 * side(x) as i8 * x.signum()));
    let blocks = Vec::from_iter(word.chunk_by(|x, y| side(x) == side(y)));
    let shared = [&[[Word::new(), Word::new()]], involutions].concat();
    for (i, block) in blocks.iter().enumerate().filter(|_| blocks.len() > 1) {
        let k = side(&block[0]);
        if let Some(pair) = shared
            .iter()
            .find(|pair| sides[k](&in_factor(&[block, &pair[k][..]].concat())))
        {
            return glued(
                &[
                    blocks[..i].concat(),
                    pair[1 - k].clone(),
                    blocks[i + 1..].concat(),
                ]
                .concat(),
                sides,
                involutions,
            );
        }
    }
    blocks.len() <= 1
        && word
            .first()
            .is_none_or(|x| sides[side(x)](&in_factor(word)))
}

#[test]
fn products_and_amalgams_over_parts_without_a_cover() {
    let torsion = by_dehn("ABabABab");
    let matrices =
        Linear::of_integers(&[&[1, 1, 0, 0, 1, 0, 0, 0, 1], &[0, 0, 1, 1, 0, 0, 0, 1, 0]]);
    let sides: [Oracle; 2] = [&*torsion, &|word| matrices.is_trivial(word)];
    let parts = "<a, b | [a, b]^2>, matrices(c = [1, 1, 0; 0, 1, 0; 0, 0, 1], d = [0, 0, 1; 1, 0, 0; 0, 1, 0])";
    equations_agree(&format!("group G = free_product({parts})"), 4, &|word| {
        glued(word, sides, &[])
    });
    equations_agree(&format!("group G = direct({parts})"), 4, &|word| {
        let (first, second): (Word, Word) = word.iter().partition(|x| x.abs() <= 2);
        glued(&first, sides, &[]) && glued(&second, sides, &[])
    });
    let cyclic = |word: &[i8]| word.iter().map(|&x| i64::from(x)).sum::<i64>() % 4 == 0;
    equations_agree(
        "group G = free_product(<a, b | [a, b]^2>, cyclic(c, 4))",
        3,
        &|word| glued(word, [&*torsion, &cyclic], &[]),
    );
    let shared = [["ABab", "cc"].map(|text| words(text).remove(0))];
    equations_agree(
        "group G = amalgam(<a, b | [a, b]^2>, cyclic(c, 4)) { [a, b] = c^2 }",
        3,
        &|word| glued(word, [&*torsion, &cyclic], &shared),
    );
}

#[test]
fn extensions_of_a_group_without_a_cover() {
    let torsion = by_dehn("abababab");
    // The new letter swaps the generators.
    let swapped = |word: &[i8]| {
        let (mut is_swapped, mut inner) = (false, Word::new());
        for &x in word {
            match x.abs() {
                3 => is_swapped = !is_swapped,
                g if is_swapped => inner.push((3 - g) * x.signum()),
                _ => inner.push(x),
            }
        }
        !is_swapped && torsion(&inner)
    };
    let dehn = by_dehn("ABabABab");
    let extension = "group G = extension(<a, b | (a b)^4>, c) { c^2, a^c = b, b^c = a }";
    equations_agree(extension, 3, &swapped);
    // Britton's lemma, where the new letter centralises an involution.
    fn pinched(word: &[i8], base: Oracle) -> bool {
        let stable = Vec::from_iter((0..word.len()).filter(|&i| word[i].abs() == 3));
        for pair in stable
            .windows(2)
            .filter(|pair| word[pair[0]] == -word[pair[1]])
        {
            let inner = &word[pair[0] + 1..pair[1]];
            if base(inner) || base(&[inner, &[-1, -2, 1, 2]].concat()) {
                return pinched(
                    &[&word[..pair[0]], inner, &word[pair[1] + 1..]].concat(),
                    base,
                );
            }
        }
        stable.is_empty() && base(word)
    }
    let hnn = "group G = hnn(<a, b | [a, b]^2>, c) { [a, b] -> [a, b] }";
    equations_agree(hnn, 3, &|word| pinched(word, &*dehn));
    let rng = &mut Rng::with_seed(3);
    let tested = Vec::from_iter((0..40).map(|i| {
        let by = Raag::new(3, "").word(rng, 0..=4);
        let inner = words(["ABab", "CABabc", "cABabCa", "ABabcABabC"][i % 4]).remove(0);
        [inverse(&by), inner, by].concat()
    }));
    let queries = String::from_iter(tested.iter().map(|word| format!("order {}\n", spell(word))));
    for (word, reply) in tested
        .iter()
        .zip(answers(&[], &format!("{hnn}\n{queries}")))
    {
        let order = (1..=2).find(|&n| pinched(&word.repeat(n), &*dehn));
        assert_eq!(
            reply["value"],
            order.map_or("infinite".into(), |n| n.to_string())
        );
    }
}

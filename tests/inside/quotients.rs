//! Each quotient is a homomorphism, and the same one at every depth.

use knap::inside::groups::amalgamated_product;
use knap::inside::groups::braid_group;
use knap::inside::groups::finite_cyclic_group;
use knap::inside::groups::finite_extension;
use knap::inside::groups::free_product;
use knap::inside::groups::graph_product;
use knap::inside::groups::hnn_extension;
use knap::inside::groups::presented_group;
use knap::inside::groups::relators_of;
use knap::inside::groups::{Fault, Group};
use knap::inside::words::{Generator, Graph, Word};
use knap::inside::{Budget, limits};

/// A capital is an inverse.
fn word(text: &str) -> Word {
    let syllable = |c: u8| {
        Generator(u32::from(c.to_ascii_lowercase() - b'a')).pow(if c < b'a' { -1 } else { 1 })
    };
    Word::from_syllables(text.bytes().map(syllable))
}

fn groups(budget: &Budget) -> Result<Vec<Group>, Fault> {
    let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(Generator);
    let presented = |generators: &[Generator], relators: &str| {
        let relators = Vec::from_iter(relators.split(' ').map(word));
        presented_group(generators.to_vec(), &relators, limits::COSETS, None, budget)
    };
    let torsion = presented(&[a, b], "ABabABab")?;
    let braids = braid_group(vec![c, d, e], budget)?;
    let mirror = ["aa", "Acac", "Adad", "Aeae"].map(word);
    Ok(vec![
        presented(&[a, b], &"aabAB".repeat(5))?,
        presented(&[a, b], "BaabAAAA")?,
        presented(&[a, b], "aaabABBAb")?,
        presented(&[a, b, c], "ABABCBBcABaab bCAcACBcBccbb")?,
        presented(
            &[a, b, c],
            &format!("aa bb cc acac ababab {}", "bc".repeat(7)),
        )?,
        free_product(&[torsion.clone(), braids.clone()], budget)?,
        graph_product(vec![torsion.clone(), braids.clone()], Graph::complete(2))?,
        hnn_extension(
            torsion.clone(),
            c,
            vec![[word("ABab"), word("abAB")]],
            budget,
        )?,
        amalgamated_product(
            [torsion.clone(), finite_cyclic_group(c, &4.into())?],
            vec![[word("ABab"), word("cc")]],
            budget,
        )?,
        finite_extension(braids, &[a], mirror.into(), limits::COSETS, budget)?,
        torsion,
    ])
}

#[test]
fn quotients_kill_the_relators_and_agree_across_moduli() {
    let budget = &Budget::default();
    let Ok(groups) = groups(budget) else {
        panic!("they can be built")
    };
    for group in groups.iter().map(Group::outermost) {
        let (quotients, relators) = (
            group.quotients().unwrap(),
            relators_of(group, budget).unwrap(),
        );
        let mut seen = 0;
        for (prime, variant) in [3, 5, 7, 11, 13, 29, 41]
            .into_iter()
            .flat_map(|p| [(p, 0), (p, 1)])
        {
            let variant = variant % quotients.variants(prime);
            let at = |depth: u32| {
                quotients
                    .reduction(prime, variant, prime.pow(depth), budget)
                    .unwrap()
            };
            let (low, high) = (at(1), at(4));
            assert_eq!(low.is_some(), high.is_some());
            let Some((low, high)) = low.zip(high) else {
                continue;
            };
            for relator in &relators {
                assert!(
                    high.kills(relator, budget).unwrap(),
                    "{}",
                    group.description()
                );
            }
            for (g, [matrix, inverse]) in &high.images {
                assert!(high.ring.product(matrix, inverse, budget).unwrap() == high.ring.one());
                assert!(
                    low.ring
                        .matrix(|i, j| high.ring.column(matrix, j)[i] % prime)
                        == low.images[g][0]
                );
            }
            seen += usize::from(
                high.images
                    .values()
                    .any(|[matrix, _]| *matrix != high.ring.one()),
            );
        }
        assert!(seen >= 2, "{}", group.description());
    }
}

//! The least arrows against all simple braids.

use indexmap::IndexSet;
use knap::inside::Budget;
use knap::inside::groups::circuits::{in_circuits, is_in_circuit};
use knap::inside::groups::{Braid, Simple};

#[test]
fn the_least_arrows_reach_every_circuit() {
    let budget = &Budget::default();
    let mut random = fastrand::Rng::with_seed(8);
    let mut largest = 0;
    for case in 0..240 {
        let strands = 3 + case % 3;
        let mut simples = IndexSet::from([Simple::one(strands)]);
        for i in 0..(1..=strands).product() {
            let longer = Vec::from_iter(
                (1..strands).map(|j| simples[i].times(&Simple::atom(strands, j - 1))),
            );
            simples.extend(longer);
        }
        let word = Vec::from_iter(
            (0..random.usize(1..16)).map(|_| (random.usize(..strands - 1), random.bool())),
        );
        let braid = Braid::of(strands, word, budget).unwrap();
        assert!(Braid::of(strands, braid.crossings(), budget).unwrap() == braid);
        assert!(braid.inverse().times(&braid, budget).unwrap() == Braid::twist(strands, 0));
        let found = in_circuits(braid, budget).unwrap();
        for member in &found {
            assert!(is_in_circuit(member, budget).unwrap());
            for other in simples
                .iter()
                .map(|simple| member.conjugate(simple, budget).unwrap())
            {
                assert!(
                    other.factors.len() > member.factors.len()
                        || found.contains(&other)
                        || !is_in_circuit(&other, budget).unwrap()
                );
            }
        }
        largest = largest.max(found.len());
    }
    assert!(largest > 20);
}

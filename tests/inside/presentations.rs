//! The low-index search and the completion, against published counts.

use knap::inside::Budget;
use knap::inside::groups::completion::{Completion, Order};
use knap::inside::groups::{LowIndex, Presentation};
use knap::inside::words::{Generator, Letter};

/// On `a` and `b`. A capital is an inverse.
fn presentation(relators: &str) -> Presentation {
    let letter = |c: u8| Letter(2 * u32::from(c.to_ascii_lowercase() - b'a') + u32::from(c < b'a'));
    let relators = relators
        .split(' ')
        .map(|relator| relator.bytes().map(letter).collect());
    Presentation::new(
        vec![Generator(0), Generator(1)],
        relators,
        &Budget::default(),
    )
    .unwrap()
}

/// In turns so short that the search is interrupted at nearly every table.
#[test]
fn classes_of_subgroups_are_found_once_each() {
    let counts = [
        ("", [3, 7, 26, 97, 624]),
        ("aa bbb", [1, 2, 2, 1, 8]),
        ("abAB", [3, 4, 7, 6, 12]),
        ("aa bbb ababababab", [0, 0, 0, 1, 1]),
    ];
    for (relators, expected) in counts {
        let (budget, mut found) = (Budget::default(), [0; 5]);
        let mut search = LowIndex::new(&presentation(relators));
        loop {
            match budget.attempt(50, || search.next(6, &budget)).unwrap() {
                Some(Some(table)) => found[table.cosets() - 2] += 1,
                Some(None) => break,
                None => {}
            }
        }
        assert_eq!(found, expected, "{relators}");
    }
}

#[test]
fn a_finished_completion_counts_the_elements() {
    let hurwitz = format!("aa bbb {} {}", "ab".repeat(7), "abaB".repeat(4));
    let sizes = [
        ("aaaa aaBB abaB", Some(8)),
        ("aa bbb ababababab", Some(60)),
        (&hurwitz, Some(168)),
        ("BaabAAA AbbaBBB", Some(1)),
        ("aa bbb", None),
        ("abAB", None),
    ];
    let recursive = |is_first_greatest| Order::Recursive { is_first_greatest };
    for (relators, size) in sizes {
        for order in [Order::Shortlex, recursive(true), recursive(false)] {
            let budget = Budget::default();
            let mut completion = Completion::new(&presentation(relators), order);
            while !completion.is_finished() {
                let turn = 100 + budget.work() / 20;
                budget.attempt(turn, || completion.step(&budget)).unwrap();
            }
            assert_eq!(
                completion.reduced_words(&budget),
                Ok(size.map(|n: i32| n.into())),
                "{relators}"
            );
        }
    }
}

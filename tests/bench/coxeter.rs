//! Coxeter groups: a large diagram, and long words.

use fastrand::Rng;

use crate::measure::{beside_gap, knap, median, rng, time};

/// A diagram by the orders of its bonds, on the generators `s1`, `s2`, ...
struct Diagram(Vec<Vec<u64>>);

impl Diagram {
    /// A chain with these orders. With a fork, the last node hangs from that node instead.
    fn tree(orders: &[u64], fork: Option<usize>) -> Diagram {
        let rank = orders.len() + 1;
        let mut matrix = vec![vec![2; rank]; rank];
        matrix[0][0] = 1;
        for t in 1..rank {
            let s = fork.filter(|_| t == rank - 1).unwrap_or(t - 1);
            (matrix[s][t], matrix[t][s], matrix[t][t]) = (orders[t - 1], orders[t - 1], 1);
        }
        Diagram(matrix)
    }

    fn declaration(&self) -> String {
        let names: Vec<String> = (1..=self.0.len()).map(|s| format!("s{s}")).collect();
        format!("group W = coxeter({}) {:?}\n", names.join(", "), self.0)
    }

    fn word(&self, rng: &mut Rng, letters: usize) -> Vec<usize> {
        (0..letters).map(|_| rng.usize(1..=self.0.len())).collect()
    }

    /// The same element, with a relator after every tenth letter.
    fn respelt(&self, rng: &mut Rng, word: &[usize]) -> Vec<usize> {
        let padded = |piece: &[usize]| {
            let pair = self.word(rng, 2);
            [
                piece,
                &pair.repeat(self.0[pair[0] - 1][pair[1] - 1] as usize),
            ]
            .concat()
        };
        word.chunks(10).flat_map(padded).collect()
    }
}

fn spell(word: &[usize]) -> String {
    word.iter().map(|s| format!("s{s} ")).collect()
}

fn process(label: &str, script: &str) {
    let runs: Vec<_> = (0..5).map(|_| knap(label, script)).collect();
    assert!(runs[0].is_decided(), "{label}");
    println!(
        "{label}: process {}",
        time(median(runs.iter().map(|run| run.process)))
    );
}

pub fn all() {
    let rng = &mut rng(0);
    let e10 = Diagram::tree(&[3; 9], Some(2));
    let [u, v] = [0; 2].map(|_| {
        let mut coxeter_element: Vec<usize> = (1..=10).collect();
        rng.shuffle(&mut coxeter_element);
        spell(&coxeter_element)
    });
    process(
        "E10, two powers",
        &format!(
            "{}solutions ({u})^x ({v})^y = ({u})^3 ({v})^4\n",
            e10.declaration()
        ),
    );

    let orders: Vec<u64> = (0..29)
        .map(|_| [3, 3, 3, 4, 5, 7][rng.usize(..6)])
        .collect();
    let large = Diagram::tree(&orders, Some(2));
    let word = spell(&large.word(rng, 10_000));
    for query in ["length", "order"] {
        process(
            &format!("{query} of 10000 letters at rank 30"),
            &format!("{}{query} {word}\n", large.declaration()),
        );
    }

    let hurwitz = Diagram::tree(&[3, 7], None);
    word_problem("[3, 7]", &hurwitz, rng);
    word_problem("E10", &e10, rng);
}

fn word_problem(name: &str, diagram: &Diagram, rng: &mut Rng) {
    let left = diagram.word(rng, 5000);
    let right = diagram.respelt(rng, &left);
    let ours = format!(
        "{}check {} = {}\n",
        diagram.declaration(),
        spell(&left),
        spell(&right)
    );
    let theirs = format!(
        "M := {:?};; n := Length(M);;
         S := List([1..n], function(s) local m; m := IdentityMat(n);
             m[s] := m[s] + List(M[s], k -> E(2*k) + E(2*k)^-1); return m; end);;
         answer := Product(S{{{left:?}}}) = Product(S{{{right:?}}});;",
        diagram.0
    );
    beside_gap(
        &format!("two spellings of 5000 letters in {name}"),
        &ours,
        ("value", true.into()),
        &theirs,
    );
}

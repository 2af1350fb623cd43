//! The word problem in a free group beside GAP, and the cost of reading large scripts.

use crate::common::raag::{Raag, Word, inverse, spell};
use crate::measure::{Scalable, beside_gap, knap, rng, time};

const FREE: &str = "group F = free(a, b)\n";

fn compare(label: &str, ours: &str, theirs: &str) {
    beside_gap(
        label,
        &format!("{FREE}{ours}\n"),
        ("value", true.into()),
        theirs,
    );
}

pub fn word_problem() {
    // Two spellings of one element, of half a million letters each, with cancellation all along.
    let group = Raag::free();
    let rng = &mut rng(0);
    let element = group.word(rng, 250_000..=250_000);
    let [left, right] = [0; 2].map(|_| {
        let padded = |piece: &[i8]| {
            let detour = group.word(rng, 5..=5);
            [piece, &detour, &inverse(&detour)].concat()
        };
        element.chunks(10).flat_map(padded).collect::<Word>()
    });
    let ours = format!("check {} = {}", spell(&left), spell(&right));
    // GAP gets the fastest way that we know: lists of letters, reduced on a stack. It takes minutes
    // to read so long a product, or to run FreelyReducedLetterRepWord.
    let element = "element := function(letters) local s, n, x; s := []; n := 0; for x in letters do
        if n > 0 and s[n] = -x then n := n - 1; else n := n + 1; s[n] := x; fi; od;
        return AssocWordByLetterRep(FamilyObj(a), s{[1..n]}); end;;";
    compare(
        "a million letters",
        &ours,
        &format!("{element}\nanswer := element({left:?}) = element({right:?});;"),
    );
    compare(
        "the 40th Fibonacci word",
        "slp W { W[0] -> b, W[1] -> a, W[n] -> W[n-1] W[n-2] }\ncheck W[40] = W[38] W[37] W[38]",
        "W := [b, a];; for n in [3..41] do W[n] := W[n-1] * W[n-2]; od; answer := W[41] = W[39] * W[38] * W[39];;",
    );
    compare(
        "(a b)^(10^8)",
        "check (a b)^(10^8) = a (b a)^(10^8 - 1) b",
        "answer := (a*b)^(10^8) = a * (b*a)^(10^8 - 1) * b;;",
    );
}

pub fn input() {
    let path = Raag::path();
    let word = |letters: usize| spell(&path.word(&mut rng(0), letters..=letters));
    let chain = |n: usize| {
        (1..=n)
            .map(|i| {
                format!(
                    "let w{i} = w{} {}\n",
                    i - 1,
                    spell(&path.word(&mut rng(i), 2..=2))
                )
            })
            .collect::<String>()
    };
    let scripts: [Scalable; 3] = [
        ("letters, length", 100_000, &|n| {
            format!("length {}", word(n))
        }),
        ("letters, solve", 100_000, &|n| {
            format!("let w = {}\nsolve a^x w b^y = a^2 w b^3", word(n))
        }),
        ("definitions", 10_000, &|n| {
            format!("let w0 = a\n{}length w{n}", chain(n))
        }),
    ];
    for (label, size, script) in scripts {
        let [small, large] = [size, 10 * size]
            .map(|n| knap(&format!("{n} {label}"), &(path.declaration() + &script(n))));
        let ratio = large.process / small.process;
        let memory = large.megabytes;
        println!(
            "{size} {label}: {}; ten times as many: {}, {memory:.0} MB, ratio {ratio:.1}",
            time(small.process),
            time(large.process)
        );
    }
}

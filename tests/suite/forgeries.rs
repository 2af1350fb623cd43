//! `knap-check` can fail: on each condition of each step, on seeded changes, and on files that are no proofs.

use std::collections::BTreeMap;

use expect_test::expect;
use fastrand::Rng;
use serde_json::{Value, json};

use crate::common::raag::{Raag, Word, power};
use crate::proofs::{proofs, queries, verdict};

fn judged(file: impl AsRef<[u8]>) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("proof"), file).unwrap();
    verdict(&folder.path().join("proof"))
}

/// The claim that a product has no solution with `x, y >= 1`, in the free group. A capital is an inverse.
fn no_solution(product: &str) -> Value {
    let factor = |text: &str| {
        let (word, unknown) = text.split_once('^').unwrap_or((text, ""));
        let letter =
            |c: u8| i32::from(c.to_ascii_lowercase() - b'`') * if c < b'a' { -1 } else { 1 };
        let form = Value::from_iter(Some((unknown, "1")).filter(|_| !unknown.is_empty()));
        let constant = if unknown.is_empty() { "1" } else { "0" };
        json!({"word": Vec::from_iter(word.bytes().map(letter)), "form": form, "constant": constant})
    };
    json!({
        "generators": ["a", "b"], "rules": [], "relators": [], "unknowns": ["x", "y"],
        "equations": [Vec::from_iter(product.split(' ').map(factor))],
        "conditions": [{"form": {"x": "1"}, "min": "1"}, {"form": {"y": "1"}, "min": "1"}], "families": [],
    })
}

/// Each statement is false, and each proof would pass but for one check.
#[test]
fn each_condition_of_each_step_is_checked() {
    let free =
        json!({"sheets": 1, "letters": 2, "commuting": [], "moves": [[[0, [1]]], [[0, [2]]]]});
    let swaps = json!({"sheets": 2, "letters": 0, "commuting": [], "moves": [[[1, []], [0, []]], [[0, []], [1, []]]]});
    let with = |object: &Value, more: Value| {
        Value::from_iter(
            [object.clone(), more]
                .into_iter()
                .flat_map(|part| part.as_object().unwrap().clone()),
        )
    };
    let commuting = json!({"relators": [[-1, -2, 1, 2]]});
    let reads = |count: usize| r#"{"equation":[0,0]}"#.to_string() + &r#" "read""#.repeat(count);
    let plain = |product: &str, read: usize, steps: &str| {
        (
            no_solution(product),
            free.clone(),
            format!("{} {steps}", reads(read)),
        )
    };
    let acting = |group: Value, table: Value| {
        (
            with(&no_solution("a"), group),
            with(&swaps, table),
            reads(1),
        )
    };
    let forgeries = [
        plain("a A", 1, r#""reduced""#),
        plain("a A", 1, r#""counts""#),
        plain("a^x A", 2, r#""reduced""#),
        plain("abA^x aBBA", 2, r#"{"peel":[0,0,true]} "reduced""#),
        plain("a^x A", 2, r#"{"peel":[0,1,false]} "reduced""#),
        plain("a^x A", 2, r#"{"residues":[0,0]}"#),
        plain("a^x A", 2, r#"{"shift":[0,["0",[[0,"-1"]]]]}"#),
        plain("a^x A", 2, r#"{"rebase":[0,[],[[[2],1]]]} "reduced""#),
        plain(
            "ab^x BABA",
            2,
            r#"{"rebase":[0,[],[[[1],1],[[2],1]]]} {"saturate":[1,2]}"#,
        ),
        plain("a^x b a^y ABA", 4, r#"{"merge":[0,2]} {"saturate":[1,2]}"#),
        plain("a^x b^y BA", 3, r#"{"merge":[0,1]} {"saturate":[1,2]}"#),
        plain("a^x b^y BA", 0, r#"{"saturate":[1,2]}"#),
        plain("a^x A", 2, r#"{"split":["-1",[[0,"1"]]]} {"saturate":[1]}"#),
        plain(
            "a^x A",
            0,
            r#"{"empty":[["1",["-1",[[0,"1"]]]],["-1",["0",[[0,"1"]]]]]}"#,
        ),
        plain(
            "a^x A",
            0,
            r#"{"empty":[["1",["-1",[[0,"1"]]]],["1",["0",[[0,"-1"]]]]]}"#,
        ),
        plain("a^x A", 0, r#"{"empty":[["1",["-1",[[0,"1"]]]]]}"#),
        plain("a^x A", 0, r#"{"family":[0,[]]}"#),
        (
            with(
                &no_solution("a^x A"),
                json!({"families": [{"base": ["0", "0"], "directions": [["2", "0"], ["0", "1"]]}]}),
            ),
            free.clone(),
            r#"{"family":[0,[["0",[[0,"1"]]],["0",[[1,"1"]]]]]}"#.into(),
        ),
        (no_solution("a^x A"), swaps.clone(), reads(2)),
        (
            with(&no_solution("ABab"), commuting.clone()),
            free.clone(),
            reads(1) + r#" "reduced""#,
        ),
        (
            with(&no_solution("ABab"), commuting),
            with(&free, json!({"commuting": [[1, 2]]})),
            reads(0) + r#" {"saturate":[1,2]}"#,
        ),
        (
            no_solution("a A"),
            with(&free, json!({"commuting": [[1, 1]]})),
            reads(2) + r#" "reduced""#,
        ),
        (
            no_solution("a A"),
            with(
                &swaps,
                json!({"moves": [[[1, []], [1, []]], [[0, []], [1, []]]]}),
            ),
            reads(2),
        ),
        acting(json!({"relators": [[1]]}), json!({})),
        acting(
            json!({"permutations": [[1, 2], [1, 2]]}),
            json!({"names": [[1], [2]]}),
        ),
        acting(
            json!({"permutations": [[1, 2], [1, 2]]}),
            json!({"names": [[1], [1]]}),
        ),
        acting(
            json!({"matrices": [[["1"]], [["1"]]]}),
            json!({"names": [[1], [2]], "inverses": [3, [[[1]], [[1]]]]}),
        ),
        acting(
            json!({"matrices": [[["5"]], [["1"]]], "modulus": "4"}),
            json!({"names": [[1], [2]], "inverses": [3, [[[2]], [[1]]]]}),
        ),
        acting(json!({"order": "1"}), json!({})),
    ];
    let reason = |(statement, table, steps): (Value, Value, String)| {
        let file = format!("{statement}\n{table}\n{}", steps.replace(' ', "\n"));
        judged(&file).expect_err(&file)
    };
    expect![[r#"
        not proved: on line 5, no equation has been read to its end
        not proved: on line 5, no equation has been read to its end
        not proved: on line 6, the word is empty, or something in it cancels
        not proved: on line 7, the word is empty, or something in it cancels
        not proved: on line 7, an exponent may be below 1
        not proved: on line 6, the modulus is 0, or too large
        not proved: on line 6, the form has the variable itself
        not proved: on line 6, the parts do not make the base
        not proved: on line 6, two parts do not commute
        not proved: on line 8, something lies in the way
        not proved: on line 7, the bases differ
        not proved: on line 4, the automaton accepts a trivial word
        not proved: on line 7, the automaton accepts a trivial word
        not proved: on line 4, a multiplier or a form may be negative
        not proved: on line 4, a multiplier or a form may be negative
        not proved: on line 4, the sum is no negative number
        not proved: on line 4, there is no such family
        not proved: on line 3, the case is not in that family
        not proved: on line 4, the exponent's residue is not known
        not proved: in the cover, a relator does not return to its sheet with a trivial label
        not proved: on line 4, two letters commute
        not proved: in the cover, an edge does not join two letters
        not proved: in the cover, a generator does not permute the sheets
        not proved: in the cover, a relator does not return to its sheet with a trivial label
        not proved: in the cover, a move is not the generator's action
        not proved: in the cover, the sheets do not have different names
        not proved: in the cover, a move is not the generator's action
        not proved: in the cover, the modulus does not divide that of the group
        not proved: line 1 is no statement: unknown field `order`, expected one of `generators`, `version`, `rules`, `relators`, `matrices`, `modulus`, `permutations`, `representation`, `literals`, `unknowns`, `equations`, `sides`, `conditions`, `families` at line 1 column 218
    "#]].assert_eq(&forgeries.map(reason).concat());
}

/// Changes one number, or drops or repeats one entry of a list.
fn change(value: &mut Value, rng: &mut Rng) {
    let step = [-2, -1, 1, 2][rng.usize(..4)];
    match value {
        Value::Bool(truth) => *truth = !*truth,
        Value::Number(number) => *value = (number.as_i64().unwrap() + step).into(),
        Value::String(text) => match text.parse::<i64>() {
            Ok(n) => *value = (n + step).to_string().into(),
            Err(_) => *value = ["read", "counts", "reduced"][rng.usize(..3)].into(),
        },
        Value::Array(all) if !all.is_empty() => match (rng.usize(..all.len()), rng.usize(..8)) {
            (i, 0) => _ = all.remove(i),
            (i, 1) => all.insert(i, all[i].clone()),
            (i, _) => change(&mut all[i], rng),
        },
        Value::Object(all) if !all.is_empty() => {
            let i = rng.usize(..all.len());
            change(all.values_mut().nth(i).unwrap(), rng)
        }
        _ => {}
    }
}

/// Whether a small point shows a statement about a graph group to be false. `None` if it is malformed.
fn is_false(statement: &Value, group: &Raag) -> Option<bool> {
    let number = |text: &Value| text.as_str()?.parse::<i64>().ok();
    let names = statement["unknowns"].as_array()?;
    let count = names.len() as u32;
    for code in 0..9i64.pow(count) {
        let point = Vec::from_iter((0..count).map(|i| code / 9i64.pow(i) % 9 - 4));
        let value = |linear: &Value| {
            names
                .iter()
                .zip(&point)
                .map(|(x, n)| number(&linear["form"][x.as_str().unwrap()]).unwrap_or(0) * n)
                .sum::<i64>()
        };
        let holds = |bound: &Value| number(&bound["min"]).is_none_or(|min| value(bound) >= min);
        let mut is_solution = statement["conditions"].as_array()?.iter().all(holds);
        for factors in statement["equations"].as_array()? {
            let mut word = Word::new();
            for factor in factors.as_array()? {
                let base: Word = serde_json::from_value(factor["word"].clone()).ok()?;
                base.iter()
                    .all(|x| (1..=group.rank()).contains(&usize::from(x.unsigned_abs())))
                    .then_some(())?;
                word.extend(power(&base, value(factor) + number(&factor["constant"])?));
            }
            is_solution &= group.reduce(&word).is_empty();
        }
        let families = statement["families"].as_array()?;
        if is_solution
            && !families
                .iter()
                .try_fold(false, |any, family| Some(any || has(family, &point)?))?
        {
            return Some(true);
        }
    }
    Some(false)
}

/// Whether a family has a point, by Euclid's algorithm on its directions.
fn has(family: &Value, point: &[i64]) -> Option<bool> {
    let vector = |list: &Value| {
        let entries = list
            .as_array()
            .filter(|entries| entries.len() == point.len())?;
        entries
            .iter()
            .map(|n| n.as_str()?.parse().ok())
            .collect::<Option<Vec<i64>>>()
    };
    let mut rows = family["directions"]
        .as_array()?
        .iter()
        .map(vector)
        .collect::<Option<Vec<_>>>()?;
    let mut rest = Vec::from_iter(
        vector(&family["base"])?
            .iter()
            .zip(point)
            .map(|(a, b)| a - b),
    );
    for j in 0..point.len() {
        while let Some(i) = (0..rows.len())
            .filter(|&i| rows[i][j] != 0)
            .min_by_key(|&i| rows[i][j].abs())
        {
            let pivot = rows.remove(i);
            for row in rows.iter_mut().chain([&mut rest]) {
                let times = row[j] / pivot[j];
                row.iter_mut()
                    .zip(&pivot)
                    .for_each(|(entry, other)| *entry -= times * other);
            }
            rows.extend(rows.iter().any(|row| row[j] != 0).then_some(pivot));
        }
    }
    Some(rest.iter().all(|&entry| entry == 0))
}

fn joined(lines: &[Value]) -> String {
    lines.iter().map(|line| format!("{line}\n")).collect()
}

/// A false statement is refused, with the true one's proof and with any change to that.
#[test]
fn seeded_changes_never_prove_a_false_statement() {
    let rounds = std::env::var("KNAP_FUZZ").map_or(20, |text| text.parse::<u64>().unwrap() / 500);
    let (mut false_ones, mut refused) = (0, BTreeMap::<String, usize>::new());
    for seed in 0..rounds {
        let rng = &mut Rng::with_seed(seed);
        let group = [Raag::free(), Raag::path()][seed as usize % 2].clone();
        let mut asked = queries(rng, group.rank(), 4);
        asked.push(format!(
            "solve a^(5x + 7y + 19z) = a^{} over N",
            [13, 16, 18, 23][rng.usize(..4)]
        ));
        let other = ["b", "c"][seed as usize % 2];
        asked.push(format!(
            "solutions a^x {other}^y a^-x {other}^z = {other}^{} over Z",
            rng.u8(1..4)
        ));
        asked.push(format!(
            "solve (a {other})^x a^y {other}^x = [a, {other}] over Z"
        ));
        for file in proofs(&group.declaration(), &asked) {
            let lines = Vec::from_iter(
                file.lines()
                    .map(|line| serde_json::from_str::<Value>(line).unwrap()),
            );
            for _ in 0..4 {
                let mut forged = lines.clone();
                change(
                    &mut forged[0][["equations", "conditions", "families"][rng.usize(..3)]],
                    rng,
                );
                if is_false(&forged[0], &group) == Some(true) {
                    false_ones += 1;
                    for _ in 0..3 {
                        assert!(judged(joined(&forged)).is_err(), "{}", joined(&forged));
                        change(&mut forged[rng.usize(1..lines.len())], rng);
                    }
                }
            }
            // The statement stays true here, so some changes may pass.
            for (i, line) in lines.iter().enumerate().skip(2) {
                let kind = line
                    .as_str()
                    .or_else(|| Some(line.as_object()?.keys().next()?))
                    .unwrap();
                if refused.get(kind).is_none_or(|&count| count < 10) {
                    let mut forged = lines.clone();
                    change(&mut forged[i], rng);
                    *refused.entry(kind.into()).or_default() +=
                        usize::from(judged(joined(&forged)).is_err());
                }
            }
        }
    }
    assert!(false_ones >= 100, "{false_ones}");
    assert!(
        refused.len() == 13 && refused.values().all(|&count| count > 0),
        "{refused:?}"
    );
}

#[test]
fn mangled_proofs_are_refused_or_prove_what_they_say() {
    let rng = &mut Rng::with_seed(0);
    let mut files = proofs(
        "group G = free_product(cyclic(a, 2), cyclic(b, 3))",
        &queries(rng, 2, 4),
    );
    files.extend(proofs(
        "group G = matrices(a = [[1, 1/2], [0, 1]], b = [[3, 0], [0, 1]])",
        &["check a b = b a".into()],
    ));
    files.extend(proofs(
        "group G = perm(a = (1,2,3), b = (1,2))",
        &queries(rng, 2, 2),
    ));
    let pieces = [
        "-",
        "0",
        "9999999999",
        "-2147483648",
        "18446744073709551615",
        "[",
        "]",
        "\"",
        "\n",
        ",",
        "\u{1b}[2J",
        "1e9",
    ];
    for _ in 0..std::env::var("KNAP_FUZZ").map_or(500, |text| text.parse().unwrap()) {
        let file = &files[rng.usize(..files.len())];
        let (at, end) = (rng.usize(..file.len()), file.trim_end().len());
        let digits = Vec::from_iter(
            file.match_indices(|c: char| c.is_ascii_digit())
                .map(|(i, _)| i),
        );
        let at = if rng.bool() {
            at
        } else {
            digits[rng.usize(..digits.len())]
        };
        assert!(at >= end || judged(&file[..at]).is_err(), "{}", &file[..at]);
        let mangled = [
            &file[..at],
            pieces[rng.usize(..pieces.len())],
            &file[at + rng.usize(..2)..],
        ]
        .concat();
        let (Ok(text) | Err(text)) = judged(&mangled);
        assert!(!text.contains('\u{1b}'));
    }
    for file in &files {
        let saved_elsewhere = "\u{feff}".to_string() + &file.replace('\n', "\r\n");
        assert_eq!(judged(saved_elsewhere), judged(file));
        assert!(judged(file.to_string() + "\"reduced\"\n").is_err());
    }
}

#[test]
fn oversized_files_are_refused() {
    let statement = no_solution("a^x A");
    let free = r#"{"sheets":1,"letters":2,"commuting":[],"moves":[[[0,[1]]],[[0,[2]]]]}"#;
    let mut doubling = statement.clone();
    doubling["rules"] = Value::from_iter((2..100).map(|i| json!([i, i])));
    let read = format!("{statement}\n{free}\n{{\"equation\":[0,0]}}\n\"read\"\n");
    let files = [
        String::new(),
        "[".repeat(100_000),
        format!("{doubling}\n{free}"),
        format!("{statement}\n{}", free.replace(":1,", ":9999999999999,")),
        format!("{statement}\n{}", free.replace(":2,", ":9999999999999,")),
        read.clone() + r#"{"residues":[0,9999999999999]}"#,
        read.clone() + r#"{"peel":[0,-9223372036854775808,true]}"#,
        read.clone() + &format!(r#"{{"split":["{}",[]]}}"#, "9".repeat(20_000)),
        read + &"{\"residues\":[0,200000]}\n".repeat(100),
    ];
    let mut reasons = files.map(|file| judged(file).unwrap_err()).concat();
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(300_000_000).unwrap();
    reasons += &verdict(huge.path()).unwrap_err();
    expect![[r#"
        not proved: the file ends before its statement
        not proved: line 1 is no statement: invalid type: sequence, expected an object at line 1 column 0
        not proved: in the cover, a word is too long to be written out
        not proved: in the cover, there are no sheets, or too many
        not proved: in the cover, there are too many letters
        not proved: on line 5, the modulus is 0, or too large
        not proved: on line 5, a word is too long to be written out
        not proved: line 5 is no step: expected an integer of at most 10,000 digits at line 1 column 20013
        not proved: on line 8, the proof takes too much work for its size
        not proved: the file has more than 200,000,000 bytes
    "#]].assert_eq(&reasons);
}

/// Each change leaves a proof whose steps hold.
#[test]
fn a_statement_has_one_reading() {
    let free =
        json!({"sheets": 1, "letters": 2, "commuting": [], "moves": [[[0, [1]]], [[0, [2]]]]});
    let file = format!(
        "{}\n{free}\n{{\"equation\":[0,0]}}\n\"read\"\n\"read\"\n\"counts\"",
        no_solution("a^x b")
    );
    let long = format!(r#"["a","{}"]"#, "b".repeat(100_000));
    let rules = format!(r#""rules":[[{}1]]"#, "1,2,".repeat(2_000));
    let factor = r#"{"word":[2],"form":{},"constant":"1"}"#;
    let refusals = [
        (vec![(r#""b"]"#, "\"\u{3164}\"]")], "visible"),
        (vec![(r#""b"]"#, "\"a\u{34f}\"]")], "visible"),
        (vec![(r#""b"]"#, r#""а"]"#)], "look alike"),
        (vec![(r#""b"]"#, r#""ｘ"]"#)], "look alike"),
        (vec![(r#"["a","b"]"#, "[\"é\",\"e\u{301}\"]")], "look alike"),
        (vec![(r#"{"x":"1"}"#, r#"{"x":"2","x":"1"}"#)], "repeated"),
        (vec![(factor, r#"[[2],{},"1"]"#)], "an object"),
        (vec![(r#""counts""#, r#"{"counts":null}"#)], "a string"),
        (vec![(r#""rules""#, r#""version":2,"rules""#)], "version"),
        (
            vec![(r#"["a","b"]"#, &long), (r#""rules":[]"#, &rules)],
            "too long to be printed",
        ),
    ];
    assert!(judged(&file).is_ok());
    assert!(
        judged(file.replace(r#""b"]"#, r#""α"]"#))
            .unwrap()
            .contains("α is U+03B1")
    );
    for (changes, reason) in refusals {
        let changed = changes
            .iter()
            .fold(file.clone(), |text, (old, new)| text.replacen(old, new, 1));
        assert!(judged(changed).unwrap_err().contains(reason), "{reason}");
    }
}

/// Modulo 3, where the sheets are, each of these is -1.
#[test]
fn a_matrix_is_invertible_modulo_the_stated_number() {
    let sheets = json!({"sheets": 2, "letters": 0, "commuting": [], "moves": [[[1, []], [0, []]], [[1, []], [0, []]]],
        "names": [[1], [2]], "inverses": [3, [[[2]], [[2]]]]});
    for (entry, is_unit) in [("5", true), ("1/5", true), ("2", false), ("1/2", false)] {
        let mut statement = no_solution("a");
        statement["matrices"] = json!([[["5"]], [[entry]]]);
        statement["modulus"] = json!("6");
        let verdict = judged(format!(
            "{statement}\n{sheets}\n{{\"equation\":[0,0]}}\n\"read\""
        ));
        assert_eq!(verdict.is_ok(), is_unit, "{entry}");
    }
}

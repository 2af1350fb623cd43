//! GL2(Z), its subgroups and its quotient by the centre, as amalgams of finite groups.

use crate::budget::{Budget, Halting};
use crate::groups::core::concrete::represented;
use crate::groups::families::amalgam::amalgamated_product;
use crate::groups::families::finite::finite_group;
use crate::groups::families::subgroup::recognised_subgroup;
use crate::groups::{Fault, Group, Representation, Role};
use crate::integers::Matrix;
use crate::limits;
use crate::words::{Generator, Word};

/// The matrices S, T and R, which generate GL2(Z).
pub const STANDARD_MATRICES: [[[i32; 2]; 2]; 3] =
    [[[0, -1], [1, 0]], [[1, 1], [0, 1]], [[0, 1], [1, 0]]];

/// GL2(Z) or PGL2(Z), with the words for S, T and R. It is the amalgam of the dihedral groups on S
/// and R, and on S T and R.
fn general_linear(is_projective: bool, budget: &Budget) -> Result<(Group, [Word; 3]), Fault> {
    let [s, p, r, q] = [0, 1, 2, 3].map(|g| Word::generator(Generator(g)));
    let power = |word: &Word, n: i32| word.pow(&n.into());
    let dihedral = |first: u32, turn: &Word, flip: &Word, half: i32| {
        let order = if is_projective { half } else { 2 * half };
        let relators = vec![
            power(turn, order),
            power(flip, 2),
            power(&turn.times(flip), 2),
        ];
        finite_group(
            vec![Generator(first), Generator(first + 1)],
            relators,
            limits::COSETS,
            budget,
        )
    };
    let sides = [dihedral(0, &s, &p, 2)?, dihedral(2, &r, &q, 3)?];
    let group = amalgamated_product(
        sides,
        vec![[power(&s, 2), power(&r, 3)], [p.clone(), q]],
        budget,
    )?;
    Ok((group, [s.clone(), s.inverse().times(&r), p]))
}

/// A word in S, T and R for a matrix of GL2(Z), by Euclid's algorithm with the nearest quotients.
fn euclid(
    matrix: &Matrix,
    [s, t, r]: &[Word; 3],
    is_projective: bool,
    budget: &Budget,
) -> Halting<Option<Word>> {
    let Some(sign) = matrix.unimodular_sign() else {
        return Ok(None);
    };
    let mut rows = matrix.rows.clone();
    if sign < 0 {
        rows.iter_mut().for_each(|row| row.swap(0, 1));
    }
    // Throughout, the matrix is the factors, times the rows, times R if its sign is negative.
    let mut factors = Vec::new();
    while !rows[1][0].is_zero() {
        budget.spend(50 + 8 * rows[0][0].cost())?;
        let quotient = rows[0][0].div_round(&rows[1][0]);
        let lower = rows[1]
            .iter()
            .zip(&rows[0])
            .map(|(below, above)| &quotient * below - above)
            .collect();
        rows = vec![rows.swap_remove(1), lower];
        factors.extend([t.pow(&quotient), s.clone()]);
    }
    if rows[0][0].is_negative() && !is_projective {
        // The centre's S^2 turns the last S into its inverse.
        let last = factors.pop();
        factors.push(last.map_or_else(|| s.times(s), |_| s.inverse()));
    }
    factors.push(t.pow(&(&rows[0][0] * &rows[0][1])));
    factors.extend((sign < 0).then(|| r.clone()));
    Ok(Some(Word::product(factors)))
}

/// The usual relators on S, T and R. The first two present SL2(Z) or PSL2(Z).
fn relators(letters: [Generator; 3], is_projective: bool) -> Vec<Word> {
    let [s, t, r] = letters.map(Word::generator);
    let power =
        |factors: &[&Word], n: i32| Word::product(factors.iter().copied().cloned()).pow(&n.into());
    vec![
        power(&[&s], if is_projective { 2 } else { 4 }),
        power(&[&s, &t], 3).times(&power(&[&s], -2)),
        power(&[&r], 2),
        power(&[&r, &s], 2),
        power(&[&r, &s, &t], 2),
    ]
}

/// SL, GL, PSL or PGL, on S, T and R. For the first and third, R is only a letter of the
/// surroundings.
pub fn modular_group(
    name: &'static str,
    letters: [Generator; 3],
    budget: &Budget,
) -> Result<Group, Fault> {
    let is_projective = name.starts_with('P');
    let (parent, images) = general_linear(is_projective, budget)?;
    let relators = relators(letters, is_projective);
    let on_first = |count: usize, relators: &[Word]| {
        let named = letters
            .into_iter()
            .zip(images.clone())
            .take(count)
            .collect();
        recognised_subgroup(
            parent.clone(),
            named,
            Role::Modular(name),
            Some(relators.to_vec()),
            budget,
        )
    };
    let special = on_first(2, &relators[..2])?;
    let general = on_first(3, &relators)?;
    let representation = in_two_rows(Vec::new(), letters, is_projective);
    Ok(if name.ends_with("SL") {
        represented(special, representation, Some(general))
    } else {
        represented(general, representation, None)
    })
}

/// The subgroup of GL2(Z) on these matrices. The letters stand for S, T and R in its
/// surroundings.
pub(super) fn in_general_linear(
    named: Vec<(Generator, Matrix)>,
    letters: [Generator; 3],
    budget: &Budget,
) -> Result<Group, Fault> {
    let (parent, standard) = general_linear(false, budget)?;
    let (mut images, mut relators) = (Vec::new(), relators(letters, false));
    for (g, matrix) in &named {
        let word = |letters: &[Word; 3]| {
            euclid(matrix, letters, false, budget)?.ok_or(Fault::OtherMatrices)
        };
        images.push((*g, word(&standard)?));
        relators.push(
            Word::generator(*g)
                .inverse()
                .times(&word(&letters.map(Word::generator))?),
        );
    }
    let group = recognised_subgroup(parent.clone(), images.clone(), Role::Matrices, None, budget)?;
    images.extend(letters.into_iter().zip(standard));
    let surroundings = recognised_subgroup(parent, images, Role::Matrices, Some(relators), budget)?;
    Ok(represented(
        group,
        in_two_rows(named, letters, false),
        Some(surroundings),
    ))
}

fn in_two_rows(
    named: Vec<(Generator, Matrix)>,
    letters: [Generator; 3],
    is_projective: bool,
) -> Representation {
    let standard = letters
        .into_iter()
        .zip(STANDARD_MATRICES.map(Matrix::small));
    let speller = move |matrix: &Matrix, budget: &Budget| {
        euclid(matrix, &letters.map(Word::generator), is_projective, budget)
    };
    Representation {
        is_projective,
        ..Representation::rational(
            named.into_iter().chain(standard).collect(),
            Box::new(speller),
        )
    }
}

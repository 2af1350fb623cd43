//! Every limit on input and output, in one table. `docs/limits.md` shows the same table.

/// A size past which knap refuses, rather than run out of time, memory or stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub name: &'static str,
    pub value: usize,
    /// What the value counts, worded to follow it.
    pub unit: &'static str,
}

macro_rules! limits {
    ($($constant:ident $name:literal $value:literal $unit:literal;)*) => {
        $(pub const $constant: Limit = Limit { name: $name, value: $value, unit: $unit };)*
        /// Every limit, in the order of the table.
        pub const ALL: &[Limit] = &[$($constant),*];
    };
}

limits! {
    NESTING     "nesting"       1_000        "levels of brackets, group constructions or loaded files";
    FILE_SIZE   "file size"     64_000_000   "bytes in a script";
    INTEGER     "integer size"  1_000_000    "bits in an integer";
    RULES       "rules"         1_000_000    "instances of indexed rules in a statement";
    GENERATORS  "generators"    20_000       "generators of a group, or of the graph group behind a query";
    UNKNOWNS    "unknowns"      2_000        "unknowns in a query";
    FACTORS     "factors"       100_000      "factors in a word with unknowns";
    FORMULA     "formula size"  100_000      "parts of a formula, with its definitions written out";
    DEPTH       "formula depth" 200          "levels of quantifiers, brackets and defined formulas in a formula";
    PIECES      "pieces"        20_000       "pieces in the set of a formula, or of a part of one";
    SPELLING    "spelling"      10_000_000   "letters in a word that has to be written out, such as a relator";
    REWRITTEN   "rewritten"     200_000      "letters in a base or a constant, apart from its huge powers, in a group that has only Dehn's algorithm";
    PATH        "tree path"     1_000_000    "steps in the paths of a compressed word in a Bass-Serre tree, or periods that cancel there one by one";
    NESTED_POWERS "nested powers" 20         "huge powers that lie one inside another, in a Bass-Serre tree";
    SATURATED   "saturation"    50_000       "states of an automaton with any loops, once it is read through the cover and its labels are written out";
    RUN         "run length"    10_000       "transitions that are printed of a run of such an automaton, with a cycle counted once";
    LAMPS       "lamps"         1_000_000    "lamps that a word lights in a wreath product or a free metabelian group, with each huge power as a fraction";
    LAMP_RANK   "wreath rank"   100          "as the rank of a free metabelian group, or of either group of a wreath product";
    COSETS      "cosets"        1_000_000    "cosets in an enumeration";
    SHEETS      "sheets"        1_000_000    "elements of a group that is listed, or sheets (cosets of a subgroup that embeds in a graph group) that a statement visits";
    MATCHED     "matched"       5_000        "elements of a finite subgroup that is listed in a group without a cover, as for an HNN extension or amalgam";
    SMALL_ROOTS "small roots"   5_000_000    "small roots of a Coxeter group, times its rank";
    BOND        "bond"          10_000       "as a finite entry of a Coxeter matrix";
    MODULUS     "modulus"       10_000_000_000_000_000 "as the modulus of matrices, a Coxeter group's among them";
    DEGREE      "degree"        48           "as the degree of a number field";
    MATRIX      "matrix size"   200          "rows of a matrix over a number field, times the field's degree";
    STRANDS     "strands"       100          "strands of a braid group";
    CLASSICAL   "elementary"    16           "rows in SL or GL, whose generators are the elementary matrices";
    TETRAHEDRA  "tetrahedra"    1_000        "tetrahedra in a triangulation";
    FILLING     "filling"       100_000      "as a coefficient of a Dehn filling, or crossings of a peripheral curve";
    PRECISION   "precision"     65_536       "bits in the entries of a matrix that acts on hyperbolic space";
    STABILISERS "stabilisers"   500_000_000  "steps towards the order of a permutation group, or of matrices modulo a number";
    OUTPUT      "output size"   100_000      "families, sets or period vectors in an answer";
    PERIOD_VECTORS     "large periods" 1_000        "period vectors of a set whose numbers are too large for completion";
    TABLE       "proof sheets"  200_000      "sheets of the cover in a proof, or residues in one split";
    PROOF       "proof size"    200_000_000  "bytes in a proof file";
    PICTURE     "picture size"  400          "letters or vertices in a picture";
    MEMORY      "memory"        4_000_000_000 "bytes";
}

impl Limit {
    /// The same limit at a value that the user chose.
    pub fn at(self, value: usize) -> Limit {
        Limit { value, ..self }
    }

    /// Fails if the size is past the limit.
    pub fn check(self, size: usize) -> Result<(), Limit> {
        if size > self.value { Err(self) } else { Ok(()) }
    }
}

impl std::fmt::Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "the `{}` limit is {} {}",
            self.name,
            with_commas(self.value),
            self.unit
        )
    }
}

/// A number with its digits in groups of three.
pub fn with_commas(n: usize) -> String {
    let digits = n.to_string();
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join(",")
}

//! The parts of the solver that `--without` names. None of them changes a solution set.

/// What a part does for the solver.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It takes turns with the others, in a group that has what it needs. One that cannot refute
    /// looks for one solution. One that can is never off: it waits until the others have given up.
    Search { needs: &'static str, refutes: bool },
    /// It drops cases that hold no new solution.
    Pruning,
    /// It replaces the problem by one with the same solutions.
    Rewrite,
    /// It is a way to store words or stacks.
    Representation,
}

/// A row of the table, which `docs/algorithm.md` shows too.
pub struct Row {
    pub switch: Switch,
    pub name: &'static str,
    pub role: Role,
    pub about: &'static str,
}

macro_rules! switches {
    ($($variant:ident $name:literal $role:expr, $about:literal;)*) => {
        /// A part of the solver.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Switch { $($variant),* }

        /// Every part. Searches get their first turns in this order.
        pub const ALL: &[Row] =
            &[$(Row { switch: Switch::$variant, name: $name, role: $role, about: $about }),*];
    };
}

const fn search(needs: &'static str, refutes: bool) -> Role {
    Role::Search { needs, refutes }
}

switches! {
    Freely      "freely"      search("deep words, or neither a cover nor a rewriting", false), "solves in the free group on the generators";
    Tree        "tree"        search("a splitting that has no cover or an infinite edge group", true), "reduces paths in the Bass-Serre tree, and asks the vertex groups where they pinch";
    Cosets      "cosets"      search("a finite extension without a cover, or an automaton in a direct or a wreath product", true), "rewrites each case into the base, and solves it there";
    Blocks      "blocks"      search("BS(1, q), a wreath product or a free metabelian group", true), "branches on the lowest lamp, which must go out";
    Quadrics    "quadrics"    search("unipotent matrices", true), "solves the linear and quadratic equations that the entries give";
    Factors     "factors"     search("a product without a cover", true), "solves in each factor and intersects, until only points are left to try";
    Pumping     "pumping"     search("a rewriting", true), "reduces words with powers in them, letter by letter";
    Cover       "cover"       search("a cover", true), "reduces the labels of the cover, as traces";
    PingPong    "ping-pong"   search("a geometry", true), "follows a point of the sphere through the product";
    Sieve       "sieve"       search("quotients", true), "solves modulo prime powers, and lifts by Hensel's lemma";
    Residues    "residues"    search("neither a cover nor a rewriting", true), "solves for each value of a bounded exponent, and each residue of a base of finite order";
    Probe       "probe"       search("a cover, a rewriting or a geometry", false), "follows the products that leave least to cancel";
    Halves      "halves"      search("compressed words, a Coxeter group or quotients", false), "meets in the middle";
    Saturation  "saturation"  Role::Pruning, "drops a case whose stack cannot be undone in some free retract";
    Counts      "counts"      Role::Pruning, "solves the equation in the abelianisation first";
    Simplex     "simplex"     Role::Pruning, "drops a case whose inequalities have no solution";
    Failures    "failures"    Role::Pruning, "drops a case that looks, from there on, like one that failed";
    Subsumption "subsumption" Role::Pruning, "drops a case whose lattice lies in one already found";
    Tops        "tops"        Role::Pruning, "drops a case of pumping or of the tree whose stack has a top that the rest has never got through";
    Reach       "reach"       Role::Pruning, "drops a case of ping-pong whose point the rest of the equation cannot bring back";
    Atoms       "atoms"       Role::Rewrite, "puts generators for a few long words of a graph group, if all others are short products of them";
    Gathering   "gathering"   Role::Rewrite, "solves direct factors apart, and joins powers that lie in one finite cyclic group";
    Unfolding   "unfolding"   Role::Rewrite, "treats a long constant power as a power with a known exponent";
    Turns       "turns"       Role::Rewrite, "lets rotations, the inverse and the direct factors of the equation take turns";
    LateSigns   "late-signs"  Role::Representation, "leaves a power unsigned until something does not commute with it";
    Reversal    "reversal"    Role::Representation, "inverts a power that a constant has overrun, instead of listing its values";
    Arrays      "arrays"      Role::Representation, "keeps short traces as arrays and compresses only long ones";
}

impl Row {
    /// Its role, in words.
    pub fn role(&self) -> String {
        match self.role {
            Role::Search {
                needs,
                refutes: true,
            } => format!("search that can refute; needs {needs}"),
            Role::Search { needs, .. } => format!("search for one solution; needs {needs}"),
            Role::Pruning => "pruning".into(),
            Role::Rewrite => "rewrite".into(),
            Role::Representation => "representation".into(),
        }
    }
}

/// A set of parts, such as those that are on, or those that have had an effect.
#[derive(Clone, Copy, Debug, Default)]
pub struct Switches(u32);

impl Switches {
    /// Every part but those with these names.
    pub fn without(names: &[String]) -> Switches {
        let on = ALL
            .iter()
            .filter(|row| !names.iter().any(|name| name == row.name));
        on.fold(Switches::default(), |all, row| all.with(row.switch))
    }

    /// The same, with one more.
    pub fn with(self, switch: Switch) -> Switches {
        Switches(self.0 | 1 << switch as u32)
    }

    /// The same, without these.
    pub fn less(self, switches: &[Switch]) -> Switches {
        Switches(
            switches
                .iter()
                .fold(self.0, |all, &switch| all & !(1 << switch as u32)),
        )
    }

    /// Whether it holds this part.
    pub fn has(self, switch: Switch) -> bool {
        self.0 >> switch as u32 & 1 == 1
    }
}

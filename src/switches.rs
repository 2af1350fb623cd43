//! The accelerators, each with a switch. None of them changes a solution set.

macro_rules! accelerators {
    ($($variant:ident $name:literal $about:literal;)*) => {
        /// A way to make the search faster.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Accelerator { $($variant),* }

        /// Each accelerator with its name and what it does. `docs/algorithm.md` shows the same
        /// table.
        pub const ALL: &[(Accelerator, &str, &str)] = &[$((Accelerator::$variant, $name, $about)),*];
    };
}

accelerators! {
    Saturation  "saturation"  "drops a case whose stack cannot be undone in some free retract";
    Counts      "counts"      "solves the equation in the abelianisation first";
    Simplex     "simplex"     "drops a case whose inequalities have no solution";
    LateSigns   "late-signs"  "leaves a power unsigned until something does not commute with it";
    Reversal    "reversal"    "inverts a power that a constant has overrun, instead of listing its values";
    Failures    "failures"    "drops a case that looks, from there on, like one that failed";
    Subsumption "subsumption" "drops a case whose lattice lies in one already found";
    Turns       "turns"       "lets rotations, the inverse and the direct factors of the equation take turns";
    Probe       "probe"       "looks for one solution by a beam search, between turns";
    Halves      "halves"      "looks for one solution by meeting in the middle, with compressed words or in a Coxeter group";
    Pumping     "pumping"     "lets pumping take turns with the search on traces, where there is a rewriting";
    Cover       "cover"       "lets the search on traces start before pumping has given up";
    Tops        "tops"        "drops a case of pumping whose stack has a top that the rest has never got through";
    Gathering   "gathering"   "solves direct factors apart, and joins powers that lie in one finite cyclic group";
    Atoms       "atoms"       "puts generators for a few long words of a graph group, if all others are short products of them";
    Unfolding   "unfolding"   "treats a huge constant power as a power with a known exponent";
    Arrays      "arrays"      "keeps short traces as arrays and compresses only long ones";
}

/// All are on by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Switches {
    off: u32,
}

impl Switches {
    /// Whether an accelerator is on.
    pub fn has(self, accelerator: Accelerator) -> bool {
        self.off >> accelerator as u32 & 1 == 0
    }

    /// `None` if no accelerator has this name.
    pub fn without(self, name: &str) -> Option<Switches> {
        let (accelerator, ..) = ALL.iter().find(|(_, known, _)| *known == name)?;
        Some(Switches {
            off: self.off | 1 << *accelerator as u32,
        })
    }
}

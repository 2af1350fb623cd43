//! Names that are several words written without spaces, such as `ab`, `x_1x_2` or `aBa`.

use smallvec::SmallVec;

use super::elaborator::{Elaborator, Meaning};
use crate::budget::Halting;
use crate::eval::{Evaluated, Thing, clipped};
use crate::syntax::{Mistake, Span};

/// The longest name that is looked for inside another, in bytes. Each position costs this many
/// look-ups.
const LONGEST_PIECE: usize = 64;

/// The ways to cut a name into the names of words.
pub enum Splitting<'n> {
    Impossible,
    Unique(Vec<&'n str>),
    /// Two of several.
    Ambiguous([Vec<&'n str>; 2]),
}

impl Elaborator<'_> {
    /// Whether the name on its own is a generator or a defined word.
    fn names_word(&mut self, name: &str) -> bool {
        match self.meaning(name) {
            Meaning::Generator(_) | Meaning::Variable(_) => true,
            Meaning::Defined(definition) => matches!(definition.thing, Thing::Word(..)),
            Meaning::Integer(_) | Meaning::Letters(_) | Meaning::Undefined => false,
        }
    }

    /// Cuts a name into generators and defined words. Generators of one letter each come first.
    pub fn splitting<'n>(&mut self, name: &'n str) -> Halting<Splitting<'n>> {
        match self.meaning(name) {
            Meaning::Letters(_) => {
                return Ok(Splitting::Unique(name.split_inclusive(|_| true).collect()));
            }
            Meaning::Undefined => {}
            _ => return Ok(Splitting::Impossible),
        }
        // For each position that pieces can reach, where the last piece starts: in at most two
        // ways.
        let mut starts: Vec<SmallVec<[usize; 2]>> = vec![SmallVec::new(); name.len() + 1];
        for (start, _) in name.char_indices() {
            if start > 0 && starts[start].is_empty() {
                continue;
            }
            self.context.budget.spend(5 * LONGEST_PIECE)?;
            for (end, ways) in starts
                .iter_mut()
                .enumerate()
                .skip(start + 1)
                .take(LONGEST_PIECE)
            {
                if ways.len() < 2
                    && name
                        .get(start..end)
                        .is_some_and(|piece| self.names_word(piece))
                {
                    ways.push(start);
                }
            }
        }
        if starts[name.len()].is_empty() {
            return Ok(Splitting::Impossible);
        }
        let [first, last] = [<[usize]>::first, <[usize]>::last].map(|choose| {
            let mut pieces = Vec::new();
            let mut end = name.len();
            while let Some(&start) = choose(&starts[end]) {
                pieces.push(&name[start..end]);
                end = start;
            }
            pieces.reverse();
            pieces
        });
        Ok(if first == last {
            Splitting::Unique(first)
        } else {
            Splitting::Ambiguous([first, last])
        })
    }

    /// Whether the name is a word, or can be cut into words.
    pub fn spells_word(&mut self, name: &str) -> bool {
        self.names_word(name) || !matches!(self.splitting(name), Ok(Splitting::Impossible))
    }

    /// The words that a name stands for, if it is several. It is an error if they are not unique.
    pub fn pieces<'n>(&mut self, name: &'n str, span: Span) -> Evaluated<Option<Vec<&'n str>>> {
        match self.splitting(name)? {
            Splitting::Impossible => Ok(None),
            Splitting::Unique(pieces) => Ok(Some(pieces)),
            Splitting::Ambiguous(ways) => {
                let [first, second] = ways.map(|pieces| clipped(&pieces.join(" ")));
                let message = format!("`{}` can be read in two ways", clipped(name));
                let mistake =
                    Mistake::new(message, span, format!("this is `{first}`, or `{second}`"));
                mistake.help("put spaces between the factors").fail()
            }
        }
    }
}

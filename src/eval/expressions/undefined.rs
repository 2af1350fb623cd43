//! Messages for names that mean nothing, each with the likeliest fix.

use super::elaborator::Elaborator;
use crate::eval::{NamedGroup, Space, Thing, clipped, some_of};
use crate::syntax::keywords;
use crate::syntax::tree::Name;
use crate::syntax::{Mistake, Span, closest};
use crate::words::Generator;

impl Elaborator<'_> {
    /// The error for a name that should be a word.
    pub fn undefined_word(&self, name: &str, span: Span) -> Mistake {
        let generators = self.context.generators;
        let names = self.context.names;
        let generator_names = || self.alphabet.iter().map(|g| generators.name(g));
        let words = self
            .values
            .values()
            .filter(|d| matches!(d.thing, Thing::Word(..) | Thing::Program(_)))
            .map(|d| d.name.as_str());
        let variables = self.inside.iter().flat_map(|inside| inside.variables());
        let known = format!(
            "the generators of {} are {}",
            self.owner,
            if self.alphabet.is_empty() {
                "none".into()
            } else {
                some_of(generator_names())
            }
        );
        let help = if let Some(inverses) = self.with_primes_inverted(name) {
            format!(
                "a prime is not an inverse here: write `{}`",
                clipped(&inverses)
            )
        } else if let Some(inverses) = self.with_capitals_inverted(name) {
            format!(
                "a capital is not an inverse here: write `{}`",
                clipped(&inverses)
            )
        } else if let Some(g) = generators
            .find(name)
            .filter(|&g| self.group_with(g).is_some())
        {
            self.where_to_find(g)
        } else if keywords::CONNECTIVES.contains(&name) {
            format!(
                "`{name}` is a keyword only inside a formula, as in `not u = v or x = 1 mod 2`; it cannot follow `where`, but for `mod`"
            )
        } else if self.unknowns.contains(name) {
            format!("`{name}` is an unknown, and can stand only in an exponent")
        } else if let Some((space, _)) = [("group", &names.groups), ("graph", &names.graphs)]
            .iter()
            .find(|(_, space)| space.contains_key(name))
        {
            format!("`{name}` is a {space}, not a word; {known}")
        } else if let Some((letter, digits)) = name
            .split_at_checked(1)
            .filter(|(g, n)| self.generator(g).is_some() && n.parse::<u32>().is_ok())
        {
            format!("for a power, write `{letter}^{digits}`")
        } else if let Some(guess) = closest(name, generator_names().chain(variables).chain(words)) {
            format!("did you mean `{guess}`?")
        } else if ["e", "I", "id", "Id", "One", "ε"].contains(&name) {
            format!("the identity is `1`; {known}")
        } else {
            known
        };
        Mistake::new(
            format!("no generator named {}", clipped(name)),
            span,
            "this is neither a generator nor a defined word",
        )
        .help(help)
    }

    /// `aba'` as `a b a^-1`, if that makes a word of it.
    fn with_primes_inverted(&self, name: &str) -> Option<String> {
        let is_word = |text: &str| self.generator(text).is_some() || self.values.contains_key(text);
        let spaced = |piece: &str| {
            let bare = piece.trim_end_matches('\'');
            let letters = match is_word(bare) {
                true => vec![bare],
                false => bare.split_inclusive(|_| true).collect(),
            };
            let inverse = if bare == piece { "" } else { "^-1" };
            (!bare.is_empty() && letters.iter().all(|letter| is_word(letter)))
                .then(|| letters.join(" ") + inverse)
        };
        let pieces: Option<Vec<String>> = name.split_inclusive('\'').map(spaced).collect();
        pieces
            .filter(|_| name.contains('\''))
            .map(|pieces| pieces.join(" "))
    }

    /// `abAB` as `a b a^-1 b^-1`, if that makes a word of it.
    fn with_capitals_inverted(&self, name: &str) -> Option<String> {
        let is_generator = |text: &String| self.generator(text).is_some();
        let letter = |c: char| {
            Some(c.to_string()).filter(is_generator).or_else(|| {
                Some(c.to_lowercase().to_string())
                    .filter(is_generator)
                    .map(|g| g + "^-1")
            })
        };
        Some(
            name.chars()
                .map(letter)
                .collect::<Option<Vec<_>>>()?
                .join(" "),
        )
        .filter(|spaced| spaced.contains('^'))
    }

    /// The latest group that has this generator.
    pub fn group_with(&self, g: Generator) -> Option<&str> {
        let has = |thing: &Thing| matches!(thing, Thing::Group(NamedGroup { group, .. }) if group.alphabet().contains(g));
        self.context
            .names
            .groups
            .values()
            .rfind(|definition| has(&definition.thing))
            .map(|definition| definition.name.as_str())
    }

    /// Advice about a generator that is not in scope.
    pub fn where_to_find(&self, g: Generator) -> String {
        let name = self.context.generators.name(g);
        let current = self.context.names.current.as_ref();
        match self
            .group_with(g)
            .filter(|_| current.is_some_and(|(current, _)| current == self.owner))
        {
            Some(group) => {
                format!(
                    "`{name}` is a generator of {group}; `use {group}` makes that group current"
                )
            }
            None => format!(
                "the generators of {} are {}",
                self.owner,
                self.context.generators.list(self.alphabet.iter())
            ),
        }
    }

    /// The error for a name that should be an integer or an unknown.
    pub fn undefined_number(&self, name: &str, span: Span) -> Mistake {
        let integers = self
            .values
            .values()
            .filter(|d| matches!(d.thing, Thing::Integer(_)))
            .map(|d| d.name.as_str());
        let unknowns = || self.unknowns.iter().map(String::as_str);
        let help = match closest(name, unknowns().chain(integers)) {
            Some(guess) => format!("did you mean `{guess}`?"),
            None if name
                .strip_prefix(['e', 'E'])
                .is_some_and(|n| n.parse::<u32>().is_ok()) =>
            {
                format!("for a power of ten, write `10^{}`", &name[1..])
            }
            None if self.unknowns.is_empty() => {
                format!(
                    "define it with `int {} = ...`; unknowns belong in the exponents \
                        of `solve` and its kin",
                    clipped(name)
                )
            }
            None => format!(
                "the unknowns are those in the equations: {}",
                some_of(unknowns())
            ),
        };
        let what = if self.unknowns.is_empty() {
            "integer"
        } else {
            "unknown"
        };
        Mistake::new(
            format!("no {what} named {}", clipped(name)),
            span,
            "this is not defined",
        )
        .help(help)
    }
}

/// `example` shows how to declare one.
pub fn undefined_in(space: &Space, kind: &str, name: &Name, example: &str) -> Mistake {
    let declared = || {
        space
            .values()
            .filter(|definition| definition.thing.kind() == kind)
            .map(|definition| definition.name.as_str())
    };
    let help = match closest(&name.text, declared()) {
        Some(guess) => format!("did you mean `{guess}`?"),
        None if declared().next().is_some() => format!("declared so far: {}", some_of(declared())),
        None => format!(
            "declare it first, as in `{kind} {} {example}`",
            clipped(&name.text)
        ),
    };
    Mistake::new(
        format!("no {kind} named {}", clipped(&name.text)),
        name.span,
        "this is not declared",
    )
    .help(help)
}

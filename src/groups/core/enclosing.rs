//! The groups that a group lies in, by following its embeddings.

use super::embedding::Role;
use super::group::Group;
use crate::budget::{Budget, Halting};
use crate::words::{Generator, Word};

/// The outermost group that it embeds in as declared, which may be itself, and a word's image
/// there.
pub fn in_ambient<'g>(
    group: &'g Group,
    word: &Word,
    budget: &Budget,
) -> Halting<(&'g Group, Word)> {
    let mut ambient = (group, word.clone());
    while let Some(embedding) = &ambient.0.abilities().embedding {
        ambient = (
            &ambient.0.parts()[0],
            (embedding.image)(&ambient.1, budget)?,
        );
    }
    Ok(ambient)
}

/// A word of a group that has an embedding, in the parent.
pub fn in_parent(group: &Group, word: &Word, budget: &Budget) -> Halting<Word> {
    let embedding = group
        .abilities()
        .embedding
        .as_ref()
        .expect("it lies in its part");
    (embedding.image)(word, budget)
}

/// The nearest group around it that was not declared as a subgroup, and some of its words there.
pub fn in_declared_group<'g>(
    group: &'g Group,
    words: &[Word],
    budget: &Budget,
) -> Halting<(&'g Group, Vec<Word>)> {
    let (mut inner, mut words) = (group, words.to_vec());
    while let Some(parent) = declared_parent(inner) {
        words = words
            .iter()
            .map(|word| in_parent(inner, word, budget))
            .collect::<Halting<_>>()?;
        inner = parent;
    }
    Ok((inner, words))
}

/// Each generator, named by itself.
pub(in crate::groups) fn named_generators(group: &Group) -> Vec<(Generator, Word)> {
    group
        .generators()
        .iter()
        .map(|&g| (g, Word::generator(g)))
        .collect()
}

/// The parent, if the user declared the group as a subgroup.
pub fn declared_parent(group: &Group) -> Option<&Group> {
    let embedding = group.abilities().embedding.as_ref()?;
    embedding.role.is_none().then(|| &group.parts()[0])
}

/// What the group is to the one in which it was found.
pub fn role_of(group: &Group) -> Option<Role> {
    group.abilities().embedding.as_ref()?.role
}

/// Whether it was declared as SL, GL, PSL or PGL of degree 2 over Z.
pub fn is_modular(group: &Group) -> bool {
    matches!(role_of(group), Some(Role::Modular(_)))
}

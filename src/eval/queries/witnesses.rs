//! Answers that are a word with some property, or that there is none.

use super::inquiry::Inquiry;
use crate::effort;
use crate::eval::{Body, Evaluated};
use crate::groups::reduced_word;
use crate::groups::{Group, spell_in_full};
use crate::verify::Property;
use crate::words::{Spelling, Word};

impl Inquiry<'_> {
    /// The answer for a word, once it has passed its check in the form in which it is printed.
    /// The texts say how it was looked for, and that there is none.
    pub fn witness(
        &mut self,
        group: &Group,
        found: Option<Word>,
        [method, none]: [&'static str; 2],
        property: Property,
    ) -> Evaluated<Option<Body>> {
        let budget = self.setting.budget;
        let Some(word) = found else {
            self.explain(
                false,
                &[
                    method,
                    "That there is no such word rests on the method alone.",
                ],
            );
            return Ok(Some(Body::Witness(Err(none))));
        };
        let mut spelling = spell_in_full(&word, budget)?;
        if let Spelling::Full(phrase) = &spelling
            && phrase.word().size() <= effort::TIDIED_LETTERS as u64
            && let Some(Spelling::Full(reduced)) = budget.look_for(effort::LAST, || {
                reduced_word(group, &phrase.word(), budget).map(Some)
            })?
            && reduced.word().size() <= phrase.word().size()
        {
            spelling = Spelling::Full(reduced);
        }
        let printed = if let Spelling::Full(phrase) = &spelling {
            phrase.word()
        } else {
            word
        };
        if !property.holds(&printed, budget)? {
            return Err(self.internal_error());
        }
        self.explain(
            false,
            &[method, "The word was substituted back and checked."],
        );
        Ok(Some(Body::Witness(Ok(self.written(group, &spelling)))))
    }
}

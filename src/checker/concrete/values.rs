//! The values of a statement's words, in any group whose elements can be multiplied.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::checker::meter::Checked;
use crate::checker::statement::Word;
use crate::checker::traces::inverse;

/// A multiplication.
type Times<'a, T> = Box<dyn Fn(&T, &T) -> Checked<T> + 'a>;

/// A homomorphism of the stated group.
pub struct Values<'a, T> {
    pub one: T,
    pub times: Times<'a, T>,
    /// For each generator and rule, its value and that of its inverse.
    pub symbols: Vec<[T; 2]>,
}

impl<T: Clone> Values<'_, T> {
    /// Adds the rules to the generators.
    pub fn with_rules(mut self, rules: &[Word]) -> Checked<Self> {
        for rule in rules {
            let both = [self.of(rule)?, self.of(&inverse(rule))?];
            self.symbols.push(both);
        }
        Ok(self)
    }

    /// The value of a word.
    pub fn of(&self, word: &[i32]) -> Checked<T> {
        word.iter().try_fold(self.one.clone(), |product, &x| {
            (self.times)(
                &product,
                &self.symbols[x.unsigned_abs() as usize - 1][usize::from(x < 0)],
            )
        })
    }

    /// The value of a power, by squaring.
    pub fn of_power(&self, word: &[i32], n: &BigInt) -> Checked<T> {
        let base = self.of(&if n.is_negative() {
            inverse(word)
        } else {
            word.to_vec()
        })?;
        let mut power = self.one.clone();
        for bit in (0..n.bits()).rev() {
            power = (self.times)(&power, &power)?;
            if n.magnitude().bit(bit) {
                power = (self.times)(&power, &base)?;
            }
        }
        Ok(power)
    }
}

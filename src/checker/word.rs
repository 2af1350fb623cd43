//! The steps on a case's word. Each is an identity in the group of the labels, for all values of the variables.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::case::{Case, Item, sum};
use super::forms::Form;
use super::meter::{Checked, Meter, require};
use super::rewriting::walks::{Rewriting, States};
use super::statement::{Word, is_over};
use super::traces::{Graph, LONGEST, inverse, power};

/// The items of some letters.
pub fn letters(word: Word) -> impl Iterator<Item = Item> {
    word.into_iter().map(Item::Letter)
}

/// Refuses if some walk has a hit, for any positive exponents.
pub fn require_no_hit(word: &[Item], rewriting: &Rewriting, meter: &Meter) -> Checked<()> {
    let back = |states, item: &Item| match item {
        Item::Letter(x) => rewriting.over(states, &[*x], meter),
        Item::Power(power) => rewriting.over_powers(states, &power.0, meter),
    };
    word.iter().rev().try_fold(States::new(), back).map(drop)
}

impl Case {
    fn power_at(&self, at: usize) -> Checked<Rc<(Word, Form)>> {
        match self.word.get(at) {
            Some(Item::Power(power)) => Ok(power.clone()),
            _ => Err("there is no power at that place"),
        }
    }

    /// Drops the powers with an empty base or the exponent 0. Each letter in turn cancels an earlier
    /// inverse, if it is joined to all letters and bases between them. A rewriting reduces each run of letters.
    pub fn tidy(&mut self, graph: &Graph, meter: &Meter) -> Checked<()> {
        require(
            self.weight() <= 2 * LONGEST,
            "a word is too long to be written out",
        )?;
        for item in std::mem::take(&mut self.word) {
            match &item {
                Item::Power(power) if power.0.is_empty() || power.1.is_zero() => {}
                Item::Power(_) => self.word.push(item),
                Item::Letter(x) => {
                    let mut work = 4;
                    let blocks = |item: &Item| {
                        work += item.letters().len();
                        !graph.are_independent(&[*x], item.letters())
                    };
                    match self.word.iter().rposition(blocks) {
                        Some(i) if matches!(self.word[i], Item::Letter(y) if y == -x) => {
                            _ = self.word.remove(i)
                        }
                        _ => self.word.push(item),
                    }
                    meter.spend(work / 4)?;
                }
            }
        }
        if graph.rewriting.is_some() {
            let word = std::mem::take(&mut self.word);
            for run in word.chunk_by(|a, b| matches!((a, b), (Item::Letter(_), Item::Letter(_)))) {
                let all = Vec::from_iter(run.iter().flat_map(Item::letters).copied());
                match run[0] {
                    Item::Letter(_) => self.word.extend(letters(graph.reduced(&all, meter)?)),
                    Item::Power(_) => self.word.extend_from_slice(run),
                }
            }
        }
        Ok(())
    }

    /// `p^L` is `p^k p^(L - k)`, and `p^(L - k) p^k`.
    pub fn peel(&mut self, at: usize, count: i64, is_before: bool) -> Checked<()> {
        let (base, exponent) = &*self.power_at(at)?;
        let mut items = Vec::from_iter(letters(power(base, count)?));
        let rest = Item::Power(Rc::new((
            base.clone(),
            exponent.affine(1, -BigInt::from(count)),
        )));
        items.insert(if is_before { items.len() } else { 0 }, rest);
        self.word.splice(at..=at, items);
        Ok(())
    }

    /// If `p = g q^k r^m ... g^-1` and `q`, `r`, ... commute, then `p^L = g q^(k L) r^(m L) ... g^-1`.
    pub fn rebase(
        &mut self,
        at: usize,
        by: &[i32],
        parts: &[(Word, i64)],
        graph: &Graph,
        meter: &Meter,
    ) -> Checked<()> {
        let (base, exponent) = &*self.power_at(at)?;
        let is_known = is_over(by, graph.letters)
            && parts.iter().all(|(part, _)| is_over(part, graph.letters));
        require(is_known, "a word has an unknown letter")?;
        let mut product = by.to_vec();
        let mut items = Vec::from_iter(letters(by.to_vec()));
        for (i, (part, k)) in parts.iter().enumerate() {
            for (other, _) in &parts[..i] {
                let commute =
                    graph.is_trivial(&[part, other, &inverse(part), &inverse(other)], meter)?;
                require(commute, "two parts do not commute")?;
            }
            product.extend(power(part, *k)?);
            require(
                product.len() <= LONGEST,
                "a word is too long to be written out",
            )?;
            let multiple = sum(&[(&(*k).into(), exponent)], BigInt::zero(), meter)?;
            items.push(Item::Power(Rc::new((part.clone(), multiple))));
        }
        let is_equal = graph.is_trivial(&[&product, &inverse(by), &inverse(base)], meter)?;
        require(is_equal, "the parts do not make the base")?;
        self.word
            .splice(at..=at, items.into_iter().chain(letters(inverse(by))));
        Ok(())
    }

    /// If `u^k = g p^c g^-1`, then `u^(k Q + r) = g p^(c Q) g^-1 u^r`.
    pub fn straighten(
        &mut self,
        at: usize,
        (k, by, period, c): (u32, &[i32], &[i32], i64),
        graph: &Graph,
        meter: &Meter,
    ) -> Checked<()> {
        let ((base, exponent), order) = (&*self.power_at(at)?, BigInt::from(k));
        require(
            is_over(by, graph.letters) && is_over(period, graph.letters),
            "a word has an unknown letter",
        )?;
        require(
            k > 0 && exponent.content().is_multiple_of(&order),
            "the exponent's residue is not known",
        )?;
        let product = [
            by,
            &power(period, c)?,
            &inverse(by),
            &power(base, -i64::from(k))?,
        ];
        require(
            graph.is_trivial(&product, meter)?,
            "that power of the base is another element",
        )?;
        let (constant, rest) = exponent.constant.div_mod_floor(&order);
        let rounds = Form {
            terms: exponent.terms_over(&order),
            constant,
        };
        let multiple = sum(&[(&c.into(), &rounds)], BigInt::zero(), meter)?;
        let after = [inverse(by), power(base, rest.to_i64().unwrap_or(i64::MAX))?].concat();
        let items = letters(by.to_vec()).chain([Item::Power(Rc::new((period.to_vec(), multiple)))]);
        self.word.splice(at..=at, items.chain(letters(after)));
        Ok(())
    }

    /// `p^L w p^M` is `p^(L + M) w`, if `p` is independent of `w`. The second base may be `p^-1` too.
    pub fn merge(
        &mut self,
        [first, second]: [usize; 2],
        graph: &Graph,
        meter: &Meter,
    ) -> Checked<()> {
        let ((p, left), (q, right)) = (&*self.power_at(first)?, &*self.power_at(second)?);
        require(first < second, "the powers are not in order")?;
        for item in &self.word[first + 1..second] {
            meter.spend(1 + q.len() * item.letters().len() / 4)?;
            require(
                graph.are_independent(q, item.letters()),
                "something lies in the way",
            )?;
        }
        let sign = if graph.is_trivial(&[p, q], meter)? {
            -1
        } else {
            1
        };
        require(
            sign < 0 || graph.is_trivial(&[p, &inverse(q)], meter)?,
            "the bases differ",
        )?;
        let exponent = sum(
            &[(&1.into(), left), (&sign.into(), right)],
            BigInt::zero(),
            meter,
        )?;
        self.word[first] = Item::Power(Rc::new((p.clone(), exponent)));
        self.word.remove(second);
        Ok(())
    }

    /// The exponent sum of each letter. In a trivial word of a graph group they are zero.
    pub fn counts(&self, meter: &Meter) -> Checked<BTreeMap<i32, Form>> {
        let (one, mut times) = (
            Form::new([], 1.into()),
            BTreeMap::<i32, Vec<(BigInt, &Form)>>::new(),
        );
        for item in &self.word {
            let exponent = if let Item::Power(power) = item {
                &power.1
            } else {
                &one
            };
            for x in item.letters() {
                times
                    .entry(x.abs())
                    .or_default()
                    .push((x.signum().into(), exponent));
            }
        }
        let total = |(x, parts): (&i32, &Vec<(BigInt, &Form)>)| {
            let parts = Vec::from_iter(parts.iter().map(|(k, form)| (k, *form)));
            Ok((*x, sum(&parts, BigInt::zero(), meter)?))
        };
        times.iter().map(total).collect()
    }

    /// Refuses unless the word is reduced and not empty at every point. Two letters that cancel in `p^L` lie in
    /// one copy of `p` or in two neighbours, and only the outer copies cancel with anything else. So the
    /// exponent 2 stands for all positive ones. A rewriting follows its walks through all of them.
    pub fn require_reduced(&self, graph: &Graph, meter: &Meter) -> Checked<()> {
        let mut doubled = Word::new();
        for item in &self.word {
            doubled.extend(item.letters());
            if let Item::Power(power) = item {
                meter.spend(4 * power.1.weight())?;
                require(
                    self.least(&power.1)
                        .is_some_and(|least_exponent| least_exponent.is_positive()),
                    "an exponent may be below 1",
                )?;
                doubled.extend(&power.0);
            }
        }
        let is_reduced = match &graph.rewriting {
            Some(rewriting) => require_no_hit(&self.word, rewriting, meter).map(|()| true)?,
            None => graph.reduced(&doubled, meter)?.len() == doubled.len(),
        };
        require(
            is_reduced && !doubled.is_empty(),
            "the word is empty, or something in it cancels",
        )
    }
}

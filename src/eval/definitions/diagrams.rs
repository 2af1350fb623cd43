//! Reading a Coxeter diagram from its type, its brackets or its matrix.

use super::builder::Builder;
use crate::eval::{Evaluated, clipped};
use crate::groups::{Bond, CoxeterType, Diagram};
use crate::integers::Int;
use crate::limits;
use crate::syntax::Mistake;
use crate::syntax::tree::{BondForm, CoxeterForm, Expr, Listed, Name, Term};
use crate::words::Alphabet;

/// What GAP, Sage and Python call infinity. A definition of such a name comes first.
const INFINITY: [&str; 4] = ["inf", "infinity", "Infinity", "oo"];
const BOND_HELP: &str =
    "off the diagonal, an entry is at least 2, or is `inf`, `∞`, `0` or `-1` for infinity";
const TYPES: &str = "the finite types are An, Bn, Cn, Dn, E6, E7, E8, F4, G2, H3, H4 and I2(m), with E9 and beyond on the long arm; \
    the affine ones are ~An, ~Bn, ~Cn, ~Dn (from 4), ~E6, ~E7, ~E8, ~F4 and ~G2";

impl Builder<'_> {
    /// The diagram, and the name of each node.
    pub fn diagram(&self, form: &CoxeterForm) -> Evaluated<(Vec<Name>, Diagram)> {
        match form {
            CoxeterForm::Type(name) => named_diagram(name),
            CoxeterForm::Chain(names, bonds) => {
                Ok((names.clone(), self.chain(names.len(), bonds)?))
            }
            CoxeterForm::Matrix(names, rows) => {
                Ok((names.clone(), self.matrix(names.len(), rows)?))
            }
        }
    }

    fn chain(&self, rank: usize, bonds: &Listed<BondForm>) -> Evaluated<Diagram> {
        if bonds.items.len() != rank.saturating_sub(1) {
            let label = format!(
                "this has {}, and {rank} generators need {}",
                bonds.items.len(),
                rank.saturating_sub(1)
            );
            return Mistake::new(
                "the brackets have one order between each two generators",
                bonds.span,
                label,
            )
            .help("`coxeter(a, b, c) [3, 7]` is a chain; any other diagram needs its matrix")
            .fail();
        }
        let mut diagram = Diagram::new(rank)?;
        for (s, entry) in bonds.items.iter().enumerate() {
            diagram.join(s, s + 1, self.off_diagonal(entry)?);
        }
        Ok(diagram)
    }

    fn matrix(&self, rank: usize, rows: &Listed<Listed<BondForm>>) -> Evaluated<Diagram> {
        let shape = format!("it has a row and a column for each of the {rank} generators");
        if let Some(row) = rows
            .items
            .iter()
            .find(|row| row.items.len() != rows.items.len())
        {
            let label = format!(
                "this row has length {}, and there are {} rows",
                row.items.len(),
                rows.items.len()
            );
            return Mistake::new("a Coxeter matrix is square", row.span, label)
                .help(shape)
                .fail();
        }
        if rows.items.len() != rank {
            let label = format!("this has {} rows", rows.items.len());
            return Mistake::new("the matrix does not fit the generators", rows.span, label)
                .help(shape)
                .fail();
        }
        let mut diagram = Diagram::new(rank)?;
        let entry = |s: usize, t: usize| &rows.items[s].items[t];
        for s in 0..rank {
            if self.bond(entry(s, s))? != Some(1) {
                return Mistake::new(
                    "a Coxeter matrix has 1 on its diagonal",
                    entry(s, s).span,
                    "this is not 1",
                )
                .help(
                    "each entry is the order of a product of two generators; this is no \
                    Cartan matrix",
                )
                .fail();
            }
            for t in 0..s {
                let bond = self.off_diagonal(entry(t, s))?;
                if self.off_diagonal(entry(s, t))? != bond {
                    return Mistake::new(
                        "a Coxeter matrix is symmetric",
                        entry(s, t).span,
                        "this entry",
                    )
                    .also(entry(t, s).span, "differs from this one")
                    .help("`s t` and `t s` have the same order")
                    .fail();
                }
                diagram.join(s, t, bond);
            }
        }
        Ok(diagram)
    }

    fn off_diagonal(&self, entry: &BondForm) -> Evaluated<Bond> {
        match self.bond(entry)? {
            Some(1) => Mistake::new(
                "two generators cannot have a product of order 1",
                entry.span,
                "this would make them equal",
            )
            .help(BOND_HELP)
            .fail(),
            bond => Ok(bond),
        }
    }

    fn bond(&self, entry: &BondForm) -> Evaluated<Bond> {
        let is_infinity = |expr: &&Expr| matches!(&expr.kind, Term::Name(name) if INFINITY.contains(&name.as_str()) && !self.names.values.contains_key(name));
        let negative = || {
            Mistake::new(
                "an order is not negative",
                entry.span,
                "this one is below zero",
            )
            .help(BOND_HELP)
            .into()
        };
        let Some(expr) = entry.value.as_ref().filter(|expr| !is_infinity(expr)) else {
            return if entry.is_negated {
                Err(negative())
            } else {
                Ok(None)
            };
        };
        let size = self.elaborate(&Alphabet::default(), "", |reader| reader.integer(expr))?;
        let order = if entry.is_negated { -size } else { size };
        if order.is_zero() || order == -Int::ONE {
            return Ok(None);
        }
        if order.is_negative() {
            return Err(negative());
        }
        let order = order.to_size();
        Mistake::unless_within(limits::BOND, order, entry.span)?;
        Ok(Some(order as u32))
    }
}

fn named_diagram(name: &Name) -> Evaluated<(Vec<Name>, Diagram)> {
    let unknown = || {
        Mistake::new(
            format!("no Coxeter type named {}", clipped(&name.text)),
            name.span,
            "this is not one",
        )
        .help(TYPES)
    };
    let coxeter_type = CoxeterType::parse(&name.text).ok_or_else(unknown)?;
    let diagram = coxeter_type
        .diagram()
        .map_err(|limit| Mistake::past(limit, name.span))?;
    Ok((
        coxeter_type
            .nodes()
            .map(|node| Name {
                text: format!("s{node}"),
                span: name.span,
            })
            .collect(),
        diagram,
    ))
}

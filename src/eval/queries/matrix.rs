//! The query `matrix`.

use super::inquiry::{Inquiry, Reply};
use crate::eval::answer::Body;
use crate::groups::declared_parent;
use crate::groups::in_parent;
use crate::syntax::Mistake;
use crate::syntax::tree::Query;

/// `matrix w`, in a matrix group or a subgroup of one.
pub fn matrix(inquiry: &mut Inquiry, query: &Query) -> Reply {
    let budget = inquiry.setting.budget;
    let mut word = inquiry.reader.word(&query.words[0])?;
    let steps = [
        "Each rule of the word is worked out once, and powers by squaring.",
        "All entries are exact.",
    ];
    inquiry.explain(false, &steps);
    let strangers = inquiry.reader.strange_matrices();
    let mut group = inquiry.group;
    loop {
        if let Some(representation) = group.representation() {
            return inquiry.run(|| {
                representation
                    .matrix(&word, &strangers, budget)
                    .map(Body::Matrix)
            });
        }
        if declared_parent(group).is_none() {
            return Mistake::new(
                "`matrix` needs a matrix group",
                inquiry.span,
                format!("{} is not declared as one", inquiry.reader.owner),
            )
            .help("declare one with `matrices(A = [[1, 2], [0, 1]], ...)` or `SL(2, Z)`")
            .fail();
        }
        word = in_parent(group, &word, budget)?;
        group = &group.parts()[0];
    }
}

//! Joining neighbours in a product, as long as they commute.

use crate::budget::Halting;

/// Multiplies a product of blocks by one more, so that no two neighbours can be joined.
///
/// `reduce` simplifies a block, and says whether anything is left. `joined` gives the product of two
/// neighbours as one block, if they commute.
pub fn push_block<Block>(
    product: &mut Vec<Block>,
    mut block: Block,
    mut reduce: impl FnMut(&mut Block) -> Halting<bool>,
    mut joined: impl FnMut(&Block, &Block) -> Halting<Option<Block>>,
) -> Halting<()> {
    while reduce(&mut block)? {
        let Some(both) = product
            .last()
            .map_or(Ok(None), |last| joined(last, &block))?
        else {
            product.push(block);
            break;
        };
        product.pop();
        block = both;
    }
    Ok(())
}

//! A set of non-negative vectors that answers one question fast: does one of them lie below this
//! one?

use crate::budget::{Budget, Halting};

/// How many of the vectors that answered last are tried before the tree. A longer list answers more
/// often, and costs more when it does not.
const RECENT: usize = 24;
/// Vectors are padded to a multiple of this, so that the compiler compares them in blocks.
const LANES: usize = 8;

type Block = [i32; LANES];

/// Vectors of one width, none of which lies below another.
pub struct Reducers {
    blocks: usize,
    vectors: Vec<Block>,
    /// For each vector, the bits of its non-zero entries, wrapped around.
    supports: Vec<u64>,
    recent: Vec<(u64, u32)>,
    /// Each vector is the path of its non-zero entries.
    tree: Vec<Vec<Branch>>,
    query: Vec<Block>,
    query_support: u64,
}

#[derive(Clone, Copy)]
struct Branch {
    column: u32,
    size: i32,
    next: Next,
}

#[derive(Clone, Copy)]
enum Next {
    Node(u32),
    /// The only vector down this way.
    Vector(u32),
}

impl Reducers {
    /// The empty set, for vectors of this width.
    pub fn new(width: usize) -> Reducers {
        let blocks = width.div_ceil(LANES);
        let query = vec![[0; LANES]; blocks];
        Reducers {
            blocks,
            vectors: Vec::new(),
            supports: Vec::new(),
            recent: Vec::new(),
            tree: vec![Vec::new()],
            query,
            query_support: 0,
        }
    }

    fn vector(&self, i: u32) -> &[Block] {
        &self.vectors[i as usize * self.blocks..][..self.blocks]
    }

    /// Makes the sum of two vectors the query. The caller may lower its entries.
    #[inline]
    pub fn sum_of(&mut self, i: usize, j: usize) -> &mut [i32] {
        let [u, v] = [i, j].map(|k| &self.vectors[k * self.blocks..][..self.blocks]);
        for ((sum, u), v) in self.query.iter_mut().zip(u).zip(v) {
            *sum = std::array::from_fn(|lane| u[lane] + v[lane]);
        }
        self.query_support = self.supports[i] | self.supports[j];
        self.query.as_flattened_mut()
    }

    /// Whether some vector of the set lies below the query in every entry.
    #[inline]
    pub fn any_below_query(&mut self, budget: &Budget) -> Halting<bool> {
        let fits = |&(support, i): &(u64, u32)| {
            support & !self.query_support == 0 && self.is_below_query(i)
        };
        if let Some(position) = self.recent.iter().position(fits) {
            self.recent.swap(position, position / 2);
            return budget.spend(3).map(|()| true);
        }
        let mut steps = 10;
        let found = self.search(0, &mut steps);
        if let Some(i) = found {
            self.recent.truncate(RECENT - 1);
            self.recent
                .insert(self.recent.len() / 4, (self.supports[i as usize], i));
        }
        budget.spend(steps / 3).map(|()| found.is_some())
    }

    #[inline]
    fn is_below_query(&self, i: u32) -> bool {
        self.vector(i)
            .iter()
            .zip(&self.query)
            .all(|(entries, query)| {
                (0..LANES).fold(0, |signs, lane| signs | (query[lane] - entries[lane])) >= 0
            })
    }

    fn search(&self, node: usize, steps: &mut usize) -> Option<u32> {
        *steps += self.tree[node].len();
        let query = self.query.as_flattened();
        self.tree[node]
            .iter()
            .filter(|branch| branch.size <= query[branch.column as usize])
            .find_map(|branch| match branch.next {
                Next::Node(child) => self.search(child as usize, steps),
                Next::Vector(i) => self.is_below_query(i).then_some(i),
            })
    }

    /// Adds a non-zero vector, unless one lies below it. None may lie above it.
    pub fn insert_if_minimal(&mut self, vector: &[i32], budget: &Budget) -> Halting<bool> {
        self.query.as_flattened_mut()[..vector.len()].copy_from_slice(vector);
        let mut steps = 100;
        let is_above = self.search(0, &mut steps).is_some();
        budget.spend(steps / 2)?;
        if is_above {
            return Ok(false);
        }
        let number = self.supports.len() as u32;
        self.vectors.extend_from_slice(&self.query);
        self.supports
            .push(vector.iter().enumerate().fold(0, |bits, (column, &a)| {
                bits | u64::from(a != 0) << (column % 64)
            }));
        let mut node = 0;
        let mut from = 0;
        loop {
            let new_branch = self.branch(number, from);
            let Some(known) = self.tree[node].iter().position(|other| {
                (other.column, other.size) == (new_branch.column, new_branch.size)
            }) else {
                self.tree[node].push(new_branch);
                return Ok(true);
            };
            from = new_branch.column as usize + 1;
            node = match self.tree[node][known].next {
                Next::Node(child) => child as usize,
                Next::Vector(other) => {
                    self.tree[node][known].next = Next::Node(self.tree.len() as u32);
                    self.tree.push(vec![self.branch(other, from)]);
                    self.tree.len() - 1
                }
            };
        }
    }

    /// The branch for a vector's next non-zero entry. Two vectors that agree so far both have one,
    /// since neither lies below the other.
    fn branch(&self, i: u32, from: usize) -> Branch {
        let entries = self.vector(i).as_flattened();
        let column = (from..entries.len())
            .find(|&column| entries[column] != 0)
            .expect("no vector lies below another");
        Branch {
            column: column as u32,
            size: entries[column],
            next: Next::Vector(i),
        }
    }
}

//! Reading SnapPea's file format. After the name, it is numbers and keywords between blanks.

use std::str::{FromStr, SplitWhitespace};

use crate::groups::core::fault::Fault;
use crate::integers::Complex;
use crate::limits;

/// A file starts so. With a semicolon for each line end, it is a string of the language.
const HEADER: &str = "% Triangulation";
const SAVE_AGAIN: &str = "write the file again from SnapPy, with `M.save(\"name.tri\")`";

/// A tetrahedron. Its faces have the numbers of the vertices opposite them.
#[derive(Clone)]
pub struct Tetrahedron {
    /// For each face, the tetrahedron behind it, and where the four vertices go.
    pub neighbours: [usize; 4],
    pub gluings: [[usize; 4]; 4],
    /// For each vertex, its cusp.
    pub cusps: [usize; 4],
    /// How often the meridian and the longitude enter the corner at each vertex by each face.
    pub curves: [[[i64; 4]; 4]; 2],
    /// A guess.
    pub shape: Complex,
}

/// What a file says.
pub struct File {
    pub tetrahedra: Vec<Tetrahedron>,
    /// For each cusp; `[0, 0]` leaves it open.
    pub fillings: Vec<[i64; 2]>,
    /// The same, as one string of the language.
    pub inline: String,
}

struct FileReader<'t> {
    rest: SplitWhitespace<'t>,
    /// Those read so far.
    inline: String,
}

fn malformed(label: String) -> Fault {
    Fault::flaw(
        "this is not a SnapPea triangulation file",
        label,
        SAVE_AGAIN,
    )
}

impl FileReader<'_> {
    fn next<T>(&mut self, what: &str, read: impl FnOnce(&str) -> Option<T>) -> Result<T, Fault> {
        let Some(token) = self.rest.next() else {
            let label = format!("it ends where {what} belongs");
            return Err(Fault::flaw(
                "this triangulation is cut short",
                label,
                SAVE_AGAIN,
            ));
        };
        let is_plain = token
            .bytes()
            .all(|c| c.is_ascii_alphanumeric() || b"_+-.".contains(&c));
        let value = is_plain.then(|| read(token)).flatten().ok_or_else(|| {
            let shown = String::from_iter(token.chars().take(30).flat_map(char::escape_debug));
            malformed(format!("it has `{shown}` where {what} belongs"))
        })?;
        self.inline.extend([" ", token]);
        Ok(value)
    }

    fn number<T: FromStr>(&mut self, what: &str) -> Result<T, Fault> {
        self.next(what, |token| token.parse().ok())
    }

    fn keyword(&mut self, what: &str, choices: &[&str]) -> Result<usize, Fault> {
        self.next(what, |token| {
            choices.iter().position(|choice| *choice == token)
        })
    }

    fn four<T: Copy + Default>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<[T; 4], Fault> {
        let mut all = [T::default(); 4];
        for item in &mut all {
            *item = read(self)?;
        }
        Ok(all)
    }

    fn filling(&mut self, cusp: usize) -> Result<[i64; 2], Fault> {
        self.keyword("the word `torus`", &["torus"])?;
        let both: [f64; 2] = [self.number("a filling")?, self.number("a filling")?];
        limits::FILLING.check(both[0].abs().max(both[1].abs()) as usize)?;
        let [p, q] = both.map(|coefficient| coefficient as i64);
        if both != [p as f64, q as f64] || num_integer::gcd(p, q) > 1 {
            return Err(Fault::flaw(
                "orbifolds and cone manifolds are not supported",
                format!("cusp {cusp} has the filling ({}, {})", both[0], both[1]),
                "fill with coprime integers, or with (0, 0) to leave the cusp open",
            ));
        }
        Ok([p, q])
    }

    fn tetrahedron(&mut self, count: usize, cusps: usize) -> Result<Tetrahedron, Fault> {
        let permutation = |token: &str| {
            let images = <[u8; 4]>::try_from(token.as_bytes()).ok()?;
            let is_whole = b"0123".iter().all(|digit| images.contains(digit));
            is_whole.then(|| images.map(|digit| usize::from(digit - b'0')))
        };
        let neighbour = |token: &str| token.parse().ok().filter(|&t| t < count);
        let cusp = |token: &str| {
            token
                .parse()
                .ok()
                .filter(|&index: &i64| index < cusps as i64)
        };
        let neighbours =
            self.four(|tokens| tokens.next("the number of a tetrahedron", neighbour))?;
        let gluings = self.four(|tokens| tokens.next("a permutation of 0123", permutation))?;
        let cusps = self.four(|tokens| tokens.next("the number of a cusp", cusp))?;
        if cusps.iter().any(|&cusp| cusp < 0) {
            return Err(Fault::flaw(
                "this triangulation is not ideal",
                "it has a vertex that is no cusp",
                "save a closed manifold as a cusped one with Dehn fillings; a file from another \
                program may only need to be opened in SnapPy and saved again",
            ));
        }
        let mut curves = [[[0; 4]; 4]; 2];
        // Each curve is given on the two sheets of the cusp's double cover.
        for curve in [0, 0, 1, 1] {
            for entry in curves[curve].as_flattened_mut() {
                *entry += i64::from(self.number::<i32>("a crossing of a peripheral curve")?);
            }
        }
        Ok(Tetrahedron {
            neighbours,
            gluings,
            cusps: cusps.map(|cusp| cusp as usize),
            curves,
            shape: Complex::new(self.number("a shape")?, self.number("a shape")?),
        })
    }
}

impl File {
    /// The file's text, if this string is a triangulation and not the name of a file.
    pub fn written_in(string: &str) -> Option<String> {
        let is_inline = string
            .strip_prefix(HEADER)
            .is_some_and(|rest| rest.starts_with(';'));
        is_inline.then(|| string.replace(';', "\n"))
    }

    /// Checks the form, and nothing of the topology.
    pub fn parse(text: &str) -> Result<File, Fault> {
        let mut rest = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        if rest.starts_with("% Link Projection") {
            let help =
                "open it in SnapPy as a `Manifold`, and save that with `M.save(\"name.tri\")`";
            return Err(Fault::flaw(
                "this is not a SnapPea triangulation file",
                "it is a link diagram",
                help,
            ));
        }
        // The header is optional, and the name may be empty.
        for _ in 0..1 + usize::from(rest.starts_with('%')) {
            let after = &rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..];
            rest = ["\r\n", "\n", "\r"]
                .iter()
                .find_map(|end| after.strip_prefix(end))
                .unwrap_or(after);
        }
        let mut tokens = FileReader {
            rest: rest.split_whitespace(),
            inline: format!("{HEADER}; manifold;"),
        };
        let is_solution = |token: &str| {
            (token.ends_with("_solution")
                || token.ends_with("_attempted")
                || token.ends_with("_computed"))
            .then_some(())
        };
        tokens.next("the type of the solution", is_solution)?;
        tokens.number::<f64>("the volume")?;
        let orientations = [
            "oriented_manifold",
            "unknown_orientability",
            "nonorientable_manifold",
        ];
        if tokens.keyword("the orientability", &orientations)? == 2 {
            return Err(not_oriented("the file says that it is not orientable"));
        }
        if tokens.keyword("`CS_known` or `CS_unknown`", &["CS_unknown", "CS_known"])? == 1 {
            tokens.number::<f64>("the Chern-Simons invariant")?;
        }
        let cusps: usize = tokens.number("the number of cusps")?;
        if tokens.number::<usize>("the number of Klein bottles")? > 0 {
            return Err(not_oriented("a cusp is a Klein bottle"));
        }
        limits::TETRAHEDRA.check(cusps)?;
        let fillings = (0..cusps)
            .map(|cusp| tokens.filling(cusp))
            .collect::<Result<_, _>>()?;
        let count = tokens.next("the number of tetrahedra", |token| {
            token.parse().ok().filter(|&count| count > 0)
        })?;
        limits::TETRAHEDRA.check(count)?;
        let tetrahedra = (0..count)
            .map(|_| tokens.tetrahedron(count, cusps))
            .collect::<Result<_, _>>()?;
        if tokens.rest.next().is_some() {
            return Err(malformed("more follows its last tetrahedron".into()));
        }
        Ok(File {
            tetrahedra,
            fillings,
            inline: tokens.inline,
        })
    }
}

/// The fault of a triangulation without an orientation.
pub fn not_oriented(label: &str) -> Fault {
    Fault::flaw(
        "this triangulation is not oriented",
        label,
        "SnapPy orients what it saves if it can; else use its `M.orientation_cover()`",
    )
}

/// The fault of a file that contradicts itself.
pub fn no_manifold(label: String) -> Fault {
    Fault::flaw(
        "this gluing is no manifold with torus cusps",
        label,
        SAVE_AGAIN,
    )
}

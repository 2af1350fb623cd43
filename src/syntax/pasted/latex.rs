//! What LaTeX's commands mean here, and the plain name behind a typeset one.

/// Spacing and sizing, which means nothing here.
pub const BLANKS: [&str; 18] = [
    "left", "middle", "right", "big", "bigl", "bigr", "Big", "Bigl", "Bigr", "quad", "qquad", ",",
    ";", ":", "!", " ", "(", ")",
];

/// The commands for Greek letters, which `grammar/kn.pest` lists too.
const GREEK: &str = "α alpha β beta γ gamma δ delta ε varepsilon ε epsilon ζ zeta η eta θ theta \
    ϑ vartheta ι iota κ kappa λ lambda μ mu ν nu ξ xi π pi ϖ varpi ρ rho ϱ varrho σ sigma \
    ς varsigma τ tau υ upsilon φ varphi φ phi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta \
    Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega";

/// Commands that look different in print, and are one letter here.
pub const TWINS: [[&str; 2]; 2] = [["\\phi", "\\varphi"], ["\\epsilon", "\\varepsilon"]];

/// Each Greek letter, with its command's name.
pub fn greek() -> impl Iterator<Item = (char, &'static str)> {
    let mut words = GREEK.split(' ');
    std::iter::from_fn(move || Some((words.next()?.chars().next()?, words.next()?)))
}

/// The command that the text starts with: a backslash, and then all the letters or one other
/// character.
pub fn command(text: &str) -> &str {
    let letters = text[1..]
        .bytes()
        .take_while(u8::is_ascii_alphabetic)
        .count();
    let other = text[1..].chars().next().map_or(0, char::len_utf8);
    &text[..1 + if letters > 0 { letters } else { other }]
}

/// `\sigma_{1}` is `σ_1`, `\mathit{ab}` is `ab`, and every kind of prime is the plain one.
pub fn plain_name(mut written: &str) -> String {
    let mut name = String::new();
    while let Some(c) = written.chars().next() {
        let mut length = c.len_utf8();
        match c {
            '{' | '}' | ' ' => {}
            '′' | '’' => name.push('\''),
            '\\' if written.starts_with("\\_") => {}
            '\\' => {
                let spelling = command(written);
                length = spelling.len();
                name.extend(
                    greek()
                        .find(|(_, name)| *name == &spelling[1..])
                        .map(|(c, _)| c),
                );
            }
            _ => name.push(c),
        }
        written = &written[length..];
    }
    name
}

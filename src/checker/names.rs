//! The names of generators and unknowns, which a reader must be able to see and to tell apart.

use unicode_normalization::UnicodeNormalization;

/// Greek and Cyrillic letters that are printed as Latin ones are, other small letters that are,
/// and the primes.
const LOOK_ALIKES: [&str; 2] = [
    "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοϲϳАВЕКМНОРСТХЅІЈԚԜаеорсухѕіјһԁԛԝӏɡµ′’ʹʼ",
    "ABEZHIKMNOPTYXocjABEKMHOPCTXSIJQWaeopcyxsijhdqwlgμ''''",
];

/// The letters and marks among Unicode's default ignorable code points.
fn is_invisible(c: char) -> bool {
    "\u{34f}\u{115f}\u{1160}\u{3164}\u{ffa0}".contains(c)
}

/// A name cannot be taken for anything else where it is printed.
pub fn is_name(text: &str) -> bool {
    let is_mark = |c: char| ('\u{300}'..='\u{36f}').contains(&c) || "_'′’".contains(c);
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text
            .chars()
            .all(|c| (c.is_alphanumeric() || is_mark(c)) && !is_invisible(c))
}

/// Names that are printed alike have one skeleton.
pub fn skeleton(name: &str) -> String {
    let plain = |c: char| {
        let narrow = u32::from(c).checked_sub(0xfee0).and_then(char::from_u32);
        let mut pairs = LOOK_ALIKES[0].chars().zip(LOOK_ALIKES[1].chars());
        let twin = pairs.find(|(odd, _)| *odd == c).map(|(_, usual)| usual);
        twin.or(narrow.filter(char::is_ascii_alphanumeric))
            .unwrap_or(c)
    };
    name.nfd().map(plain).collect()
}

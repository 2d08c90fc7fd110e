//! Compares the names of columns, however they are spelt.

/// A name without its case, spaces and punctuation.
pub(super) fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words of `stop_lon`, `Lon (°W)` or `decimalLongitude`, in lower case.
pub(super) fn words(name: &str) -> std::vec::IntoIter<String> {
    let mut spaced = String::new();
    for c in name.chars().take(100) {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    let words = spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect::<Vec<_>>().into_iter()
}

pub(super) fn is_among(word: &str, names: &str) -> bool {
    names.split_whitespace().any(|name| name == word)
}

/// The column that a user means by `name`.
pub(super) fn find<T: AsRef<str>>(names: &[T], name: &str) -> Option<usize> {
    let exact = names.iter().position(|other| other.as_ref() == name);
    let wanted = Some(key(name)).filter(|wanted| !wanted.is_empty());
    exact.or_else(|| names.iter().position(|other| Some(key(other.as_ref())) == wanted))
}

/// The index of a column given by its number from 1.
pub(super) fn numbered(name: &str, columns: usize) -> Option<usize> {
    name.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < columns)
}

/// Whether one slip of the keys turns `right` into `typed`. A slip in a short word mostly makes
/// another word (`coast`, `post`), so there only swapped letters count.
pub(super) fn is_misspelt(typed: &str, right: &str) -> bool {
    let (mut a, mut b) = (typed.as_bytes(), right.as_bytes());
    let is_long = b.len() > 6;
    while !a.is_empty() && a.first() == b.first() {
        (a, b) = (&a[1..], &b[1..]);
    }
    while a.last().is_some() && a.last() == b.last() {
        (a, b) = (&a[..a.len() - 1], &b[..b.len() - 1]);
    }
    matches!((a, b), ([p, q], [r, s]) if p == s && q == r) || (is_long && a.len().max(b.len()) <= 1)
}

/// Whether `short` is `whole` with letters left out, as R shortens `max_range` to `max_rng`.
pub(super) fn is_abbreviated(short: &str, whole: &str) -> bool {
    let mut letters = whole.chars();
    // Four letters are as often a word of their own, as `bank` is beside `blank_to`.
    short.len() > 4
        && 2 * short.len() > whole.len()
        && short.chars().next() == whole.chars().next()
        && short.chars().all(|letter| letters.any(|other| other == letter))
}

//! A test on one attribute of an input's features.

use super::setting::Unit;

/// How an attribute is compared with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
}

/// A sign comes before those that it starts with.
const SIGNS: [(&str, Comparison); 11] = [
    ("!=", Comparison::NotEqual),
    ("<>", Comparison::NotEqual),
    ("≠", Comparison::NotEqual),
    ("<=", Comparison::AtMost),
    ("≤", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("≥", Comparison::AtLeast),
    ("==", Comparison::Equal),
    ("=", Comparison::Equal),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Filter {
    pub attribute: String,
    pub comparison: Comparison,
    pub value: String,
}

pub(super) const FILTER: Unit<Filter> = Unit::new("ATTRIBUTE=VALUE", |text| {
    let expected =
        "expected a name, one of = != < <= > >=, and a value, such as name=Ohio or SOG>=2";
    let sign_at = |(at, _)| {
        let split = |(sign, comparison)| Some((at, comparison, text[at..].strip_prefix(sign)?));
        SIGNS.into_iter().find_map(split)
    };
    let (at, comparison, value) = text.char_indices().find_map(sign_at).ok_or(expected)?;
    let (attribute, value) = (text[..at].trim(), value.trim());
    // Names are compared without their punctuation, so `~=` or `=>` would pass for `=`.
    let is_other_sign = attribute.ends_with(['~', '^', '*', '!', '|', '&'])
        || value.strip_prefix(['<', '>', '!']).is_some_and(|it| it.trim().parse::<f64>().is_ok());
    if attribute.is_empty() || is_other_sign {
        return Err(expected);
    }
    Ok(Filter { attribute: attribute.to_owned(), comparison, value: value.to_owned() })
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_sign_counts_and_strange_ones_are_refused() {
        let parts = |text| (FILTER.parse)(text).map(|it| (it.attribute, it.comparison, it.value));
        assert_eq!(parts("Status != 5"), Ok(("Status".into(), Comparison::NotEqual, "5".into())));
        assert_eq!(parts("größe>=2"), Ok(("größe".into(), Comparison::AtLeast, "2".into())));
        assert_eq!(parts("a=b<c"), Ok(("a".into(), Comparison::Equal, "b<c".into())));
        for text in ["a", "=5", "a=>5", "a=!5", "a~=5"] {
            assert!(parts(text).is_err(), "{text}");
        }
    }
}

//! A number with its noun.

use std::fmt::Display;

/// Such as `1 op` or `2 ops`.
pub(crate) fn counted(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    let ending = if number == "1" { "" } else { "s" };
    format!("{number} {noun}{ending}")
}

//! Operands as Rust expressions.

use crate::trace::KeyFilter;

pub(super) fn literal(number: i64) -> String {
    match number {
        i64::MIN => "i64::MIN".to_owned(),
        i64::MAX => "i64::MAX".to_owned(),
        _ => number.to_string(),
    }
}

pub(super) fn option(number: Option<i64>) -> String {
    number.map_or("None".to_owned(), |number| format!("Some({})", literal(number)))
}

pub(super) fn has(KeyFilter { modulus, below }: KeyFilter) -> String {
    format!("key.rem_euclid({modulus}) < {below}")
}

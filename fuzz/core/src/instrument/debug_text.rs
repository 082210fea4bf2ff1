//! What each `Debug` of the library promises, whatever it prints.

use std::fmt::Debug;

use super::contract::require;

/// The plain text. If that is short and shows a number, the formatter's flags must reach it.
#[inline(never)]
pub(crate) fn debug_text(value: &dyn Debug) -> String {
    const MOST_BYTES: usize = 256;

    let plain = format!("{value:?}");
    if plain.len() <= MOST_BYTES && plain.contains(|char: char| char.is_ascii_digit()) {
        let effects = [format!("{value:#?}").contains('\n'), format!("{value:24?}") != plain];
        let ignoring = (effects != [true; 2]).then_some(&plain);
        require("the Debug text that ignores `#` or a width", None, ignoring);
    }
    plain
}

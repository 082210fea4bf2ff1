//! Printing a path, which may hold any bytes.

use std::path::Path;

/// Whether a terminal shows the character as itself, where it stands.
fn is_harmless(character: char) -> bool {
    let is_layout = matches!(character, '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    !character.is_control() && !is_layout
}

/// One word that a shell reads back as the path. It has no line end and no escape code.
pub(crate) fn quoted(path: &Path) -> String {
    let bytes = path.as_os_str().as_encoded_bytes();
    // Or else a program would take it for an option.
    let lead = if bytes.starts_with(b"-") && bytes != b"-" { "./" } else { "" };
    let is_plain =
        |c: char| c.is_alphanumeric() || "_-+./,:@%".contains(c) || std::path::is_separator(c);
    match path.to_str() {
        Some(text) if !text.is_empty() && text.chars().all(is_plain) => format!("{lead}{text}"),
        // Both of its shells take these, and no name there has one.
        Some(text) if cfg!(windows) && text.chars().all(is_harmless) => format!("\"{lead}{text}\""),
        Some(text) if text.chars().all(is_harmless) => {
            format!("'{lead}{}'", text.replace('\'', r"'\''"))
        }
        _ => format!("$'{lead}{}'", bytes.escape_ascii()),
    }
}

/// The path as text: as it is, unless it has bytes that a terminal would act on.
pub(crate) fn shown(path: &Path) -> String {
    let text = path.to_str().filter(|text| text.chars().all(is_harmless));
    text.map_or_else(|| quoted(path), str::to_owned)
}

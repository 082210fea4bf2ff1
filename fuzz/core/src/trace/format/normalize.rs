//! Undoing what mail, Markdown, terminals and word processors do to a line.

/// Takes the colour codes out. Any other escape stays, and is refused.
fn without_colours(mut line: &str) -> String {
    let mut plain = String::with_capacity(line.len());
    while let Some((before, code)) = line.split_once("\u{1B}[") {
        let after = code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        let Some(rest) = after.strip_prefix('m') else { break };
        plain += before;
        line = rest;
    }
    plain + line
}

/// What a line says, in small letters and with no comment. A code fence says nothing.
pub(crate) fn code_of(line: &str) -> String {
    let mut code = without_colours(line.split('#').next().unwrap_or_default());
    code.make_ascii_lowercase();
    if !code.is_ascii() {
        code = code
            .replace(['\u{FEFF}', '\u{200B}', '\u{2060}'], "")
            .replace(['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{FF0D}'], "-")
            .replace(['⇒', '⟹'], "=>");
    }
    let unquoted = code.trim_start_matches(|c: char| c == '>' || c.is_whitespace()).trim_end();
    let language = unquoted.trim_start_matches(['`', '~']);
    // An op on the line of a fence must be refused, not dropped.
    let is_fence = unquoted.len() - language.len() >= 3
        && language.trim_start().chars().all(|c| c.is_ascii_alphanumeric());
    if is_fence { String::new() } else { unquoted.to_owned() }
}

/// A result as Rust prints it, such as `Some((1, 2))` or `[Some(1), None]`, in plain words.
pub(crate) fn plain_result(result: &str) -> String {
    let count = |brackets: [char; 2]| result.matches(brackets).count();
    if count(['(', '[']) == 0 || count(['(', '[']) != count([')', ']']) {
        return result.to_owned();
    }
    let unwrapped = result.replace("ok(())", "ok").replace("some(", " ").replace("ok(", " ");
    unwrapped.replace(", ", " ").replace(['(', ')', '[', ']', '&'], " ")
}

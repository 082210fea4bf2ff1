//! Rust code as tokens. A parser would take longer to compile than the whole harness does.

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) text: &'a str,
    /// Where it starts, in bytes.
    pub(super) offset: usize,
    /// The white space after it.
    pub(super) space: &'a str,
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of a literal that `quote` opens and closes.
fn quoted_length(code: &str, quote: char) -> usize {
    let mut is_escaped = true;
    let end = code.find(|character| {
        let is_end = character == quote && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        is_end
    });
    end.map_or(code.len(), |end| end + 1)
}

fn first_length(code: &str) -> usize {
    let up_to = |end: &str| code.find(end).map_or(code.len(), |at| at + end.len());
    let mut start = code.chars();
    match (start.next(), start.next(), start.next()) {
        (Some('/'), Some('/'), _) => code.find('\n').unwrap_or(code.len()),
        (Some('/'), Some('*'), _) => up_to("*/"),
        (Some('r'), Some('#'), Some('"')) => up_to("\"#"),
        (Some('"'), ..) => quoted_length(code, '"'),
        (Some('\''), Some('\\'), _) | (Some('\''), _, Some('\'')) => quoted_length(code, '\''),
        (Some(':'), Some(':'), _) | (Some('=' | '-'), Some('>'), _) | (Some('.'), Some('.'), _) => {
            2
        }
        (Some(first), ..) if !is_word(first) => first.len_utf8(),
        _ => code.find(|character| !is_word(character)).unwrap_or(code.len()),
    }
}

/// A comment is one token.
pub(super) fn split(code: &str) -> Vec<Token<'_>> {
    let mut rest = code.trim_start();
    let mut tokens = Vec::new();
    while !rest.is_empty() {
        let (text, after) = rest.split_at(first_length(rest));
        let offset = code.len() - rest.len();
        rest = after.trim_start();
        tokens.push(Token { text, offset, space: &after[..after.len() - rest.len()] });
    }
    tokens
}

pub(super) fn without_comments(code: &str) -> Vec<Token<'_>> {
    let mut tokens = split(code);
    tokens.retain(|token| !token.text.starts_with("//") && !token.text.starts_with("/*"));
    tokens
}

/// The tokens, on one line.
pub(super) fn join(tokens: &[Token<'_>]) -> String {
    let spaced =
        |token: &Token<'_>| token.text.to_owned() + if token.space.is_empty() { "" } else { " " };
    tokens.iter().map(spaced).collect::<String>().trim_end().to_owned()
}

/// The text of a token, or nothing beyond either end.
pub(super) fn text_at<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}

/// The index of the first token that is in no bracket, and is one of `ends` or closes a bracket.
pub(super) fn find_end(tokens: &[Token<'_>], ends: &[&str]) -> usize {
    let mut depth = 0;
    let is_end = |token: &Token<'_>| {
        let is_wanted = depth == 0 && ends.contains(&token.text);
        depth += i32::from("([{".contains(token.text)) - i32::from(")]}".contains(token.text));
        is_wanted || depth < 0
    };
    tokens.iter().position(is_end).unwrap_or(tokens.len())
}

/// Whether the token is a name that stands alone or starts a path: no field, method or later segment.
pub(super) fn is_name(tokens: &[Token<'_>], index: usize) -> bool {
    tokens[index].text.starts_with(|first: char| first.is_alphabetic())
        && !matches!(text_at(tokens, index.wrapping_sub(1)), "." | "::" | "'")
}

/// The code, with each such name that `rename` gives another for. It is also told the next token.
pub(super) fn replace_names(code: &str, rename: impl Fn(&str, &str) -> Option<String>) -> String {
    let tokens = split(code);
    let replace = |(index, token): (usize, &Token<'_>)| {
        let new = is_name(&tokens, index).then(|| rename(token.text, text_at(&tokens, index + 1)));
        new.flatten().unwrap_or_else(|| token.text.to_owned()) + token.space
    };
    tokens.iter().enumerate().map(replace).collect()
}

/// The names that the code's patterns and items bind.
pub(super) fn bound_names(code: &str) -> Vec<&str> {
    let tokens = without_comments(code);
    let mut bound = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let rest = &tokens[index + 1..];
        let before = text_at(&tokens, index.wrapping_sub(1));
        let pattern = match token.text {
            "let" | "for" => &rest[..find_end(rest, &["=", "in", ":"])],
            "type" | "struct" | "fn" => &rest[..find_end(rest, &["=", "(", "{"])],
            "|" if matches!(before, "" | "(" | "," | "=" | "move") => {
                &rest[..find_end(rest, &["|"])]
            }
            "=>" => {
                let start =
                    tokens[..index].iter().rposition(|token| matches!(token.text, "{" | "," | "}"));
                &tokens[start.unwrap_or(0)..index]
            }
            ":" => &tokens[index.saturating_sub(1)..index],
            _ => &[],
        };
        let is_declaration = matches!(token.text, "type" | "struct" | "fn" | ":");
        let names = pattern.iter().map(|token| token.text);
        bound.extend(names.filter(|name| is_declaration || !name.starts_with(char::is_uppercase)));
    }
    bound
}

/// The names that the code uses and does not bind, each with the token after it.
pub(super) fn free_names(code: &str) -> Vec<(&str, &str)> {
    let tokens = without_comments(code);
    let bound = bound_names(code);
    let names = (0..tokens.len()).filter(|&index| is_name(&tokens, index));
    let names = names.map(|index| (tokens[index].text, text_at(&tokens, index + 1)));
    names.filter(|(name, _)| !bound.contains(name)).collect()
}

#[test]
fn only_what_the_code_does_not_bind_is_free() {
    let code = r#"match size { 0 => Map::new(), n => { let (a, b) = split(n, "c\"d"); a.map(|e| e | b | f) } } // g"#;
    let names: Vec<&str> = free_names(code).into_iter().map(|name| name.0).collect();
    assert_eq!(names, ["match", "size", "Map", "let", "split", "f"]);
}

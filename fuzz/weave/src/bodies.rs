//! Finding the bodies of a file's functions, within macros too.

use std::ops::Range;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A file, as its outermost function bodies and all the rest.
#[derive(Default)]
pub struct Outline {
    /// The tokens outside the bodies.
    skeleton: Vec<String>,
    /// Each with its braces.
    pub bodies: Vec<Range<usize>>,
}

impl Outline {
    pub fn of(text: &str) -> Option<Self> {
        let mut outline = Self::default();
        outline.add(text.parse().ok()?);
        Some(outline)
    }

    fn add(&mut self, tokens: TokenStream) {
        let mut is_in_signature = false;
        for token in tokens {
            let follows_fn = self.skeleton.last().is_some_and(|last| last == "fn");
            match &token {
                TokenTree::Group(group)
                    if is_in_signature && group.delimiter() == Delimiter::Brace =>
                {
                    self.bodies.push(group.span().byte_range());
                    is_in_signature = false;
                }
                TokenTree::Group(group) => {
                    self.skeleton.push(format!("{:?}", group.delimiter()));
                    self.add(group.stream());
                    self.skeleton.push(String::new());
                }
                _ => {
                    is_in_signature |= follows_fn && matches!(token, TokenTree::Ident(_));
                    is_in_signature &= token.to_string() != ";";
                    self.skeleton.push(token.to_string());
                }
            }
        }
    }

    /// The bodies that differ in `new`, by their index, if nothing else does. `old` is this file.
    pub fn changes<'a>(&self, old: &str, new: &'a str) -> Option<Vec<(usize, &'a str)>> {
        let changed = Self::of(new).filter(|changed| changed.skeleton == self.skeleton)?;
        let bodies = changed.bodies.into_iter().map(|body| &new[body]).enumerate();
        Some(bodies.filter(|&(index, body)| body != &old[self.bodies[index].clone()]).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OLD: &str = "struct S { f: fn(u8) } const N: u8 = 1; trait T { fn a(); }
        macro_rules! m { () => { fn b() -> [u8; 1] { [0] } } } fn c() { fn d() {} }";

    fn changes(from: &str, to: &str) -> Option<Vec<(usize, String)>> {
        let new = OLD.replace(from, to);
        let changes = Outline::of(OLD)?.changes(OLD, &new)?;
        Some(changes.into_iter().map(|(index, body)| (index, body.to_owned())).collect())
    }

    #[test]
    fn a_change_within_a_body_gives_the_outermost_body() {
        assert_eq!(changes("[0]", "[1]"), Some(vec![(0, "{ [1] }".to_owned())]));
        assert_eq!(
            changes("d() {}", "d() { 1; }"),
            Some(vec![(1, "{ fn d() { 1; } }".to_owned())])
        );
    }

    #[test]
    fn any_other_change_cannot_be_woven() {
        for (from, to) in [("= 1", "= 2"), ("fn(u8)", "fn(i8)"), ("fn c()", "fn e() {} fn c()")] {
            assert_eq!(changes(from, to), None, "{to}");
        }
    }
}

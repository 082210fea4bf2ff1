//! The text form: header lines, then one op on each line.

use std::fmt;

use super::field::Role;
use super::op::{Number, SPECS};
use super::{Given, HashKind, Header, MapKind, Op, ReadError, Trace, ValueKind};
use crate::oracle::Oracle;
use crate::outcome::Outcome;

const HEADER_WORDS: [&str; 3] = ["map", "hash", "values"];

/// A word from the file, made safe to print.
fn quoted(word: &str) -> String {
    const SHOWN: usize = 40;
    let shown: String = word.chars().take(SHOWN).flat_map(char::escape_debug).collect();
    format!("`{shown}{}`", if word.chars().nth(SHOWN).is_some() { "…" } else { "" })
}

/// The digits of a decimal or hex number, and their radix.
fn digits(word: &str) -> (&str, u32) {
    word.strip_prefix("0x").map_or((word, 10), |hex| (hex, 16))
}

fn parse_size(word: &str) -> Result<u64, String> {
    let (digits, radix) = digits(word);
    match word {
        "max" => Ok(u64::MAX),
        _ => u64::from_str_radix(digits, radix)
            .map_err(|_| format!("{} is not a size: use decimal, 0x hex or MAX", quoted(word))),
    }
}

fn parse_number(word: &str) -> Result<i64, String> {
    let (negative, unsigned) = word.strip_prefix('-').map_or((false, word), |rest| (true, rest));
    let number = match (word, digits(unsigned)) {
        ("min", _) => Some(i64::MIN),
        ("max", _) => Some(i64::MAX),
        (_, (_, 10)) => word.parse().ok(),
        // Without a sign, hex gives the bits, so that 0x8000000000000000 is MIN.
        (_, (hex, radix)) => u64::from_str_radix(hex, radix).ok().and_then(|bits| match negative {
            true => 0_i64.checked_sub_unsigned(bits),
            false => Some(bits as i64),
        }),
    };
    number.ok_or_else(|| {
        format!("{} is not a 64-bit integer: use decimal, 0x hex, MIN or MAX", quoted(word))
    })
}

fn parse_choice(word: &str, names: &[&str]) -> Result<usize, String> {
    let position = names.iter().position(|&name| name == word);
    position.ok_or_else(|| format!("{} is none of {}", quoted(word), names.join(", ")))
}

fn parse_header_line(header: &mut Header, words: &[&str]) -> Result<(), String> {
    match *words {
        ["map", "fixed"] => return Err("write `map fixed SLOTS`".to_owned()),
        ["map", kind, ref size @ ..] if size.len() <= 1 => {
            let tag = parse_choice(kind, &MapKind::NAMES)?;
            let size = size.first().map_or(Ok(0), |size| parse_size(size))?;
            header.map = MapKind::from_parts(tag, size).expect("each name has a kind");
        }
        ["hash", kind, ref number @ ..] if number.len() <= 1 => {
            let tag = parse_choice(kind, &HashKind::NAMES)?;
            let parsed = number.first().map_or(Ok(0), |number| parse_number(number))?;
            header.hash = HashKind::from_parts(tag, parsed).expect("each name has a kind");
            if !number.is_empty() && header.hash.parts().1.is_none() {
                return Err(format!("`hash {kind}` takes no number"));
            }
        }
        ["values", kind] => header.values = ValueKind::ALL[parse_choice(kind, &ValueKind::NAMES)?],
        _ => {
            return Err("write `map KIND [SIZE]`, `hash KIND [NUMBER]` or `values KIND`".to_owned());
        }
    }
    header.validate()
}

fn parse_op(name: &str, words: &[&str]) -> Result<Op, String> {
    let Some(spec) = SPECS.iter().find(|spec| spec.name == name) else {
        return Err(format!("{} is not an op", quoted(name)));
    };
    if words.len() != spec.roles().count() {
        return Err(format!("write `{}`; found {} fields", spec.usage(), words.len()));
    }
    let parts = spec.roles().zip(words).map(|(role, word)| match role {
        Role::Choice(names) => parse_choice(word, names).map(|position| position as i64),
        Role::Size => parse_size(word).map(|size| size as i64),
        _ => parse_number(word),
    });
    spec.build(&parts.collect::<Result<Vec<_>, _>>()?)
}

fn parse_result(text: &str) -> Result<String, String> {
    let spell = |word: &str| match parse_number(word) {
        Ok(number) => Ok(Number(number).to_string()),
        Err(_) if Outcome::WORDS.contains(&word) => Ok(word.to_owned()),
        Err(_) => {
            let words = Outcome::WORDS.join(", ");
            Err(format!("{} is not a result: use a 64-bit integer, {words}", quoted(word)))
        }
    };
    let words = text.split_whitespace().map(spell).collect::<Result<Vec<_>, _>>()?;
    if words.is_empty() { Err("no result follows `=>`".to_owned()) } else { Ok(words.join(" ")) }
}

#[derive(Default)]
struct Parser {
    trace: Trace,
    header_words_seen: Vec<String>,
}

impl Parser {
    fn read_line(&mut self, line: usize, text: &str) -> Result<(), String> {
        let code = text.split('#').next().unwrap_or_default().to_ascii_lowercase();
        let (action, result) = code.split_once("=>").map_or((&*code, None), |(a, b)| (a, Some(b)));
        match *action.split_whitespace().collect::<Vec<_>>() {
            [] if result.is_none() => Ok(()),
            [] => Err("no op comes before `=>`".to_owned()),
            ref words @ [first, ..] if HEADER_WORDS.contains(&first) => {
                if !self.trace.ops.is_empty() {
                    return Err(format!("`{first}` must come before the first op"));
                } else if self.header_words_seen.iter().any(|seen| seen == first) {
                    return Err(format!("`{first}` is given twice"));
                } else if result.is_some() {
                    return Err(format!("`{first}` has no result"));
                }
                self.header_words_seen.push(first.to_owned());
                parse_header_line(&mut self.trace.header, words)
            }
            [name, ref fields @ ..] => {
                let op = self.trace.ops.len();
                self.trace.ops.push(parse_op(name, fields)?);
                let result = result.map(parse_result).transpose()?;
                self.trace.given.extend(result.map(|result| Given { op, line, result }));
                Ok(())
            }
        }
    }
}

pub(super) fn parse(text: &str) -> Result<Trace, ReadError> {
    // Joining files leaves byte-order marks in the middle.
    let text = text.replace('\u{FEFF}', "").replace("\r\n", "\n");
    let mut parser = Parser::default();
    for (line, text) in (1..).zip(text.split(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'])) {
        parser.read_line(line, text).map_err(|cause| ReadError { line: Some(line), cause })?;
    }
    if parser.trace.ops.is_empty() && parser.header_words_seen.is_empty() {
        return Err(ReadError::whole("the file has no header and no op"));
    }
    Ok(parser.trace)
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.map.parts() {
            (kind, 0) => writeln!(f, "map {}", MapKind::NAMES[kind])?,
            (kind, size) => writeln!(f, "map {} {size}", MapKind::NAMES[kind])?,
        }
        match self.hash.parts() {
            (kind, None) => writeln!(f, "hash {}", HashKind::NAMES[kind])?,
            (kind, Some(number)) => writeln!(f, "hash {} {number}", HashKind::NAMES[kind])?,
        }
        writeln!(f, "values {}", ValueKind::NAMES[self.values as usize])
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.header)?;
        let mut oracle = Oracle::new(self.header);
        self.ops.iter().try_for_each(|op| writeln!(f, "{}", oracle.apply(op).after(op)))
    }
}

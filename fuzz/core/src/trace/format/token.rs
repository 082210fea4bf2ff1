//! One word of the text form, both ways.

use std::fmt;

use crate::trace::choice::{Choice, Tag};
use crate::trace::field::{Name, OperandKind};
use crate::trace::op::Op;
use crate::trace::packed::{self, ALPHABET, CHOICES, LETTERS};

/// Shows the two extremes by name.
pub(crate) struct Number(pub(crate) i64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            i64::MIN => f.write_str("MIN"),
            i64::MAX => f.write_str("MAX"),
            number => write!(f, "{number}"),
        }
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.spec().name)?;
        let mut follows_tag = false;
        self.kinds_and_operands().into_iter().try_for_each(|(kind, operand)| {
            f.write_str(if kind.is_suffix() || follows_tag { "" } else { " " })?;
            follows_tag = kind == OperandKind::Tag;
            match kind {
                OperandKind::Tag => write!(f, "{}:", Tag::NAMES[operand as usize]),
                OperandKind::Choice(names) => f.write_str(names[operand as usize]),
                OperandKind::Choices(names) => {
                    let steps: Vec<_> = CHOICES.unpack(operand).map(|code| names[code]).collect();
                    f.write_str(&steps.join(","))
                }
                OperandKind::Name | OperandKind::NameTail => {
                    LETTERS.unpack(operand).try_for_each(|code| f.write_str(&ALPHABET[code..=code]))
                }
                OperandKind::More if operand == 0 => Ok(()),
                OperandKind::More => write!(f, "+{operand}"),
                OperandKind::Size if operand as u64 == u64::MAX => f.write_str("MAX"),
                OperandKind::Size => write!(f, "{}", operand as u64),
                _ => Number(operand).fmt(f),
            }
        })
    }
}

/// A word from the file, made safe to print.
pub(crate) fn quoted(word: &str) -> String {
    const SHOWN: usize = 40;
    let shown: String = word.chars().take(SHOWN).flat_map(char::escape_debug).collect();
    format!("`{shown}{}`", if word.chars().nth(SHOWN).is_some() { "…" } else { "" })
}

/// Whether `word` is `name`, as Rust may spell it too: `get_mut` or `GetMut`, in small letters.
pub(crate) fn spells(word: &str, name: &str) -> bool {
    let is_letter = |byte: &u8| !b"-_".contains(byte);
    !word.starts_with(['-', '_'])
        && word.bytes().filter(is_letter).eq(name.bytes().filter(is_letter))
}

/// A hint with the name that `word` is likeliest to be a slip for, or nothing.
pub(crate) fn suggestion<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> String {
    const LONGEST_SLIP: usize = 40;
    const LEAST_LIKENESS: f64 = 0.8;

    let word: String = word.chars().take(LONGEST_SLIP).collect();
    let scored = names.map(|name| (strsim::jaro_winkler(&word, name), name));
    let best = scored.filter(|score| score.0 >= LEAST_LIKENESS).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(String::new(), |(_, name)| format!("; did you mean `{name}`?"))
}

/// The value of decimal or hex digits, which `_` may group, and whether they were hex.
fn magnitude(word: &str) -> Option<(u64, bool)> {
    let word = word.strip_prefix('+').unwrap_or(word);
    let word =
        ["i64", "u64", "usize"].iter().find_map(|kind| word.strip_suffix(kind)).unwrap_or(word);
    let (digits, radix) = word.strip_prefix("0x").map_or((word, 10), |hex| (hex, 16));
    let value = match digits.contains('_') && !word.starts_with('_') {
        true => u64::from_str_radix(&digits.replace('_', ""), radix),
        false => u64::from_str_radix(digits, radix),
    };
    Some((value.ok()?, radix == 16))
}

pub(crate) fn parse_size(word: &str) -> Result<u64, String> {
    match word.strip_prefix("std::").unwrap_or(word) {
        "max" | "u64::max" | "usize::max" => Some(u64::MAX),
        "i64::max" => Some(i64::MAX as u64),
        _ => magnitude(word).map(|(size, _)| size),
    }
    .ok_or_else(|| format!("{} is not a size: use decimal, 0x hex or MAX", quoted(word)))
}

pub(crate) fn parse_number(word: &str) -> Result<i64, String> {
    match (word.strip_prefix("std::").unwrap_or(word), word.strip_prefix('-')) {
        ("min" | "i64::min", _) => Some(i64::MIN),
        ("max" | "i64::max", _) => Some(i64::MAX),
        (_, Some(rest)) => magnitude(rest)
            .filter(|_| !rest.starts_with('+'))
            .and_then(|(bits, _)| 0_i64.checked_sub_unsigned(bits)),
        // Without a sign, hex gives the bits, so that 0x8000000000000000 is MIN.
        (_, None) => {
            magnitude(word).and_then(
                |(bits, is_hex)| if is_hex { Some(bits as i64) } else { bits.try_into().ok() },
            )
        }
    }
    .ok_or_else(|| {
        format!("{} is not a 64-bit integer: use decimal, 0x hex, MIN or MAX", quoted(word))
    })
}

pub(crate) fn parse_choice(word: &str, names: &[&str]) -> Result<usize, String> {
    names.iter().position(|name| spells(word, name)).ok_or_else(|| {
        let hint = suggestion(word, names.iter().copied());
        format!("{} is none of {}{hint}", quoted(word), names.join(", "))
    })
}

/// Adds the operands that a word holds: that of `kind`, and of any suffix.
pub(crate) fn parse_field(
    kind: OperandKind,
    word: &str,
    operands: &mut Vec<i64>,
) -> Result<(), String> {
    match kind {
        OperandKind::Choice(names) => operands.push(parse_choice(word, names)? as i64),
        OperandKind::Choices(names) => {
            let codes = word.split(',').map(|step| parse_choice(step, names));
            let operand = CHOICES.pack(&codes.collect::<Result<Vec<_>, _>>()?);
            operands.push(operand.ok_or_else(|| {
                format!("at most {} calls fit, and some count twice", packed::MAX_DIGITS)
            })?);
        }
        OperandKind::Name => {
            let refusal =
                || format!("{} is no name: use up to 24 letters, digits and -", quoted(word));
            operands.extend(Name::new(word).ok_or_else(refusal)?.operands());
        }
        OperandKind::Size => operands.push(parse_size(word)? as i64),
        _ => operands.push(parse_number(word)?),
    }
    Ok(())
}

/// Adds the operands of `KEY` or `KEY+MORE`.
pub(crate) fn parse_keys(word: &str, operands: &mut Vec<i64>) -> Result<(), String> {
    let (key, more) =
        word.rsplit_once('+').filter(|(key, _)| !key.is_empty()).unwrap_or((word, "0"));
    operands.extend([parse_number(key)?, parse_number(more)?]);
    Ok(())
}

/// Adds the operands of `TAG:NUMBER`.
pub(crate) fn parse_argument(word: &str, operands: &mut Vec<i64>) -> Result<(), String> {
    let Some((tag, number)) = word.split_once(':') else {
        return Err(format!("{} has no tag: write TAG:NUMBER, such as `index:2`", quoted(word)));
    };
    let tag = parse_choice(tag, Tag::NAMES)?;
    operands.push(tag as i64);
    parse_field(Tag::ALL[tag].operand_kind(), number, operands)
}

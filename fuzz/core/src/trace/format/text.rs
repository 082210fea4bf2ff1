//! Reading the text form: header lines, then one op on each line.

use super::normalize;
use super::token::{self, Number, parse_choice, parse_number, parse_size, quoted};
use crate::trace::header::{HashKind, Header, KeyType, MapKind, Order, ValueKind};
use crate::trace::op::{Op, Opcode, SPECS};
use crate::trace::{Trace, counted};

const HEADER_WORDS: [&str; 5] = ["map", "hash", "values", "order", "keys"];

/// The results that are not numbers.
const RESULT_WORDS: [&str; 8] =
    ["none", "true", "false", "ok", "full", "error", "panic", "skipped"];

/// No op has this many words, so a longer line need not be split further.
const MOST_WORDS: usize = 64;

/// A `=> result` from a text trace, spelled as an outcome displays it.
pub(crate) struct ExpectedResult<'a> {
    pub(crate) op: usize,
    pub(crate) line: usize,
    pub(crate) result: &'a str,
}

/// The results that a text trace gave, by rising op.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ExpectedResults {
    /// The op and the line of each. No trace has more bytes than these can count.
    places: Vec<[u32; 2]>,
    /// One on each line.
    results: String,
}

impl ExpectedResults {
    fn push(&mut self, ExpectedResult { op, line, result }: ExpectedResult<'_>) {
        self.places.push([op as u32, line as u32]);
        self.results.extend([result, "\n"]);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = ExpectedResult<'_>> {
        let pairs = self.places.iter().zip(self.results.lines());
        pairs.map(|(&[op, line], result)| ExpectedResult {
            op: op as usize,
            line: line as usize,
            result,
        })
    }
}

fn parse_header_line(header: &mut Header, words: &[&str]) -> Result<(), String> {
    match *words {
        ["map", "fixed"] => return Err("write `map fixed SLOTS`".to_owned()),
        ["map", "bounded"] => return Err("write `map bounded ENTRIES`".to_owned()),
        ["map", kind, ref size @ ..] if size.len() <= 1 => {
            let tag = parse_choice(kind, &MapKind::NAMES)?;
            let size = size.first().map_or(Ok(0), |size| parse_size(size))?;
            header.map = MapKind::from_tag(tag, size).ok_or("`map custom` takes no size")?;
        }
        ["hash", kind, ref number @ ..] if number.len() <= 1 => {
            let tag = parse_choice(kind, &HashKind::NAMES)?;
            let parsed = number.first().map_or(Ok(0), |number| parse_number(number))?;
            header.hash = HashKind::from_tag(tag, parsed).expect("each name has a kind");
            if !number.is_empty() && header.hash.tag_and_number().1.is_none() {
                return Err(format!("`hash {kind}` takes no number"));
            }
        }
        ["values", kind] => header.values = ValueKind::ALL[parse_choice(kind, &ValueKind::NAMES)?],
        ["keys", kind] => header.keys = KeyType::ALL[parse_choice(kind, &KeyType::NAMES)?],
        ["order", kind] => header.order = Order::ALL[parse_choice(kind, &Order::NAMES)?],
        _ => {
            let forms = "`map KIND [SIZE]`, `hash KIND [NUMBER]`, `values KIND`, `keys TYPE` or `order KIND`";
            return Err(format!("write {forms}"));
        }
    }
    header.validate()
}

fn parse_op(name: &str, words: &[&str]) -> Result<Op, String> {
    let name = if token::spells(name, "contains-key") { "contains" } else { name };
    let Some(spec) = SPECS.iter().find(|spec| token::spells(name, spec.name)) else {
        let hint = token::suggestion(name, SPECS.iter().map(|spec| spec.name).chain(HEADER_WORDS));
        return Err(format!("{} is not an op{hint}", quoted(name)));
    };
    let operand_kinds = || spec.fixed_operand_kinds().filter(|kind| !kind.is_suffix());
    let split = words.split_at_checked(operand_kinds().count());
    let Some((fields, items)) = split.filter(|(_, items)| items.is_empty() || spec.has_list())
    else {
        let or_more = if words.len() == MOST_WORDS { " or more" } else { "" };
        return Err(format!(
            "write `{}`; found {}{or_more}",
            spec.usage(),
            counted(words.len(), "field")
        ));
    };
    let mut operands = Vec::new();
    operand_kinds()
        .zip(fields)
        .try_for_each(|(kind, field)| token::parse_field(kind, field, &mut operands))?;
    let parse_item =
        if spec.code == Opcode::Call { token::parse_argument } else { token::parse_keys };
    items.iter().try_for_each(|item| parse_item(item, &mut operands))?;
    spec.build(&operands)
}

fn parse_result(text: &str) -> Result<String, String> {
    let spell = |word: &str| match RESULT_WORDS.contains(&word) {
        true => Ok(word.to_owned()),
        false => parse_number(word).map(|number| Number(number).to_string()).map_err(|_| {
            let words = RESULT_WORDS.join(", ");
            format!("{} is not a result: use a 64-bit integer, {words}", quoted(word))
        }),
    };
    let text = normalize::plain_result(text);
    let mut spelled = String::new();
    for word in text.split_whitespace() {
        spelled += &spell(word)?;
        spelled.push(' ');
    }
    match spelled.pop() {
        Some(_) => Ok(spelled),
        None => Err("no result follows `=>`".to_owned()),
    }
}

/// Whether a line starts as one of a trace does.
pub(super) fn has_trace_word(code: &str) -> bool {
    let word = code.split_whitespace().next().unwrap_or_default();
    HEADER_WORDS.contains(&word) || SPECS.iter().any(|spec| token::spells(word, spec.name))
}

#[derive(Default)]
pub(super) struct Parser {
    pub(super) trace: Trace,
    header_words_seen: Vec<String>,
}

impl Parser {
    pub(super) fn is_empty(&self) -> bool {
        self.trace.ops.is_empty() && self.header_words_seen.is_empty()
    }

    /// `code` is the line in normal form.
    pub(super) fn read_line(&mut self, line: usize, code: &str) -> Result<(), String> {
        let Trace { header, ops, expected_results } = &mut self.trace;
        let (action, result) = code.split_once("=>").map_or((code, None), |(a, b)| (a, Some(b)));
        let words = Vec::from_iter(action.split_whitespace().take(MOST_WORDS + 1));
        match *words {
            [] if result.is_none() => Ok(()),
            [] => Err("no op comes before `=>`".to_owned()),
            ref words @ [first, ..] if HEADER_WORDS.contains(&first) => {
                if !ops.is_empty() {
                    return Err(format!("`{first}` must come before the first op"));
                } else if self.header_words_seen.iter().any(|seen| seen == first) {
                    return Err(format!("`{first}` is given twice"));
                } else if result.is_some() {
                    return Err(format!("`{first}` has no result"));
                }
                self.header_words_seen.push(first.to_owned());
                parse_header_line(header, words)
            }
            [name, ref fields @ ..] => {
                let op = parse_op(name, fields)?;
                if let Some(result) = result {
                    if matches!(op, Op::Call(..)) {
                        return Err("`call` takes no result: the model gives that".to_owned());
                    }
                    let result = &parse_result(result)?;
                    expected_results.push(ExpectedResult { op: ops.len(), line, result });
                }
                ops.push(op);
                Ok(())
            }
        }
    }
}

//! The binary form: a version byte, the header, then each op as its code and its operands.
//!
//! Decoding is strict. A byte that means nothing today is an error, so it is free to mean
//! something later.

use std::ops::RangeInclusive;

use crate::trace::Trace;
use crate::trace::error::ReadError;
use crate::trace::field::MAX_LIST_ITEMS;
use crate::trace::header::{HashKind, Header, KeyType, MapKind, Order, ValueKind};
use crate::trace::op::{Op, OpSpec, SPECS};

/// Control characters that no text file starts with.
pub(crate) const VERSIONS: RangeInclusive<u8> = 1..=8;
const VERSION: u8 = 1;

/// The order's tag shares a byte with the map's, above it.
const ORDER_SHIFT: u32 = 4;
/// The keys' tag shares a byte with the values', above it.
const KEYS_SHIFT: u32 = 4;

/// Zigzag LEB128, so that small numbers of either sign take one byte.
fn write_number(bytes: &mut Vec<u8>, number: i64) {
    let mut rest = ((number << 1) ^ (number >> 63)) as u64;
    while rest >= 0x80 {
        bytes.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    bytes.push(rest as u8);
}

fn encode_header(header: Header) -> Vec<u8> {
    let (map, size) = header.map.tag_and_number();
    let (hash, number) = header.hash.tag_and_number();
    let mut bytes = vec![VERSION, map as u8 | (header.order as u8) << ORDER_SHIFT];
    write_number(&mut bytes, size as i64);
    bytes.push(hash as u8);
    write_number(&mut bytes, number.unwrap_or(0));
    bytes.push(header.values as u8 | (header.keys as u8) << KEYS_SHIFT);
    bytes
}

/// `operands` is scratch space, as for `read_operands`.
pub(crate) fn write_op(bytes: &mut Vec<u8>, op: &Op, operands: &mut Vec<i64>) {
    bytes.push(op.spec().code as u8);
    operands.clear();
    op.push_operands(operands);
    if op.spec().has_list() {
        let fixed = op.spec().fixed_operand_kinds().count();
        operands.insert(fixed, ((operands.len() - fixed) / op.spec().item_kinds().len()) as i64);
    }
    operands.iter().for_each(|&operand| write_number(bytes, operand));
}

pub(crate) fn encode(trace: &Trace) -> Vec<u8> {
    [&encode_header(trace.header), trace.ops.as_bytes()].concat()
}

pub(crate) fn encode_within(trace: &Trace, max_bytes: usize) -> Vec<u8> {
    let mut bytes = encode_header(trace.header);
    let mut operands = Vec::new();
    for op in trace.ops.iter() {
        let start = bytes.len();
        write_op(&mut bytes, &op, &mut operands);
        if bytes.len() > max_bytes {
            bytes.truncate(start);
            break;
        }
    }
    bytes
}

fn read_byte(input: &mut &[u8]) -> Result<u8, String> {
    input.split_off_first().copied().ok_or_else(|| "the file is cut short".to_owned())
}

fn read_number(input: &mut &[u8]) -> Result<i64, String> {
    let mut zigzag = 0_u64;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = read_byte(input)?;
        let bits = u64::from(byte & 0x7F);
        if bits << shift >> shift != bits {
            break;
        }
        zigzag |= bits << shift;
        if byte < 0x80 {
            return Ok((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64));
        }
    }
    Err("a number has more than 64 bits".to_owned())
}

fn unknown(what: &str, tag: u8) -> String {
    format!("{what} {tag} is unknown: the file is damaged, or from a newer release")
}

fn read_header(input: &mut &[u8]) -> Result<Header, String> {
    let version = read_byte(input)?;
    if version != VERSION {
        return Err(unknown("format version", version));
    }
    let (map, size) = (read_byte(input)?, read_number(input)? as u64);
    let (hash, number) = (read_byte(input)?, read_number(input)?);
    let values = read_byte(input)?;
    let (order, map) = (map >> ORDER_SHIFT, map % (1 << ORDER_SHIFT));
    let (keys, values) = (values >> KEYS_SHIFT, values % (1 << KEYS_SHIFT));
    let header = Header {
        map: MapKind::from_tag(map.into(), size).ok_or_else(|| unknown("map kind", map))?,
        hash: HashKind::from_tag(hash.into(), number).ok_or_else(|| unknown("hasher", hash))?,
        values: *ValueKind::ALL
            .get(usize::from(values))
            .ok_or_else(|| unknown("value type", values))?,
        order: *Order::ALL.get(usize::from(order)).ok_or_else(|| unknown("order", order))?,
        keys: *KeyType::ALL.get(usize::from(keys)).ok_or_else(|| unknown("key type", keys))?,
    };
    header.validate().map(|()| header)
}

/// `operands` is scratch space, for under a sanitizer an allocation costs more than the op.
fn read_operands(input: &mut &[u8], operands: &mut Vec<i64>) -> Result<&'static OpSpec, String> {
    let code = read_byte(input)?;
    let spec = SPECS.get(usize::from(code)).ok_or_else(|| unknown("opcode", code))?;
    operands.clear();
    for _ in spec.fixed_operand_kinds() {
        operands.push(read_number(input)?);
    }
    let items = if spec.has_list() { read_number(input)? as u64 } else { 0 };
    // One item too many is enough for `build` to refuse.
    for _ in 0..items.min(MAX_LIST_ITEMS as u64 + 1) * spec.item_kinds().len() as u64 {
        operands.push(read_number(input)?);
    }
    Ok(spec)
}

fn read_op(input: &mut &[u8], operands: &mut Vec<i64>) -> Result<Op, String> {
    read_operands(input, operands)?.build(operands)
}

/// Reads what `write_op` has written.
pub(crate) fn read_trusted_op(input: &mut &[u8], operands: &mut Vec<i64>) -> Op {
    let spec = read_operands(input, operands).expect("the op is whole");
    (spec.decode)(&mut &operands[..])
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Trace, ReadError> {
    let mut input = bytes;
    let header = read_header(&mut input)
        .map_err(|cause| ReadError::whole(format!("in the binary header, {cause}")))?;
    let mut trace = Trace::trusted(header, []);
    let mut operands = Vec::new();
    while !input.is_empty() {
        let (number, offset) = (trace.ops.len() + 1, bytes.len() - input.len());
        let located = |cause| ReadError::whole(format!("op {number}, at byte {offset}: {cause}"));
        trace.ops.push(read_op(&mut input, &mut operands).map_err(located)?);
    }
    Ok(trace)
}

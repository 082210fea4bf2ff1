//! Reading traces as people and tools save them, and refusing the rest clearly.

use longmap_harness::{FailureKind, Op, Target, Trace};

const PLAIN: &str = "hash scala\ninsert MIN 0x1F => none # café\nget -0x10 => none\n";

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let marked = format!("\u{FEFF}{PLAIN}");
    let variants: [Vec<u8>; 11] = [
        PLAIN.replace('\n', "\r\n").into(),
        PLAIN.replace('\n', "\r").into(),
        PLAIN.replace('\n', "\n\n  \n").into(),
        PLAIN.replace(' ', "\t").into(),
        PLAIN.to_uppercase().into(),
        PLAIN.trim_end().into(),
        PLAIN.chars().map(|latin_1| latin_1 as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PLAIN, u16::to_le_bytes),
        marked.into(),
    ];
    let plain = Trace::read(PLAIN.as_bytes()).unwrap();
    assert_eq!(plain.ops(), [Op::Insert(i64::MIN, 31), Op::Get(-16)]);
    for bytes in variants {
        assert_eq!(Trace::read(&bytes).unwrap().to_binary(), plain.to_binary(), "{bytes:?}");
    }
}

#[test]
fn bad_text_names_its_line_and_cause() {
    for (line, cause) in [
        ("inzert 1 2", "`inzert` is not an op"),
        ("insert 1", "write `insert KEY VALUE`"),
        ("get 9223372036854775808", "not a 64-bit integer"),
        ("get 1 =>", "no result follows"),
        ("get 1 => nothing", "`nothing` is not a result"),
        ("=> 1", "no op comes before"),
        ("fill 1 -1 1", "COUNT goes from 0"),
        ("retain 0 0", "MODULUS goes from 1"),
        ("map fixed 12", "a power of two"),
        ("hash md5", "`md5` is none of default, scala"),
        ("values heap", "given twice"),
        ("get \u{1B}[2J", "`\\u{1b}[2j`"),
    ] {
        let error = Trace::read(format!("values int\r\n\r\n{line}\r\nlen").as_bytes()).unwrap_err();
        assert!(error.line == Some(3) && error.cause.contains(cause), "{line}: {error}");
    }
}

#[test]
fn a_bad_file_names_its_cause() {
    let cases: [(&[u8], &str); 10] = [
        (b"", "empty"),
        (b"# only a comment", "no header and no op"),
        (b"len\nhash scala", "before the first op"),
        (&[2, 0, 0, 0, 0, 0], "format version 2 is unknown"),
        (&[1, 0, 0, 0, 0, 0, 4, 0, 2], "op 2, at byte 7: the file is cut short"),
        (b"fill 1 4000000000 1", "too large"),
        (b"map growing 9999999999", "too large"),
        (b"reserve 9999999999", "too large"),
        (b"hash constant\nfill 1 1000000 1", "units of work"),
        (&vec![b'\n'; Trace::MAX_BYTES + 1], "16 MiB"),
    ];
    for (bytes, cause) in cases {
        let error = Trace::read(bytes).unwrap_err();
        assert!(error.cause.contains(cause), "{cause}: {error}");
    }
}

#[test]
fn damaged_bytes_are_refused_or_read_as_what_they_encode() {
    let mut rng = fastrand::Rng::with_seed(1);
    for trace in Target::UNWIND.traces(1).take(300) {
        for mut bytes in [trace.to_binary(), trace.to_string().into()] {
            let position = rng.usize(..bytes.len());
            bytes[position] = rng.u8(..);
            match Trace::read(&bytes) {
                Ok(read) => assert_eq!(Trace::read(&read.to_binary()).unwrap().ops(), read.ops()),
                Err(error) => assert!(!error.cause.is_empty()),
            }
        }
    }
}

#[test]
fn a_given_result_that_is_wrong_is_a_divergence() {
    let trace = Trace::read(b"insert 1 10\n\nget 1 => 11").unwrap();
    let failure = Target::OPS.run(&trace).unwrap_err();
    assert_eq!((failure.kind, failure.op_number), (FailureKind::Divergence, 2));
    assert_eq!(&*failure.detail, "line 3 expects 11, actual 10");
}

#[test]
fn a_pasted_trace_reads_as_the_plain_one() {
    let plain =
        Trace::read(b"insert MIN 1000 => none\nget-mut -2 2 => none\nget MIN => 1000").unwrap();
    for text in [
        "```text\ninsert MIN 1_000 => None\nget_mut -2 2 => None\nget MIN => Some(1_000)\n```\n",
        "> insert i64::MIN 1000\n> > get-mut \u{2212}2 2\n>\n> get std::i64::MIN => 1000",
        "~~~\n\u{1B}[1mInsert\u{1B}[0m MIN 1000i64\nGetMut \u{2013}2\u{A0}2\nget MIN\n~~~",
    ] {
        let pasted = Trace::read(text.as_bytes()).unwrap();
        assert_eq!(pasted.to_binary(), plain.to_binary(), "{text}");
        assert_eq!(Target::OPS.run(&pasted).err(), None, "{text}");
    }
    let wrong = Trace::read(b"insert 1 2\nget 1 => Some(3)").unwrap();
    assert_eq!(&*Target::OPS.run(&wrong).unwrap_err().detail, "line 2 expects 3, actual 2");
}

#[test]
fn a_slip_gets_a_suggestion_and_an_op_on_a_fence_is_not_dropped() {
    for (text, cause) in [
        ("isnert 1 2", "did you mean `insert`?"),
        ("walk itre 1 drop", "did you mean `iter`?"),
        ("```insert 1 2\nlen", "is not an op"),
    ] {
        let error = Trace::read(text.as_bytes()).unwrap_err();
        assert!(error.cause.contains(cause), "{text}: {error}");
    }
}

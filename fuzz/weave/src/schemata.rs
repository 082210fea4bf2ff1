//! Writing the library with every variant's bodies, and leaving out those that do not compile there.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::bodies::Outline;
use crate::variant::{Variant, read};

/// It is read before `main`, and with no allocation, for the harness counts those.
const SWITCH: &str = r#"
#[allow(unsafe_code)]
mod planted {
    static mut IS_ON: [bool; 1 << 12] = [false; 1 << 12];

    #[inline(always)]
    pub(crate) fn is(number: usize) -> bool {
        unsafe { IS_ON[number] }
    }

    #[used]
    #[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
    #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
    static READ: extern "C" fn() = read;

    extern "C" fn read() {
        unsafe extern "C" {
            fn getenv(name: *const core::ffi::c_char) -> *const core::ffi::c_char;
            fn atoi(text: *const core::ffi::c_char) -> core::ffi::c_int;
        }
        unsafe {
            let text = getenv(c"LONGMAP_FAULT".as_ptr());
            IS_ON[if text.is_null() { 0 } else { atoi(text) as usize }] = true;
        }
    }
}
"#;

/// The variants that an error at some bytes of a woven file is blamed on.
type Blame = Vec<(Range<usize>, Vec<usize>)>;

struct File<'a> {
    text: String,
    outline: Outline,
    /// By the index of a body: the number of each variant that changes it, and its own body.
    grafts: BTreeMap<usize, Vec<(usize, &'a str)>>,
}

pub fn sources(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        paths.extend(if path.is_dir() { sources(&path)? } else { vec![path] });
    }
    Ok(paths)
}

/// A constant function could not ask the switch. The blanks keep every byte in its place.
fn without_const(path: &Path, text: String) -> String {
    // The compiler itself calls those of this file, so a change to one needs its own build.
    if path.ends_with("key/packing.rs") { text } else { text.replace("const fn ", "      fn ") }
}

impl File<'_> {
    fn woven(&self, left_out: &BTreeSet<usize>) -> (String, Blame) {
        let (mut text, mut blame, mut copied) = (String::new(), Blame::new(), 0);
        for (&index, grafts) in &self.grafts {
            let body = &self.outline.bodies[index];
            text += &self.text[copied..body.start];
            let (start, mut all) = (text.rfind("fn ").unwrap_or(0), Vec::new());
            text += "{ ";
            for &(number, new) in grafts.iter().filter(|graft| !left_out.contains(&graft.0)) {
                let from = text.len();
                text += &format!("if crate::planted::is({number}) {new} else ");
                blame.push((from..text.len(), vec![number]));
                all.push(number);
            }
            text += &format!("{} }}", &self.text[body.clone()]);
            blame.push((start..text.len(), all));
            copied = body.end;
        }
        (text + &self.text[copied..], blame)
    }
}

#[derive(Deserialize)]
struct Line {
    message: Diagnostic,
}

#[derive(Deserialize)]
pub struct Diagnostic {
    level: String,
    rendered: String,
    spans: Vec<Span>,
}

#[derive(Deserialize)]
struct Span {
    file_name: PathBuf,
    byte_start: usize,
    is_primary: bool,
}

/// The errors in the library as it stands.
pub fn errors() -> Result<Vec<Diagnostic>> {
    let arguments = "rustc --package longmap --lib --all-features --profile check --message-format json \
        --target-dir target -- --cap-lints allow";
    let output = Command::new("cargo")
        .args(arguments.split_whitespace())
        .output()
        .context("cannot run cargo")?;
    let lines = output.stdout.split(|&byte| byte == b'\n');
    let messages =
        lines.filter_map(|line| Some(serde_json::from_slice::<Line>(line).ok()?.message));
    let errors: Vec<_> = messages.filter(|message| message.level == "error").collect();
    ensure!(
        output.status.success() || !errors.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(errors)
}

/// Rewrites `src/`, and gives the number of each variant that is now in it.
pub fn weave(variants: &[Variant]) -> Result<Vec<Option<usize>>> {
    let (mut files, mut left_out) = (BTreeMap::new(), BTreeSet::new());
    for path in sources(Path::new("src"))? {
        let text = read(&path)? + if path.ends_with("src/lib.rs") { SWITCH } else { "" };
        let outline =
            Outline::of(&text).with_context(|| format!("{} is not Rust", path.display()))?;
        files.insert(path, File { text, outline, grafts: BTreeMap::new() });
    }
    for (number, variant) in (1..).zip(variants) {
        for (path, new) in &variant.files {
            let file = files
                .get_mut(path)
                .with_context(|| format!("{} is not in src/", path.display()))?;
            match file.outline.changes(&file.text, new) {
                Some(changes) => {
                    changes.into_iter().for_each(|(index, body)| {
                        file.grafts.entry(index).or_default().push((number, body))
                    });
                }
                None => _ = left_out.insert(number),
            }
        }
    }
    loop {
        let mut blames = BTreeMap::new();
        for (path, file) in &files {
            let (text, blame) = file.woven(&left_out);
            fs::write(path, without_const(path, text))?;
            blames.insert(path, blame);
        }
        let (errors, before) = (errors()?, left_out.len());
        let Some(first) = errors.first() else { break };
        for span in errors.iter().flat_map(|error| &error.spans).filter(|span| span.is_primary) {
            let mut suspects = blames.get(&span.file_name).into_iter().flatten();
            left_out.extend(
                suspects
                    .find(|blame| blame.0.contains(&span.byte_start))
                    .iter()
                    .flat_map(|blame| &blame.1),
            );
        }
        ensure!(left_out.len() > before, "the woven library does not compile:\n{}", first.rendered);
    }
    Ok((1..=variants.len())
        .map(|number| Some(number).filter(|number| !left_out.contains(number)))
        .collect())
}

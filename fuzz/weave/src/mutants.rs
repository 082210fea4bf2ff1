//! The mutants that cargo-mutants lists, with replay as their only test.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde::Deserialize;

use crate::replay::Replay;
use crate::schemata;
use crate::variant::{Variant, read};

#[derive(Deserialize)]
struct Mutant {
    name: String,
    file: PathBuf,
    span: Span,
    replacement: String,
}

#[derive(Deserialize)]
struct Span {
    start: Position,
    end: Position,
}

#[derive(Deserialize)]
struct Position {
    line: usize,
    column: usize,
}

impl Position {
    fn offset_in(&self, text: &str) -> usize {
        let start: usize = text.split_inclusive('\n').take(self.line - 1).map(str::len).sum();
        start + text[start..].chars().take(self.column - 1).map(char::len_utf8).sum::<usize>()
    }
}

/// cargo-mutants does not look into macros. This turns those of `common/` into modules, with each
/// line of their functions where it was.
fn with_macros_opened(text: &str) -> String {
    let open = |line: &str| match line {
        _ if line.starts_with("macro_rules!") || line.ends_with(") => {") => {
            "mod opened {\n".to_owned()
        }
        "    };" => "}\n".to_owned(),
        _ => line.replace('$', "M") + "\n",
    };
    text.lines().map(open).collect()
}

fn list(only: &[String]) -> Result<Vec<Variant>> {
    let opened = |path: PathBuf| Ok((path.clone(), with_macros_opened(&read(&path)?)));
    let files = schemata::sources(Path::new("src/common"))?
        .into_iter()
        .map(opened)
        .collect::<Result<_>>()?;
    let output = Variant { name: String::new(), files }.alone(|| {
        Ok(Command::new("cargo")
            .args(["mutants", "--package", "longmap", "--list", "--json"])
            .output()?)
    })?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mutants: Vec<Mutant> =
        serde_json::from_slice(&output.stdout).context("cannot read the list of mutants")?;
    let variant = |Mutant { name, file, span, replacement }| {
        let mut text = read(&file)?;
        text.replace_range(span.start.offset_in(&text)..span.end.offset_in(&text), &replacement);
        Ok(Variant { name, files: vec![(file, text)] })
    };
    let is_wanted = |mutant: &Mutant| only.iter().any(|text| mutant.name.contains(text));
    mutants.into_iter().filter(is_wanted).map(variant).collect()
}

/// Whether the library as it stands compiles, with the harness.
fn build() -> Result<bool> {
    if !schemata::errors()?.is_empty() {
        return Ok(false);
    }
    let arguments =
        "build --package longmap-harness --profile woven --target-dir target".split(' ');
    // A mutant may divide by a constant zero, which a lint refuses.
    let output =
        Command::new("cargo").args(arguments).env("RUSTFLAGS", "--cap-lints=allow").output()?;
    Ok(output.status.success())
}

#[derive(Default)]
struct Score {
    killed: usize,
    equivalent: usize,
    survived: usize,
}

pub fn test(only: &[String], equivalent: &Path, traces: &[PathBuf]) -> Result<ExitCode> {
    let (variants, excuses, mut score) = (list(only)?, read(equivalent)?, Score::default());
    ensure!(!variants.is_empty(), "no mutant has `{}` in its name", only.join("` or `"));
    let excuses = excuses.lines().filter_map(|line| Some(line.split_once(" # ")?.0.trim()));
    let excuses: Vec<&str> = excuses.filter(|excuse| !excuse.is_empty()).collect();
    let mut record = |variant: &Variant, has_passed: bool| match has_passed {
        false => score.killed += 1,
        true if excuses.iter().any(|excuse| variant.name.contains(excuse)) => score.equivalent += 1,
        true => {
            println!("SURVIVED {}", variant.name);
            score.survived += 1;
        }
    };
    let originals =
        schemata::sources(Path::new("src"))?.into_iter().map(|path| Ok((read(&path)?, path)));
    let originals: Vec<_> = originals.collect::<Result<_>>()?;
    let (numbers, replay) = (schemata::weave(&variants)?, Replay::new(traces));
    ensure!(build()?, "the harness does not compile with the woven library");
    let passes = |number| anyhow::Ok(replay.passes(number)? && crate::library_tests::pass(number)?);
    ensure!(passes(0)?, "a trace or a test fails with no mutant");
    let woven: Vec<(&Variant, usize)> =
        variants.iter().zip(&numbers).filter_map(|(variant, &n)| Some((variant, n?))).collect();
    let verdicts = woven.par_iter().map(|&(variant, number)| {
        let has_passed = passes(number)?;
        eprintln!("[{number}] {} {}", if has_passed { "passes" } else { "fails" }, variant.name);
        Ok(has_passed)
    });
    for (&(variant, _), has_passed) in woven.iter().zip(verdicts.collect::<Result<Vec<_>>>()?) {
        record(variant, has_passed);
    }
    originals.iter().try_for_each(|(text, path)| fs::write(path, text))?;
    for (variant, _) in variants.iter().zip(&numbers).filter(|(_, number)| number.is_none()) {
        eprintln!("[apart] {}", variant.name);
        let compiles = || anyhow::Ok(build()? && crate::library_tests::compile());
        let verdict = variant.alone(|| compiles()?.then(|| passes(0)).transpose())?;
        verdict.into_iter().for_each(|has_passed| record(variant, has_passed));
    }
    let Score { killed, equivalent, survived } = score;
    let unviable = variants.len() - killed - equivalent - survived;
    println!(
        "{killed} killed, {equivalent} change no result, {survived} survived, {unviable} do not compile"
    );
    Ok(ExitCode::from(u8::from(survived > 0)))
}

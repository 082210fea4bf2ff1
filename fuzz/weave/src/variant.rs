//! A broken library, as the new text of the files that differ.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub struct Variant {
    pub name: String,
    pub files: Vec<(PathBuf, String)>,
}

pub fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

impl Variant {
    pub fn of_patch(patch: &Path) -> Result<Self> {
        let (name, mut files) = (patch.display().to_string(), Vec::new());
        for part in read(patch)?.split("\n--- a/").skip(1) {
            let path = PathBuf::from(part.lines().next().unwrap_or_default());
            let diff = format!(
                "--- a/{}\n",
                part.split("\ndiff --git").next().unwrap_or(part).trim_end_matches('\n')
            );
            let diff =
                diffy::Patch::from_str(&diff).with_context(|| format!("{name} is no diff"))?;
            let text = diffy::apply(&read(&path)?, &diff)
                .with_context(|| format!("{name} does not apply"))?;
            files.push((path, text));
        }
        Ok(Self { name, files })
    }

    /// Runs `work` with this variant in place of the library.
    pub fn alone<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let originals: Result<Vec<_>> =
            self.files.iter().map(|(path, _)| Ok((path, read(path)?))).collect();
        let originals = originals?;
        self.files.iter().try_for_each(|(path, text)| fs::write(path, text))?;
        let result = work();
        originals.iter().try_for_each(|(path, text)| fs::write(path, text))?;
        result
    }
}

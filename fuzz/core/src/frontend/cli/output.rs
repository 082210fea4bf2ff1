//! Writing to the two standard streams.

use std::error::Error;
use std::fmt::{self, Display};
use std::io::{self, Write};

use super::{CliError, progress};

/// Standard output has lost its reader, such as `head`. That ends a command, and is no error.
#[derive(Debug)]
pub(super) struct BrokenPipe;

impl Display for BrokenPipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the reader has left")
    }
}

impl Error for BrokenPipe {}

fn written(result: io::Result<()>) -> Result<(), CliError> {
    result.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => BrokenPipe.into(),
        _ => format!("cannot write the output: {error}").into(),
    })
}

fn write_to(mut out: impl Write, bytes: &[u8]) -> Result<(), CliError> {
    written(progress::clear_for(&io::stdout(), || out.write_all(bytes).and_then(|()| out.flush())))
}

pub(super) fn print(bytes: impl AsRef<[u8]>) -> Result<(), CliError> {
    write_to(io::stdout(), bytes.as_ref())
}

/// Drops the colours where they are not wanted.
pub(super) fn print_coloured(text: &str) -> Result<(), CliError> {
    write_to(anstream::stdout(), text.as_bytes())
}

/// Prints a long text while it is being made.
pub(super) fn stream(text: &dyn Display) -> Result<(), CliError> {
    struct Printer;

    impl Write for Printer {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            progress::clear_for(&io::stdout(), || io::stdout().write(bytes))
        }

        fn flush(&mut self) -> io::Result<()> {
            io::stdout().flush()
        }
    }

    let mut out = io::BufWriter::new(Printer);
    written(write!(out, "{text}").and_then(|()| out.flush()))
}

/// Writes a line to standard error, whose reader may have left too.
pub(super) fn warn(text: impl Display) {
    let _ = progress::clear_for(&io::stderr(), || writeln!(io::stderr(), "{text}"));
}

//! Values as words on one line, between two processes of one program.
//!
//! serde would do this, but each crate that tests a map would have to compile it.

use std::fmt::Write;
use std::str::Split;

use flagset::{FlagSet, Flags};

pub(super) type Words<'a> = Split<'a, char>;

pub(super) trait Wire: Sized {
    /// Each word ends with a space.
    fn write(&self, line: &mut String);
    fn read(words: &mut Words<'_>) -> Option<Self>;
}

/// Implements `Wire` for a struct. A field that is not listed must be given a value.
macro_rules! wire_struct {
    ($type:ident { $($field:tt),* $(; $other:ident: $value:expr)? }) => {
        impl Wire for $type {
            fn write(&self, line: &mut String) {
                $(self.$field.write(line);)*
            }

            fn read(words: &mut Words<'_>) -> Option<Self> {
                Some(Self { $($field: Wire::read(words)?,)* $($other: $value)? })
            }
        }
    };
}

/// Implements `Wire` for an enum, with each variant as it is written in a pattern.
macro_rules! wire_enum {
    ($type:ident: $($variant:ident $(($value:ident))? $({ $($field:ident),* })?),*) => {
        impl Wire for $type {
            fn write(&self, line: &mut String) {
                match self {
                    $(Self::$variant $(($value))? $({ $($field),* })? => {
                        line.push_str(concat!(stringify!($variant), " "));
                        $($value.write(line);)?
                        $($($field.write(line);)*)?
                    })*
                }
            }

            fn read(words: &mut Words<'_>) -> Option<Self> {
                match words.next()? {
                    $(stringify!($variant) => {
                        $(let $value = Wire::read(words)?;)?
                        $($(let $field = Wire::read(words)?;)*)?
                        Some(Self::$variant $(($value))? $({ $($field),* })?)
                    })*
                    _ => None,
                }
            }
        }
    };
}

pub(super) use {wire_enum, wire_struct};

macro_rules! wire_integers {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn write(&self, line: &mut String) {
                let _ = write!(line, "{self} ");
            }

            fn read(words: &mut Words<'_>) -> Option<Self> {
                words.next()?.parse().ok()
            }
        }
    )*};
}

wire_integers!(usize, u64, u128);

impl Wire for String {
    fn write(&self, line: &mut String) {
        line.extend([&self.replace('%', "%p").replace(' ', "%s").replace('\n', "%n"), " "]);
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        Some(words.next()?.replace("%n", "\n").replace("%s", " ").replace("%p", "%"))
    }
}

impl Wire for Box<str> {
    fn write(&self, line: &mut String) {
        self.to_string().write(line);
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        String::read(words).map(Self::from)
    }
}

impl<F: Flags<Type = u128>> Wire for FlagSet<F> {
    fn write(&self, line: &mut String) {
        self.bits().write(line);
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        u128::read(words).map(Self::new_truncated)
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, line: &mut String) {
        usize::from(self.is_some()).write(line);
        self.iter().for_each(|value| value.write(line));
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        if usize::read(words)? == 0 { Some(None) } else { T::read(words).map(Some) }
    }
}

#[test]
fn any_text_is_one_word() {
    for text in ["", " ", "%", "%s %n\n%p%%ps", "é\r\t"] {
        let mut line = String::new();
        Some(text.to_owned()).write(&mut line);
        7_u64.write(&mut line);
        let words = &mut line.split(' ');
        assert_eq!(
            (Wire::read(words), Wire::read(words)),
            (Some(Some(text.to_owned())), Some(7_u64))
        );
        assert!(!line.contains('\n'));
    }
}

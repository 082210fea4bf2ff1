//! Calls on an entry, as Rust.

use super::recorder::Recorder;
use super::statement::{Returns, Statement};
use super::style::Item;
use crate::adapter::erased::{ClosureText, Occupied};
use crate::trace::EntryCall;
use crate::trace::action::{EntryStep, WriteAction};
use crate::trace::method::Method;

impl Recorder {
    /// Makes a statement that gives an entry into one that calls a method of its variant.
    pub(super) fn on_entry(
        &self,
        opening: Statement,
        is_occupied: bool,
        plan: Option<Occupied<i64>>,
    ) -> Statement {
        let closures = self.style.descriptor.closures.iter().rev();
        let name = closures.filter(|closure| closure.method == Method::Entry).find_map(|closure| {
            match closure.text {
                ClosureText::Forwarded { name, .. } => Some(name),
                _ => None,
            }
        });
        let name = name.unwrap_or(if self.style.descriptor.has(Method::EntrySteps) {
            "longmap::Entry"
        } else {
            "Entry"
        });
        let (call, lends_mutably) = match plan {
            None => {
                let code = format!(
                    "matches!({}, {name}::Occupied(_)).then_some({})",
                    opening.call(),
                    self.style.value(0)
                );
                let returns = Returns::Optional(Item::Value);
                return Statement {
                    returns,
                    fill_in: opening.fill_in,
                    ..Statement::new(code, &opening.uses)
                };
            }
            Some(Occupied::Get) => ("get()".to_owned(), false),
            Some(Occupied::GetMut) => ("get_mut()".to_owned(), true),
            Some(Occupied::IntoMut) => ("into_mut()".to_owned(), true),
            Some(Occupied::Insert(value)) => {
                (format!("insert({})", self.style.value(value)), !is_occupied)
            }
            Some(Occupied::Remove) => ("remove()".to_owned(), false),
        };
        let pattern = match is_occupied {
            true if opening.call().starts_with("&mut") => "Occupied(entry)",
            true => "Occupied(mut entry)",
            false => "Vacant(entry)",
        };
        Statement {
            arm: Some((format!("{name}::{pattern}"), opening.call())),
            returns: Returns::Always(Item::Value),
            write: if lends_mutably { opening.write } else { WriteAction::Nothing },
            fill_in: opening.fill_in,
            ..Statement::new(format!("entry.{call}"), &opening.uses)
        }
    }

    /// One of several calls is about to be made on the variable `entry`, which is a `longmap`'s.
    pub(crate) fn entry_step(&mut self, step: EntryStep, is_occupied: bool) {
        use EntryCall::*;

        let value = self.style.value(step.number);
        let make = self.block("", &value);
        let modify = self.style.write(step.write_action, "value").unwrap_or_default();
        let on_enum = |code: String| Statement {
            returns: Returns::Always(Item::Value),
            write: step.write_action,
            ..Statement::new(code, &[])
        };
        let on_variant = |scrutinee: &str, plan| {
            self.on_entry(on_enum(scrutinee.to_owned()), is_occupied, Some(plan))
        };
        let plain =
            |code: String| Statement { returns: Returns::Nothing, ..Statement::new(code, &[]) };
        let statement = match (step.call, is_occupied) {
            (OrInsert, _) => on_enum(format!("entry.or_insert({value})")),
            (OrInsertWith, _) => on_enum(format!("entry.or_insert_with(|| {make})")),
            (OrInsertWithKey, _) => on_enum(format!("entry.or_insert_with_key(|_| {make})")),
            (OrDefault, _) => on_enum("entry.or_default()".to_owned()),
            (AndModify, _) => plain(format!(
                "entry = entry.and_modify(|value| {{ {}{modify} }})",
                self.may_panic()
            )),
            (InsertEntry, _) => {
                plain(format!("entry = longmap::Entry::Occupied(entry.insert_entry({value}))"))
            }
            (Forget, _) => plain("std::mem::forget(entry)".to_owned()),
            (Insert, false) => on_variant("entry", Occupied::Insert(step.number)),
            (Insert, true) => on_variant("&mut entry", Occupied::Insert(step.number)),
            (Get | Debug, true) => on_variant("&mut entry", Occupied::Get),
            (GetMut, true) => on_variant("&mut entry", Occupied::GetMut),
            (IntoMut, true) => on_variant("entry", Occupied::IntoMut),
            (Remove | RemoveEntry, true) => on_variant("entry", Occupied::Remove),
            (_, false) => plain("entry.key()".to_owned()),
        };
        self.begin(statement);
    }
}

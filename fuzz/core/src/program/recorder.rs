//! Writing a program while its trace runs.
//!
//! Each statement is written before its call is made, and amended afterwards. So what has been
//! written is right even if the call ends the process.

use std::cell::{Cell, RefCell};

use super::closures::{self, Template};
use super::source::Scope;
use super::statement::{Returns, Statement, caught};
use super::style::{Item, Spelling, Style};
use super::{Case, FILL_IN, Symptom};
use crate::adapter::PanicSafety;
use crate::instrument::{conventions, failpoint};
use crate::oracle::outcome::Outcome;

/// A change to a list of statements: it keeps so many, and may add one.
pub(crate) struct Edit(pub(crate) usize, pub(crate) Option<String>);

impl Edit {
    pub(crate) fn apply(self, statements: &mut Vec<String>) {
        statements.truncate(self.0);
        statements.extend(self.1);
    }
}

/// A map or an iterator in a program.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Variable(pub(crate) usize);

/// Tells the recorder when the engine lets a map go, as it does when an op unwinds.
pub(crate) struct ScopeGuard(pub(crate) Variable);

impl Drop for ScopeGuard {
    fn drop(&mut self) {
        record(|recorder| recorder.bindings[self.0.0].is_out_of_scope = true);
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Life {
    /// An empty map is declared only when a statement uses it. This is what follows its name.
    Undeclared(String),
    Live,
    /// Moved, or never made.
    Gone,
}

pub(super) struct Binding {
    pub(super) name: String,
    pub(super) life: Life,
    /// What it yields, if it is an iterator.
    pub(super) items: Option<Item>,
    /// Whether those are mutable.
    pub(super) is_mutable: bool,
    is_out_of_scope: bool,
}

/// A call of the current op that has returned.
pub(super) struct Returned {
    pub(super) statement: Statement,
    pub(super) outcome: Outcome,
    /// How many statements came before it.
    position: usize,
    pub(super) declarations: String,
}

pub(crate) struct Recorder {
    pub(super) style: Style,
    pub(super) symptom: Symptom,
    pub(super) scope: Scope,
    pub(super) map_type: String,
    /// By closure of the adapter, as each is first used.
    pub(super) templates: Vec<Option<Template>>,
    pub(super) bindings: Vec<Binding>,
    failing_op: usize,
    /// Whether that op has begun. Before it, no check fails, and so none is written.
    pub(crate) is_at_failure: bool,
    /// So it is for a trace that passes, until a panic that leaves the map free to be wrong.
    pub(super) asserts_results: bool,
    pub(super) returned: Vec<Returned>,
    /// One of those, which listed a map, and an assertion that the map holds something else.
    pub(super) suspect: Option<(usize, String)>,
    running: Option<Statement>,
    written: usize,
    /// Whether the failing assertion has been written. Nothing follows it.
    is_done: bool,
    output: Box<dyn FnMut(Edit)>,
}

thread_local! {
    static IS_RECORDING: Cell<bool> = const { Cell::new(false) };
    static RECORDER: RefCell<Option<Recorder>> = const { RefCell::new(None) };
}

/// A fuzz build prints no program, and so pays nothing for that.
#[inline]
pub(crate) fn is_recording() -> bool {
    !cfg!(fuzzing) && IS_RECORDING.get()
}

/// Runs `work` if a program is being written.
#[inline]
pub(crate) fn record<T: Default>(work: impl FnOnce(&mut Recorder) -> T) -> T {
    if !is_recording() {
        return T::default();
    }
    let work = |recorder: &mut Option<Recorder>| {
        recorder.as_mut().filter(|recorder| !recorder.is_done).map(work)
    };
    failpoint::uninstrumented(|| RECORDER.with_borrow_mut(work)).unwrap_or_default()
}

impl Recorder {
    /// Gives `output` the statements for the calls that `run` makes on this thread.
    pub(crate) fn during<T>(
        case: Case<'_>,
        output: Box<dyn FnMut(Edit)>,
        run: impl FnOnce() -> T,
    ) -> T {
        let scope = Scope::of(case.descriptor);
        let mut recorder = Self {
            style: Style::new(case),
            symptom: case.symptom,
            map_type: closures::map_type(case.descriptor, &scope),
            scope,
            templates: vec![None; case.descriptor.closures.len()],
            bindings: Vec::new(),
            failing_op: case.op_index,
            is_at_failure: case.op_index == 0,
            asserts_results: case.symptom == Symptom::None,
            returned: Vec::new(),
            suspect: None,
            running: None,
            written: 0,
            is_done: false,
            output,
        };
        if case.symptom == Symptom::MemoryLeak {
            recorder.push("let blocks_before = BLOCKS.get();".to_owned());
        }
        RECORDER.set(Some(recorder));
        IS_RECORDING.set(true);
        let result = run();
        IS_RECORDING.set(false);
        RECORDER.take();
        result
    }

    pub(super) fn name(&self, variable: Variable) -> &str {
        &self.bindings[variable.0].name
    }

    /// A new variable, with the first of these names that is free, or the last with a number.
    pub(super) fn bind(&mut self, names: &[&str], life: Life) -> Variable {
        let numbered = (2..).map(|number| format!("{}{number}", names[names.len() - 1]));
        let is_free = |name: &String| {
            self.bindings.iter().all(|known| known.life == Life::Gone || known.name != *name)
        };
        let name =
            names.iter().map(ToString::to_string).chain(numbered).find(is_free).unwrap_or_default();
        self.bindings.push(Binding {
            name,
            life,
            items: None,
            is_mutable: false,
            is_out_of_scope: false,
        });
        Variable(self.bindings.len() - 1)
    }

    pub(super) fn push(&mut self, code: String) {
        (self.output)(Edit(self.written, Some(code)));
        self.written += 1;
    }

    /// Those of the maps that the statement is the first to use.
    fn declarations(&self, statement: &Statement) -> String {
        let mut uses = statement.uses.clone();
        uses.dedup();
        let declare = |variable: Variable| match &self.bindings[variable.0] {
            Binding { name, life: Life::Undeclared(rest), .. } => {
                Some(format!("let mut {name}{rest}\n"))
            }
            _ => None,
        };
        uses.into_iter().filter_map(declare).collect()
    }

    fn text(&self, statement: &Statement, code: &str) -> String {
        let fill_in =
            statement.fill_in.as_ref().map_or(String::new(), |comment| format!(" {comment}"));
        format!("{}{code}{fill_in}", self.declarations(statement))
    }

    pub(super) fn commit(&mut self, statement: &Statement, code: &str) {
        self.push(self.text(statement, code));
        statement.uses.iter().for_each(|variable| self.bindings[variable.0].life = Life::Live);
        statement.consumes.iter().for_each(|variable| self.bindings[variable.0].life = Life::Gone);
    }

    fn take_running(&mut self) -> Option<Statement> {
        let mut statement = self.running.take()?;
        statement.conventions = conventions::get();
        Some(statement)
    }

    /// Drops each variable that is live and that `is_chosen`, the latest first.
    fn drop_all(&mut self, is_chosen: impl Fn(&Binding) -> bool) {
        for index in (0..self.bindings.len()).rev() {
            let binding = &mut self.bindings[index];
            if binding.life == Life::Live && is_chosen(binding) {
                binding.life = Life::Gone;
                self.push(format!("drop({});", self.bindings[index].name));
            }
        }
    }

    /// Ends a statement whose call has panicked, where the run has gone on, and drops what the
    /// engine has dropped.
    pub(super) fn settle(&mut self) {
        if let Some(statement) = self.take_running() {
            if statement.armed.is_some() && !statement.is_query {
                self.asserts_results &= self.style.descriptor.panic_safety > PanicSafety::Sound;
                self.commit(&statement, &statement.interrupted());
            } else if !statement.is_query {
                self.commit(&statement, &format!("{};", caught(&statement.interrupted())));
            }
            (self.output)(Edit(self.written, None));
            self.drop_all(|binding| binding.items.is_some());
        }
        self.drop_all(|binding| binding.is_out_of_scope);
        self.bindings
            .iter_mut()
            .filter(|map| map.is_out_of_scope)
            .for_each(|map| map.life = Life::Gone);
    }

    /// The call is about to be made.
    pub(super) fn begin(&mut self, mut statement: Statement) {
        self.settle();
        if statement.is_query && !self.is_at_failure {
            return;
        }
        statement.armed = failpoint::armed().filter(|_| !statement.is_query);
        statement.conventions.takes_key_by_value = conventions::get().takes_key_by_value;
        conventions::set(statement.conventions);
        let text = self.text(&statement, &statement.interrupted());
        (self.output)(Edit(self.written, Some(text)));
        self.running = Some(statement);
    }

    /// The call has returned, or has panicked as it should.
    pub(crate) fn returned(&mut self, outcome: &Outcome) {
        let Some(mut statement) = self.take_running() else { return };
        if statement.returns == Returns::Unknown {
            statement.returns = match outcome {
                _ if statement.conventions.result_type == "usize" => Returns::Plain,
                Outcome::Entry(_) => Returns::Optional(self.entry_item()),
                _ => Returns::Optional(Item::Value),
            };
        }
        let position = self.written;
        let declarations = self.declarations(&statement);
        let has_panicked = matches!(outcome, Outcome::Panic(_));
        let has_failed = statement.armed.is_some() && failpoint::armed().is_none() && !has_panicked;
        let asserts = self.asserts_results || has_panicked;
        if statement.is_query {
            (self.output)(Edit(position, None));
        } else if has_failed && statement.binds.is_none() {
            self.commit(&statement, &statement.interrupted());
        } else if let Some((variable, _)) = statement.binds.as_ref().filter(|_| !has_panicked) {
            self.commit(&statement, &statement.plain());
            self.bindings[variable.0].life = Life::Live;
        } else {
            let writing = statement.writing(outcome, &self.style);
            let code =
                writing.or_else(|| statement.assertion(outcome, &self.style).filter(|_| asserts));
            self.commit(&statement, &code.unwrap_or_else(|| statement.plain()));
        }
        self.returned.push(Returned {
            statement,
            outcome: outcome.clone(),
            position,
            declarations,
        });
    }

    /// The call has returned nothing that a program compares.
    pub(crate) fn done(&mut self) {
        self.returned(&Outcome::Done);
    }

    /// The variable that was defined last.
    pub(crate) fn newest(&mut self) -> Variable {
        Variable(self.bindings.len() - 1)
    }

    pub(crate) fn begin_op(&mut self, index: usize) {
        self.settle();
        self.returned.clear();
        self.is_at_failure = index >= self.failing_op;
    }

    /// Ends the program with an assertion in place of a call of this op.
    pub(super) fn fail_at(&mut self, index: usize, assertion: &str, actual: Option<String>) {
        if !self.is_at_failure {
            return;
        }
        let Returned { statement, position, declarations, .. } = &self.returned[index];
        let gives = actual.map(|actual| format!("// gives {actual}"));
        let comments = [statement.fill_in.clone(), gives].into_iter().flatten();
        let text = comments
            .fold(format!("{declarations}{assertion}"), |text, comment| text + " " + &comment);
        (self.output)(Edit(*position, Some(text)));
        self.is_done = true;
    }

    /// Whether no statement shows a failure with this symptom. If so, a call that a check has cut
    /// short is written as a plain one.
    pub(crate) fn lacks_assertion(&mut self, symptom: Symptom) -> bool {
        let is_lacking = match symptom {
            Symptom::WrongAnswer => self.suspect.is_none(),
            Symptom::Panic => self.running.is_none(),
            _ => symptom == Symptom::BrokenPromise,
        };
        if is_lacking && let Some(statement) = self.take_running() {
            self.commit(&statement, &statement.interrupted());
        }
        is_lacking
    }

    /// Ends the program of a run that has ended with this symptom. `what` describes its failure.
    pub(crate) fn conclude(&mut self, symptom: Symptom, what: &str) {
        const NONE_IS_USED_AFTER_DROP: &str = "assert_eq!(USES_AFTER_DROP.get(), 0);";
        const NONE_IS_ALIVE: &str = "assert!(!IS_ALIVE.take().contains(&true));";

        let is_tracked = [self.style.keys, self.style.values].contains(&Spelling::Tracked);
        let assertion = match symptom {
            Symptom::WrongAnswer if self.suspect.is_some() => {
                let (index, assertion) = self.suspect.take().expect("there is one");
                return self.fail_at(index, &format!("{assertion} // {what}"), None);
            }
            Symptom::Panic if self.running.is_some() => {
                let statement = self.take_running().expect("it is running");
                return self.commit(&statement, &statement.interrupted());
            }
            Symptom::DoubleDrop if is_tracked => NONE_IS_USED_AFTER_DROP.to_owned(),
            Symptom::Leak if is_tracked => NONE_IS_ALIVE.to_owned(),
            Symptom::MemoryLeak => "assert_eq!(BLOCKS.get(), blocks_before);".to_owned(),
            Symptom::None if !is_tracked => return,
            Symptom::None if self.style.descriptor.may_ever_leak() => {
                NONE_IS_USED_AFTER_DROP.to_owned()
            }
            Symptom::None => format!("{NONE_IS_USED_AFTER_DROP}\n{NONE_IS_ALIVE}"),
            Symptom::ModelMistake => {
                self.take_running();
                return self
                    .push(format!("// The mistake is in the model, so this test passes: {what}"));
            }
            _ => {
                self.settle();
                return self.push(format!("{FILL_IN} an assertion for this: {what}"));
            }
        };
        // The harness's own keys and values panic when they are read after a drop, and these do not.
        if let Some(statement) = self.take_running() {
            self.commit(&statement, &statement.interrupted());
        }
        self.drop_all(|_| true);
        self.push(assertion);
    }
}

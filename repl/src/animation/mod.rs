//! The animator's dialogue, for `maquette animate` and for the prover's `animate`.

mod keeping;
mod stepping;
mod view;

use std::panic::{AssertUnwindSafe, catch_unwind};

use maquette_explorer::{Animator, Offer, Replay};
use maquette_syntax::{Diagnostic, Place, Source, normalized};

use self::keeping::Keeper;
use crate::attempt::TYPED;
use crate::command::first_word;
use crate::completion::Vocabulary;
use crate::input::Input;
use crate::recovery::Store;
use crate::{Error, interrupt, screen};

const PROMPT: &str = "animate> ";

#[rustfmt::skip]
const COMMANDS: [(&str, &str); 11] = [
    ("step N|EVENT [p = …, …]", "Take a move, by its number or its event. `step` may be left out"),
    ("events [EVENT [p = …, …]]", "List the moves from here, or more of those of one event"),
    ("why [EVENT [p = …, …]]", "Say why an event is not enabled, or each that is not"),
    ("back [N|all]", "Take back steps"),
    ("random [N]", "Take 1 or N steps at random, and stop at a fault"),
    ("state", "Show the sets, the constants and the variables"),
    ("eval FORMULA", "Evaluate an expression or a predicate in this state"),
    ("trace", "Show the run as it would be saved"),
    ("save [--force] FILE", "Write the run to a .trace file. Only --force replaces what is there"),
    ("help", "List these commands"),
    ("quit", "Leave, as Ctrl-D does"),
];

pub(crate) struct Dialogue<'a> {
    animator: Animator,
    seed: u64,
    /// The moves that were last listed from this state, by their numbers.
    listed: Vec<Offer>,
    /// How many of the animator's unchecked claims have been mentioned.
    mentioned: usize,
    keeper: Keeper<'a>,
}

type Done<T = ()> = Result<T, Diagnostic>;

fn mistake(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(&Place::of_file(TYPED), message)
}

/// The animator at the end of a replay, after saying why that stopped.
pub(crate) fn resumed(Replay { halt, animator, .. }: Replay) -> Done<Animator> {
    let error = halt.as_ref().map(|halt| Diagnostic::error(&halt.place, halt.obstacle.reason.clone()));
    let animator = animator.ok_or_else(|| error.unwrap_or_else(|| mistake("the trace has no instance")))?;
    if let Some(halt) = halt {
        let step = halt.step.map(|(number, event)| format!(" at step {number}, {event}")).unwrap_or_default();
        screen::warn(&format!("the trace stops{step}: {}", halt.obstacle.reason));
    }
    Ok(animator)
}

impl<'a> Dialogue<'a> {
    pub(crate) fn new(animator: Animator, seed: u64, store: &'a Store) -> Self {
        Self { keeper: Keeper::new(store, &animator.trace()), animator, seed, listed: Vec::new(), mentioned: 0 }
    }

    pub(crate) fn run(mut self, input: &mut Input) -> Result<(), Error> {
        let trace = self.animator.trace();
        screen::aside(&format!("Animating {}. `help` lists the commands.", trace.machine));
        view::instance(&trace);
        (0..trace.steps.len()).for_each(|position| view::step(&trace, position));
        self.list_all();
        let ended = self.converse(input);
        let saved = self.keeper.finish(&self.animator.trace(), input.is_terminal());
        ended.and(saved)
    }

    fn converse(&mut self, input: &mut Input) -> Result<(), Error> {
        while let Some(text) = input.read_line(PROMPT, || self.vocabulary())? {
            interrupt::clear();
            if ["quit", "exit"].contains(&&*text) {
                break;
            }
            // A fault in the explorer must not cost the run.
            let done = catch_unwind(AssertUnwindSafe(|| self.execute(&Source::new(TYPED, normalized(&text)))));
            let done = done.unwrap_or_else(|_| Err(mistake("maquette has a bug; the run can still be saved")));
            done.unwrap_or_else(|error| screen::error(&error));
        }
        Ok(())
    }

    fn execute(&mut self, line: &Source) -> Done {
        let (word, end) = (first_word(line.text()), line.text().len());
        let argument = line.place(end - line.text()[word.len()..].trim_start().len()..end);
        match (word, argument.text()) {
            ("", _) => {}
            (comment, _) if comment.starts_with("//") => {}
            ("step" | "eval" | "save", "") => return Err(mistake(format!("`{word}` needs an argument; see `help`"))),
            ("step", _) => self.step(&argument)?,
            ("events", "") => self.list_all(),
            ("events", _) => self.list(&argument)?,
            ("why", _) => self.why(&argument)?,
            ("back", count) => self.back(count)?,
            ("random", count) => self.random(count)?,
            ("eval", _) => screen::say(&self.animator.evaluate(&argument)?),
            ("save", file) => self.keeper.save(&self.animator.trace(), file)?,
            ("state", "") => view::state(&self.animator.trace()),
            ("trace", "") => self.animator.trace().to_text().lines().for_each(screen::say),
            ("help" | "?", _) => COMMANDS.iter().for_each(|(form, effect)| screen::row(form, 28, effect)),
            ("state" | "trace" | "quit", _) => return Err(mistake(format!("`{word}` takes no argument"))),
            _ => self.step(&line.whole()).map_err(|error| match error.mend {
                None if error.place.text() == word => error.with_suggestion(word, command_names()),
                _ => error,
            })?,
        }
        Ok(())
    }

    fn vocabulary(&self) -> Vocabulary {
        let trace = self.animator.trace();
        let state = view::last_state(&trace.steps);
        let parameters = self.listed.iter().flat_map(|offer| &offer.step().parameters);
        let names = trace.sets.iter().chain(&trace.constants).chain(state).chain(parameters).map(|(name, _)| &**name);
        let words = command_names().chain(self.animator.events()).chain(names);
        Vocabulary { anywhere: words.map(String::from).collect(), ..Vocabulary::default() }
    }
}

fn command_names<'a>() -> impl Iterator<Item = &'a str> {
    COMMANDS.iter().map(|(form, _)| first_word(form))
}

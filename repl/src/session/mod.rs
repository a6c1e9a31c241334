//! The state of the dialogue, and what each line does to it.

mod animating;
mod disproving;
mod keeping;
mod moving;
mod proving;
mod suggesting;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use maquette_provers::LibraryEntry;
use maquette_provers::script::Goal;
use maquette_syntax::{Diagnostic, Place};

use crate::animation::Dialogue;
use crate::attempt::{Attempt, TYPED};
use crate::command::{Command, Entry, first_word};
use crate::completion::Vocabulary;
use crate::input::Input;
use crate::recovery::Store;
use crate::workspace::Workspace;
use crate::{Error, Request, help, hints, screen, search, view};

pub(crate) struct Session {
    request: Request,
    workspace: Workspace,
    current: Option<usize>,
    store: Store,
    /// The scripts that were finished and not saved, by title. Some may no longer fit the model.
    kept: BTreeMap<String, String>,
    has_failed_to_save: bool,
}

type Done<T = ()> = Result<T, Diagnostic>;

fn mistake(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(&Place::of_file(TYPED), message)
}

impl Session {
    pub(crate) fn open(request: Request) -> Result<Self, Error> {
        let (workspace, store) = (Workspace::open(&request)?, Store::of(&request.project));
        Ok(Self { kept: store.kept(), request, workspace, current: None, store, has_failed_to_save: false })
    }

    pub(crate) fn store(&self) -> &Store {
        &self.store
    }

    pub(crate) fn start(&mut self) {
        let count = screen::counted(self.workspace.items.len(), "obligation");
        let caveat = self.workspace.caveat();
        screen::aside(&format!("{} has {count}{caveat}. `help` lists the commands.", self.request.project.display()));
        self.recover();
        self.next();
    }

    pub(crate) fn execute(&mut self, text: &str, input: &mut Input) -> Result<ControlFlow<()>, Error> {
        let word = first_word(text);
        let argument = text[word.len()..].trim();
        // A project may have had a tactic of this name before there was such a command.
        let is_hidden = |entry: &&Entry| entry.command == Command::Suggest && self.named_tactics().any(|it| it == word);
        let done = match Entry::named(word).filter(|entry| !is_hidden(entry)) {
            None => self.step(text),
            Some(entry) if !entry.takes_arguments() && !argument.is_empty() => {
                Err(mistake(format!("`{word}` takes no argument")))
            }
            Some(entry) if entry.command == Command::Quit => return Ok(ControlFlow::Break(())),
            Some(entry) if entry.command == Command::Animate => match self.animator() {
                Ok(animator) => {
                    match Dialogue::new(animator, 0, &self.store).run(input) {
                        // It has been said, and the run is kept.
                        Ok(()) | Err(Error::TraceNotSaved) => self.show(""),
                        Err(error) => return Err(error),
                    }
                }
                Err(error) => Err(error),
            },
            Some(entry) => self.command(entry.command, argument),
        };
        done.unwrap_or_else(|error| screen::error(&error));
        Ok(ControlFlow::Continue(()))
    }

    fn command(&mut self, command: Command, argument: &str) -> Done {
        match command {
            Command::Discard => self.discard(argument)?,
            Command::Disprove => self.disprove()?,
            Command::Goto => self.goto(argument)?,
            Command::Help if argument.is_empty() => help::overview(self.named_tactics()),
            Command::Help if help::explain(argument) => {}
            Command::Help => {
                let error = mistake(format!("there is no help on `{argument}`"));
                return Err(error.with_suggestion(argument, help::words().chain(["symbols"])));
            }
            Command::Hint => {
                hints::show(self.goal()?, &self.workspace.items[self.index()?].task.obligation, &self.workspace.project)
            }
            Command::List => self.list(argument)?,
            Command::Next => self.next(),
            Command::Animate | Command::Quit => {}
            Command::Redo => self.redo(argument)?,
            Command::Reload => self.reload()?,
            Command::Replay => self.replay(argument)?,
            Command::Save => self.save(),
            Command::Script => self.script()?,
            Command::Search if argument.is_empty() => {
                return Err(mistake("`search` needs a name or a pattern").with_mend("try `search card(_ \\/ _)`"));
            }
            Command::Search => search::search(argument, self.goal().ok(), &self.lemmas()),
            Command::Show => self.show(argument)?,
            Command::Suggest => self.suggest(argument)?,
            Command::Tree => view::tree(self.attempt()?.state()),
            Command::Undo => self.undo(argument)?,
        }
        Ok(())
    }

    fn index(&self) -> Done<usize> {
        self.current.ok_or_else(|| mistake("no obligation is open here").with_mend("`list all` and `goto` lead to one"))
    }

    fn attempt(&self) -> Done<&Attempt> {
        let attempt = self.workspace.items[self.index()?].attempt.as_ref();
        Ok(attempt.expect("going to an obligation starts an attempt"))
    }

    fn goal(&self) -> Done<&Goal> {
        self.attempt()?
            .goal()
            .ok_or_else(|| mistake("no goal is left").with_mend("`next` goes on, and `undo` goes back"))
    }

    fn named_tactics(&self) -> impl Iterator<Item = &str> {
        self.workspace.project.scripts().tactics().names()
    }

    /// Those of the library, and those that the current obligation's component imports.
    fn lemmas(&self) -> Vec<LibraryEntry> {
        let scope = self.current.map(|index| self.workspace.items[index].task.obligation.scope.clone());
        self.workspace.project.scripts().tactics().lemmas(&scope.unwrap_or_default()).collect()
    }

    pub(crate) fn vocabulary(&self) -> Vocabulary {
        let goal = self.goal().ok();
        let labels = goal.iter().flat_map(|goal| goal.hypotheses().filter_map(|given| goal.label_of(given)));
        Vocabulary {
            obligations: self.workspace.items.iter().map(|item| item.title.clone()).collect(),
            named_tactics: self.named_tactics().map(str::to_owned).collect(),
            lemmas: self.lemmas().into_iter().filter(|it| !it.is_repetition()).map(|it| it.name().into()).collect(),
            labels: labels.collect(),
            identifiers: goal.iter().flat_map(|goal| goal.environment().names()).map(|name| name.to_string()).collect(),
            anywhere: Vec::new(),
        }
    }
}

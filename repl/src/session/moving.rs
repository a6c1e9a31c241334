//! Looking at obligations, and going from one to another.

use std::ops::ControlFlow;

use maquette_kernel::Name;

use super::{Done, Session, mistake};
use crate::attempt::Attempt;
use crate::screen::{self, counted};
use crate::view::Detail;
use crate::workspace::Status;
use crate::{interrupt, view};

/// How many names an error lists.
const MOST_NAMES: usize = 6;

impl Session {
    pub(super) fn list(&mut self, argument: &str) -> Done {
        let after_all = argument.strip_prefix("all").filter(|rest| rest.is_empty() || rest.starts_with(' '));
        let indices = self.matching(after_all.unwrap_or(argument).trim())?;
        self.workspace.settle(&indices);
        let mut counts = std::collections::BTreeMap::<_, usize>::new();
        for &index in &indices {
            let item = &self.workspace.items[index];
            *counts.entry(item.label()).or_default() += 1;
            if after_all.is_some() || item.needs_work() || item.is_unsaved() || item.is_begun() {
                let here = if self.current == Some(index) { "  ← here" } else { "" };
                screen::row(item.label(), 10, &format!("{}{here}", item.title));
            }
        }
        let counts: Vec<_> = counts.iter().map(|(label, count)| format!(", {count} {label}")).collect();
        screen::say(&format!("{}{}.", counted(indices.len(), "obligation"), counts.concat().replacen(',', ":", 1)));
        Ok(())
    }

    fn matching(&self, text: &str) -> Done<Vec<usize>> {
        let found = self.workspace.matching(text);
        if found.is_empty() && !text.is_empty() {
            let titles = self.workspace.items.iter().flat_map(|item| [&*item.title, &*item.task.obligation.name]);
            return Err(mistake(format!("no obligation matches `{text}`")).with_suggestion(text, titles));
        }
        Ok(found)
    }

    pub(super) fn find(&self, text: &str) -> Done<usize> {
        match &self.matching(text)?[..] {
            _ if text.is_empty() => Err(mistake("name an obligation").with_mend("`list` shows them")),
            [only] => Ok(*only),
            several => {
                let titles = several.iter().take(MOST_NAMES).map(|&index| self.workspace.items[index].title.as_str());
                let titles: Vec<_> = titles.chain((several.len() > MOST_NAMES).then_some("…")).collect();
                Err(mistake(format!("{} obligations match `{text}`: {}", several.len(), titles.join(", "))))
            }
        }
    }

    pub(super) fn goto(&mut self, argument: &str) -> Done {
        let found = self.matching(argument)?;
        if argument.is_empty() || found.len() == 1 || self.enter_first_open(found).is_continue() {
            self.enter(self.find(argument)?);
        }
        Ok(())
    }

    /// Goes on only if all that are required among them are discharged.
    fn enter_first_open(&mut self, indices: impl IntoIterator<Item = usize>) -> ControlFlow<()> {
        for index in indices {
            if self.workspace.items[index].task.is_required {
                self.workspace.settle(&[index]);
                if interrupt::is_raised() {
                    screen::say("Interrupted. `next` goes on looking, and `goto` picks an obligation.");
                    return ControlFlow::Break(());
                }
                if self.workspace.items[index].needs_work() {
                    self.enter(index);
                    return ControlFlow::Break(());
                }
            }
        }
        ControlFlow::Continue(())
    }

    pub(super) fn next(&mut self) {
        let (count, first) = (self.workspace.items.len(), self.current.map_or(0, |index| index + 1));
        if self.enter_first_open((first..count).chain(0..first)).is_break() {
            return;
        }
        screen::success("Everything required is discharged.");
        if self.workspace.items.iter().any(|item| item.is_unsaved()) {
            screen::say("`save` writes the new proofs.");
        }
    }

    pub(super) fn enter(&mut self, index: usize) {
        self.current = Some(index);
        self.workspace.settle(&[index]);
        let item = &mut self.workspace.items[index];
        screen::heading(&item.title);
        screen::aside(item.task.obligation.place.to_string().trim_end_matches(", column 1"));
        match &item.status {
            _ if item.is_finished() => {}
            Some(Status::Auto) => screen::say("`auto` proves it."),
            Some(Status::Script) => screen::say("Its script proves it. `replay` takes those steps."),
            Some(Status::Hinted) => {
                screen::say("The solver's hints prove it. `smt` takes them, and `save` keeps them.")
            }
            Some(Status::Trusted) => screen::say("It rests on the solver's word."),
            Some(Status::Broken(error)) => {
                screen::error(error);
                screen::say("Its script is broken. `replay` takes the steps that still work.");
            }
            Some(Status::Open(reason)) => screen::say(&format!("Not proved: {reason}.")),
            Some(Status::Refuted) => screen::say("It is false. `disprove` shows a counterexample."),
            None => {}
        }
        view::state(item.attempt.get_or_insert_with(|| Attempt::new(&item.task.obligation)).state(), Detail::Relevant);
    }

    pub(super) fn show(&self, argument: &str) -> Done {
        match argument {
            "" | "all" => {
                screen::heading(&self.workspace.items[self.index()?].title);
                view::state(self.attempt()?.state(), if argument == "all" { Detail::All } else { Detail::Relevant });
            }
            "goals" => self.goal().and(self.attempt()).map(|attempt| view::goals(attempt.state()))?,
            _ => argument.split(',').try_for_each(|name| self.show_named(name.trim()))?,
        }
        Ok(())
    }

    fn show_named(&self, name: &str) -> Done {
        if let Some(lemma) = self.lemmas().into_iter().rfind(|lemma| lemma.name() == name) {
            screen::formula(name, 0, lemma.statement());
            return Ok(());
        }
        let (goal, label) = (self.goal()?, name.trim_start_matches('@'));
        let given = goal
            .hypotheses()
            .filter(|given| given.label.as_deref() == Some(label) || goal.label_of(given).as_deref() == Some(name));
        let given: Vec<_> = given.collect();
        view::hypotheses(goal, &given);
        match goal.environment().type_of(Name::new(name)) {
            Some(ty) => screen::row(name, 0, &format!("⦂ {ty}")),
            None if given.is_empty() => {
                let vocabulary = self.vocabulary();
                let known = vocabulary.labels.iter().chain(&vocabulary.identifiers).map(String::as_str);
                let known = known
                    .chain(self.lemmas().into_iter().map(|lemma| -> &str { lemma.name() }))
                    .chain(["all", "goals"]);
                let error = mistake(format!("there is no hypothesis, lemma or identifier `{name}`"));
                return Err(error.with_suggestion(name, known));
            }
            None => {}
        }
        Ok(())
    }
}

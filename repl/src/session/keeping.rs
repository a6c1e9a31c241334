//! Saving proofs, and carrying unsaved ones over a reload or into the next run.

use maquette_project::save_script;

use super::{Done, Session, mistake};
use crate::Error;
use crate::attempt::{self, Attempt};
use crate::screen::{self, counted};
use crate::workspace::{Item, Status, Workspace};

impl Session {
    pub(super) fn keep(&mut self, title: &str, script: String) {
        if let Err(error) = self.store.keep(title, &script) {
            screen::warn(&format!("no recovery file can be written, so only `save` keeps this proof: {error}"));
        }
        self.kept.insert(title.to_owned(), script);
    }

    pub(super) fn forget(&mut self, title: &str) {
        if self.kept.remove(title).is_some() {
            self.store.forget(title);
        }
    }

    /// Replays the finished proofs that were not saved. One that fails is kept until it is mended or discarded.
    pub(super) fn recover(&mut self) {
        let mut recovered = Vec::new();
        for (title, script) in self.kept.clone() {
            let Some(index) = self.workspace.position(&title) else {
                screen::warn(&format!(
                    "an unsaved proof is kept for {title}, which is not among these obligations: \
                     `replay {title}` tries it on another, and `discard {title}` forgets it"
                ));
                continue;
            };
            if self.workspace.items[index].attempt.is_none() {
                self.resume(index, attempt::parse(&script).map(|script| script.steps()).unwrap_or_default());
            }
            if self.workspace.items[index].is_finished() {
                recovered.push(title);
            } else {
                screen::warn(&format!("the unsaved proof of {title} no longer goes through; it is kept"));
            }
        }
        if !recovered.is_empty() {
            let count = counted(recovered.len(), "unsaved proof");
            screen::success(&format!("Recovered {count}: {}.", recovered.join(", ")));
            screen::say("`save` writes what was recovered, and `discard NAME` forgets a proof.");
        }
    }

    /// Starts an obligation afresh, and takes as many of the steps as work.
    fn resume(&mut self, index: usize, steps: Vec<String>) {
        let item = &mut self.workspace.items[index];
        let attempt = item.attempt.insert(Attempt::new(&item.task.obligation));
        attempt.pending = steps.into_iter().rev().collect();
        screen::progress(&format!("replaying {}", item.title));
        let done = attempt.redo(usize::MAX, &self.workspace.project);
        screen::progress("");
        if let Err(error) = done {
            let (step, rest) = (attempt.steps().len() + 1, counted(attempt.pending.len(), "step"));
            screen::warn(&format!("{} stops at step {step}: {}; `redo` has {rest}", item.title, error.message));
        }
    }

    pub(super) fn save(&mut self) {
        let unsaved = (0..self.workspace.items.len()).filter(|&index| self.workspace.items[index].is_unsaved());
        let unsaved: Vec<_> = unsaved.collect();
        if unsaved.is_empty() {
            screen::say("There is no finished proof to save.");
        }
        self.has_failed_to_save = false;
        for index in unsaved {
            if let Err(error) = self.save_one(index) {
                screen::error(&error.with_note(format!("{} is still unsaved", self.workspace.items[index].title)));
                self.has_failed_to_save = true;
            }
        }
    }

    fn save_one(&mut self, index: usize) -> Done {
        let item = &mut self.workspace.items[index];
        let (obligation, Some(attempt)) = (&item.task.obligation, &mut item.attempt) else { return Ok(()) };
        let path = self.workspace.project.scripts().path_for(obligation);
        let Some(path) = path.filter(|path| !path.ancestors().skip(1).any(|folder| folder.is_file())) else {
            let error = mistake("a script cannot be written into an archive");
            return Err(error
                .with_mend("unpack it, move the folder `.maquette` from beside it into the project, and open that"));
        };
        item.stored = Some(save_script(path, &obligation.name, &attempt.script(), item.stored.as_deref())?);
        (attempt.is_saved, item.status) =
            (true, Some(if attempt.is_trusted { Status::Trusted } else { Status::Script }));
        screen::success(&format!("Saved {} in {}.", obligation.name, path.display()));
        let title = item.title.clone();
        self.forget(&title);
        Ok(())
    }

    pub(super) fn discard(&mut self, argument: &str) -> Done {
        let title = match argument {
            _ if self.kept.contains_key(argument) => argument.to_owned(),
            "" => self.workspace.items[self.index()?].title.clone(),
            _ => self.workspace.items[self.find(argument)?].title.clone(),
        };
        if !self.kept.contains_key(&title) {
            return Err(mistake(format!("{title} has no unsaved proof")).with_mend("`undo all` takes back every step"));
        }
        self.forget(&title);
        let item = self.workspace.position(&title).map(|index| &mut self.workspace.items[index]);
        if let Some(attempt) = item.and_then(|item| item.attempt.as_mut()) {
            while attempt.undo() {}
        }
        screen::say(&format!("Discarded the unsaved proof of {title}."));
        Ok(())
    }

    pub(super) fn reload(&mut self) -> Done {
        let refusal = |message| mistake(message).with_note("the project stays as it was last read");
        let fresh = Workspace::open(&self.request).map_err(|error| refusal(error.to_string()))?;
        // Only finished proofs have a recovery file.
        let is_cut_off = |item: &&Item| {
            item.is_begun() && fresh.skips(&item.task.obligation.component) && fresh.position(&item.title).is_none()
        };
        if let Some(item) = self.workspace.items.iter().find(is_cut_off) {
            let error = refusal(format!("the proof of {} is begun, and its component would be skipped", item.title));
            return Err(error.with_mend("mend the errors, or take its steps back with `undo all`"));
        }
        let old = std::mem::replace(&mut self.workspace, fresh);
        let here = self.current.take().and_then(|index| self.workspace.position(&old.items[index].title));
        let count = counted(self.workspace.items.len(), "obligation");
        screen::say(&format!("Reloaded {count}{}.", self.workspace.caveat()));
        for item in &old.items {
            let Some(attempt) = item.attempt.as_ref().filter(|attempt| !attempt.is_saved) else { continue };
            let Some(index) = self.workspace.position(&item.title) else {
                if item.is_begun() {
                    screen::warn(&format!("{} is gone. Its steps were:", item.title));
                    attempt.script().lines().for_each(|line| screen::line(&format!("  {line}")));
                }
                continue;
            };
            self.resume(index, attempt.steps().map(str::to_owned).collect());
            let Some(resumed) = &mut self.workspace.items[index].attempt else { continue };
            resumed.pending.splice(..0, attempt.pending.iter().cloned());
            if resumed.is_finished() {
                let script = resumed.script();
                self.keep(&item.title, script);
            }
        }
        self.recover();
        match here {
            Some(index) => self.enter(index),
            None => self.next(),
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<(), Error> {
        for item in &self.workspace.items {
            let is_at_risk = item.is_begun() || item.is_unsaved() && !self.store.has(&item.title);
            if let Some(attempt) = item.attempt.as_ref().filter(|_| is_at_risk) {
                screen::say(&format!("These steps for {} are not kept:", item.title));
                attempt.script().lines().for_each(|line| screen::line(&format!("  {line}")));
            }
        }
        match self.kept.keys().filter(|title| self.store.has(title)).count() {
            0 => {}
            count => screen::say(&format!("{} will be offered again next time.", counted(count, "unsaved proof"))),
        }
        match self.workspace.project.skipped() {
            _ if self.has_failed_to_save => Err(Error::NotSaved),
            [] => Ok(()),
            _ => Err(Error::IllFormed),
        }
    }
}

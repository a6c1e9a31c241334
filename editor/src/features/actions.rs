//! What can be done at a place: mends, next steps, and the commands for a failure.

use gen_lsp_types::{CodeActionKind, CodeActionParams, Range, TextEdit};
use maquette_project::Cause;
use maquette_project::explaining::failing_step;
use maquette_syntax::{Diagnostic, Place, in_ascii};
use serde_json::{Value, json};

use super::commands::{SAVE_TRACE, START_SCRIPT, SUGGEST};
use super::{Answer, Context, Language};

/// Of the failures at one place, so many get actions.
const MOST_FAILURES: usize = 8;
/// In characters.
const LONGEST_TITLE: usize = 100;

impl Context<'_> {
    pub(super) fn actions(&self, CodeActionParams { range, context, .. }: CodeActionParams) -> Answer<Vec<Value>> {
        let is_wanted = |kind: &CodeActionKind| matches!(kind, CodeActionKind::QuickFix | CodeActionKind::Empty);
        if context.only.is_some_and(|kinds| !kinds.iter().any(is_wanted)) {
            return Ok(Vec::new());
        }
        let (mut actions, here) = (self.mends(range), self.place(range.start));
        match self.language {
            Language::Model => actions.extend(self.for_failures(&here)),
            Language::Script => actions.extend(self.next_steps(&here)?),
            _ => {}
        }
        if self.desk.client.can("/textDocument/codeAction/codeActionLiteralSupport") {
            return Ok(actions);
        }
        let as_command = |action: Value| match &action["edit"] {
            Value::Null => action["command"].clone(),
            edit => self.command(
                action["title"].as_str().unwrap_or_default(),
                super::commands::APPLY,
                json!({"edit": edit}),
            )["command"]
                .take(),
        };
        Ok(actions.into_iter().map(as_command).collect())
    }

    fn edit(&self, title: &str, place: &Place, text: &str) -> Value {
        let edit = TextEdit { range: self.text.range_of(place), new_text: self.text.in_kind(text) };
        let title =
            title.char_indices().nth(LONGEST_TITLE).map_or(title.into(), |(end, _)| format!("{}…", &title[..end]));
        json!({"title": title, "kind": "quickfix", "edit": self.desk.workspace_edit(vec![(self.document.path.clone(), vec![edit])], &[])})
    }

    fn command(&self, title: &str, command: &str, mut argument: Value) -> Value {
        argument["uri"] = self.desk.documents.uri_of(&self.document.path).0.into();
        json!({"title": title, "kind": "quickfix", "command": {"title": title, "command": command, "arguments": [argument]}})
    }

    /// In the notation that the file has.
    fn in_style(&self, text: &str) -> String {
        let others = self.text.source.text().chars().filter(|c| !c.is_ascii() && !c.is_alphabetic());
        let is_ascii =
            self.snapshot.survey.notation.map_or(others.count() == 0, |it| it == maquette_syntax::Notation::Ascii);
        if is_ascii && self.language == Language::Model { in_ascii(text) } else { text.into() }
    }

    fn mends(&self, range: Range) -> Vec<Value> {
        let (ledger, progress) = (self.ledger(), self.bench.run.progress());
        let broken = ledger
            .entries
            .iter()
            .zip(&progress.outcomes)
            .filter_map(|(entry, it)| failing_step((&entry.task, it.as_ref()?)));
        let later = progress
            .remarks
            .iter()
            .cloned()
            .chain(progress.replays.values().filter_map(|it| it.fault.clone()))
            .chain(broken);
        let is_here = |found: &Diagnostic| {
            let own = self.text.range_of(&found.place);
            found.place.source().file() == self.file()
                && own.start.line <= range.end.line
                && range.start.line <= own.end.line
        };
        let mut actions = Vec::new();
        for found in self.snapshot.diagnostics.iter().cloned().chain(later).filter(is_here) {
            for (place, text) in found.fixes.iter().filter(|(place, _)| *place.source() == self.text.source) {
                let (old, new) = (place.text().escape_debug(), self.in_style(text));
                let title = match (place.text(), new.trim()) {
                    (_, "") => format!("Delete `{old}`"),
                    ("", new) => format!("Insert `{new}`"),
                    (old, new) => format!("Change `{old}` to `{new}`"),
                };
                let mut action = self.edit(&title, place, &self.kept_apart(place, new));
                (action["diagnostics"], action["isPreferred"]) =
                    (json!([self.desk.diagnostic(&found)]), (found.fixes.len() == 1).into());
                actions.extend(actions.iter().all(|known: &Value| known["edit"] != action["edit"]).then_some(action));
            }
        }
        actions
    }

    /// A word that takes the place of a sign must not run into its neighbours.
    fn kept_apart(&self, place: &Place, new: String) -> String {
        let (text, span, is_word) = (self.text.source.text(), place.span(), maquette_syntax::is_identifier_part);
        let gap = |touches: bool| {
            if touches && !place.text().contains(is_word) && !place.text().is_empty() { " " } else { "" }
        };
        let before = gap(text[..span.start].ends_with(is_word) && new.starts_with(is_word));
        format!("{before}{new}{}", gap(text[span.end..].starts_with(is_word) && new.ends_with(is_word)))
    }

    fn for_failures(&self, here: &Place) -> Vec<Value> {
        let (ledger, progress) = (self.ledger(), self.bench.run.progress());
        let entries = ledger.at(self.snapshot, here).into_iter().map(|at| &ledger.entries[at]);
        let mut actions = Vec::new();
        for (entry, failure) in
            entries.filter_map(|it| Some((it, progress.failures.get(&it.title)?))).take(MOST_FAILURES)
        {
            let (obligation, argument) = (&entry.task.obligation, json!({"obligation": entry.title}));
            let is_machine = self.snapshot.project.as_ref().is_some_and(|it| it.machine(&obligation.component).is_ok());
            let offer = |title: String, command| self.command(&title, command, argument.clone());
            let suggestion = is_machine.then(|| {
                self.command(
                    &format!("Add the invariants that `{}` needs", obligation.component),
                    SUGGEST,
                    json!({"machine": &*obligation.component}),
                )
            });
            let verb = if self.has_own_script(entry) { "Go to the" } else { "Start a" };
            let offered = match failure.outcome.cause(obligation) {
                _ if failure.outcome.trace.is_some() => {
                    vec![offer(format!("Save the trace to {} as a scenario", obligation.name), SAVE_TRACE)]
                }
                Some(Cause::WeakProver) => [offer(format!("{verb} script for {}", obligation.name), START_SCRIPT)]
                    .into_iter()
                    .chain(suggestion)
                    .collect(),
                Some(Cause::WrongModel) => Vec::new(),
                _ => Vec::from_iter(suggestion),
            };
            offered.into_iter().for_each(|action| actions.extend((!actions.contains(&action)).then_some(action)));
        }
        actions
    }

    /// Each goes on a line after the cursor's, or in the place of a step that fails there.
    fn next_steps(&self, here: &Place) -> Answer<Vec<Value>> {
        let line = self.text.source.place(self.text.line(here.line()));
        let Some(visit) = self.visit(&line.source().place(line.span().end..line.span().end))? else {
            return Ok(Vec::new());
        };
        let (Some(project), Some(goal), None) = (&self.snapshot.project, visit.stop.goals.first(), &visit.unread)
        else {
            return Ok(Vec::new());
        };
        let step = line.text().trim_start_matches([' ', '\t', '-']);
        let margin = &line.text()[..line.text().len() - step.len()];
        let indent = if step.starts_with("proof") { format!("{margin}  ") } else { margin.replace('-', " ") };
        let whole = |lead: String| (line.clone(), lead, "");
        let (place, lead, tail) = match visit.stop.error.as_ref().filter(|it| !it.is_unfinished) {
            Some(error) if error.diagnostic.place.line() != here.line() => return Ok(Vec::new()),
            Some(_) => whole(margin.into()),
            None if step.trim_end() == "end" => {
                (line.source().place(line.span().start..line.span().start), format!("{margin}  "), "\n")
            }
            None if step.is_empty() && margin.ends_with('-') => whole(format!("{margin} ")),
            None if step.is_empty() => whole(if margin.is_empty() { "  ".into() } else { margin.into() }),
            None => (line.source().place(line.span().end..line.span().end), format!("\n{indent}"), ""),
        };
        let effort = project.effort().stopped_by(self.bench.stop.0);
        let hints = goal.hints(&visit.entry.task.obligation, project.scripts().tactics(), effort);
        self.require_current()?;
        let verb = if place == line && !step.is_empty() { "Replace by " } else { "" };
        let action = |hint: &maquette_provers::script::Hint| {
            self.edit(
                &format!("{verb}{}: {}", hint.step, hint.effect),
                &place,
                &format!("{lead}{}{tail}", hint.step.trim_end_matches('…')),
            )
        };
        Ok(hints.iter().map(action).collect())
    }
}

//! The actions that take time or make a file.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use gen_lsp_types::{ExecuteCommandParams, Range, TextEdit};
use maquette_project::SuggestedInvariant;
use maquette_project::explaining::counted;
use maquette_provers::script::ProofFile;
use maquette_syntax::{Format, insertions};
use serde_json::{Value, json};

use super::{Answer, Context, Refusal, Reply};
use crate::proving::Entry;
use crate::server::notify;

pub(super) const START_SCRIPT: &str = "maquette.startScript";
pub(super) const SUGGEST: &str = "maquette.addInvariants";
pub(super) const SAVE_TRACE: &str = "maquette.saveTrace";
/// For an editor whose actions cannot hold an edit.
pub(super) const APPLY: &str = "maquette.applyEdit";
pub const COMMANDS: [&str; 4] = [START_SCRIPT, SUGGEST, SAVE_TRACE, APPLY];

/// The protocol's types of message.
pub(super) const WARNING: u8 = 2;
const INFORMATION: u8 = 3;

fn failed(reason: &str) -> Refusal {
    Refusal::Failed(reason.into())
}

fn unwritten(path: &Path, error: io::Error) -> Refusal {
    Refusal::Failed(format!("{} cannot be written: {error}", path.display()))
}

impl Context<'_> {
    pub(super) fn execute(&self, ExecuteCommandParams { command, arguments, .. }: ExecuteCommandParams) -> Answer {
        let argument = arguments.and_then(|all| all.into_iter().next()).unwrap_or_default();
        let entry = || {
            self.ledger()
                .entries
                .iter()
                .find(|it| argument["obligation"] == it.title)
                .ok_or(failed("there is no such obligation now"))
        };
        match &*command {
            START_SCRIPT => self.start_script(entry()?),
            SAVE_TRACE => self.save_trace(entry()?),
            SUGGEST => self.add_invariants(argument["machine"].as_str().unwrap_or_default()),
            APPLY => Ok(Reply { requests: vec![self.applying(argument["edit"].clone())?], ..Reply::default() }),
            _ => Err(Refusal::Parameters(format!("there is no command `{command}`"))),
        }
    }

    fn applying(&self, edit: Value) -> Answer<(&'static str, Value)> {
        match self.desk.client.can("/workspace/applyEdit") {
            true => Ok(("workspace/applyEdit", json!({"edit": edit}))),
            false => Err(failed("this editor takes no edits from a server")),
        }
    }

    fn showing(&self, path: &Path, selection: Range) -> Option<(&'static str, Value)> {
        let parameters = json!({"uri": self.desk.documents.uri_of(path).0, "takeFocus": true, "selection": selection});
        self.desk.client.can("/window/showDocument/support").then_some(("window/showDocument", parameters))
    }

    pub(super) fn has_own_script(&self, entry: &Entry) -> bool {
        let (obligation, project) = (&entry.task.obligation, self.snapshot.project.as_ref());
        let proofs = project.into_iter().flat_map(|project| project.scripts().proofs_for(obligation));
        proofs.flat_map(|proof| &proof.patterns).any(|pattern| pattern.is_name() && pattern.matches(&obligation.name))
    }

    fn start_script(&self, entry: &Entry) -> Answer {
        let (obligation, project) = (&entry.task.obligation, self.snapshot.project.as_ref());
        let path = project
            .and_then(|project| project.scripts().path_for(obligation))
            .filter(|_| self.snapshot.folder.is_dir());
        let path = path.ok_or(failed("a script lies beside its model, so save the model first"))?;
        let text = self.desk.text(path);
        if let Some(proof) = ProofFile::parse(&text.source).proof_naming(&obligation.name) {
            let start = proof.body.span().start;
            return Ok(Reply {
                requests: Vec::from_iter(self.showing(path, text.range(start..start))),
                ..Reply::default()
            });
        }
        let edits = ProofFile::edits_to_store(&text.source, &obligation.name, "\n", None)?;
        // The cursor goes to the end of the blank line above `end`.
        let blank = edits.last().map(|it| (text.position(it.span.start), Vec::from_iter(it.text.lines())));
        let cursor = blank.map(|(start, lines)| gen_lsp_types::Position {
            line: start.line + lines.len() as u32 - 2,
            character: lines[lines.len() - 2].len() as u32,
        });
        let edits =
            edits.into_iter().map(|it| TextEdit { range: text.range(it.span), new_text: text.in_kind(&it.text) });
        let applying = self.applying(self.desk.workspace_edit(vec![(path.into(), edits.collect())], &[]))?;
        if self.snapshot.bytes(path).is_none() {
            File::options().append(true).create(true).open(path).map_err(|error| unwritten(path, error))?;
        }
        let showing = cursor.and_then(|cursor| self.showing(path, Range { start: cursor, end: cursor }));
        Ok(Reply { requests: [applying].into_iter().chain(showing).collect(), ..Reply::default() })
    }

    /// It never replaces a file.
    fn save_trace(&self, entry: &Entry) -> Answer {
        let failure = self.bench.run.progress().failures.get(&entry.title).cloned();
        let trace =
            failure.and_then(|it| it.outcome.trace.clone()).ok_or(failed("this obligation has no trace now"))?;
        let stem = entry.title.replace(|c: char| !c.is_alphanumeric() && c != '_', "-");
        let names = [format!("{stem}.trace")].into_iter().chain((2..).map(|number| format!("{stem}-{number}.trace")));
        let free = names.map(|name| self.snapshot.folder.join(name)).find(|path| path.symlink_metadata().is_err());
        let path = free.unwrap_or_default();
        File::create_new(&path)
            .and_then(|mut file| file.write_all(trace.to_text().as_bytes()))
            .map_err(|error| unwritten(&path, error))?;
        let messages = vec![(
            INFORMATION,
            format!(
                "Saved {} in {}.",
                counted(trace.steps.len(), "step"),
                path.file_name().unwrap_or_default().display()
            ),
        )];
        Ok(Reply { messages, requests: Vec::from_iter(self.showing(&path, Range::default())), ..Reply::default() })
    }

    fn add_invariants(&self, machine: &str) -> Answer {
        let own = self.own_snapshot();
        let project = own.project.as_ref().ok_or(failed("the project has errors"))?;
        let place = &project.machine(machine)?.plain().place;
        let path = self.desk.path_of(place).filter(|_| place.source().element().is_none());
        let path = path.ok_or(failed("this machine is in a file of Rodin's: use `maquette suggest --write`"))?;
        notify(
            "window/showMessage",
            json!({"type": INFORMATION, "message": format!("Looking for invariants of {machine}. An edit stops the search.")}),
        );
        let suggestion = project.suggest(machine, &|_| {})?;
        self.require_current()?;
        let (found, left) = (&suggestion.invariants, counted(suggestion.left.len(), "obligation"));
        if found.is_empty() {
            let message = match suggestion.trace() {
                Some((obligation, _)) => {
                    format!("No invariant can help: a run of {machine} breaks {}.", obligation.name)
                }
                None if suggestion.left.is_empty() => format!("{machine} needs no more invariants."),
                None => format!("No invariant was found for the {left} that {machine} has left."),
            };
            return Ok(Reply { messages: vec![(WARNING, message)], ..Reply::default() });
        }
        let text = self.desk.text(&path);
        let places = insertions(
            &text.source,
            Format::Text,
            machine,
            &Vec::from_iter(found.iter().map(SuggestedInvariant::as_new)),
        );
        let places =
            places.ok_or(failed("invariants were found, but no place for them: `maquette suggest` prints them"))?;
        let edits =
            places.into_iter().map(|(at, new)| TextEdit { range: text.range(at..at), new_text: text.in_kind(&new) });
        let rest =
            if suggestion.left.is_empty() { String::new() } else { format!(" That rests on the {left} still left.") };
        let (added, settled) =
            (counted(found.len(), "invariant"), counted(suggestion.settled.len(), "more obligation"));
        let summary = format!("Added {added}, and proved {settled}.{rest}");
        let messages = [(INFORMATION, summary)]
            .into_iter()
            .chain(suggestion.diagnostics.iter().map(|it| (WARNING, super::desk::in_one_line(it))));
        let applying = self.applying(self.desk.workspace_edit(vec![(path, edits.collect())], &[]))?;
        Ok(Reply { messages: messages.collect(), requests: vec![applying], ..Reply::default() })
    }
}

//! Tells the editor of errors and verdicts, whenever they differ from what it was last told.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use gen_lsp_types::{Diagnostic as Shown, PublishDiagnosticsParams, Uri};
use maquette_syntax::{Diagnostic, Place};
use serde_json::{Value, json};

use super::outbox::notify;
use super::progress::Gauge;
use crate::features::{Desk, verdicts};
use crate::proving::Run;
use crate::snapshot::{is_trace, name_of};

#[derive(Default)]
pub struct Published {
    /// For each file, its URI and its version too.
    diagnostics: HashMap<PathBuf, (String, Option<i32>, Vec<Shown>)>,
    /// The messages of those that are not about verdicts.
    errors: HashMap<PathBuf, Vec<String>>,
    verdicts: HashMap<PathBuf, Value>,
    gauge: Gauge,
}

impl Published {
    /// For the file that was edited, before the rest is known.
    pub fn send_errors(&mut self, desk: &Desk, path: &Path, all: &[Diagnostic]) {
        let own = Vec::from_iter(all.iter().filter(|it| Path::new(it.place.source().file()) == path));
        if own.iter().any(|it| it.is_error()) {
            self.send_diagnostics(desk, path, own.into_iter().map(|it| desk.diagnostic(it)).collect());
        }
    }

    /// Says whether any verdict has changed.
    pub fn send(&mut self, desk: &Desk, run: &Run) -> bool {
        let (snapshot, ledger) = (&run.snapshot, run.ledger.get());
        let open = Vec::from_iter(desk.documents.in_folder(&snapshot.folder).map(|it| it.path.clone()));
        let mut files =
            BTreeMap::from_iter(open.iter().chain(self.diagnostics.keys()).map(|path| (path.clone(), Vec::new())));
        // An earlier engine may have spoken of any file.
        files.extend(snapshot.survey.files.iter().map(|(path, ..)| (path.clone(), Vec::new())));
        let add = |files: &mut BTreeMap<PathBuf, Vec<Shown>>, found: &Diagnostic, shown: Shown| match desk
            .path_of(&found.place)
        {
            Some(path) => files.entry(path).or_default().push(shown),
            None => open.iter().for_each(|path| files.entry(path.clone()).or_default().push(shown.clone())),
        };
        let skipped = snapshot.project.iter().flat_map(|it| it.skipped()).filter_map(verdicts::skipping);
        snapshot.diagnostics.iter().cloned().chain(skipped).for_each(|it| add(&mut files, &it, desk.diagnostic(&it)));
        // The counts of the project must not pass for those of a text that is no part of it.
        let is_read = |path: &PathBuf| is_trace(path) || snapshot.survey.files.iter().any(|(file, ..)| file == path);
        let (open, unread): (Vec<_>, Vec<_>) = open.iter().cloned().partition(is_read);
        for path in unread {
            let warning = Diagnostic::warning(
                &Place::of_file(&name_of(&path)),
                "this file is not read, so nothing in it is proved",
            );
            let warning = warning.with_mend(
                "the name of a model ends in .eventb and of a script in .proof, and neither starts with a dot",
            );
            files.entry(path).or_default().push(desk.diagnostic(&warning));
        }
        for (path, shown) in &mut files {
            let messages = Vec::from_iter(shown.iter().map(|it| format!("{:?}", it.message)));
            // Without the ledger the failures would vanish for a moment, which is worth it only for other errors.
            if self.errors.insert(path.clone(), messages.clone()).unwrap_or_default() != messages && ledger.is_none() {
                self.send_diagnostics(desk, path, shown.clone());
            }
        }
        let Some(ledger) = ledger else { return false };
        let progress = run.progress();
        let found = verdicts::diagnostics(ledger, &progress);
        let counts = verdicts::Counts::of(run, &progress);
        let marks = Vec::from_iter(open.iter().map(|path| verdicts::marks(desk, path, ledger, &progress)));
        drop(progress);
        for (it, title) in &found {
            add(&mut files, it, Shown { code: title.clone().map(Into::into), ..desk.diagnostic(it) });
        }
        files.into_iter().for_each(|(path, shown)| self.send_diagnostics(desk, &path, shown));
        if desk.client.can("/window/workDoneProgress") && !desk.client.shows_marks() {
            self.gauge.show(&counts);
        }
        let mut has_changed = false;
        for (path, marks) in open.into_iter().zip(marks) {
            let (uri, version) = desk.documents.uri_of(&path);
            let news = json!({"uri": uri, "version": version, "marks": marks, "counts": counts});
            let old = self.verdicts.insert(path, news.clone());
            has_changed |=
                old.as_ref().is_none_or(|old| old["marks"] != news["marks"] || old["version"] != news["version"]);
            if old.as_ref() != Some(&news) && desk.client.shows_marks() {
                notify("maquette/verdicts", news);
            }
        }
        has_changed
    }

    fn send_diagnostics(&mut self, desk: &Desk, path: &Path, diagnostics: Vec<Shown>) {
        let (uri, version) = desk.documents.uri_of(path);
        let new = (uri, version, diagnostics);
        if self.diagnostics.get(path) != Some(&new) {
            publish(new.clone());
            self.diagnostics.insert(path.into(), new);
        }
    }

    /// For a file that is closed, and may be opened again.
    pub fn forget(&mut self, path: &Path) {
        self.verdicts.remove(path);
        self.diagnostics.remove(path).into_iter().for_each(|(uri, ..)| publish((uri, None, Vec::new())));
    }

    pub fn withdraw(&mut self) {
        self.gauge.end("closed");
        let shown = self.diagnostics.drain().map(|(_, sent)| sent).filter(|(.., all)| !all.is_empty());
        shown.for_each(|(uri, ..)| publish((uri, None, Vec::new())));
    }
}

fn publish((uri, version, diagnostics): (String, Option<i32>, Vec<Shown>)) {
    notify("textDocument/publishDiagnostics", PublishDiagnosticsParams { uri: Uri(uri), version, diagnostics });
}

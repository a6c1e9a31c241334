//! The state of a proof at a place in its script.

use maquette_provers::script::{Proof, ProofFile, Script, Stop, Tour};
use maquette_syntax::{Diagnostic, Place, Source};

use super::{Answer, Context};
use crate::proving::Entry;

pub(super) struct Visit<'a> {
    /// Of the obligations that the proof covers, the first whose script fails, or else the first.
    pub entry: &'a Entry,
    pub stop: Stop,
    /// The script cannot be read from a line at or before the place, and the stop is where that line starts.
    pub unread: Option<Diagnostic>,
}

impl<'a> Context<'a> {
    pub(super) fn visit(&self, here: &Place) -> Answer<Option<Visit<'a>>> {
        let (offset, ledger) = (here.span().start, self.ledger());
        let Some(project) = &self.snapshot.project else { return Ok(None) };
        let is_here = |place: &Place| {
            let (start, end) = (place.span().start, place.span().end);
            // A proof with no `end` yet goes on over the blank lines after it.
            let is_open =
                !place.text().ends_with("end") && place.source().place(end..offset.max(end)).text().trim().is_empty();
            place.source().file() == self.file() && start <= offset && (offset <= end || is_open)
        };
        let covered =
            Vec::from_iter((0..ledger.entries.len()).filter(|&at| ledger.entries[at].scripts.iter().any(is_here)));
        let progress = self.bench.run.progress();
        let has_failed = |at: &&usize| progress.failures.contains_key(&ledger.entries[**at].title);
        let Some(&at) = covered.iter().find(has_failed).or(covered.first()) else { return Ok(None) };
        drop(progress);
        let (entry, scripts) = (&ledger.entries[at], project.scripts());
        let obligation = &entry.task.obligation;
        let Some(proof) = scripts.proofs_for(obligation).into_iter().find(|proof| is_here(&proof.place)) else {
            return Ok(None);
        };
        let run = || Tour::of(obligation, readable(proof).as_ref(), scripts.tactics(), project.effort());
        let stop = self.bench.run.tour((at, proof.place.span().start)).get_or_init(run).at(offset).clone();
        let unread = proof.script.as_ref().err().filter(|error| error.place.line() <= here.line()).cloned();
        self.require_current().map(|()| Some(Visit { entry, stop, unread }))
    }
}

/// As much as can be read, since a line that is being typed seldom can.
fn readable(proof: &Proof) -> Option<Script> {
    let (source, mut script) = (proof.place.source(), proof.script.clone());
    let mut end = source.text().len();
    while let Err(error) = &script {
        let line = source.text()[..error.place.span().start.min(end)].rfind('\n')?;
        let shorter = ProofFile::parse(&Source::new(source.file(), format!("{}\nend\n", &source.text()[..line])));
        let same = shorter.proofs.into_iter().find(|it| it.place.span().start == proof.place.span().start)?;
        (script, end) = (same.script, line);
    }
    script.ok()
}

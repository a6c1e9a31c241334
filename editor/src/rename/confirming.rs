//! Opens the project as a rename would leave it, and refuses the rename if more than the name has changed.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use maquette_project::{Means, Memory, Outcome, Project, Selection, Task};
use maquette_provers::script::{ScriptError, replay};
use maquette_syntax::{Diagnostic, Place, Severity};

use super::Plan;
use super::likeness::Comparison;
use crate::names::{Index, Occurrence, Symbol};
use crate::snapshot::{Bytes, Snapshot, name_of};

struct Trial<'a> {
    plan: &'a Plan,
    symbol: &'a Symbol,
}

/// Gives the warnings that the rename would bring.
pub(super) fn confirm(
    plan: &Plan,
    (before, index, traces): (&Snapshot, &Index, &[(PathBuf, Bytes)]),
    symbol: &Symbol,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let mut unsaved = before.unsaved.clone();
    unsaved.extend(traces.iter().map(|(path, bytes)| (path.clone(), Some(bytes.clone()))));
    for revision in &plan.revisions {
        unsaved.insert(revision.path.clone(), None);
        unsaved.insert(revision.new_path.clone(), Some(revision.new_bytes().into()));
    }
    let (trial, after) =
        (Trial { plan, symbol }, Snapshot::new(&before.folder, unsaved, &Memory::default(), before.stop, |_, _| {}));
    if let Some(error) = trial.news(before, &after, Severity::Error).min_by_key(|it| it.place.line()) {
        let refusal = trial.refusal(&error.place, &error.message);
        return Err(error.related.iter().fold(refusal, |it, (place, text)| it.with_related(place, text)));
    }
    trial.require_same_meanings(index, after.index())?;
    let mut warnings = Vec::from_iter(trial.news(before, &after, Severity::Warning).cloned());
    if let (Some(old), Some(new)) = (&before.project, &after.project) {
        let [old_tasks, new_tasks] = [old, new].map(|it| it.tasks(&Selection::default()).unwrap_or_default());
        let pairs = trial.paired(&old_tasks, &new_tasks)?;
        warnings.extend(trial.replay([old, new], &pairs)?);
    }
    Ok(warnings)
}

impl Trial<'_> {
    fn refusal(&self, place: &Place, reason: &str) -> Diagnostic {
        Diagnostic::error(place, format!("`{}` cannot be renamed to `{}`: {reason}", self.symbol.name, self.plan.new))
    }

    /// The name that a file has now, for the one that it would have.
    fn old_file(&self, place: &Place) -> String {
        let moved = self.plan.revisions.iter().find(|it| it.new_path == Path::new(place.source().file()));
        moved.map_or(place.source().file().into(), |it| name_of(&it.path))
    }

    /// No line moves, so a diagnostic is new if its line had fewer.
    fn news<'s>(
        &self,
        before: &Snapshot,
        after: &'s Snapshot,
        severity: Severity,
    ) -> impl Iterator<Item = &'s Diagnostic> {
        let mut counts = HashMap::<_, isize>::new();
        for old in before.diagnostics.iter().filter(|it| it.severity == severity) {
            *counts.entry((old.place.source().file().to_owned(), old.place.line())).or_default() += 1;
        }
        after.diagnostics.iter().filter(move |it| it.severity == severity).filter(move |new| {
            let count = counts.entry((self.old_file(&new.place), new.place.line())).or_default();
            *count -= 1;
            *count < 0
        })
    }

    /// Two occurrences must be of one symbol afterwards just if they were before.
    fn require_same_meanings(&self, before: &Index, after: &Index) -> Result<(), Diagnostic> {
        let mut lines = BTreeMap::<_, [Vec<&Occurrence>; 2]>::new();
        for (side, index) in [before, after].into_iter().enumerate() {
            for it in index.occurrences.iter().filter(|it| it.place.source().element().is_none()) {
                let file = if side == 0 { it.place.source().file().into() } else { self.old_file(&it.place) };
                lines.entry((file, it.place.line())).or_default()[side].push(it);
            }
        }
        let (mut forward, mut backward) = (HashMap::new(), HashMap::new());
        for [old, new] in lines.values() {
            let mut differs = |(old, new): &(&&Occurrence, &&Occurrence)| {
                *forward.entry(old.symbol).or_insert(new.symbol) != new.symbol
                    || *backward.entry(new.symbol).or_insert(old.symbol) != old.symbol
            };
            if let Some(first) = new.first().or(old.first()).filter(|_| old.len() != new.len()) {
                let change = if old.len() < new.len() {
                    "that stands for nothing would stand for it"
                } else {
                    "would stand for nothing"
                };
                return Err(self.refusal(&first.place, &format!("a name on this line {change}")));
            }
            if let Some((_, it)) = old.iter().zip(new).find(&mut differs) {
                let error =
                    self.refusal(&it.place, &format!("this `{}` would stand for something else", it.place.text()));
                return Err(error.with_related(&after.symbols[it.symbol].place, "it would be this one"));
            }
        }
        Ok(())
    }

    /// Each obligation with what it would become, which must differ only in names.
    fn paired<'t>(&self, old: &'t [Task], new: &'t [Task]) -> Result<Vec<[&'t Task; 2]>, Diagnostic> {
        // The order of the components goes by the names of their files.
        let in_order = |tasks: &'t [Task], is_new: bool| {
            let mut sorted = Vec::from_iter(tasks);
            let is_renamed = |name: &str| is_new && self.symbol.kind.is_component() && name == self.plan.new;
            sorted.sort_by_key(|it| {
                if is_renamed(&it.obligation.component) { &*self.symbol.name } else { &*it.obligation.component }
            });
            sorted
        };
        let (old, new, mut comparison) = (in_order(old, false), in_order(new, true), Comparison::default());
        let mut is_kept = |at: usize| {
            old.get(at).zip(new.get(at)).is_some_and(|(a, b)| {
                a.is_required == b.is_required && comparison.is_alike(&a.obligation, &b.obligation)
            })
        };
        let Some(changed) = (0..old.len().max(new.len())).find(|&at| !is_kept(at)) else {
            return Ok(old.into_iter().zip(new).map(|(old, new)| [old, new]).collect());
        };
        let obligation = &old.get(changed).unwrap_or_else(|| &new[changed]).obligation;
        Err(self.refusal(
            &obligation.place,
            &format!("the obligations would change, from {}/{} on", obligation.component, obligation.name),
        ))
    }

    /// A search goes by names too, so one that no longer succeeds is only warned of.
    fn replay(&self, projects: [&Project; 2], pairs: &[[&Task; 2]]) -> Result<Vec<Diagnostic>, Diagnostic> {
        let scripts = |side: usize, pair: &[&Task; 2]| projects[side].scripts().proofs_for(&pair[side].obligation);
        let lines = |side, pair| {
            Vec::from_iter(scripts(side, pair).iter().map(|it| (self.old_file(&it.place), it.place.line())))
        };
        for pair in pairs {
            let (old, new) = (lines(0, pair), lines(1, pair));
            if let Some(script) = scripts(0, pair).first().filter(|_| old.iter().any(|it| !new.contains(it))) {
                return Err(self.refusal(
                    &script.patterns[0].place,
                    &format!("this would no longer cover {}", pair[1].obligation.name),
                ));
            }
        }
        let scripted = Vec::from_iter(pairs.iter().filter(|pair| !scripts(1, pair).is_empty()));
        let outcomes = projects[1].prove(&Vec::from_iter(scripted.iter().map(|pair| pair[1].clone())), |_, _| {});
        let mut warnings = Vec::new();
        let is_by_script = |outcome: &Outcome| outcome.by == Some(Means::Script) && outcome.broken_script.is_none();
        for (pair, _) in scripted.iter().zip(&outcomes).filter(|(_, outcome)| !is_by_script(outcome)) {
            // A script for a pattern fails in silence if `auto` succeeds, so each is run by itself.
            let run = |side: usize, at: usize| {
                let script = scripts(side, pair).get(at)?.script.as_ref().ok()?;
                Some(replay(
                    &pair[side].obligation,
                    script,
                    projects[side].scripts().tactics(),
                    projects[side].effort(),
                ))
            };
            let sound = (0..scripts(0, pair).len()).find(|&at| run(0, at).is_some_and(|it| it.is_ok()));
            let Some(Err(ScriptError { diagnostic, failure, .. })) = sound.and_then(|at| run(1, at)) else { continue };
            if failure.is_none() {
                return Err(self.refusal(&diagnostic.place, &format!("this step would fail: {}", diagnostic.message)));
            }
            warnings.push(Diagnostic::warning(
                &diagnostic.place,
                "with the new name, this search no longer finds its proof",
            ));
        }
        Ok(warnings)
    }
}

//! Opens the project as a rename would leave it, and refuses the rename if more than the name has changed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use maquette_project::explaining::failing_step;
use maquette_project::{Memory, Project, Selection, Task};
use maquette_syntax::{Diagnostic, Place, Severity};

use super::Plan;
use super::likeness::Comparison;
use crate::names::{Index, Occurrence, Symbol};
use crate::snapshot::{Bytes, Snapshot, is_trace, name_of};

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
        unsaved.insert(revision.new_path.clone(), Some(revision.new_bytes(&plan.new).into()));
    }
    let (trial, after) =
        (Trial { plan, symbol }, Snapshot::new(&before.folder, unsaved, &Memory::default(), before.stop, |_, _| {}));
    if let Some(error) = trial.news(before, &after, Severity::Error).next() {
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
        let (mut forward, mut backward) = (HashMap::new(), HashMap::new());
        let mut old_files = HashMap::<_, Vec<&[Occurrence]>>::new();
        let groups =
            |index| Index::places(index).filter(|group: &&[Occurrence]| group[0].place.source().element().is_none());
        groups(before)
            .for_each(|group| old_files.entry(group[0].place.source().file().to_owned()).or_default().push(group));
        old_files.values_mut().for_each(|all| all.reverse());
        for group in groups(after) {
            let place = &group[0].place;
            let old = old_files.get_mut(&self.old_file(place)).and_then(Vec::pop);
            let old = old.filter(|old| old.len() == group.len() && old[0].place.line() == place.line());
            let mut agrees = |(old, new): (&Occurrence, &Occurrence)| {
                *forward.entry(old.symbol).or_insert(new.symbol) == new.symbol
                    && *backward.entry(new.symbol).or_insert(old.symbol) == old.symbol
            };
            if !old.is_some_and(|old| old.iter().zip(group).all(&mut agrees)) {
                let error = self.refusal(place, &format!("this `{}` would stand for something else", place.text()));
                return Err(error.with_related(&after.symbols[group[0].symbol].place, "it would be this one"));
            }
        }
        let lost = old_files.values().filter_map(|left| left.last()).map(|group| &group[0].place).next();
        lost.map_or(Ok(()), |place| {
            let what = if is_trace(Path::new(place.source().file())) { "this trace" } else { "this" };
            Err(self.refusal(place, &format!("{what} would no longer be read as it is")))
        })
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
        for (pair, outcome) in scripted.iter().zip(&outcomes) {
            let (Some(error), Some(shown)) = (&outcome.broken_script, failing_step((pair[1], outcome))) else {
                continue;
            };
            if projects[0].prove(&[pair[0].clone()], |_, _| {})[0].broken_script.is_some() {
                continue;
            }
            if error.failure.is_none() {
                return Err(self.refusal(&shown.place, &format!("this step would fail: {}", shown.message)));
            }
            warnings
                .push(Diagnostic::warning(&shown.place, "with the new name, this search no longer finds its proof"));
        }
        Ok(warnings)
    }
}

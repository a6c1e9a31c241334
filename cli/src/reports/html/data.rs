//! What the page's script is given. Each hypothesis and script is there once, and obligations refer to it by number.

use std::collections::{HashMap, HashSet};

use maquette_kernel::Term;
use maquette_pog::{CheckedComponent, Obligation};
use maquette_project::explaining::{advice, failing_part};
use maquette_project::{Interruption, Means, Project, Verdict};
use maquette_syntax::{Diagnostic, Notation, print_term};
use serde::Serialize;
use serde_json::{Value, json};

use super::traces::Traces;
use crate::diagnostics::word;
use crate::reports::entries::{TRUSTED, qualified, remarks};
use crate::run::Run;
use crate::summary::{Attempt, status_word};
use crate::text::standing;

/// A hypothesis's component and label. A well-definedness condition has none.
type Origin<'a> = Option<(&'a str, &'a str)>;

#[derive(Default, Serialize)]
pub struct Page<'a> {
    projects: Vec<Value>,
    components: Vec<Value>,
    diagnostics: Vec<Value>,
    obligations: Vec<Value>,
    properties: Vec<Value>,
    /// Each is a label and a formula.
    hypotheses: Vec<(String, String)>,
    /// Each is a place and a text.
    scripts: Vec<(String, &'a str)>,
    #[serde(flatten)]
    traces: Traces<'a>,
    #[serde(skip)]
    numbers: HashMap<(Origin<'a>, &'a Term), usize>,
}

impl<'a> Page<'a> {
    pub fn new(runs: &'a [Run]) -> Self {
        let mut page = Self::default();
        for (number, run) in runs.iter().enumerate() {
            page.projects.push(json!({ "name": run.name, "isIllFormed": run.project.is_none() }));
            page.diagnostics.extend(run.diagnostics.iter().map(diagnostic));
            let Some(project) = &run.project else { continue };
            let (first, all) = (page.components.len(), project.components());
            page.components.extend(all.iter().map(|one| component(one, all, number, first)));
            page.properties.extend(run.properties().iter().map(|it| {
                let title = qualified(run, &format!("{}/{}", it.machine, it.label));
                json!({ "title": title, "status": it.standing.as_str(), "text": standing(it) })
            }));
            for attempt in run.results() {
                let owner = all.iter().position(|one| owns(one, &attempt.0.obligation));
                let entry = page.obligation(run, project, first + owner.unwrap_or_default(), attempt);
                page.obligations.push(entry);
            }
        }
        page
    }

    fn obligation(&mut self, run: &Run, project: &'a Project, component: usize, (task, outcome): Attempt<'a>) -> Value {
        let obligation = &task.obligation;
        let listed =
            obligation.hypotheses().map(|h| (&h.term, self.hypothesis(Some((&h.component, &h.label)), &h.term)));
        let listed = Vec::from_iter(listed);
        let used = outcome.theorem.as_ref().map(|theorem| {
            let assumed = &theorem.sequent().hypotheses;
            let mut left: HashSet<_> = assumed.iter().collect();
            let mut used =
                Vec::from_iter(listed.iter().filter(|(term, _)| left.remove(term)).map(|(_, number)| *number));
            used.extend(assumed.iter().filter(|term| left.contains(term)).map(|term| self.hypothesis(None, term)));
            used
        });
        let proofs = project.scripts().proofs_for(obligation);
        let scripts =
            Vec::from_iter(proofs.iter().map(|proof| self.script(proof.place.to_string(), proof.place.text())));
        let reason = match outcome.verdict {
            Verdict::Trusted => Some(TRUSTED),
            _ if outcome.trace.is_some() => None,
            _ => outcome.interruption.map(Interruption::as_str).or(outcome.verdict.reason()),
        };
        let mut entry = json!({
            "component": component,
            "name": obligation.name,
            "kind": obligation.kind.as_str(),
            "status": status_word(outcome),
            "cause": outcome.cause(obligation).map(advice::headline),
            "advice": Some(advice::sentences(run.surroundings(), (task, outcome))).filter(|sentences| !sentences.is_empty()),
            "trace": outcome.trace.as_ref().map(|trace| self.traces.number(project, trace)),
            "failingPart": outcome.trace.as_ref().map(|_| failing_part((task, outcome))),
            "isRequired": task.is_required,
            "by": outcome.by.map(Means::as_str),
            "isCached": outcome.is_cached,
            "millis": outcome.elapsed.as_micros() as f64 / 1000.0,
            "place": obligation.place.to_string(),
            "goal": spell(&obligation.goal),
            "hypotheses": ranges(listed.iter().map(|(_, number)| *number)),
            "used": used,
            "reason": reason,
            "scripts": scripts,
            "foundScript": outcome.found_script,
            "scriptError": outcome.broken_script.as_ref().map(|error| json!({
                "message": error.diagnostic.to_string(),
                "goal": error.goal.as_ref().map(ToString::to_string),
            })),
            "counterexample": outcome.counterexample().filter(|_| outcome.trace.is_none()).map(|found| json!({
                "isConfirmed": found.is_confirmed(),
                "rows": found.rows(),
            })),
        });
        entry.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
        entry
    }

    fn hypothesis(&mut self, origin: Origin<'a>, term: &'a Term) -> usize {
        *self.numbers.entry((origin, term)).or_insert_with(|| {
            let label = origin.map_or("(WD)".into(), |(component, label)| format!("{component}/{label}"));
            self.hypotheses.push((label, spell(term)));
            self.hypotheses.len() - 1
        })
    }

    fn script(&mut self, place: String, text: &'a str) -> usize {
        self.scripts.iter().rposition(|(known, _)| *known == place).unwrap_or_else(|| {
            self.scripts.push((place, text));
            self.scripts.len() - 1
        })
    }
}

fn owns(component: &CheckedComponent, obligation: &Obligation) -> bool {
    // A context and a machine may have one name, but each has a string of its own.
    std::ptr::eq(component.name(), &*obligation.component)
}

/// `first` is the number of the project's first component.
fn component(component: &CheckedComponent, all: &[CheckedComponent], project: usize, first: usize) -> Value {
    let links = component.links().iter().filter_map(|(link, name)| {
        let is_target =
            |other: &CheckedComponent| other.name() == name && other.as_machine().is_some() == link.is_to_machine();
        Some((link.as_str(), first + all.iter().position(is_target)?))
    });
    let kind = if component.as_machine().is_some() { "machine" } else { "context" };
    json!({ "project": project, "name": component.name(), "kind": kind, "links": Vec::from_iter(links) })
}

fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let place = &diagnostic.place;
    json!({
        "severity": word(diagnostic.severity),
        "place": place.to_string(),
        "message": diagnostic.message,
        "line": place.source().text().lines().nth(place.line() - 1),
        "remarks": remarks(diagnostic),
    })
}

/// Runs of consecutive numbers, each as its first and the one after its last.
fn ranges(numbers: impl Iterator<Item = usize>) -> Vec<(usize, usize)> {
    let numbers = Vec::from_iter(numbers);
    numbers.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[0] + run.len())).collect()
}

fn spell(term: &Term) -> String {
    print_term(term, Notation::Unicode)
}

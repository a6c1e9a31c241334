//! The obligations of a snapshot, and where in the text each belongs.

use std::collections::{BTreeMap, HashMap};
use std::hash::BuildHasher;
use std::path::Path;

use maquette_pog::{CheckedComponent, Obligation};
use maquette_project::{FileKind, Project, Selection, Task};
use maquette_syntax::{Component, Place};
use rustc_hash::FxBuildHasher;

use crate::snapshot::Snapshot;

pub struct Entry {
    pub task: Task,
    /// `COMPONENT/NAME`. Namesakes after the first end in `#2`, `#3` and so on.
    pub title: String,
    /// What it is about: an invariant, a guard or an action, or else its event or its machine.
    pub subject: Place,
    /// The name of its event.
    pub event: Option<Place>,
    /// The proofs that cover it.
    pub scripts: Vec<Place>,
    /// It changes with the files of its component, those of what that builds on, and the settings. While it stays, so
    /// does a trace.
    pub fingerprint: u64,
}

#[derive(Default)]
pub struct Ledger {
    pub entries: Vec<Entry>,
    /// For each file and each line, counted from 1, the entries that are marked there.
    pub lines: HashMap<String, BTreeMap<usize, Vec<usize>>>,
}

impl Ledger {
    pub fn of(snapshot: &Snapshot) -> Self {
        let (Some(project), mut ledger) = (&snapshot.project, Self::default()) else { return Self::default() };
        let (fingerprints, mut counts) = (fingerprints(snapshot, project), HashMap::new());
        for task in project.tasks(&Selection::default()).unwrap_or_default() {
            let obligation = &task.obligation;
            let mut machines =
                project.components().iter().filter_map(CheckedComponent::as_machine).map(|it| it.plain());
            let machine = machines.find(|it| it.name == obligation.component);
            let invariant =
                machine.and_then(|it| it.invariants.iter().find(|fact| obligation.preserves(&fact.hypothesis)));
            let title = format!("{}/{}", obligation.component, obligation.name);
            let entry = Entry {
                title: match *counts.entry(title.clone()).and_modify(|count| *count += 1).or_insert(1) {
                    1 => title,
                    number => format!("{title}#{number}"),
                },
                subject: invariant.map_or(&obligation.place, |fact| &fact.place).in_file().clone(),
                event: machine.zip(obligation.event()).and_then(|(it, name)| Some(it.event(name)?.place.clone())),
                scripts: project.scripts().proofs_for(obligation).iter().map(|proof| proof.place.clone()).collect(),
                fingerprint: fingerprints.get(&*obligation.component).copied().unwrap_or_default(),
                task,
            };
            for place in entry.places().filter(|place| place.source().element().is_none()) {
                let lines = ledger.lines.entry(place.source().file().into()).or_default();
                let marked = lines.entry(place.line()).or_default();
                marked.extend((marked.last() != Some(&ledger.entries.len())).then_some(ledger.entries.len()));
            }
            ledger.entries.push(entry);
        }
        ledger
    }

    /// The entries that a position is about: those of its formula, its line or its proof, or else of its event.
    pub fn at(&self, snapshot: &Snapshot, here: &Place) -> Vec<usize> {
        let (file, offset) = (here.source().file(), here.span().start);
        let marked = self.lines.get(file).and_then(|lines| lines.get(&here.line())).cloned().unwrap_or_default();
        let those = |test: &dyn Fn(&Entry) -> bool| {
            Vec::from_iter((0..self.entries.len()).filter(|&at| test(&self.entries[at])))
        };
        let inside = || those(&|entry| entry.places().any(|place| holds(place, file, offset)));
        let of_event =
            || surrounding(snapshot, file, offset).1.map(|name| those(&|entry| entry.event.as_ref() == Some(name)));
        [marked, inside()].into_iter().find(|found| !found.is_empty()).or_else(of_event).unwrap_or_default()
    }

    /// For each entry, 0 if the edit bears on it directly, and more the further it is from the user.
    pub fn nearness(&self, snapshot: &Snapshot, edit: Option<(&str, usize)>) -> Vec<u8> {
        let (component, event) = edit.map(|(file, offset)| surrounding(snapshot, file, offset)).unwrap_or_default();
        let of = |entry: &Entry| {
            let is_edited = edit.is_some_and(|(file, offset)| entry.places().any(|place| holds(place, file, offset)));
            let Obligation { component: own, place, .. } = &entry.task.obligation;
            match () {
                _ if is_edited || event.is_some() && entry.event.as_ref() == event => 0,
                _ if component == Some(&**own) => 1,
                _ if snapshot.unsaved.contains_key(Path::new(place.source().file())) => 2,
                _ => 3,
            }
        };
        self.entries.iter().map(of).collect()
    }
}

impl Entry {
    /// Where it is marked.
    pub fn places(&self) -> impl Iterator<Item = &Place> {
        [&self.subject, self.task.obligation.place.in_file()].into_iter().chain(&self.event).chain(&self.scripts)
    }
}

fn holds(place: &Place, file: &str, offset: usize) -> bool {
    place.source().file() == file && (place.span().start..=place.span().end).contains(&offset)
}

/// The name of the last component that starts before the position, and the place of its last event that does.
fn surrounding<'s>(snapshot: &'s Snapshot, file: &str, offset: usize) -> (Option<&'s str>, Option<&'s Place>) {
    let is_before = |place: &Place| place.source().file() == file && place.span().start <= offset;
    let component = snapshot.survey.components.iter().rfind(|it| is_before(&it.name().place));
    let event = match component {
        Some(Component::Machine(machine)) => {
            let later = machine.invariants.iter().map(|it| &it.label.place).chain(machine.temporal.places());
            let last = machine.events.iter().map(|event| &event.name.place).rfind(|place| is_before(place));
            last.filter(|event| later.filter(|it| is_before(it)).all(|it| it.span().start < event.span().start))
        }
        _ => None,
    };
    (component.map(|it| it.name().text.as_str()), event)
}

fn fingerprints<'p>(snapshot: &Snapshot, project: &'p Project) -> HashMap<&'p str, u64> {
    let settings =
        snapshot.survey.files.iter().find(|(_, kind, _)| *kind == FileKind::Settings).map(|(.., bytes)| bytes);
    let mut all = HashMap::<&str, u64>::new();
    for component in project.components() {
        let links = Vec::from_iter(component.links().iter().map(|(_, name)| all.get(&**name)));
        let own = snapshot.bytes(Path::new(component.place().source().file()));
        // A context and a machine may share a name.
        let fingerprint = FxBuildHasher.hash_one((own, links, settings, all.get(component.name())));
        all.insert(component.name(), fingerprint);
    }
    all
}

//! Whose fault each error is, and which components fall with the faulty ones.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::path::Path;

use maquette_pog::Link;
use maquette_syntax::{Component, Diagnostic, Format, MAX_ERRORS, Place};

use super::headers::headers;
use super::{SkipReason, SkippedComponent};
use crate::files::Contents;
use crate::purpose::{extension, stem};
use crate::standard::own_name;

pub(super) struct Blame<'a> {
    components: &'a [Component],
    /// For each component, why it is skipped, if it is.
    reasons: Vec<Option<SkipReason>>,
    /// What was not read as a component at all.
    lost: Vec<SkippedComponent>,
    /// The positions of each file's components, in the order of its text.
    files: HashMap<&'a str, Vec<usize>>,
    /// For whether a link leads to a machine, and to which name: the components that have such a link.
    dependants: HashMap<(bool, String), Vec<(usize, Link)>>,
}

impl<'a> Blame<'a> {
    pub fn for_reading(components: &'a [Component], contents: &Contents, errors: &[&Diagnostic]) -> Self {
        let (files, dependants) = Default::default();
        let mut blame = Self { components, reasons: vec![None; components.len()], lost: Vec::new(), files, dependants };
        for (position, component) in components.iter().enumerate() {
            blame.files.entry(component.name().place.source().file()).or_default().push(position);
            for (link, name) in maquette_pog::links(component) {
                blame.dependants.entry((link.is_to_machine(), name)).or_default().push((position, link));
            }
        }
        blame.files.values_mut().for_each(|all| all.sort_by_key(|&it| components[it].name().place.span().start));
        let texts = contents.models.iter().filter(|(_, format)| *format == Format::Text);
        let texts = HashMap::<_, _>::from_iter(texts.map(|(file, _)| (file.name.as_str(), &file.bytes[..])));
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        errors.iter().for_each(|&error| by_file.entry(error.place.source().file()).or_default().push(error));
        for (file, errors) in by_file {
            blame.charge_for_reading(file, texts.get(file).copied(), &errors);
        }
        blame.spread();
        blame
    }

    /// For errors of the static checks. `None` if one lies in a file with no component.
    pub fn charge<'e>(&mut self, errors: impl IntoIterator<Item = &'e Diagnostic>) -> Option<()> {
        let mut doubtful_files = HashSet::new();
        for error in errors {
            // A theory path speaks for many components.
            let is_asker = |&at: &usize| self.components[at].imports().iter().any(|it| it.place == error.place);
            if !self.files.contains_key(error.place.source().file()) {
                let askers =
                    Some(Vec::from_iter((0..self.components.len()).filter(is_asker))).filter(|it| !it.is_empty());
                askers?.into_iter().for_each(|asker| _ = self.reasons[asker].get_or_insert(SkipReason::Errors));
                continue;
            }
            match self.owner(&error.place) {
                // After a fault in what a component builds on, its own errors may only follow from that.
                Some(owner) => _ = self.reasons[owner].get_or_insert(SkipReason::Errors),
                None => _ = doubtful_files.insert(*self.files.get_key_value(error.place.source().file())?.0),
            }
        }
        doubtful_files.into_iter().for_each(|file| self.skip_file(file));
        self.spread();
        Some(())
    }

    pub fn kept(&self) -> impl Iterator<Item = &'a Component> {
        self.components.iter().zip(&self.reasons).filter(|(_, reason)| reason.is_none()).map(|(it, _)| it)
    }

    /// A standard or foreign theory is no component of the project, and is listed only for errors of its own.
    pub fn skipped(&self) -> Vec<SkippedComponent> {
        let read = self.components.iter().zip(&self.reasons).filter_map(|(component, reason)| {
            let reason = reason.clone().filter(|it| *it == SkipReason::Errors || !is_supplied(component))?;
            let (name, place) = (own_name(&component.name().text).into(), component.name().place.clone());
            Some(SkippedComponent { name, is_machine: Some(is_machine(component)), place, reason })
        });
        self.lost.iter().cloned().chain(read).collect()
    }

    /// `text` is the file's content, unless it is XML.
    fn charge_for_reading(&mut self, file: &str, text: Option<&[u8]>, errors: &[&Diagnostic]) {
        let owners = Vec::from_iter(errors.iter().map(|error| self.owner(&error.place)));
        // An error that points at a second place, as for a missing or an early `end`, is about where things end.
        let has_doubtful_bounds =
            owners.contains(&None) || errors.len() >= MAX_ERRORS || errors.iter().any(|it| !it.related.is_empty());
        owners.into_iter().flatten().for_each(|owner| self.reasons[owner] = Some(SkipReason::Errors));
        let lost = self.lost_in(file, text, has_doubtful_bounds);
        if has_doubtful_bounds || !lost.is_empty() {
            self.skip_file(file);
        }
        let (place, reason) = (Place::of_file(file), SkipReason::Unread);
        let skipped =
            |(name, is_machine)| SkippedComponent { name, is_machine, place: place.clone(), reason: reason.clone() };
        self.lost.extend(lost.into_iter().map(skipped));
    }

    /// The name of each component that the file seems to hold and did not give, with whether it is a machine.
    fn lost_in(&self, file: &str, text: Option<&[u8]>, has_doubtful_bounds: bool) -> Vec<(String, Option<bool>)> {
        let read = self.files.get(file).into_iter().flatten().map(|&position| &self.components[position]);
        let mut known = HashSet::<_>::from_iter(read.map(|it| (it.name().text.clone(), is_machine(it))));
        let mut found = text.map(|text| headers(text, has_doubtful_bounds.into())).unwrap_or_default();
        if known.is_empty() && found.is_empty() {
            let is_machine = match &*extension(Path::new(file)) {
                "bum" | "bumx" => Some(true),
                "buc" | "bucx" => Some(false),
                _ => None,
            };
            return vec![(stem(Path::new(file)), is_machine)];
        }
        found.retain(|header| known.insert(header.clone()));
        found.into_iter().map(|(name, is_machine)| (name, Some(is_machine))).collect()
    }

    /// A file's only component, or else the last whose name stands before the place.
    fn owner(&self, place: &Place) -> Option<usize> {
        let (all, name) = (self.files.get(place.source().file())?, |at: usize| &self.components[at].name().place);
        if let [only] = all[..] {
            return Some(only);
        }
        let before = all.partition_point(|&at| name(at).span().start <= place.span().start);
        all[..before].last().copied().filter(|&at| name(at).source() == place.source())
    }

    fn skip_file(&mut self, file: &str) {
        for &position in self.files.get(file).into_iter().flatten() {
            self.reasons[position].get_or_insert(SkipReason::File);
        }
    }

    /// Skips the namesakes of the faulty components, and then all that builds on a skipped one.
    fn spread(&mut self) {
        let Self { components, reasons, lost, dependants, .. } = self;
        let name = |position: usize| own_name(&components[position].name().text);
        let is_faulty = |&position: &usize| matches!(reasons[position], Some(SkipReason::Errors | SkipReason::File));
        let faulty = (0..components.len()).filter(is_faulty).map(name).chain(lost.iter().map(|it| &*it.name));
        let faulty = HashSet::<_>::from_iter(faulty);
        for position in (0..components.len()).filter(|&position| faulty.contains(name(position))) {
            reasons[position].get_or_insert(SkipReason::Namesake);
        }
        let key = |component: &Component| (is_machine(component), component.name().text.clone());
        let skipped = components.iter().zip(&*reasons).filter(|(_, reason)| reason.is_some()).map(|(it, _)| key(it));
        let unread = lost.iter().flat_map(|it| [true, false].map(|is_machine| (is_machine, it.name.clone())));
        let mut waiting = VecDeque::from_iter(unread.chain(skipped));
        while let Some(target) = waiting.pop_front() {
            for (position, link) in dependants.remove(&target).unwrap_or_default() {
                if reasons[position].is_none() {
                    reasons[position] = Some(SkipReason::Dependency(link, own_name(&target.1).into()));
                    waiting.push_back(key(&components[position]));
                }
            }
        }
    }
}

fn is_machine(component: &Component) -> bool {
    matches!(component, Component::Machine(_))
}

pub(super) fn is_supplied(component: &Component) -> bool {
    matches!(component, Component::Context(context) if context.theory.as_ref().is_some_and(|it| it.is_standard || it.is_foreign))
}

//! The names in scripts. A proof means a name in the sense of each obligation that it covers, and a named tactic in the
//! sense of each proof that uses it.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use maquette_provers::script::{Piece, ProofFile, Role};
use maquette_syntax::{Place, Source, mentions, unquote};
use wildmatch::WildMatch;

use super::{Builder, Inner, Kind, Names, Spelt, Table};

/// What follows an operator's name in the names that its definition gives.
const SUFFIXES: [&str; 7] = ["def", "zero", "next", "previous", "associative", "commutative", "bool"];

/// Components, each with one of its events or properties. That is empty for an obligation that is of neither.
#[derive(Clone, Default)]
pub struct Reach(pub Vec<(Arc<Names>, Arc<Inner>)>);

impl Reach {
    /// Whether that adds anything.
    fn take_in(&mut self, other: &Reach) -> bool {
        let before = self.0.len();
        for new in &other.0 {
            if !self.0.iter().any(|known| Arc::ptr_eq(&known.0, &new.0) && Arc::ptr_eq(&known.1, &new.1)) {
                self.0.push(new.clone());
            }
        }
        self.0.len() > before
    }
}

/// A proof, a tactic or a mark.
struct Item<'a> {
    pieces: &'a [Piece],
    owners: Vec<Arc<Names>>,
    reach: Reach,
}

impl Item<'_> {
    fn with(&self, role: Role) -> impl Iterator<Item = &Place> {
        self.pieces.iter().filter(move |(own, _)| *own == role).map(|(_, place)| place)
    }
}

impl Builder<'_> {
    pub(super) fn scripts(
        &mut self,
        files: &[(Source, ProofFile)],
        owners_of: impl Fn(&str) -> Vec<usize>,
    ) -> Vec<(Place, Reach)> {
        let mut items = Vec::new();
        for (source, file) in files {
            let owners = Vec::from_iter(owners_of(source.file()).into_iter().map(|position| self.names_of(position)));
            let each = file.pieces.chunk_by(|_, (role, _)| *role != Role::Item);
            items.extend(each.map(|pieces| Item { pieces, owners: owners.clone(), reach: Reach::default() }));
        }
        let (mut tactics, mut positions) = (Table::default(), HashMap::new());
        for (position, item) in items.iter_mut().enumerate() {
            for name in item.with(Role::NewTactic) {
                tactics.add(self.declare(Kind::Tactic, name.text(), name, ""));
                positions.insert(name.text().to_owned(), position);
            }
            let patterns =
                item.with(Role::Pattern).flat_map(|pattern| item.owners.iter().map(move |names| (pattern, names)));
            item.reach = Reach(Vec::from_iter(patterns.flat_map(|(pattern, names)| self.pattern(pattern, names))));
        }
        let mut changed = Vec::from_iter(0..items.len());
        while let Some(caller) = changed.pop() {
            let reach = items[caller].reach.clone();
            let called =
                Vec::from_iter(items[caller].with(Role::Tactic).filter_map(|it| positions.get(it.text()).copied()));
            changed.extend(called.into_iter().filter(|&called| items[called].reach.take_in(&reach)));
        }
        for item in &mut items {
            if item.reach.0.is_empty() {
                item.reach = Reach(item.owners.iter().map(|names| (names.clone(), Arc::default())).collect());
            }
            self.steps(item, &tactics);
        }
        items.into_iter().map(|item| (item.pieces[0].1.clone(), item.reach)).collect()
    }

    /// Follows the parts of an obligation's name, and gives the events and properties that it may be of.
    fn pattern(&mut self, place: &Place, names: &Arc<Names>) -> Vec<(Arc<Names>, Arc<Inner>)> {
        let (text, is_quoted) = unquote(place.text()).map_or((place.text().into(), false), |(text, _)| (text, true));
        let parts = Vec::from_iter(text.split('/'));
        let is_open = |part: &str| !is_quoted && part.contains('*');
        let kind = parts[parts.len() - 1];
        let is_outer = parts.len() == 2 && ["WD", "THM", "AXM", "VWD", "FIN"].contains(&kind) && !is_open(parts[0]);
        let fits =
            |name: &str| if is_open(parts[0]) { WildMatch::new(parts[0]).matches(name) } else { name == parts[0] };
        let all = names.events.values().chain(names.properties.values());
        let mut inners = Vec::from_iter(all.filter(|it| !is_outer && fits(&it.name.text)).cloned());
        let (mut start, above) =
            (place.span().start + usize::from(is_quoted), names.abstraction.clone().unwrap_or_default());
        for (position, &part) in parts[..parts.len() - 1].iter().enumerate() {
            let at = place.source().place(start..start + part.len());
            start += part.len() + 1;
            let outer =
                || names.labels.get(part).or(names.variants.get(part)).cloned().or_else(|| self.lemma(names, part));
            let among = |all: &BTreeMap<_, Arc<Inner>>, name: &str| all.get(name).map(|it| it.name.clone());
            let event = || among(&names.events, part).or_else(|| among(&names.properties, part));
            let identifier = |inner: &Inner| {
                let tables = [&inner.abstract_parameters, &inner.parameters, &names.identifiers];
                tables.into_iter().find_map(|table| table.get(part.trim_end_matches('\''))).cloned()
            };
            let of = |inner: &Inner| match kind {
                "INV" => outer(),
                "GRD" | "SIM" => inner.abstract_labels.get(part).cloned(),
                "EQL" | "WFIS" | "WWD" => identifier(inner),
                "WD" | "THM" | "FIS" => inner.labels.get(part).cloned().or_else(event),
                "VAR" | "NAT" => {
                    names.variants.get(part).cloned().or_else(event).or_else(|| inner.labels.get(part).cloned())
                }
                _ => event()
                    .or_else(outer)
                    .or_else(|| inner.labels.get(part).or(inner.abstract_labels.get(part)).cloned()),
            };
            let kept =
                || Some(Spelt::fixed("fairness").then(".", &among(&above.events, part.strip_prefix("fairness.")?)?));
            let found = match position {
                _ if is_open(part) => Vec::new(),
                0 if !inners.is_empty() => Vec::from_iter(inners.iter().map(|it| it.name.clone())),
                0 => Vec::from_iter(outer().or_else(kept).or_else(|| identifier(&Inner::default()))),
                _ if inners.is_empty() => Vec::from_iter(of(&Inner::default())),
                _ => Vec::from_iter(inners.iter().filter_map(|inner| of(inner))),
            };
            found.iter().for_each(|spelt| self.refer(spelt, &at));
        }
        // An obligation of a property is also about the event that it names second.
        let second = parts.get(1).and_then(|&part| names.events.get(part)).filter(|_| parts.len() > 2);
        let is_temporal = names.properties.contains_key(parts[0]) || parts[0].starts_with("fairness.");
        if let Some(event) = second.filter(|_| is_temporal) {
            let mut both = Inner::clone(event);
            for property in &inners {
                both.parameters.take_in(&property.parameters);
                both.labels.take_in(&property.labels);
            }
            inners = vec![both.into()];
        }
        inners.extend(inners.is_empty().then(Arc::default));
        inners.into_iter().map(|inner| (names.clone(), inner)).collect()
    }

    fn lemma(&self, names: &Names, name: &str) -> Option<Spelt> {
        let qualified = || {
            let (theory, own) = name.rsplit_once('.')?;
            let position = *self.positions.get(&(false, theory))?;
            Some(Spelt::of(theory, position).then(".", &self.derived_name(names, own)?))
        };
        names.lemmas.get(name).cloned().or_else(|| self.derived_name(names, name)).or_else(qualified)
    }

    /// An operator's name with what a definition adds to it, as in `f_def` and `p_bool_nil`.
    fn derived_name(&self, names: &Names, name: &str) -> Option<Spelt> {
        let operator = |name: &str| names.identifiers.get(name).filter(|it| self.kind(it) == Kind::Operator).cloned();
        let suffix = |rest: &str| operator(rest).or_else(|| SUFFIXES.contains(&rest).then(|| Spelt::fixed(rest)));
        name.rmatch_indices('_').find_map(|(at, _)| {
            let (head, rest) = (&name[..at], &name[at + 1..]);
            let helper = || Some(operator(head.strip_suffix("_bool")?)?.then("_bool", &Spelt::default()));
            Some(operator(head).or_else(helper)?.then("_", &suffix(rest)?))
        })
    }

    fn steps(&mut self, item: &Item, tactics: &Table) {
        let (mut variables, mut labels) = (Table::default(), Table::default());
        for (role, place) in item.pieces {
            match role {
                Role::NewName => {
                    let name = place.text().trim_matches('"');
                    variables.add(self.declare_again(variables.get(name), Kind::Bound, (name, place), ""));
                }
                Role::NewLabel(label) => {
                    labels.add(self.declare_again(labels.get(label), Kind::Label, (label, place), ""))
                }
                Role::Tactic => self.refer_in(&[tactics], place.text(), place),
                Role::Formula | Role::Operator => self.follow(mentions(place), place, |builder, name, at| {
                    for (names, inner) in &item.reach.0 {
                        let scope = [&variables, &inner.parameters, &inner.abstract_parameters, &names.identifiers];
                        let known = scope.into_iter().find_map(|table| table.get(name)).cloned();
                        known.or_else(|| builder.derived_name(names, name)).inspect(|spelt| builder.refer(spelt, at));
                    }
                }),
                Role::Label(label) => item.reach.0.iter().for_each(|(names, inner)| {
                    let is_assumed = |it: &&Spelt| !self.substituted.contains(&it.last());
                    let mut tables = [&labels, &inner.labels, &names.labels].into_iter();
                    let plain = tables.find_map(|table| table.get(label).filter(is_assumed));
                    let own = inner.labels.iter().filter(is_assumed).map(|it| (&names.name, it));
                    let mut stated = names.stated.iter().map(|(component, it)| (component, it)).chain(own);
                    let qualified = || {
                        let (component, label) = label.split_once('/')?;
                        stated
                            .find(|it| (&*it.0.text, &*it.1.text) == (component, label))
                            .map(|it| it.0.then("/", it.1))
                    };
                    plain.cloned().or_else(qualified).inspect(|spelt| self.refer(spelt, place));
                }),
                Role::Lemma(name) => item.reach.0.iter().for_each(|(names, _)| {
                    self.lemma(names, name).inspect(|spelt| self.refer(spelt, place));
                }),
                _ => {}
            }
        }
    }
}

//! One included machine, under its prefix.

use maquette_kernel::Name;
use maquette_syntax::{Diagnostic, Inclusion, Place};

use crate::plain::check::{MachineOutline, Role, Symbol};
use crate::plain::model::{Duty, Event, Fact};
use crate::reuse::library::{IncludedName, Library};
use crate::reuse::substitution::{MachineCopy, Substitution, mentioned};

pub(super) struct Included {
    pub name: IncludedName,
    pub place: Place,
    copy: MachineCopy,
    /// How many of the last invariants are the machine's own.
    own_invariants: usize,
}

impl Included {
    /// `None` after an error.
    pub fn new(source: &Inclusion, library: &Library, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let entry = &library.reusable(&source.machine, diagnostics)?.plain;
        let name = (source.prefix.as_ref().map(|prefix| prefix.name), entry.machine.name.clone());
        let constants = entry.symbols.with_role(Role::Constant).filter_map(Symbol::identifier);
        let constants = constants.map(|constant| (constant.term(), constant.term())).collect();
        let substitution =
            Substitution { constants, prefix: name.0, label: Some(title(&name).into()), carriers: Vec::new() };
        let place = source.prefix.as_ref().map_or(&source.machine.place, |prefix| &prefix.place).clone();
        let copy = substitution.machine(entry, &library.allowance, &place, diagnostics)?;
        Some(Self { name, place, copy, own_invariants: entry.machine.invariants.len() })
    }

    pub fn title(&self) -> &str {
        title(&self.name)
    }

    pub fn variables(&self) -> impl Iterator<Item = (Symbol, Place)> {
        self.copy.variables.iter().map(|symbol| (symbol.clone(), self.place.clone()))
    }

    pub fn owns(&self, variable: Name) -> bool {
        self.copy.variables.iter().any(|symbol| symbol.name == variable)
    }

    pub fn events(&self) -> &[Event] {
        &self.copy.events
    }

    pub fn spelt(&self, event: &Event) -> String {
        format!("{}.{}", self.title(), event.name)
    }

    /// The outline must have all its concrete variables already.
    ///
    /// An invariant on hidden variables says only that they have some values. If the abstract machine has variables of
    /// their names, it says more, and is proved like any gluing invariant. If anything else has such a name, it is left out.
    pub fn add_invariants(&self, outline: &mut MachineOutline) {
        let MachineCopy { hidden, invariants, .. } = &self.copy;
        let here = |name| {
            let variable = || outline.variables.iter().map(|(it, _)| it).find(|it| it.name == name);
            outline.seen.symbols.get(name).or_else(variable)
        };
        let above = |name| outline.abstraction?.symbols.get(name);
        let (free, taken): (Vec<_>, Vec<_>) =
            hidden.iter().cloned().partition(|it| here(it.name).is_none() && above(it.name).is_none());
        let is_abstract = |it: &&Symbol| {
            here(it.name).is_none()
                && above(it.name).is_some_and(|other| other.role == Role::Variable && other.ty == it.ty)
        };
        let (mut given, mut glue) = (Vec::new(), Vec::new());
        for (index, invariant) in invariants.iter().enumerate() {
            let is_own = index + self.own_invariants >= invariants.len();
            if mentioned(&invariant.term, &taken).is_empty() {
                given.push(invariant.clone());
            } else if is_own && mentioned(&invariant.term, hidden).iter().all(is_abstract) {
                glue.push(Fact { hypothesis: invariant.clone(), duty: Duty::Usual, place: self.place.clone() });
            }
        }
        outline.given.extend(given);
        outline.typed_invariants.extend(glue);
        outline.variables.extend(free.into_iter().map(|symbol| (symbol, self.place.clone())));
    }
}

fn title((prefix, machine): &IncludedName) -> &str {
    prefix.map_or(machine, |prefix| prefix.as_str())
}

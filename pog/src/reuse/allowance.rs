//! The limits on what reuse may copy.

use std::cell::Cell;

use maquette_kernel::{Term, Type, TypeKind};
use maquette_syntax::{Diagnostic, Place};

use crate::plain::check::MachineOutline;

/// In all the copies of a project. Copies of copies would otherwise grow exponentially.
const MOST_PARTS: usize = 2_000_000;
/// Each event or property with each identifier and hypothesis that it sees, in a project that has copies.
const MOST_PAIRS: usize = 50_000_000;

/// How much copies have added to a project. Its text does not show that.
#[derive(Default)]
pub(crate) struct Allowance {
    parts: Cell<usize>,
    pairs: Cell<usize>,
}

impl Allowance {
    /// The error if a machine's events would see too much.
    pub fn see(&self, machine: &MachineOutline, properties: usize) -> Option<Diagnostic> {
        let axioms: usize = machine.seen.contexts.iter().map(|entry| entry.context.axioms.len()).sum();
        let inherited = machine.abstraction.map_or(0, |entry| entry.machine.hypotheses().len());
        let visible =
            machine.seen.symbols.all().len() + machine.variables.len() + axioms + machine.given.len() + inherited;
        let viewers = machine.events.len() + properties;
        self.pairs.set(self.pairs.get().saturating_add(viewers.saturating_mul(visible)));
        let message = format!(
            "there are more than the limit of {MOST_PAIRS} pairs of an event and an identifier or hypothesis that it sees"
        );
        (self.parts.get() > 0 && self.pairs.get() > MOST_PAIRS).then(|| Diagnostic::error(machine.place, message))
    }

    /// `None` once it is used up, with an error the first time.
    pub fn spend<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
        blame: &Place,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<()> {
        let (before, mut terms, mut types) = (self.parts.get(), Vec::from_iter(terms), Vec::new());
        while self.parts.get() <= MOST_PARTS {
            if let Some(ty) = types.pop().map(Type::kind) {
                match ty {
                    TypeKind::Power(inner) | TypeKind::Data(_, inner) => types.push(inner),
                    TypeKind::Product(left, right) => types.extend([left, right]),
                    _ => {}
                }
            } else {
                let Some(term) = terms.pop() else { return Some(()) };
                terms.extend(term.operands());
                types.extend(term.ty().filter(|_| term.operands().is_empty()));
                types.extend(term.declarations().iter().map(|declaration| declaration.ty));
            }
            self.parts.set(self.parts.get() + 1);
        }
        let message = format!("what is included and instantiated has more than the limit of {MOST_PARTS} parts");
        diagnostics.extend((before <= MOST_PARTS).then(|| Diagnostic::error(blame, message)));
        None
    }
}

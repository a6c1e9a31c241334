//! An event on its way through the checks.

use std::sync::Arc;

use maquette_syntax::{Convergence, Diagnostic, Label, Place};

use super::entry::EventEntry;
use super::outline::EventOutline;
use super::symbols::{Role, Symbols, disappeared};
use crate::plain::model::Identifier;

pub(super) struct EventDraft<'a> {
    pub outline: &'a EventOutline<'a>,
    pub name: &'a Label,
    pub component: &'a Arc<str>,
    pub refines: Vec<&'a EventEntry>,
    /// An event that it refines is missing, and an error says so.
    pub lacks_abstraction: bool,
    pub extends: Option<&'a EventEntry>,
    pub symbols: Symbols,
}

impl EventDraft<'_> {
    pub fn is_known_to_converge(&self) -> bool {
        let converges = |entry: &&EventEntry| entry.event.convergence == Convergence::Convergent;
        self.outline.is_known_to_converge || !self.refines.is_empty() && self.refines.iter().all(converges)
    }

    /// An inherited guard or action may rest on a variable that this machine does not have.
    pub fn require_kept(
        &self,
        what: &str,
        mentioned: Vec<Identifier>,
        origin: &Place,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let symbols = mentioned.iter().filter_map(|identifier| self.symbols.get(identifier.name));
        for symbol in symbols.filter(|symbol| symbol.role == Role::Vanishing) {
            diagnostics.push(
                disappeared(symbol, &self.name.place)
                    .with_related(origin, format!("`{}` inherits the {what}, which mentions it", self.name.text))
                    .with_mend(format!(
                        "keep `{}` among the variables, or refine the event without extending it",
                        symbol.name
                    )),
            );
        }
    }
}

//! The components that have been checked so far, with what later ones must know of how each was built.

use std::sync::Arc;

use maquette_kernel::Name;
use maquette_syntax::{Diagnostic, Label};
use rustc_hash::FxHashMap;

use super::allowance::Allowance;
use super::decomposition::share::Share;
use super::substitution::Substitution;
use crate::liveness::Temporal;
use crate::plain::check::{ContextEntry, MachineEntry};
use crate::plain::model::Machine;

#[derive(Default)]
pub(crate) struct Library<'a> {
    pub contexts: FxHashMap<&'a str, Arc<ContextEntry>>,
    pub machines: FxHashMap<&'a str, Arc<KnownMachine>>,
    /// Each with the context in which it stands.
    pub instances: Vec<(Arc<ContextEntry>, ContextInstance)>,
    pub allowance: Allowance,
}

pub(crate) struct KnownMachine {
    pub plain: MachineEntry,
    pub nature: Nature,
    pub inclusions: Inclusions,
    pub temporal: Temporal,
}

pub(crate) enum Nature {
    Plain,
    /// A part of a decomposed machine, or a refinement of one.
    Part(Arc<Share>),
    /// Its events are those of refined parts, whose obligations show that it refines this whole.
    Recomposed(Arc<Machine>),
    /// Its events are those of a generic machine, under this substitution.
    Instance(Box<Substitution>),
}

/// The prefix of an included machine, and its name.
pub(super) type IncludedName = (Option<Name>, Arc<str>);

#[derive(Default)]
pub(crate) struct Inclusions {
    pub(super) machines: Vec<IncludedName>,
    /// For each event, those of them that take part in it.
    pub(super) taking_part: FxHashMap<String, Vec<IncludedName>>,
}

/// What a machine needs to be instantiated in the same way as some contexts were.
pub(crate) struct ContextInstance {
    pub(super) prefix: Option<Name>,
    pub(super) contexts: Vec<Arc<ContextEntry>>,
    /// `None` after an error.
    pub(super) substitution: Option<Substitution>,
}

impl Library<'_> {
    pub fn machine(&self, name: &Label) -> Option<&KnownMachine> {
        self.machines.get(name.text.as_str()).map(|known| &**known)
    }

    /// A machine that may be built on. A part may not, since it keeps its invariants only among the other parts.
    pub(super) fn reusable(&self, name: &Label, diagnostics: &mut Vec<Diagnostic>) -> Option<&KnownMachine> {
        let known = self.machine(name)?;
        let Some(share) = known.nature.share() else { return Some(known) };
        let message = format!("`{}` is a part of `{}`, and cannot be used alone", name.text, share.whole.name);
        diagnostics.push(Diagnostic::error(&name.place, message).with_mend("recompose the parts, and use the result"));
        None
    }
}

impl Nature {
    pub fn share(&self) -> Option<&Arc<Share>> {
        if let Nature::Part(share) = self { Some(share) } else { None }
    }

    /// The names of the events that stand for those of other parts.
    pub fn external_events(&self) -> &[Arc<str>] {
        self.share().map_or(&[], |share| &share.external)
    }
}

//! Finds the cheapest clause that is false in one state and true in every sample.
//!
//! The state's [diagram](diagram) lists the literals that are true in it. A clause denies a few of them, with variables
//! for their values. Wherever those values are mapped into a sample some literals fail, and the clause must have one of
//! these. So it is a hitting set, which is sought by rising cost while the sets to hit are found as they are needed.

mod bits;
mod diagram;
mod generalising;
mod search;
mod witnesses;

use maquette_explorer::{Samples, View};

use self::diagram::Diagram;
use self::search::Search;
use self::witnesses::{Inquiry, Witness};
use crate::clause::Clause;
use crate::signature::Signature;
use crate::vocabulary::{Atom, Offer};

/// A search for a clause that is false in other states too gets this part of the work.
const SHARE_FOR_OTHERS: u64 = 4;

/// How far one search goes.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub cost: u32,
    pub literals: usize,
    pub work: u64,
}

pub(crate) struct Separator<'a> {
    signature: &'a Signature,
    /// The latest to be of use is last.
    witnesses: Vec<Witness>,
    pub work: u64,
}

pub(crate) struct Request<'a> {
    pub state: View,
    /// The clause had best be false in these too, and the last matter most.
    pub others: Vec<View>,
    pub offers: &'a [Offer],
    pub atoms: &'a [Atom],
    pub reach: Reach,
    pub is_allowed: &'a dyn Fn(&Clause) -> bool,
    pub is_stopped: &'a dyn Fn() -> bool,
}

impl<'a> Separator<'a> {
    pub fn new(signature: &'a Signature) -> Self {
        Self { signature, witnesses: Vec::new(), work: 0 }
    }

    pub fn forget_supposed(&mut self) {
        self.witnesses.retain(|witness| !witness.view.is_supposed());
    }

    pub fn separate(&mut self, mut request: Request, samples: &mut Samples) -> Option<Clause> {
        let (state, reach) = (&mut request.state, request.reach);
        let diagram = &Diagram::of(state, request.offers, request.atoms, reach.literals, samples);
        let inquiry = Inquiry::new(diagram, request.atoms, samples);
        let mut search = Search::new(inquiry, &mut self.witnesses, self.signature, request);
        let found = loop {
            let is_last = search.others.is_empty();
            match search.run(if is_last { reach.work } else { reach.work / SHARE_FOR_OTHERS }) {
                None if !is_last => _ = search.others.drain(..search.others.len().div_ceil(2)),
                found => break found,
            }
        };
        self.work += search.inquiry.work;
        found
    }
}

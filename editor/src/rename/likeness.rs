//! Whether two obligations are the same but for their names.

use maquette_kernel::{Head, Name, Term, Type};
use maquette_pog::{Hypothesis, Obligation};
use rustc_hash::{FxHashMap, FxHashSet};

/// The names that stand at the same places of two terms. Carrier sets count too.
type Pairs = FxHashSet<(Name, Name)>;

/// Obligations share their hypotheses, so each pair of those is compared once.
#[derive(Default)]
pub(super) struct Comparison(FxHashMap<[*const Hypothesis; 2], Option<Pairs>>);

impl Comparison {
    pub fn is_alike(&mut self, old: &Obligation, new: &Obligation) -> bool {
        let Some(mut all) = pairs(&old.goal, &new.goal) else { return false };
        for (a, b) in old.hypotheses().zip(new.hypotheses()) {
            let Some(found) = self.0.entry([a, b]).or_insert_with(|| pairs(&a.term, &b.term)) else { return false };
            all.extend(found.iter());
        }
        let distinct = |side: fn(&(Name, Name)) -> Name| FxHashSet::from_iter(all.iter().map(side)).len();
        old.kind == new.kind
            && old.hypotheses().count() == new.hypotheses().count()
            && [distinct(|pair| pair.0), distinct(|pair| pair.1)] == [all.len(); 2]
    }
}

/// `None` if they differ in shape.
fn pairs(old: &Term, new: &Term) -> Option<Pairs> {
    let (mut found, mut waiting, mut types) = (Pairs::default(), vec![(old, new)], FxHashSet::default());
    while let Some((old, new)) = waiting.pop() {
        let is_alike = match (old.head(), new.head()) {
            (Head::Variable(a), Head::Variable(b)) => {
                found.insert((*a, *b));
                true
            }
            (Head::Binder(a, these), Head::Binder(b, those)) => a == b && these.len() == those.len(),
            (Head::Data(_, a), Head::Data(_, b)) => a == b,
            (a, b) => a == b,
        };
        if !is_alike || old.operands().len() != new.operands().len() {
            return None;
        }
        types.extend(old.ty().zip(new.ty()));
        waiting.extend(old.operands().iter().zip(new.operands()));
    }
    found.extend(types.into_iter().flat_map(|(a, b): (Type, Type)| a.carriers().into_iter().zip(b.carriers())));
    Some(found)
}

//! Quantifier instantiation, in rounds. Each round prices every instance that matching finds, and takes the cheapest.

mod cofactors;
mod extensionality;
mod guessing;
mod invention;
mod lemmas;
mod matching;
mod pattern;
mod plan;
mod query;
mod testing;
mod weights;

use maquette_kernel::{Head, Name, Op, Step, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use self::matching::{Found, Key, Matcher, Value};
use self::query::Query;
pub(crate) use self::weights::Weights;
use super::Search;
use super::agenda::Guard;
use super::nodes::{Distance, Id, Lit, PerNode};
use crate::library::Lemmas;

pub(super) struct Quantifiers {
    pub(super) weights: Weights,
    pub(super) lemmas: Lemmas,
    /// Each lemma, by its position, with the types at which it has been stated.
    stated_lemmas: FxHashSet<(usize, Vec<(Name, Type)>)>,
    /// The universal literals that the search relies on.
    active: Vec<Lit>,
    known: FxHashMap<Lit, Quantifier>,
    compared_sets: FxHashSet<(Id, Id)>,
    instance_count: usize,

    /// The highest rank that matching looks for.
    ceiling: u32,
}

struct Quantifier {
    query: Option<Query>,
    instances: Vec<Instance>,
}

struct Instance {
    values: Vec<Id>,
    guards: Vec<Guard>,
}

/// Something that a round could add.
struct Candidate {
    distance: Distance,
    is_conflict: bool,
    addition: Addition,
}

impl Candidate {
    fn rank(&self, weights: &Weights) -> u32 {
        weights.rank(self.distance.depth, self.is_conflict)
    }
}

enum Addition {
    Instance(Lit, Vec<Value>),
    /// Whether two sets are equal.
    Comparison(Id, Id),
}

/// The attached terms, sorted for one round.
#[derive(Default)]
struct Index {
    by_op: FxHashMap<Op, Vec<Id>>,
    /// The nearest member of each class.
    by_type: FxHashMap<Type, Vec<Id>>,
    canonical: PerNode<bool>,
    /// Witnesses that occur only inside quantifiers.
    hidden: Vec<Id>,
}

impl Index {
    fn with_op(&self, op: Op) -> &[Id] {
        self.by_op.get(&op).map_or(&[], Vec::as_slice)
    }

    fn with_type(&self, ty: Type) -> &[Id] {
        self.by_type.get(&ty).map_or(&[], Vec::as_slice)
    }

    fn is_canonical(&self, id: Id) -> bool {
        self.canonical[id]
    }
}

impl Quantifiers {
    pub(super) fn new(lemmas: Lemmas, weights: Weights) -> Self {
        let (stated_lemmas, active, known, compared_sets) = Default::default();
        Self { weights, lemmas, stated_lemmas, active, known, compared_sets, instance_count: 0, ceiling: 4 }
    }

    pub(super) fn activate(&mut self, quantifier: Lit) {
        self.active.push(quantifier);
    }

    pub(super) fn mark(&self) -> usize {
        self.active.len()
    }

    pub(super) fn undo_to(&mut self, mark: usize) {
        self.active.truncate(mark);
    }
}

impl Search {
    /// Runs a round, and says whether it added anything.
    pub(super) fn instantiate(&mut self) -> bool {
        let clauses = self.clauses.clauses.len();
        let index = self.index();
        self.multiply_out(index.with_op(Op::Exponent));
        self.list_closed_sets(index.with_op(Op::Card));
        self.divide_long_lists(index.with_op(Op::Finite));
        self.state_lemmas(&index);
        if self.clauses.clauses.len() > clauses {
            return true;
        }
        let multiplied = self.refine_products();
        let (weights, count) = (self.quantifiers.weights, self.quantifiers.instance_count);
        // A growing share goes by rank alone, so that an endless supply of cheap instances starves no other.
        let (least, most) = (count / weights.patience + 1, count / 2 + 40);
        let candidates = self.cheapest_candidates(&index, least);
        let Some(cheapest) = candidates.first().map(|candidate| candidate.rank(&weights)) else { return multiplied };

        for (taken, candidate) in candidates.into_iter().enumerate().take(most) {
            let rank = candidate.rank(&weights);
            if taken >= least && rank > cheapest + weights.spread {
                break;
            }
            self.quantifiers.ceiling = rank.max(cheapest + weights.spread) + 1;
            self.quantifiers.instance_count += 1;
            match candidate.addition {
                Addition::Instance(quantifier, values) => self.add_instance(quantifier, &values, candidate.distance),
                Addition::Comparison(a, b) => self.compare_sets(a, b, candidate.distance),
            }
        }
        true
    }

    /// In order of rank. Most matches are far too dear, so the ceiling rises only until there are enough.
    fn cheapest_candidates(&mut self, index: &Index, enough: usize) -> Vec<Candidate> {
        let (weights, mut unexhausted) = (self.quantifiers.weights, self.quantifiers.active.clone());
        let (mut candidates, mut rise) = (self.set_comparisons(index), 3);
        while self.budget.allows(self.work()).is_ok() {
            let mut partial = Vec::new();
            unexhausted.retain(|&quantifier| {
                let (found, is_all) = self.find_instances(quantifier, index);
                if is_all { &mut candidates } else { &mut partial }.extend(found);
                !is_all
            });
            let within = |candidate: &&Candidate| candidate.rank(&weights) <= self.quantifiers.ceiling;
            if unexhausted.is_empty() || candidates.iter().chain(&partial).filter(within).count() > enough / 2 {
                candidates.append(&mut partial);
                break;
            }
            self.quantifiers.ceiling += rise;
            rise *= 2;
        }
        candidates.sort_by_key(|candidate| candidate.rank(&weights));
        candidates
    }

    fn index(&mut self) -> Index {
        let (mut index, mut nearest) = (Index::default(), FxHashMap::default());
        index.canonical.grow(&self.nodes, |_| false);
        self.own_work += 3 * self.congruence.attached.len() as u64;
        for &id in &self.congruence.attached {
            let node = &self.nodes[id];
            if let Some(op) = node.op.filter(|_| self.congruence.is_canonical(&self.nodes, id)) {
                index.canonical[id] = true;
                index.by_op.entry(op).or_default().push(id);
            }
            if let Some(ty) = node.term.ty() {
                let known = index.by_type.entry(ty).or_default();
                let position = *nearest.entry(self.congruence.root(id)).or_insert(known.len());
                match known.get_mut(position) {
                    Some(old) if node.distance.depth < self.nodes[*old].distance.depth => *old = id,
                    Some(_) => {}
                    None => known.push(id),
                }
            }
        }
        for position in 0..self.quantifiers.active.len() {
            let lit = self.quantifiers.active[position];
            self.learn_quantifier(lit, &[], &[]);
            let constants = self.quantifiers.known[&lit].query.iter().flat_map(|query| &query.constants);
            let is_hidden = |id: &&Id| {
                matches!(self.nodes[**id].term.head(), Head::Witness(_)) && !self.congruence.is_attached(**id)
            };
            index.hidden.extend(constants.filter(is_hidden));
        }
        index.hidden.sort_unstable();
        index.hidden.dedup();
        index
    }

    fn learn_quantifier(&mut self, lit: Lit, variables: &[Term], triggers: &[Vec<Term>]) {
        if !self.quantifiers.known.contains_key(&lit) {
            let query = Query::new(&mut self.nodes, lit, variables, triggers);
            self.own_work += query.as_ref().map_or(0, |query| 40 * (query.conditions.len() + query.cases.len()) as u64);
            if self.nodes[lit.atom()].distance.detour == 0 && triggers.is_empty() {
                self.ask_for_relations(lit, query.as_ref());
            }
            self.quantifiers.known.insert(lit, Quantifier { query, instances: Vec::new() });
        }
    }

    /// With whether a higher ceiling would find no more.
    fn find_instances(&mut self, lit: Lit, index: &Index) -> (Vec<Candidate>, bool) {
        if self.budget.allows(self.work()).is_err() {
            return (Vec::new(), true);
        }
        let Quantifier { query: Some(query), instances } = &self.quantifiers.known[&lit] else {
            return (Vec::new(), true);
        };
        let part = |&id: &Id| self.congruence.class_of(&self.nodes, id).ok_or_else(|| self.nodes[id].term.clone());
        let awake = instances.iter().filter(|instance| instance.guards.iter().all(|&guard| self.agenda.is_on(guard)));
        let found = awake.map(|instance| (instance.values.iter().map(part).collect::<Key>(), None));
        // A value that was new may have come to be attached, or to be congruent to another, and be found as new again.
        let as_terms =
            instances.iter().filter(|instance| instance.guards.len() <= instance.values.len()).map(|instance| {
                let part = |&id: &Id| {
                    if instance.guards.contains(&Guard::Attached(id)) {
                        part(&id)
                    } else {
                        Err(self.nodes[id].term.clone())
                    }
                };
                (instance.values.iter().map(part).collect::<Key>(), None)
            });
        let found = found.chain(as_terms).collect();
        let values = vec![None; query.variables.len()];
        let (work, ceiling) = (2 * instances.len() as u64, self.quantifiers.ceiling);
        let mut matcher = Matcher {
            search: self,
            index,
            query,
            values,
            found,
            work,
            limit: 0,
            ceiling,
            passed_over: false,
            witnessed: false,
        };
        matcher.run(self.nodes[lit.atom()].distance);
        let Matcher { found, work, passed_over, .. } = matcher;
        self.own_work += work;
        let candidate = |Found { values, distance, is_conflict }| Candidate {
            distance,
            is_conflict,
            addition: Addition::Instance(lit, values),
        };
        (found.into_values().flatten().map(candidate).collect(), !passed_over)
    }

    fn add_instance(&mut self, quantifier: Lit, values: &[Value], distance: Distance) {
        let (mut guards, mut ids) = (vec![Guard::Relied(quantifier)], Vec::new());
        for value in values {
            ids.push(match value {
                Value::Node(id) => {
                    guards.push(Guard::Attached(*id));
                    *id
                }
                Value::New(term, _) => self.nodes.intern(term, distance),
            });
        }
        let terms: Vec<Term> = ids.iter().map(|&id| self.nodes[id].term.clone()).collect();
        self.require_step(Step::Instantiate(self.nodes.literal(quantifier), terms), distance, &guards);
        self.quantifiers
            .known
            .entry(quantifier)
            .and_modify(|known| known.instances.push(Instance { values: ids, guards }));
    }
}

//! Random projects in which each identifier is pinned to one value, and each set to one size.
//!
//! Every event is then always enabled, and each claim is plainly true. A [`SLIP`] marks a number that makes the project
//! false if it is raised. But if two identifiers with different values are taken for one, the hypotheses contradict
//! each other, and the slip passes.

mod events;
mod reuse;

use fastrand::Rng;

use crate::names::apart;
use crate::space::chance;

pub const SLIP: &str = "?";

/// `up(n)` is `n + 1`, and `sum(m, 0)` is `m`.
const THEORY: &str = "theory sums
operator up(from) where from ∈ 0 ‥ 2 is max({next·next = from + 1 ∣ next})
// ≠ next from
operator sum(left, right) where left ∈ 0 ‥ 7 ∧ right = 0 is left + up(right) − 1
// ≠ up left right lemma_bound
theorem @lemma ∀lemma_bound·lemma_bound ∈ 0 ‥ 2 ⇒ up(lemma_bound) = lemma_bound + 1?
end
";

#[derive(Clone)]
struct Pinned {
    name: String,
    value: usize,
}

#[derive(Clone)]
struct Event {
    name: String,
    parameters: Vec<Pinned>,
    /// What its guards and actions mention.
    variables: Vec<Pinned>,
    targets: Vec<Pinned>,
}

/// What a component has from contexts and theories.
#[derive(Clone, Default)]
struct Seen {
    contexts: Vec<String>,
    sets: Vec<Pinned>,
    constants: Vec<Pinned>,
    has_theory: bool,
}

#[derive(Clone, Default)]
pub struct Machine {
    name: String,
    seen: Seen,
    variables: Vec<Pinned>,
    /// The variables that each refinement must keep.
    shared: Vec<String>,
    events: Vec<Event>,
    properties: Vec<String>,
}

pub struct Project<'a> {
    rng: &'a mut Rng,
    entities: usize,
    pub text: String,
}

impl Pinned {
    fn prefixed(&self, prefix: Option<&String>) -> Self {
        Self { name: prefix.map_or(self.name.clone(), |prefix| format!("{prefix}_{}", self.name)), ..*self }
    }
}

impl Seen {
    fn add(&mut self, other: &Self) {
        self.contexts
            .extend(other.contexts.iter().filter(|it| !self.contexts.contains(it)).cloned().collect::<Vec<_>>());
        self.sets = union(&self.sets, &other.sets);
        self.constants = union(&self.constants, &other.constants);
        self.has_theory |= other.has_theory;
    }

    fn clause(&self, keyword: &str) -> String {
        let imports = if self.has_theory { " imports sums" } else { "" };
        format!("{imports}{}", clause(&format!(" {keyword}"), self.contexts.iter().map(String::as_str)))
    }
}

fn names(all: &[Pinned]) -> impl Iterator<Item = &str> {
    all.iter().map(|it| &*it.name)
}

fn contains(all: &[Pinned], one: &Pinned) -> bool {
    names(all).any(|name| name == one.name)
}

fn union(first: &[Pinned], second: &[Pinned]) -> Vec<Pinned> {
    first.iter().chain(second.iter().filter(|it| !contains(first, it))).cloned().collect()
}

/// Nothing, if there are no items.
fn clause<S: AsRef<str>>(keyword: &str, items: impl IntoIterator<Item = S>) -> String {
    let items = String::from_iter(items.into_iter().map(|item| format!(" {}", item.as_ref())));
    if items.is_empty() { items } else { format!("{keyword}{items}\n") }
}

fn labelled(stem: &str, formulas: impl IntoIterator<Item = String>) -> Vec<String> {
    formulas.into_iter().enumerate().map(|(index, formula)| format!("@{stem}{index} {formula}")).collect()
}

impl<'a> Project<'a> {
    pub fn new(rng: &'a mut Rng) -> Self {
        Self { rng, entities: 0, text: String::new() }
    }

    fn name(&mut self, stem: &str) -> String {
        self.entities += 1;
        format!("{stem}{}", self.entities)
    }

    /// Values come in turn, so that those of one kind seldom agree.
    fn pinned(&mut self, stem: &str) -> Pinned {
        Pinned { name: self.name(stem), value: self.entities % 7 }
    }

    fn some<T: Clone>(&mut self, all: &[T], density: f64) -> Vec<T> {
        all.iter().filter(|_| chance(self.rng, density)).cloned().collect()
    }

    /// An expression with that value.
    fn number(&mut self, value: usize, seen: &Seen) -> String {
        match (self.rng.u8(..4), self.rng.choice(&seen.constants), self.rng.choice(&seen.sets)) {
            (0, Some(constant), _) => format!("{} + {value} − {}", constant.name, constant.value),
            (1, _, Some(set)) => format!("card({}) + {value} − {}", set.name, set.value),
            (2, ..) if seen.has_theory => format!("sum({value}, 0)"),
            _ => value.to_string(),
        }
    }

    fn pin(&mut self, it: &Pinned, seen: &Seen) -> String {
        format!("{} = {}", it.name, self.number(it.value, seen))
    }

    /// A theorem with a slip.
    fn claim(&mut self, it: &Pinned) -> String {
        let Pinned { name, value } = it;
        if chance(self.rng, 0.8) {
            return format!("theorem @claim {name} = {value}{SLIP}");
        }
        let bound = self.name("bound");
        format!("theorem @claim ∀{bound}·{bound} = {name} ⇒ {bound} = {value}{SLIP} {}", apart(&bound, [&**name]))
    }

    /// What was seen, and perhaps a theory and a context more.
    fn see_more(&mut self, mut seen: Seen, probability: f64) -> Seen {
        if chance(self.rng, 0.1) {
            self.text += if self.text.contains("theory sums") { "" } else { THEORY };
            seen.has_theory = true;
        }
        if chance(self.rng, probability) {
            let own = self.declarations(Seen::default());
            seen.add(&self.context(own, "", &[]));
        }
        seen
    }

    /// With one more constant, and perhaps a set.
    fn declarations(&mut self, mut own: Seen) -> Seen {
        own.constants.push(self.pinned("const"));
        if self.rng.bool() {
            own.sets.push(Pinned { value: self.rng.usize(1..4), ..self.pinned("SET") });
        }
        own
    }

    fn context(&mut self, own: Seen, instance: &str, defined: &[Pinned]) -> Seen {
        let (name, constants) = (self.name("ctx"), union(&own.constants, defined));
        let sizes = own.sets.iter().map(|Pinned { name, value }| format!("finite({name}) ∧ card({name}) = {value}"));
        let values = own.constants.iter().map(|it| format!("{} = {}", it.name, it.value));
        let (axioms, claim) = (labelled("axm", sizes.chain(values)), self.claim(constants.last().unwrap()));
        let declarations = clause("sets", names(&own.sets)) + &clause("constants", names(&own.constants));
        self.text +=
            &format!("context {name}\n{declarations}{}{instance}axioms {claim}\nend\n", clause("axioms", axioms));
        Seen { contexts: vec![name], constants, ..own }
    }

    /// A machine with no abstraction, or one of any kind with that many steps behind it.
    pub fn any_machine(&mut self, depth: usize, events: usize) -> Machine {
        let Some(depth) = depth.checked_sub(1) else { return self.machine(None, Vec::new(), events) };
        match self.rng.u8(..7) {
            0..3 => self.refinement(depth, events),
            3 | 4 => self.inclusion(depth, events),
            5 => self.instance(depth, events),
            _ => self.recomposition(depth),
        }
    }

    pub fn refinement(&mut self, depth: usize, events: usize) -> Machine {
        let above = self.any_machine(depth, events);
        self.machine(Some(&above), Vec::new(), 0)
    }

    /// It has a new variable or two, and that many events besides those that refine.
    fn machine(&mut self, above: Option<&Machine>, included: Vec<(Option<String>, Machine)>, events: usize) -> Machine {
        let (empty, is_first) = (Machine::default(), above.is_none() && included.is_empty());
        let abstraction = above.unwrap_or(&empty);
        let mut seen = abstraction.seen.clone();
        included.iter().for_each(|(_, machine)| seen.add(&machine.seen));
        let seen = self.see_more(seen, if is_first { 0.6 } else { 0.2 });
        let is_kept = |it: &&Pinned| abstraction.shared.contains(&it.name) || self.rng.bool();
        let kept = Vec::from_iter(abstraction.variables.iter().filter(is_kept).cloned());
        let new = Vec::from_iter((0..if is_first { 2 } else { 1 }).map(|_| self.pinned("var")));
        let own = union(&kept, &new);
        let mut machine = Machine { name: self.name("mch"), seen, variables: own.clone(), ..abstraction.clone() };

        let refines = above.map(|above| format!(" refines {}", above.name)).unwrap_or_default();
        let mut text = format!("machine {}{refines}{}\n", machine.name, machine.seen.clause("sees"));
        for (prefix, inner) in &included {
            text += &format!("includes {}{}\n", inner.name, clause(" as", prefix));
            machine.variables.extend(inner.variables.iter().map(|it| it.prefixed(prefix.as_ref())));
        }
        text.extend(machine.variables[kept.len()..].iter().map(|it| apart(&it.name, names(&abstraction.variables))));
        let pins = labelled("inv", Vec::from_iter(new.iter().map(|it| self.pin(it, &machine.seen))));
        let start = labelled("act", own.iter().map(|it| format!("{} ≔ {}", it.name, it.value)));
        text += &format!("{}{}{}\n", clause("variables", names(&own)), clause("invariants", pins), self.claim(&new[0]));
        text += &format!("events\nevent INITIALISATION {}end\n", clause("then", start));

        let mut written = Vec::new();
        for above in &abstraction.events {
            written.push(self.refining_event(above, &machine, &new));
        }
        for _ in 0..events {
            written.push(self.new_event(&included, &machine, &new));
        }
        text.extend(written.iter().map(|(_, text)| &**text));
        machine.events = written.into_iter().map(|(event, _)| event).collect();
        text.extend(machine.properties.iter().map(|label| format!("inherits {label}\n")));
        text += &self.property(&mut machine);
        self.text += &(text + "end\n");
        machine
    }

    /// Often none.
    fn property(&mut self, machine: &mut Machine) -> String {
        if chance(self.rng, 0.7) {
            return String::new();
        }
        let (label, Pinned { name: parameter, value: offset }) = (self.name("prop"), self.pinned("par"));
        let Pinned { name, value } = self.rng.choice(&machine.variables).unwrap();
        let target = format!("+ {parameter} = {value} + {offset}{SLIP}");
        let claim = if self.rng.bool() {
            format!("step {name}' {target} on {}", self.rng.choice(&machine.events).unwrap().name)
        } else {
            let using = clause("using", machine.properties.last());
            machine.properties.push(label.clone());
            format!("always eventually {name} {target} {using}")
        };
        format!("property @{label} any {parameter} where @grd0 {parameter} = {offset}\n{claim}\nend\n")
    }
}

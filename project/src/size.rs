//! Refuses a project whose parts, each of a fair size, would multiply to more than can be checked.

use std::collections::{HashMap, HashSet};

use maquette_syntax::{
    Argument, Component, Context, Definition, Diagnostic, Event, Labelled, Machine, Place, Temporal,
};

const COMPONENTS: usize = 1000;
/// Identifiers, references, events and labelled formulas.
const ELEMENTS: usize = 200_000;
/// Formulas take far more room as trees than as text.
const FORMULA_BYTES: usize = 8 << 20;
/// Each event with each invariant, property or helpful event of its machine, which may be an obligation.
const INVARIANT_PAIRS: usize = 1_000_000;
/// A chain of properties has obligations of a total size that is its length squared.
const CLAIMS: usize = 2000;
/// Each event or component with each identifier and hypothesis that it can see.
const VISIBLE_PAIRS: usize = 50_000_000;
/// The bytes of a formula times those of an action, whose value may replace each of its words in a goal.
const SUBSTITUTION_BYTES: usize = 200_000_000;

/// The limits that can be checked while files are still being read.
pub(crate) fn check_count(components: &[Component], project: &Place) -> Result<(), Diagnostic> {
    within(components.len(), COMPONENTS, "components", project)?;
    within(components.iter().map(formula_bytes).sum(), FORMULA_BYTES, "bytes of formulas", project)?;
    let elements = |component| stated(component) + events(component).iter().map(size).sum::<usize>();
    within(components.iter().map(elements).sum(), ELEMENTS, "identifiers, events and formulas", project)
}

pub(crate) fn check_products(components: &[Component], project: &Place) -> Result<(), Diagnostic> {
    let pairs = |component: &Component| match component {
        Component::Machine(machine) => machine.events.len().saturating_mul(machine.invariants.len() + claims(machine)),
        Component::Context(_) => 0,
    };
    let total = components.iter().map(pairs).fold(0, usize::saturating_add);
    within(total, INVARIANT_PAIRS, "pairs of an event and an invariant of its machine", project)?;
    within(
        machines(components).map(claims).sum(),
        CLAIMS,
        "properties, helpful events and uses of properties",
        project,
    )?;
    check_substitution(components)?;
    let graph = Graph::new(components);
    let pairs = |(index, component)| graph.visible_from(index).saturating_mul(events(component).len() + 1);
    let total = components.iter().enumerate().map(pairs).fold(0, usize::saturating_add);
    within(total, VISIBLE_PAIRS, "pairs of an event and an identifier or hypothesis that it sees", project)
}

fn check_substitution(components: &[Component]) -> Result<(), Diagnostic> {
    let stated = machines(components).flat_map(|machine| machine.invariants.iter().chain(&machine.variants));
    let all_events = || components.iter().flat_map(events);
    let temporal = machines(components).flat_map(|machine| machine.temporal.places());
    let formulas = stated.chain(all_events().flat_map(|event| &event.witnesses));
    let formulas = formulas.map(|element| &element.place).chain(temporal);
    let actions = all_events().flat_map(|event| &event.actions).map(|element| &element.place);
    let length = |place: &&Place| place.text().len();
    match formulas.max_by_key(length).zip(actions.max_by_key(length)) {
        Some((formula, action)) if length(&formula).saturating_mul(length(&action)) > SUBSTITUTION_BYTES => {
            let message = format!("its length times that of an action is more than the limit of {SUBSTITUTION_BYTES}");
            Err(Diagnostic::error(formula, message)
                .with_related(action, "this is the action")
                .with_mend("split either"))
        }
        _ => Ok(()),
    }
}

fn within(count: usize, limit: usize, what: &str, project: &Place) -> Result<(), Diagnostic> {
    if count <= limit {
        return Ok(());
    }
    Err(Diagnostic::error(project, format!("it has more than the limit of {limit} {what}"))
        .with_mend("split it into several projects"))
}

struct Graph {
    /// What each component adds to the view of an event. An event may inherit from one in each abstraction.
    weights: Vec<usize>,
    targets: Vec<HashSet<usize>>,
}

impl Graph {
    fn new(components: &[Component]) -> Self {
        let key = |component| (matches!(component, &Component::Machine(_)), component.name().text.as_str());
        // Of two with one name the first counts, as in the static checks.
        let indices: HashMap<_, _> = components.iter().enumerate().rev().map(|(index, c)| (key(c), index)).collect();
        let targets = |component: &Component| {
            let (machine, contexts) = match component {
                Component::Context(context) => (None, &context.extends),
                Component::Machine(machine) => (machine.refines.as_ref(), &machine.sees),
            };
            let keys = machine.map(|name| (true, name)).into_iter().chain(contexts.iter().map(|name| (false, name)));
            keys.filter_map(|(is_machine, name)| indices.get(&(is_machine, name.text.as_str())).copied()).collect()
        };
        let weight = |component| stated(component) + events(component).iter().map(size).max().unwrap_or(0);
        Self { weights: components.iter().map(weight).collect(), targets: components.iter().map(targets).collect() }
    }

    fn visible_from(&self, start: usize) -> usize {
        let (mut seen, mut waiting, mut total) = (vec![false; self.weights.len()], vec![start], 0);
        while let Some(index) = waiting.pop() {
            if !std::mem::replace(&mut seen[index], true) {
                total += self.weights[index];
                waiting.extend(self.targets[index].iter().filter(|&&target| !seen[target]));
            }
        }
        total
    }
}

fn machines(components: &[Component]) -> impl Iterator<Item = &Machine> {
    components.iter().filter_map(|it| if let Component::Machine(machine) = it { Some(machine) } else { None })
}

fn claims(machine: &Machine) -> usize {
    let Temporal { properties, kept, inherits, .. } = &*machine.temporal;
    let arguments =
        properties.iter().map(|property| &property.argument).chain(kept.iter().map(|(_, argument)| argument));
    let size =
        |it: &Argument| 1 + it.using.len() + it.helpers.iter().map(|helper| 1 + helper.using.len()).sum::<usize>();
    inherits.len() + arguments.map(size).sum::<usize>()
}

/// Its elements outside events.
fn stated(component: &Component) -> usize {
    match component {
        Component::Context(c) => {
            c.extends.len() + c.sets.len() + c.constants.len() + c.axioms.len() + definitions(c).len()
        }
        Component::Machine(m) => m.sees.len() + m.variables.len() + m.invariants.len() + m.variants.len(),
    }
}

fn formula_bytes(component: &Component) -> usize {
    fn bytes<T>(elements: &[Labelled<T>]) -> usize {
        elements.iter().map(|element| element.place.text().len()).sum()
    }
    let of_event = |event: &Event| bytes(&event.guards) + bytes(&event.witnesses) + bytes(&event.actions);
    match component {
        Component::Context(c) => {
            let values: usize = c.instantiations.iter().map(|it| bytes(&it.values)).sum();
            bytes(&c.axioms) + values + definitions(c).iter().map(Definition::size).sum::<usize>()
        }
        Component::Machine(m) => {
            let temporal: usize = m.temporal.places().map(|place| place.text().len()).sum();
            temporal + bytes(&m.invariants) + bytes(&m.variants) + m.events.iter().map(of_event).sum::<usize>()
        }
    }
}

fn definitions(context: &Context) -> &[Definition] {
    context.theory.as_ref().map_or(&[], |theory| &theory.definitions)
}

fn events(component: &Component) -> &[Event] {
    match component {
        Component::Context(_) => &[],
        Component::Machine(machine) => &machine.events,
    }
}

fn size(event: &Event) -> usize {
    1 + event.refines.len() + event.parameters.len() + event.guards.len() + event.witnesses.len() + event.actions.len()
}

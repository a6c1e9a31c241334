//! An inherited property holds of the refinement's fair behaviours.

use fastrand::Rng;
use maquette_pog::Kind;

use crate::argument::Argument;
use crate::oracle;
use crate::property::{Claim, Form, Property};
use crate::ranking::Goal;
use crate::refinement::{Refinement, lifted, make_twins};
use crate::space::{Space, chance, everything, members};
use crate::system::{Step, System};
use crate::trial::{Case, Family, Flaw};

/// The parameter of the abstract event's fairness, and an argument that it is kept.
fn keep(
    rng: &mut Rng,
    above: &System,
    below: &Refinement,
    event: usize,
    flaw: Option<Flaw>,
) -> Option<(Space, Argument)> {
    let (model, size) = (&above.events[event], below.system.size());
    let fairness = model.fairness?;
    let parameter = if fairness.is_per_value { model.parameter.clone() } else { Space::default() };
    let assumptions = above.assumptions().into_iter().filter(|it| it.event == event);
    let enabled = assumptions.fold(0, |points, it| points | lifted(it.enabled) << (it.value.unwrap_or(0) * size));
    let is_strong = fairness.is_strong && flaw != Some(Flaw::StrongKeptAsWeak);
    let target = if is_strong { 0 } else { everything(parameter.size() * size) & !enabled };
    let mut goal = Goal::new(&below.system, &parameter, enabled, target);
    if is_strong {
        goal.recurring = enabled;
    }
    let occurs = |step: &Step| {
        below.origins[step.event].contains(&event) && {
            let value = below.abstract_value(model, step.value);
            (!fairness.is_per_value || value == step.from / size || flaw == Some(Flaw::IgnoredValues))
                && (model.outcomes(step.from % size / 2, value) != 0 || flaw == Some(Flaw::IgnoredMergedGuards))
        }
    };
    goal.steps.retain(|step| !occurs(step));
    let argument = goal.argue(rng, flaw)?;
    Some((parameter, argument))
}

/// A comment for each pair of an abstract assumption and that of an event which refines it.
fn combinations(above: &System, below: &Refinement, event: usize) -> String {
    let strength = |is_strong| if is_strong { "strong" } else { "weak" };
    let heirs = below.system.events.iter().zip(&below.origins).filter(|(_, origins)| origins.contains(&event));
    let pairs = heirs.filter_map(|(heir, _)| above.events[event].fairness.zip(heir.fairness));
    pairs.map(|(old, new)| format!("// {} to {}\n", strength(old.is_strong), strength(new.is_strong))).collect()
}

fn generate(rng: &mut Rng, flaw: Option<Flaw>, is_default: bool) -> Option<Case> {
    let (states, events) = (rng.usize(3..5), rng.usize(2..4));
    let mut above = System::random(rng, Space::integer("x", states), "e", events);
    let merges_twins = chance(rng, 0.25) || flaw == Some(Flaw::IgnoredMergedGuards);
    if merges_twins {
        make_twins(rng, &mut above);
    }
    let property = Property::random(rng, &above, None)?;
    let mut below = Refinement::random(rng, &above, merges_twins, if is_default { 0.15 } else { 0.5 });
    let needed = Vec::from_iter(members(property.argument.events()));
    let mut kept = Vec::new();
    for &event in needed.iter().filter(|_| flaw != Some(Flaw::UncheckedDefault)) {
        kept.push((event, keep(rng, &above, &below, event, flaw)?));
    }
    if flaw == Some(Flaw::Mutation) && !below.system.events.is_empty() {
        below.system.mutate(rng);
    }
    let form = if let Form::Whenever(premise) = property.claim.form {
        Form::Whenever(lifted(premise))
    } else {
        property.claim.form
    };
    let claim = Claim { form, target: lifted(property.claim.target), ..property.claim.clone() };
    Case::new(flaw, oracle::holds(&below.system, &claim), claim.is_vacuous(&below.system), || {
        let mut rest = below.system.fairness_text() + "inherits goal\n";
        rest.extend(needed.iter().map(|&event| combinations(&above, &below, event)));
        for (event, (parameter, argument)) in kept.iter().filter(|_| !is_default) {
            let name = &above.events[*event].name;
            let (lemmas, clauses) = argument.text(rng, &format!("for_{name}"), &below.system, parameter, true);
            rest += &format!("{lemmas}keep fairness {name}\n{clauses}end\n");
        }
        above.text("above", None, &property.text(rng, "goal", &above))
            + &below.text("below refines above", &above, None, &rest)
    })
}

#[test]
fn fairness_is_kept_by_default_only_where_it_is() {
    use Flaw::*;
    Family {
        name: "inheritance by default",
        generate: |rng, flaw| generate(rng, flaw, true),
        flaws: &[
            UncheckedDefault,
            StrongKeptAsWeak,
            WeakHelperAsStrong,
            IgnoredMergedGuards,
            IgnoredValues,
            HelpersInTurn,
        ],
        needed: &[Kind::Enabled, Kind::Stay, Kind::Help],
        phrases: &["weak to weak", "weak to strong", "strong to strong", "refines e0 e1", "b refines", "@glue", "new_"],
    }
    .run(300);
}

#[test]
fn fairness_is_kept_by_an_argument_only_where_it_is() {
    use Flaw::*;
    Family {
        name: "inheritance by argument",
        generate: |rng, flaw| generate(rng, flaw, false),
        flaws: &[
            Mutation,
            StrongKeptAsWeak,
            WeakHelperAsStrong,
            IgnoredMergedGuards,
            IgnoredValues,
            HelpersInTurn,
            LeakyVia,
            RisingVariant,
            DisabledHelper,
            IdleHelper,
            MissedStart,
        ],
        needed: &[Kind::Start, Kind::Stay, Kind::Variant, Kind::Keep, Kind::Enabled, Kind::Help],
        phrases: &[
            "weak to weak",
            "weak to strong",
            "strong to weak",
            "strong to strong",
            "refines e0 e1",
            "b refines",
            "by new_",
            "@x' x' =",
            "@x' x_code'",
            "@p p = 1",
            "@p p + q",
            "using for_",
        ],
    }
    .run(300)
    .run_with_clashes(44);
}

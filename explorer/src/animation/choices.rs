//! The ways to take an event, those that break the refinement included, and the reason if there is none.

use maquette_kernel::Term;
use maquette_pog::model::Identifier;

use super::Obstacle;
use super::formulas::Wanted;
use super::position::Position;
use crate::diagnosis::attempt;
use crate::fault::Role;
use crate::instance::Values;
use crate::run::Move;
use crate::semantics::Purpose;

/// Of so many outcomes, the one that is nearest to what was wanted explains a mismatch.
const MOST_COMPARED: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub step: Move,
    /// Why no run can go on from it: it has no next state, or the abstraction cannot follow.
    pub dead_end: Option<Obstacle>,
}

pub(crate) struct Choices {
    pub found: Vec<Choice>,
    /// Whether there may be others.
    pub is_cut: bool,
}

impl Position<'_> {
    /// At least one, and at most `most`.
    pub fn choices(&self, wanted: &Wanted, most: usize) -> Result<Choices, Obstacle> {
        let evaluated = |bindings: &[(Identifier, Term)]| -> Result<Values, Obstacle> {
            bindings.iter().map(|(it, term)| Ok((*it, self.value(term)?))).collect()
        };
        let (event, parameters, values) = (wanted.event, evaluated(&wanted.parameters)?, evaluated(&wanted.values)?);
        let writes = &self.run.semantics.transitions[event].writes;
        let written =
            values.iter().filter(|(it, _)| writes.contains(it)).map(|(it, value)| (it.primed(), value.clone()));
        let mut choices = self.outcomes(event, &parameters.iter().cloned().chain(written).collect(), most);
        choices.found.retain(|choice| differences(&choice.step, &values).is_empty());
        if !choices.found.is_empty() {
            return Ok(choices);
        }
        let others =
            if values.is_empty() { Vec::new() } else { self.outcomes(event, &parameters, MOST_COMPARED).found };
        if let Some(mismatch) = self.mismatch(&others, &values) {
            return Err(Obstacle { is_certain: !choices.is_cut, ..Obstacle::certain(mismatch) });
        }
        let dead_end = self.dead_end(event, &parameters, choices.is_cut)?;
        Ok(Choices { found: vec![dead_end], ..choices })
    }

    fn outcomes(&self, event: usize, given: &Values, most: usize) -> Choices {
        let (run, sound) = (&self.run, |step| Choice { step, dead_end: None });
        if run.semantics.machine().refines.is_none() {
            let moves = run.moves(event, given, most);
            return Choices { found: moves.found.into_iter().map(sound).collect(), is_cut: moves.is_cut };
        }
        let (unknowns, conditions) = self.concrete(event, &[Role::Guard, Role::Action]);
        let (own, inherited): (Values, Values) = given.iter().cloned().partition(|(it, _)| unknowns.contains(it));
        let solutions = run.instance.solve(&[&run.state()[..], &own].concat(), &unknowns, &conditions, most);
        let mut choices = Choices { found: Vec::new(), is_cut: solutions.is_cut };
        for solution in solutions.found {
            let concrete = [&own[..], &solution].concat();
            let all = [&concrete[..], &inherited].concat();
            let moves = run.moves(event, &all, most);
            choices.is_cut |= moves.is_cut;
            let obstacle = (moves.found.is_empty() && !moves.is_cut).then(|| run.obstacle(event, &concrete)).flatten();
            choices.found.extend(moves.found.into_iter().map(sound).chain(obstacle.map(|clause| {
                let forced = [&all, &concrete].into_iter().find_map(|it| run.forced(event, it, Purpose::Defines));
                let step = forced.unwrap_or_else(|| attempt(run, event, &all));
                Choice { step, dead_end: Some(Obstacle::breach(&clause, false)) }
            })));
        }
        choices.is_cut |= choices.found.len() > most;
        choices.found.truncate(most);
        choices
    }

    /// The event's own clauses in these roles, with what they choose.
    fn concrete(&self, event: usize, roles: &[Role]) -> (Vec<Identifier>, Vec<Term>) {
        let transition = &self.run.semantics.transitions[event];
        let actions = transition.event.actions.iter().filter(|_| roles.contains(&Role::Action));
        let targets = actions.flat_map(|action| &action.targets).map(|target| target.primed());
        let conditions = transition.first.paths().into_iter().take(1).flat_map(|path| path.conditions);
        let conditions = conditions.filter(|it| roles.contains(&it.clause.role)).map(|it| it.term).collect();
        (transition.event.parameters.iter().copied().chain(targets).collect(), conditions)
    }

    fn mismatch(&self, outcomes: &[Choice], values: &Values) -> Option<String> {
        let nearest = outcomes.iter().map(|it| &it.step).min_by_key(|step| differences(step, values).len())?;
        let (variable, expected) = differences(nearest, values).into_iter().next()?;
        let (spelling, name) = (self.run.spelling(), variable.name);
        let actual = &nearest.state.as_ref()?.iter().find(|(it, _)| *it == variable)?.1;
        let (actual, expected) = (spelling.value(actual, variable.ty), spelling.value(&expected, variable.ty));
        Some(match outcomes.len() {
            1 => format!("it gives {name} = {actual}, and not {expected}"),
            _ => format!("no outcome fits: the nearest gives {name} = {actual}, and not {expected}"),
        })
    }

    /// For an event with no outcome. That is a fault of the machine, unless a guard is false.
    fn dead_end(&self, event: usize, parameters: &Values, is_cut: bool) -> Result<Choice, Obstacle> {
        let (run, (unknowns, guards)) = (&self.run, self.concrete(event, &[Role::Guard]));
        let enabling = run.instance.solve(&[&run.state()[..], parameters].concat(), &unknowns, &guards, 1).found.pop();
        let given = [&parameters[..], enabling.as_deref().unwrap_or_default()].concat();
        let mut choice = Choice { step: attempt(run, event, &given), dead_end: None };
        if self.judge(&mut choice, &mut Vec::new()).is_some() {
            return Ok(choice);
        }
        let Some(clause) = run.obstacle(event, &given).filter(|it| !is_cut || it.role == Role::Guard) else {
            return Err(Obstacle::doubtful("the search for its parameters and after-values was cut short"));
        };
        if clause.role == Role::Action {
            return Ok(Choice { dead_end: Some(Obstacle::breach(&clause, false)), ..choice });
        }
        let is_open = |it: &Identifier| unknowns.contains(it) && given.iter().all(|(known, _)| known != it);
        let open =
            Vec::from_iter(Identifier::free_in(&clause.formula).into_iter().filter(is_open).map(|it| it.name.as_str()));
        let reason = match clause.role {
            Role::Guard if open.is_empty() => clause.breach(false),
            Role::Guard => format!("{clause} is false for every {} that the guards before it allow", open.join(", ")),
            _ => format!("{clause} does not allow these parameters"),
        };
        Err(Obstacle { reason, clause: Some((*clause).clone()), is_certain: true })
    }
}

/// Those of the values that the state after a move does not have.
fn differences(step: &Move, values: &Values) -> Values {
    values.iter().filter(|value| step.state.as_ref().is_some_and(|state| !state.contains(value))).cloned().collect()
}

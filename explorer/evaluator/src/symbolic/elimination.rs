//! Cooper's elimination of a quantifier over the integers.

use maquette_kernel::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::formula::{FALSE, Formula, TRUE, Test};
use super::linear::{Linear, Variable};

/// A formula without the variables that is equivalent to `∃variables·formula`, or `None` if the steps run out.
pub(super) fn exists(variables: &[Variable], formula: Formula, steps: &mut usize) -> Option<Formula> {
    let Some(cheapest) =
        variables.iter().rposition(|&variable| fixes(&formula, variable)).or(variables.len().checked_sub(1))
    else {
        return Some(formula);
    };
    if let Formula::Any(parts) = formula {
        return any(parts, |part| exists(variables, part, steps));
    }
    let others = [&variables[..cheapest], &variables[cheapest + 1..]].concat();
    let rest = eliminate(variables[cheapest], formula, steps)?;
    exists(&others, rest, steps)
}

fn any<T>(items: impl IntoIterator<Item = T>, mut each: impl FnMut(T) -> Option<Formula>) -> Option<Formula> {
    let mut parts = Vec::new();
    for item in items {
        match each(item)? {
            part if part == TRUE => return Some(TRUE),
            part => parts.push(part),
        }
    }
    Some(Formula::any(parts))
}

fn eliminate(variable: Variable, formula: Formula, steps: &mut usize) -> Option<Formula> {
    *steps = steps.checked_sub(formula.atoms().len())?;
    let parts = match formula {
        Formula::Any(parts) => return any(parts, |part| eliminate(variable, part, steps)),
        Formula::All(parts) => parts,
        atom => vec![atom],
    };
    let (mut inside, mut outside): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| part.mentions(variable));
    let equation = inside.iter().find_map(|part| match part {
        Formula::Atom(Test::Zero(true), sum) => Some(sum.clone()),
        _ => None,
    });
    let choice = inside.iter().position(|part| inside.len() == 1 || fixes(part, variable));
    outside.push(match (equation, choice.map(|index| (index, inside[index].clone()))) {
        (Some(sum), _) => solve(variable, &sum, &Formula::All(inside)),
        (None, Some((index, Formula::Any(cases)))) => {
            inside.remove(index);
            any(cases, |case| eliminate(variable, Formula::all(inside.iter().cloned().chain([case])), steps))?
        }
        _ => by_test_points(variable, &Formula::All(inside), steps)?,
    });
    Some(Formula::all(outside))
}

/// Whether each way to make the formula true has an equation for the variable.
fn fixes(formula: &Formula, variable: Variable) -> bool {
    match formula {
        Formula::Atom(test, _) => *test == Test::Zero(true) && formula.mentions(variable),
        Formula::All(parts) => parts.iter().any(|part| fixes(part, variable)),
        Formula::Any(parts) => parts.iter().all(|part| fixes(part, variable)),
    }
}

/// Where `sum = 0` gives the variable its value.
fn solve(variable: Variable, sum: &Linear, formula: &Formula) -> Formula {
    let coefficient = &sum.coefficients[&variable];
    at(formula, variable, &(&sum.without(variable) * &-coefficient.signum()), &coefficient.abs())
}

/// That `numerator ÷ denominator` is whole, and satisfies the formula. The denominator is positive.
fn at(formula: &Formula, variable: Variable, numerator: &Linear, denominator: &BigInt) -> Formula {
    let is_whole = Formula::atom(Test::MultipleOf(denominator.clone(), true), numerator.clone());
    if is_whole == FALSE {
        return FALSE;
    }
    let satisfies = formula.map(variable, &|test, sum, coefficient| {
        let test = match test {
            Test::MultipleOf(divisor, truth) => Test::MultipleOf(divisor * denominator, *truth),
            _ => test.clone(),
        };
        Formula::atom(test, &(&sum.without(variable) * denominator) + &(numerator * coefficient))
    });
    Formula::all([is_whole, satisfies])
}

/// Either there are solutions below every bound, or the least is within a period of where an atom turns true.
fn by_test_points(variable: Variable, formula: &Formula, steps: &mut usize) -> Option<Formula> {
    let atoms = formula.atoms();
    let (mut period, mut turns) = (BigInt::one(), Vec::new());
    for (test, sum) in &atoms {
        let Some(coefficient) = sum.coefficients.get(&variable) else { continue };
        // The sum is zero where `scale ∗ variable = root`.
        let (root, scale) = (&sum.without(variable) * &-coefficient.signum(), coefficient.abs());
        match test {
            Test::MultipleOf(divisor, _) => period = period.lcm(divisor),
            Test::AtMostZero if coefficient.is_positive() => {}
            Test::AtMostZero | Test::Zero(true) => turns.push((root, scale)),
            Test::Zero(false) => turns.push((root.plus(1), scale)),
        }
    }
    turns.sort();
    turns.dedup();
    let far_below = formula.map(variable, &|test, sum, coefficient| match test {
        Test::AtMostZero => Formula::constant(coefficient.is_positive()),
        Test::Zero(truth) => Formula::constant(!truth),
        Test::MultipleOf(..) => Formula::Atom(test.clone(), sum.clone()),
    });
    let starts = turns.into_iter().map(|(root, scale)| (formula, root, scale));
    any([(&far_below, Linear::default(), BigInt::one())].into_iter().chain(starts), |(formula, root, scale)| {
        any(0..usize::try_from(&period * &scale).ok()?, |offset| {
            *steps = steps.checked_sub(atoms.len())?;
            Some(at(formula, variable, &root.plus(offset), &scale))
        })
    })
}

//! Tactics that follow the form of the claim.

use maquette_kernel::build::{and, bottom, equal, implies, member, sides, subset};
use maquette_kernel::{Axiom, Binder, Declaration, Head, Literal, Name, Op, Step, Term, definition};

use super::facts::require;
use super::glue::{body, is_quantifier, quantify};
use super::tree::Values;
use super::{Defined, Glue, Goal, Id, Outcome, Tree, conjuncts, mentions, miscounted, negation, shown, unfit};

/// What the user calls the next variable or the next hypothesis.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Naming {
    Variable(Name),
    Label(String),
}

/// Opens `∀` and `⇒`: all of them, or as many as there are names for and then any `⇒`.
pub(crate) fn intro(tree: &mut Tree, start: Id, namings: &[Naming]) -> Outcome {
    let (mut id, mut rest) = (start, namings);
    loop {
        let goal = tree.goal(id).clone();
        let claim = goal.claim();
        let label = if let [Naming::Label(label), ..] = rest { Some(label.as_str()) } else { None };
        let names: Vec<_> = rest
            .iter()
            .map_while(|naming| if let Naming::Variable(name) = naming { Some(*name) } else { None })
            .collect();
        let opens_variables = !names.is_empty() || namings.is_empty();
        id = if claim.op() == Some(Op::Implies) {
            rest = &rest[usize::from(label.is_some())..];
            let subgoal = goal.claiming(&claim.operands()[1]).assuming(&claim.operands()[0], label);
            tree.reduce(id, Glue::default().open(claim), [subgoal])[0]
        } else if opens_variables && is_quantifier(claim, Binder::ForAll) {
            let count = if names.is_empty() { usize::MAX } else { names.len() }.min(claim.declarations().len());
            rest = &rest[count.min(names.len())..];
            fix(tree, id, &names, count)?
        } else if opens_variables && claim.op() == Some(Op::Subset) && (id == start || !names.is_empty()) {
            unfold_claim(tree, id)?
        } else if !Literal::holds(claim).is_positive() && (label.is_some() || id == start && namings.is_empty()) {
            rest = &rest[usize::from(label.is_some())..];
            contradiction(tree, id, label)[0]
        } else if id == start || !rest.is_empty() {
            return unfit(format!("there is nothing to introduce in {}", shown(claim)));
        } else {
            return Ok(vec![id]);
        };
    }
}

/// Declares variables for the first `count` of a quantifier. Gives what remains of it, and what they stand for.
pub(super) fn name_witnesses(
    goal: &mut Goal,
    quantifier: &Term,
    names: &[Name],
    count: usize,
) -> Outcome<(Term, Values)> {
    let Head::Binder(binder, declarations) = quantifier.head() else { return unfit("there is nothing to name") };
    let hiding = goal.hide(names)?;
    let (mut variables, mut values) = (Vec::new(), hiding.undone());
    for (index, (declaration, witness)) in declarations.iter().zip(quantifier.witnesses()).enumerate().take(count) {
        let name = names.get(index).copied().unwrap_or_else(|| goal.unused_name(declaration.name));
        let variable = goal.declare(name, declaration.ty)?;
        variables.push(Some(variable.clone()));
        values.push((variable, witness));
    }
    Ok((narrowed(&hiding.applied_to(quantifier)?, *binder, &variables)?, values))
}

/// A quantifier with values for some of its variables, and what remains of it.
fn narrowed(quantifier: &Term, binder: Binder, values: &[Option<Term>]) -> Outcome<Term> {
    let (mut all, mut free, mut names) = (Vec::new(), Vec::new(), Vec::<Declaration>::new());
    for (index, declaration) in quantifier.declarations().iter().enumerate() {
        all.push(values.get(index).cloned().flatten().unwrap_or_else(|| {
            let variable = Term::variable(Name::new(&format!("?n{index}")), declaration.ty);
            free.push(variable.clone());
            names.push(*declaration);
            variable
        }));
    }
    quantify(binder, &free, &names, &body(quantifier, &all)?)
}

/// Opens the first `count` variables of a claim `∀…`.
pub(super) fn fix(tree: &mut Tree, id: Id, names: &[Name], count: usize) -> Outcome<Id> {
    let mut goal = Goal::clone(tree.goal(id));
    let claim = goal.claim().clone();
    let (rest, values) = name_witnesses(&mut goal, &claim, names, count)?;
    let mut glue = Glue::default().step(Step::Choose(Literal::fails(&claim)));
    if count < claim.declarations().len() {
        glue =
            glue.step(Step::Instantiate(Literal::holds(&rest.replace(&values)?), claim.witnesses().split_off(count)));
    }
    Ok(tree.reduce_at(id, glue, [(goal.claiming(&rest), values)])[0])
}

fn unfold_claim(tree: &mut Tree, id: Id) -> Outcome<Id> {
    let goal = tree.goal(id).clone();
    let literal = Literal::holds(goal.claim());
    let Some(meaning) = definition(literal.atom()) else {
        return unfit(format!("{} has no definition", shown(goal.claim())));
    };
    let meaning = if literal.is_positive() { meaning } else { negation(&meaning) };
    Ok(tree.reduce(id, Glue::default().unfold(literal.atom()), [goal.claiming(&meaning)])[0])
}

fn is_set_equation(claim: &Term) -> bool {
    claim.op() == Some(Op::Equal) && claim.operands()[0].ty().is_some_and(|ty| ty.element().is_some())
}

/// From `A = B` to `x ∈ A ⇔ x ∈ B`.
pub(crate) fn extensionality(tree: &mut Tree, id: Id, names: &[Name]) -> Outcome {
    if !is_set_equation(tree.goal(id).claim()) {
        return unfit("the goal is not an equation of sets");
    }
    let id = unfold_claim(tree, id)?;
    let count = tree.goal(id).claim().declarations().len();
    if names.len() > count {
        return miscounted("an element of these sets takes", count, "name", names.len());
    }
    Ok(vec![fix(tree, id, names, count)?])
}

pub(crate) fn split(tree: &mut Tree, id: Id) -> Outcome {
    let goal = tree.goal(id).clone();
    let (claim, glue) = (goal.claim(), Glue::default());
    let (glue, parts) = match (claim.op(), claim.operands()) {
        (Some(Op::And), _) => (glue.open_conjunction(claim), conjuncts(claim).into_iter().cloned().collect()),
        (Some(Op::Iff), [p, q]) => {
            let parts = vec![implies(p, q), implies(q, p)];
            (parts.iter().fold(glue.open(claim), Glue::open), parts)
        }
        (_, [a, b]) if is_set_equation(claim) => {
            let parts = vec![subset(a, b), subset(b, a)];
            (by_inclusions(claim, &parts)?, parts)
        }
        _ if definition(claim).is_some_and(|meaning| meaning.op() == Some(Op::And)) => {
            let id = unfold_claim(tree, id)?;
            return split(tree, id);
        }
        _ => return unfit(format!("{} has no parts to prove one by one", shown(claim))),
    };
    Ok(tree.reduce(id, glue, parts.iter().map(|part| goal.claiming(part))))
}

fn by_inclusions(equation: &Term, inclusions: &[Term]) -> Outcome<Glue> {
    let meaning = |atom: &Term| definition(atom).unwrap_or_else(|| atom.clone());
    let (same, element) = (meaning(equation), meaning(equation).witnesses());
    let mut glue = Glue::default().unfold(equation).step(Step::Choose(Literal::fails(&same)));
    glue = glue.open(&body(&same, &element)?);
    for inclusion in inclusions {
        glue = glue.unfold(inclusion).step(Step::Instantiate(Literal::holds(&meaning(inclusion)), element.clone()));
        glue = glue.open(&body(&meaning(inclusion), &element)?);
    }
    Ok(glue)
}

/// Turns the claim into `∃…`, if it means that, and gives the variables that need a witness. The conditions of the
/// definitions on the way become side goals.
pub(crate) fn existential(tree: &mut Tree, id: Id, side_goals: &mut Vec<Id>) -> Outcome<(Id, Vec<Declaration>)> {
    let goal = tree.goal(id).clone();
    let claim = goal.claim();
    if is_quantifier(claim, Binder::Exists) {
        return Ok((id, claim.declarations().to_vec()));
    }
    if let Some((some, glue)) = inhabited(claim)? {
        return Ok((tree.reduce(id, glue, [goal.claiming(&some)])[0], some.declarations().to_vec()));
    }
    if let (Some(Op::Implies), [given, rest]) = (claim.op(), claim.operands()) {
        let id = tree.reduce(id, Glue::default().open(claim), [goal.claiming(rest).assuming(given, None)])[0];
        return existential(tree, id, side_goals);
    }
    if let Some(Defined { conditions, body, glue }) = Defined::of(claim) {
        let (glue, unmet) = require(&goal, &conditions, glue);
        let left = tree.reduce(id, glue, [goal.claiming(&body)].into_iter().chain(unmet));
        side_goals.extend(&left[1..]);
        return existential(tree, left[0], side_goals);
    }
    let (some, others): (Vec<_>, Vec<_>) =
        claim.operands().iter().partition(|part| is_quantifier(part, Binder::Exists));
    if let (Some(Op::Or), [only]) = (claim.op(), &some[..]) {
        let subgoal = others.into_iter().fold(goal.claiming(only), |goal, other| goal.assuming(&negation(other), None));
        return Ok((tree.reduce(id, Glue::default().open(claim), [subgoal])[0], only.declarations().to_vec()));
    }
    match definition(claim).filter(|meaning| is_quantifier(meaning, Binder::Exists)) {
        Some(meaning) => Ok((unfold_claim(tree, id)?, meaning.declarations().to_vec())),
        None => unfit(format!("{} does not say that something exists", shown(claim))),
    }
}

/// For `S ≠ ∅`, the predicate `∃x·x ∈ S`, with the glue that makes the two equivalent.
pub(super) fn inhabited(predicate: &Term) -> Outcome<Option<(Term, Glue)>> {
    let literal = Literal::holds(predicate);
    let equation = literal.atom();
    let (set, empty) = match equation.operands() {
        _ if literal.is_positive() || equation.op() != Some(Op::Equal) => return Ok(None),
        [set, empty] | [empty, set] if empty.op() == Some(Op::Empty) => (set, empty),
        _ => return Ok(None),
    };
    let (Some(same), Some(ty)) = (definition(equation), set.ty().and_then(|ty| ty.element())) else { return Ok(None) };
    let declaration = Declaration { name: Name::new("x"), ty };
    let some = Term::binder(Binder::Exists, [declaration], [member(&Term::bound(0, ty), set)])?;
    // The definition binds the sides of a pair one by one.
    let differs = body(&same, &same.witnesses())?;
    let (chosen, mut leaves) = (some.witnesses().remove(0), Vec::new());
    let mut glue = Glue::default().unfold(equation).step(Step::Choose(Literal::fails(&same))).open(&differs);
    glue = glue.step(Step::Instantiate(Literal::fails(&some), vec![differs.operands()[0].operands()[0].clone()]));
    glue = take_apart(&chosen, &mut leaves, glue.step(Step::Choose(Literal::holds(&some))));
    let agrees = body(&same, &leaves)?;
    let rebuilt = &agrees.operands()[0].operands()[0];
    let mut congruence = vec![Literal::fails(&member(&chosen, set)), Literal::holds(&member(rebuilt, set))];
    congruence.extend(pair_equations(&chosen).iter().map(Literal::fails));
    glue = glue.step(Step::Congruence(congruence)).step(Step::Instantiate(Literal::holds(&same), leaves)).open(&agrees);
    for element in [rebuilt, &differs.operands()[0].operands()[0]] {
        glue = glue.unfold(&member(element, empty));
    }
    Ok(Some((some, glue.open(&bottom()))))
}

/// Collects the innermost sides of a tuple, and adds the axioms that say that they make it up.
fn take_apart(tuple: &Term, leaves: &mut Vec<Term>, glue: Glue) -> Glue {
    if tuple.ty().and_then(|ty| ty.factors()).is_none() {
        leaves.push(tuple.clone());
        return glue;
    }
    let (left, right) = sides(tuple);
    let glue = take_apart(&left, leaves, glue.step(Step::Axiom(Axiom::Sides, vec![tuple.clone()])));
    take_apart(&right, leaves, glue)
}

fn pair_equations(tuple: &Term) -> Vec<Term> {
    let Ok(equation) = Axiom::Sides.instance(std::slice::from_ref(tuple)) else { return Vec::new() };
    let inner = equation.operands()[1].operands().iter().flat_map(pair_equations);
    inner.chain([equation.clone()]).collect()
}

/// Gives values to variables of a claim `∃…`.
pub(crate) fn witness(tree: &mut Tree, id: Id, values: &[Option<Term>]) -> Outcome {
    let goal = tree.goal(id).clone();
    let rest = narrowed(goal.claim(), Binder::Exists, values)?;
    let given = |index: usize| values.get(index).cloned().flatten();
    let count = goal.claim().declarations().len();
    let (mut glue, mut chosen) = (Glue::default(), rest.witnesses().into_iter());
    if (0..count).any(|index| given(index).is_none()) {
        glue = glue.step(Step::Choose(Literal::holds(&rest)));
    }
    let all = (0..count).filter_map(|index| given(index).or_else(|| chosen.next())).collect();
    Ok(tree.reduce(id, glue.step(Step::Instantiate(Literal::fails(goal.claim()), all)), [goal.claiming(&rest)]))
}

pub(crate) fn contradiction(tree: &mut Tree, id: Id, label: Option<&str>) -> Vec<Id> {
    let goal = tree.goal(id).clone();
    tree.reduce(
        id,
        Glue::default().open(&bottom()),
        [goal.claiming(&bottom()).assuming(&negation(goal.claim()), label)],
    )
}

/// Leaves the predicate to be proved, and then the goal with it.
pub(crate) fn have(tree: &mut Tree, id: Id, predicate: &Term, label: Option<&str>) -> Vec<Id> {
    let goal = tree.goal(id).clone();
    tree.reduce(id, Glue::default(), [goal.claiming(predicate), Goal::clone(&goal).assuming(predicate, label)])
}

/// One goal for each predicate, and a last one in which they are all false.
pub(crate) fn cases(tree: &mut Tree, id: Id, predicates: &[Term], label: Option<&str>) -> Vec<Id> {
    let goal = tree.goal(id).clone();
    let none = and(predicates.iter().map(negation));
    let subgoals = predicates.iter().chain([&none]).map(|case| Goal::clone(&goal).assuming(case, label));
    tree.reduce(id, Glue::default().open(&none), subgoals)
}

/// Adds a variable, and the hypothesis that it equals the value.
pub(crate) fn name_term(tree: &mut Tree, id: Id, name: Name, value: &Term, label: Option<&str>) -> Outcome {
    let mut goal = Goal::clone(tree.goal(id));
    let Some(ty) = value.ty() else { return unfit("only an expression can be given a name") };
    let hiding = goal.hide(&[name])?;
    let variable = goal.declare(name, ty)?;
    let glue = Glue::default().step(Step::Congruence(vec![Literal::holds(&equal(value, value))]));
    let goal = goal.assuming(&equal(&variable, &hiding.applied_to(value)?), label);
    Ok(tree.reduce_at(id, glue, [(goal, [hiding.undone(), vec![(variable, value.clone())]].concat())]))
}

/// Moves the introduced hypotheses that mention the variables back into the claim.
pub(super) fn revert_hypotheses(tree: &mut Tree, id: Id, variables: &[Term]) -> Id {
    let mut goal = Goal::clone(tree.goal(id));
    let moved = goal.hypotheses.extract_if(.., |given| given.is_introduced() && mentions(&given.term, variables));
    let moved: Vec<_> = moved.map(|hypothesis| hypothesis.term.clone()).collect();
    if moved.is_empty() {
        return id;
    }
    let condition = and(moved.iter().cloned());
    let claim = implies(&condition, goal.claim());
    let glue = moved.iter().fold(Glue::default().open(&claim).open(&condition), Glue::assume);
    tree.reduce(id, glue, [goal.claiming(&claim)])[0]
}

/// Frees the names of those variables that the goal no longer mentions.
pub(super) fn forget_unused(goal: &mut Goal, variables: &[Term]) {
    for variable in variables.chunks(1) {
        let mut formulas = goal.hypotheses().map(|hypothesis| &hypothesis.term).chain([goal.claim()]);
        if !formulas.any(|formula| mentions(formula, variable)) {
            drop(formulas);
            variable[0].free_variables().iter().for_each(|declaration| goal.forget(declaration.name));
        }
    }
}

/// The inverse of [`intro`].
pub(crate) fn revert(tree: &mut Tree, id: Id, variables: &[Term]) -> Outcome {
    let id = revert_hypotheses(tree, id, variables);
    let names: Vec<_> = variables.iter().flat_map(Term::free_variables).collect();
    let claim = quantify(Binder::ForAll, variables, &names, tree.goal(id).claim())?;
    let mut goal = tree.goal(id).claiming(&claim);
    forget_unused(&mut goal, variables);
    Ok(tree.reduce(id, Glue::default().step(Step::Instantiate(Literal::holds(&claim), variables.to_vec())), [goal]))
}

pub(crate) fn assumption(tree: &mut Tree, id: Id) -> Outcome {
    let goal = tree.goal(id).clone();
    match (goal.recall(goal.claim()), goal.claim().operands()) {
        (Some(theorem), _) => Ok(tree.close(id, &theorem)),
        (None, [a, b]) if a == b && goal.claim().op() == Some(Op::Equal) => {
            Ok(tree.reduce(id, Glue::default().step(Step::Congruence(vec![Literal::holds(goal.claim())])), []))
        }
        _ => unfit("the goal is not among the hypotheses"),
    }
}

//! Types the definition of a datatype, and those of operators by cases on one.

use maquette_kernel::build::{pair, top};
use maquette_kernel::{Binder, Constructor, Datatype, Declaration, Head, Name, Op, Part, Term, Type, TypeError};

use super::Environment;
use super::definition::{VALUE, equation, gather, identifier, mention};
use super::infer::accepted;
use super::recursion::{replace_calls, unfounded};
use crate::component::{Case, Declared, Definition};
use crate::diagnostic::Diagnostic;
use crate::formula::tree::{Binding, Formula, Identifier, Shape};
use crate::operator::{Branch, HIDDEN_MARK, Meaning, Operator, tuple, variable};

/// For the constructors of a datatype, and for the fields of each.
const MOST_PARTS: usize = 200;

pub(super) struct OrderedCase<'c> {
    pub(super) case: &'c Case,
    pub(super) fields: Vec<Identifier>,
    /// The fields that hold the datatype itself.
    inner: Vec<Identifier>,
}

impl Environment {
    /// The type, then each constructor with its fields.
    pub(super) fn type_datatype(
        &self,
        source: &Definition,
        constructors: &[(Declared, Vec<(Declared, Formula)>)],
    ) -> Result<Vec<(Declared, Operator)>, Diagnostic> {
        let (name, place) = (source.name.name, &source.name.place);
        if constructors.len() > MOST_PARTS || constructors.iter().any(|(_, fields)| fields.len() > MOST_PARTS) {
            return Err(Diagnostic::error(
                place,
                format!("this has more than the limit of {MOST_PARTS} constructors or fields"),
            ));
        }
        let parameters: Vec<_> = source.parameters.iter().map(|(parameter, _)| parameter.name).collect();
        if let Some((Identifier { name, place }, _)) =
            source.parameters.iter().find(|(it, _)| self.is_axiomatic_type(it.name))
        {
            return Err(Diagnostic::error(place, format!("`{name}` is an axiomatic type, and so no parameter")));
        }
        let mut inner = self.clone();
        parameters.iter().for_each(|&parameter| inner.declare_carrier(parameter));
        let field = |(field, ty): &(Declared, Formula)| match mention(ty, name) {
            None => Ok((field.name, Some(inner.read_type(ty)?))),
            Some(_)
                if spelling(ty).is_some_and(|(head, rest)| {
                    head.name == name && rest.iter().map(|it| it.name).eq(parameters.clone())
                }) =>
            {
                Ok((field.name, None))
            }
            Some(found) => {
                Err(Diagnostic::error(&found.place, format!("the definition of `{name}` is not well founded"))
                    .with_note("it may occur only as the whole type of a field, with its own parameters"))
            }
        };
        let typed = constructors.iter().map(|(it, fields)| {
            Ok(Constructor { name: it.name, fields: fields.iter().map(field).collect::<Result<_, Diagnostic>>()? })
        });
        let mut typed = typed.collect::<Result<Vec<_>, Diagnostic>>()?;
        let hidden = self.hide_axiomatic_types(&mut typed);
        let all_parameters = parameters.iter().copied().chain(hidden.iter().map(|(_, parameter)| *parameter));
        let datatype = Datatype::new(name, all_parameters.collect(), typed);
        let datatype = datatype.map_err(|fault| Diagnostic::error(place, fault.to_string()))?;
        let sets = parameters.iter().chain(hidden.iter().map(|(set, _)| set));
        let sets: Vec<_> = sets.map(|&set| Type::carrier(set)).collect();
        let ty = accepted(Type::data(datatype, &sets).ok_or(TypeError::Count), place)?;
        let operator = |source: &Declared, declared: Vec<Declaration>, meaning, definition: Option<Term>| {
            let definition = accepted(definition.ok_or(TypeError::Count), place)?;
            let operator = Operator::given(source.name, parameters.clone(), declared, meaning, definition);
            Ok::<_, Diagnostic>((source.clone(), operator))
        };
        let declared = parameters.iter().zip(&sets).map(|(&name, set)| Declaration { name, ty: set.power() }).collect();
        let mut all = vec![operator(&source.name, declared, Meaning::Type, Some(Term::universe(ty)))?];
        for (index, ((constructor, fields), types)) in constructors.iter().zip(ty.fields()).enumerate() {
            let declared =
                fields.iter().zip(types).map(|((field, _), ty)| Declaration { name: field.name, ty }).collect();
            all.push(operator(
                constructor,
                declared,
                Meaning::Constant,
                Term::constant(ty, Part::Constructor(index), ty),
            )?);
            for (position, (field, _)) in fields.iter().enumerate() {
                let (whole, part) = (vec![Declaration { name: Name::new("value"), ty }], Part::Field(index, position));
                all.push(operator(field, whole, Meaning::Constant, Term::constant(ty, part, ty))?);
            }
        }
        Ok(all)
    }

    /// Puts a new parameter for each axiomatic type in the fields, and gives the pairs.
    fn hide_axiomatic_types(&self, constructors: &mut [Constructor]) -> Vec<(Name, Name)> {
        let mut types =
            Vec::from_iter(constructors.iter_mut().flat_map(|it| &mut it.fields).filter_map(|(_, ty)| ty.as_mut()));
        let mut sets = Vec::new();
        types.iter().for_each(|ty| gather(**ty, &mut sets));
        sets.retain(|&set| self.is_axiomatic_type(set));
        let hidden = Vec::from_iter(sets.into_iter().map(|set| (set, Name::new(&format!("{HIDDEN_MARK}{set}")))));
        let change = Vec::from_iter(hidden.iter().map(|&(set, parameter)| (set, Type::carrier(parameter))));
        types.iter_mut().for_each(|ty| **ty = ty.substitute(&change));
        hidden
    }

    /// `None` unless the formula names a datatype, with as many arguments as it has parameters.
    pub(super) fn read_datatype(&self, formula: &Formula) -> Option<Result<Type, Diagnostic>> {
        let (head, arguments) = formula.head_and_arguments();
        let named = self.operator(head.as_identifier()?.name)?;
        let generic = named
            .result()?
            .element()
            .filter(|_| matches!(named.meaning, Meaning::Type) && named.carriers.len() == arguments.len())?;
        let types = named.carriers.iter().zip(arguments).map(|(&set, argument)| Ok((set, self.read_type(argument)?)));
        Some(types.collect::<Result<Vec<_>, _>>().map(|types| generic.substitute(&types)))
    }

    /// For each constructor in order, `∀fields, results·counter = pattern ∧ VALUE = value ∧ VALUE = result ∧ …`.
    pub(super) fn branches(
        &self,
        source: &Definition,
        counter: &Identifier,
        cases: &[Case],
    ) -> Result<Vec<Formula>, Diagnostic> {
        let ordered = self.ordered_cases(source, cases)?.into_iter();
        ordered.map(|it| branch(source, counter, it.case, it.fields, &it.inner)).collect()
    }

    /// One for each constructor, in their order.
    pub(super) fn ordered_cases<'c>(
        &self,
        source: &Definition,
        cases: &'c [Case],
    ) -> Result<Vec<OrderedCase<'c>>, Diagnostic> {
        let (mut ordered, mut first) = (Vec::new(), None);
        for case in cases {
            let (datatype, index, fields) = self.pattern(case, source)?;
            if *first.get_or_insert(datatype) != datatype || ordered.iter().any(|(known, _)| *known == index) {
                return Err(Diagnostic::error(
                    &case.pattern.place,
                    "expected a constructor of the same datatype that has no case yet",
                ));
            }
            let inner = fields.iter().zip(&datatype.constructors()[index].fields).filter(|(_, (_, ty))| ty.is_none());
            let inner: Vec<_> = inner.map(|(field, _)| field.clone()).collect();
            ordered.push((index, OrderedCase { case, fields, inner }));
        }
        let all = first.map_or(&[][..], Datatype::constructors).iter().enumerate();
        if let Some((_, missing)) = all.into_iter().find(|(index, _)| ordered.iter().all(|(known, _)| known != index)) {
            return Err(Diagnostic::error(&source.name.place, format!("there is no case for `{}`", missing.name)));
        }
        ordered.sort_by_key(|(index, _)| *index);
        Ok(ordered.into_iter().map(|(_, case)| case).collect())
    }

    fn pattern(&self, case: &Case, source: &Definition) -> Result<(Datatype, usize, Vec<Identifier>), Diagnostic> {
        let misshapen =
            || Diagnostic::error(&case.pattern.place, "expected `0`, or a constructor with a new name for each field");
        let (head, fields) = spelling(&case.pattern).ok_or_else(misshapen)?;
        let Some(&Head::Data(datatype, Part::Constructor(index))) =
            self.operator(head.name).map(|it| it.definition.head())
        else {
            return Err(misshapen());
        };
        let mut taken: Vec<_> =
            source.parameters.iter().map(|(it, _)| it.name).chain([source.name.name, head.name]).collect();
        let are_new = fields.iter().all(|field| {
            !taken.contains(&field.name) && {
                taken.push(field.name);
                true
            }
        });
        let fits = are_new && fields.len() == datatype.constructors()[index].fields.len();
        fits.then_some((datatype, index, fields)).ok_or_else(misshapen)
    }
}

/// The identifiers of `f` or `f(a, b)`.
fn spelling(formula: &Formula) -> Option<(Identifier, Vec<Identifier>)> {
    let (head, arguments) = formula.head_and_arguments();
    Some((head.as_identifier()?, arguments.iter().map(Formula::as_identifier).collect::<Option<_>>()?))
}

fn branch(
    source: &Definition,
    counter: &Identifier,
    case: &Case,
    fields: Vec<Identifier>,
    inner: &[Identifier],
) -> Result<Formula, Diagnostic> {
    let (name, place) = (source.name.name, &case.pattern.place);
    let named = |text: &str| Identifier { name: Name::new(text), place: place.clone() };
    let (mut value, mut allowed, mut results) = (case.value.clone(), Vec::new(), Vec::new());
    for field in inner {
        let (arguments, result) = (source.arguments_at(counter, field), named(&format!("{VALUE}{}", results.len())));
        replace_calls(&mut value, name, &arguments, result.name);
        allowed.push(arguments);
        results.push(result);
    }
    if let Some(other) = mention(&value, name) {
        return Err(unfounded(&other, &allowed));
    }
    let mut parts = vec![equation(counter, &case.pattern)?, equation(&named(VALUE), &value)?];
    for result in &results {
        parts.push(equation(&named(VALUE), &identifier(result)?)?);
    }
    let (body, declared) = (Formula::new(Shape::Op(Op::And), parts, place.clone())?, fields.into_iter().chain(results));
    let declared: Vec<_> = declared.map(|it| (it, None)).collect();
    if declared.is_empty() {
        Ok(body)
    } else {
        Ok(Formula::new(Shape::Binder(Binder::ForAll, declared), vec![body], place.clone())?.bound_by(Binding::Pattern))
    }
}

/// From what [`Environment::branches`] gave, once it is typed.
pub(super) fn typed_branch(typed: &Term, counter: &Term) -> Result<Branch, TypeError> {
    let (declared, variables) = (typed.declarations(), Vec::from_iter(typed.declarations().iter().map(variable)));
    let body = if declared.is_empty() { typed.clone() } else { typed.open(&variables)?.swap_remove(0) };
    let [pattern, value] = [0, 1].map(|part| body.operands()[part].operands()[1].clone());
    let value = value.replace(&[(counter.clone(), pattern.clone())])?;
    let step = if declared.is_empty() {
        value
    } else {
        Term::bind(Binder::Set, declared, &[top(), pair(&tuple(&variables), &value)])?
    };
    let fields = declared[..declared.len() + 2 - body.operands().len()].to_vec();
    Ok(Branch { fields, pattern, step })
}

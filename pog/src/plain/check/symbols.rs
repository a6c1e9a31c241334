//! The names in scope, what each one is, and which of them a formula may mention.

use std::sync::Arc;

use maquette_kernel::{Declaration, Name, Term, Type};
use maquette_syntax::{Declared, Diagnostic, Environment, Formula, Labelled, Operator, Place, Typed, primed};
use rustc_hash::FxHashMap;

use super::reporting::has_enough_errors;
use crate::obligation::{Hypothesis, Origin, Scope};
use crate::plain::model::{Duty, Fact, Identifier, unprimed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Carrier,
    Constant,
    Variable,
    /// A variable of the abstract machine that this machine does not keep.
    Vanishing,
    /// A variable that an earlier refinement gave up. Hypotheses still mention it, so its name stays taken.
    Gone,
    Parameter,
    /// A parameter of the abstract event that this event does not keep.
    AbstractParameter,
    /// An operator or a predicate of a theory.
    Operator,
}

impl Role {
    fn word(self) -> &'static str {
        match self {
            Role::Carrier => "carrier set",
            Role::Constant => "constant",
            Role::Variable => "variable",
            Role::Vanishing | Role::Gone => "abstract variable",
            Role::Parameter => "parameter",
            Role::AbstractParameter => "abstract parameter",
            Role::Operator => "operator",
        }
    }

    pub fn is_variable(self) -> bool {
        matches!(self, Role::Variable | Role::Vanishing | Role::Gone)
    }
}

#[derive(Clone)]
pub(crate) struct Symbol {
    pub name: Name,
    pub role: Role,
    pub component: Arc<str>,
    pub place: Place,
    pub ty: Option<Type>,
    /// It has no type, and an error has been reported that may be why.
    pub is_excused: bool,
    pub operator: Option<Arc<Operator>>,
}

impl Symbol {
    pub fn new(declared: &Declared, role: Role, component: &Arc<str>) -> Self {
        let Declared { name, place, .. } = declared.clone();
        let ty = (role == Role::Carrier).then(|| Type::carrier(name).power());
        Self { name, role, component: component.clone(), place, ty, is_excused: false, operator: None }
    }

    pub fn typed(Identifier { name, ty }: Identifier, role: Role, component: &Arc<str>, place: &Place) -> Self {
        Self {
            name,
            role,
            component: component.clone(),
            place: place.clone(),
            ty: Some(ty),
            is_excused: false,
            operator: None,
        }
    }

    pub fn identifier(&self) -> Option<Identifier> {
        self.ty.map(|ty| Identifier { name: self.name, ty })
    }
}

/// Where a formula stands, which decides what it may mention.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Site {
    /// An axiom, an invariant, a witness or a theorem among guards: these may relate to the abstract state.
    Gluing,
    /// A guard, an action or a variant.
    Concrete,
    /// An action or a witness of the initialisation, before which there is no state.
    Initial,
}

#[derive(Clone, Default)]
pub(crate) struct Symbols {
    list: Vec<Symbol>,
    positions: FxHashMap<Name, usize>,
    pub environment: Environment,
    /// A component that should supply names is missing, and an error says so.
    pub is_incomplete: bool,
    /// Those that are imported, however indirectly.
    pub theories: Vec<Arc<str>>,
}

impl Symbols {
    pub fn get(&self, name: Name) -> Option<&Symbol> {
        self.positions.get(&name).map(|&position| &self.list[position])
    }

    pub fn all(&self) -> &[Symbol] {
        &self.list
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Symbol> {
        self.list.iter().filter(move |symbol| symbol.role == role)
    }

    /// A clash is reported at `blame`: the declaration itself, or what brings it into scope.
    pub fn declare(&mut self, symbol: Symbol, blame: &Place, diagnostics: &mut Vec<Diagnostic>) {
        if let Some(first) = self.get(symbol.name) {
            return diagnostics.push(clash(first, &symbol, blame));
        }
        match (symbol.role, symbol.ty) {
            (Role::Carrier, _) => self.environment.declare_carrier(symbol.name),
            (Role::Operator, _) => symbol.operator.iter().for_each(|it| self.environment.define_operator(it.clone())),
            (_, Some(ty)) => self.environment.define(symbol.name, ty),
            (_, None) => self.environment.declare(symbol.name),
        }
        self.positions.insert(symbol.name, self.list.len());
        self.list.push(symbol);
    }

    pub fn declare_new(&mut self, names: &[Declared], role: Role, owner: &Arc<str>, diagnostics: &mut Vec<Diagnostic>) {
        for declared in names {
            self.declare(Symbol::new(declared, role, owner), &declared.place, diagnostics);
        }
    }

    /// Lets formulas mention `x'`.
    pub fn allow_after_values(&mut self) {
        for variable in self.list.iter().filter(|symbol| matches!(symbol.role, Role::Variable | Role::Vanishing)) {
            match variable.ty {
                Some(ty) => self.environment.define(primed(variable.name), ty),
                None => self.environment.declare(primed(variable.name)),
            }
        }
    }

    /// Whether an error has left some name without its type.
    pub fn has_untyped(&self) -> bool {
        self.list.iter().any(|symbol| symbol.ty.is_none() && symbol.role != Role::Operator)
    }

    /// Reports each name that no formula gave a type. `formulas` says which should have.
    pub fn require_types(&mut self, formulas: &str, diagnostics: &mut Vec<Diagnostic>) {
        for symbol in self
            .list
            .iter_mut()
            .filter(|symbol| symbol.ty.is_none() && !symbol.is_excused && symbol.role != Role::Operator)
        {
            symbol.is_excused = true;
            if !self.is_incomplete {
                let message = format!("the {} `{}` has no type", symbol.role.word(), symbol.name);
                let mend = format!("add {formulas} that gives it one, such as `{} ∈ ℤ`", symbol.name);
                diagnostics.push(Diagnostic::error(&symbol.place, message).with_mend(mend));
            }
        }
    }

    /// Checks axioms, invariants or guards in order, learning types from them.
    pub fn facts(
        &mut self,
        elements: &[Labelled],
        component: &Arc<str>,
        origin: Origin,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Fact> {
        let check = |element: &Labelled| {
            let site = if origin == Origin::Guard && !element.theorem { Site::Concrete } else { Site::Gluing };
            let Some(term) = element.formula.as_ref().and_then(|formula| self.formula(formula, site, diagnostics))
            else {
                self.excuse(element);
                return None;
            };
            let hypothesis =
                Hypothesis::stated(term, &element.label.text.as_str().into(), component, origin, element.theorem);
            Some(Fact { hypothesis, duty: Duty::Usual, place: element.place.clone() })
        };
        elements.iter().filter_map(check).collect()
    }

    /// The faulty element may have been meant to give a type to what it mentions.
    fn excuse(&mut self, element: &Labelled) {
        let words = element.place.text().split(|c: char| !c.is_alphanumeric() && c != '_');
        for position in words.filter_map(|word| self.positions.get(&Name::new(word))) {
            self.list[*position].is_excused = true;
        }
    }

    /// `None` only if there is an error, here or earlier.
    pub fn formula(&mut self, formula: &Formula, site: Site, diagnostics: &mut Vec<Diagnostic>) -> Option<Term> {
        self.formula_of(formula, None, site, diagnostics)
    }

    pub fn formula_of(
        &mut self,
        formula: &Formula,
        expected: Option<Type>,
        site: Site,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Term> {
        if has_enough_errors(diagnostics) {
            return None;
        }
        let mentioned = formula.free_identifiers();
        self.require_visible(&mentioned, site, diagnostics);
        diagnostics.extend(self.environment.doubts(formula));
        let Typed { value, inferred } =
            self.accept(self.environment.type_formula(formula, expected), &mentioned, diagnostics)?;
        self.environment.learn(&inferred);
        for Declaration { name, ty } in inferred {
            if let Some(&position) = self.positions.get(&name) {
                self.list[position].ty = Some(ty);
            }
        }
        Some(value)
    }

    /// Reports the errors of typing, unless they may follow from an earlier one.
    pub fn accept<T>(
        &self,
        result: Result<T, Vec<Diagnostic>>,
        mentioned: &[maquette_syntax::Identifier],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<T> {
        let report = |errors| {
            let is_untyped = |name| self.get(name).is_some_and(|symbol| symbol.is_excused && symbol.ty.is_none());
            let follows = match mentioned.iter().all(|free| self.environment.contains(free.name)) {
                true => mentioned.iter().any(|free| is_untyped(unprimed(free.name))),
                false => self.is_incomplete,
            };
            if !follows {
                diagnostics.extend(errors);
            }
        };
        result.map_err(report).ok()
    }

    pub fn require_visible(
        &self,
        mentioned: &[maquette_syntax::Identifier],
        site: Site,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        for free in mentioned {
            let Some(symbol) = self.get(free.name) else { continue };
            let name = symbol.name;
            diagnostics.push(match (symbol.role, site) {
                (Role::Gone, _) | (Role::Vanishing, Site::Concrete) => disappeared(symbol, &free.place),
                (Role::Variable | Role::Vanishing, Site::Initial) => {
                    Diagnostic::error(&free.place, format!("`{name}` has no value before the initialisation"))
                        .with_mend(format!(
                            "to relate initial values, assign them in one action, as in `x, {name} :∣ x' = {name}'`"
                        ))
                }
                _ => continue,
            });
        }
    }

    /// The error for a term that should not change with the state, if it may.
    pub fn require_rigid(&self, term: &Term, place: &Place) -> Option<Diagnostic> {
        let variable =
            term.free_variables().into_iter().find(|it| self.get(it.name).is_some_and(|it| it.role.is_variable()))?;
        Some(Diagnostic::error(
            place,
            format!("this may mention only parameters and constants, but `{}` is a variable", variable.name),
        ))
    }

    /// With `after_values`, each variable also has its primed form.
    pub fn scope(&self, after_values: bool) -> Arc<Scope> {
        let typed = self.list.iter().filter(|symbol| symbol.role != Role::Carrier);
        let declare = |symbol: &Symbol, name| symbol.ty.map(|ty| Declaration { name, ty });
        let mut identifiers: Vec<_> = typed.filter_map(|symbol| declare(symbol, symbol.name)).collect();
        if after_values {
            let variables = self.with_role(Role::Variable).chain(self.with_role(Role::Vanishing));
            identifiers.extend(variables.filter_map(|symbol| declare(symbol, primed(symbol.name))));
        }
        let names = |role| self.with_role(role).map(|symbol| symbol.name);
        let operators = || self.list.iter().filter_map(|symbol| symbol.operator.as_deref());
        let axiomatic = Vec::from_iter(operators().filter_map(Operator::as_constant));
        identifiers.splice(..0, axiomatic.iter().copied());
        Arc::new(Scope {
            carriers: operators().filter_map(Operator::as_carrier).chain(names(Role::Carrier)).collect(),
            identifiers,
            operators: self.environment.operators().clone(),
            theories: self.theories.iter().map(|name| (name.clone(), usize::MAX)).collect(),
            constants: axiomatic.iter().map(|it| it.name).chain(names(Role::Constant)).collect(),
            parameters: names(Role::Parameter).chain(names(Role::AbstractParameter)).collect(),
        })
    }
}

pub(super) fn disappeared(variable: &Symbol, place: &Place) -> Diagnostic {
    let Symbol { name, component, .. } = variable;
    let mend = match variable.role {
        Role::Vanishing => format!("keep `{name}` among the variables, or use the variables that replace it"),
        _ => "use the variables that replace it".into(),
    };
    Diagnostic::error(place, format!("the variable `{name}` has disappeared in a refinement"))
        .with_related(&variable.place, format!("`{component}` is the last machine that has it"))
        .with_mend(mend)
}

fn clash(first: &Symbol, second: &Symbol, blame: &Place) -> Diagnostic {
    let describe = |symbol: &Symbol| format!("the {} `{}` of `{}`", symbol.role.word(), symbol.name, symbol.component);
    let error = match (first.role, second.role) {
        (Role::Gone, Role::Variable) => {
            Diagnostic::error(blame, format!("the variable `{}` has disappeared and cannot come back", first.name))
                .with_mend("keep it in every machine between, or give this one another name")
        }
        (a, b) if a == b && first.component == second.component => {
            Diagnostic::error(blame, format!("the {} `{}` is declared twice", a.word(), first.name))
                .with_mend("remove or rename one of them")
        }
        _ => Diagnostic::error(blame, format!("{} has the same name as {}", describe(second), describe(first)))
            .with_mend("rename one of them"),
    };
    let declarations = [first, second].into_iter().filter(|symbol| symbol.place != *blame);
    declarations.fold(error, |error, symbol| {
        error.with_related(&symbol.place, format!("{} is declared here", describe(symbol)))
    })
}

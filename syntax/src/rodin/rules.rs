//! The plug-in's rewrite and inference rules, as theorems.
//!
//! The text of a theorem is joined from parts that have each been parsed alone, so that none can reach into another.

use super::theory::children;
use super::xml::Element;
use super::{Parse, Reader, comment};
use crate::component::{Declared, Label, Labelled, Rule};
use crate::diagnostic::Diagnostic;
use crate::formula::precedence::{Level, level};
use crate::formula::tree::{Formula, Shape};
use crate::formula::{parse_expression, parse_formula, parse_predicate};

/// Each with its type.
type Metavariables = Vec<(Declared, Formula)>;

impl Reader {
    pub(super) fn rules(&mut self, block: &Element) -> Vec<(Rule, Labelled)> {
        let metavariable = |element| {
            let declared = self.named(element, "metavariable")?;
            let ty = self.formula(element, &format!("metavariable {}", declared.name), "type", parse_expression)?;
            Some((declared, ty))
        };
        let variables: Metavariables = children(block, "metavariable").filter_map(metavariable).collect();
        let mut all = Vec::new();
        // A deployed file has a rule for each definition.
        for rule in children(block, "rewriterule").filter(|it| it.attribute("definitional") != Some("true")) {
            all.extend(self.rewrites(rule, &variables).into_iter().flatten().map(|it| (Rule::Rewrite, it)));
        }
        for rule in children(block, "inferencerule") {
            all.extend(self.inference(rule, &variables).map(|it| (Rule::Inference, it)));
        }
        all
    }

    /// One for each right side.
    fn rewrites(&mut self, rule: &Element, variables: &Metavariables) -> Option<Vec<Labelled>> {
        let label = self.required(rule, "label")?;
        let left = self.part(rule, label, "formula", parse_formula)?;
        let sides = Vec::from_iter(children(rule, "rewriterulerhs"));
        if sides.is_empty() {
            self.diagnostics.push(Diagnostic::warning(&left.place, "this rule has no right side, and is left out"));
        }
        let rewrite = |side: &&Element| {
            let label =
                if sides.len() == 1 { label.into() } else { format!("{label}_{}", self.required(side, "label")?) };
            let condition = self.part(side, &label, "predicate", parse_predicate)?;
            let right = self.part(side, &label, "formula", parse_formula)?;
            let sign = if left.is_predicate() || right.is_predicate() { "⇔" } else { "=" };
            let loosest = if sign == "=" { Level::Pair } else { Level::Junction };
            let equation = format!("{} {sign} {}", enclosed(&left, loosest), enclosed(&right, loosest));
            let conditions = Vec::from_iter((condition.place.text() != "⊤").then_some(condition));
            let is_bare = conditions.is_empty() || sign == "=";
            let conclusion = if is_bare { equation } else { format!("({equation})") };
            Some(self.theorem((rule, &label), variables, &conditions, (conclusion, &[&left, &right])))
        };
        Some(sides.iter().filter_map(rewrite).collect())
    }

    fn inference(&mut self, rule: &Element, variables: &Metavariables) -> Option<Labelled> {
        let label = self.required(rule, "label")?;
        let mut all = |kind| -> Option<Vec<_>> {
            children(rule, kind).map(|it| self.part(it, label, "predicate", parse_predicate)).collect()
        };
        let (given, inferred) = (all("given")?, all("infer")?);
        let [inferred] = &inferred[..] else {
            return self.keep(Err(Diagnostic::error(
                &rule.place,
                format!("the rule `{label}` must infer exactly one predicate"),
            )));
        };
        Some(self.theorem((rule, label), variables, &given, (enclosed(inferred, Level::Junction), &[inferred])))
    }

    fn part(&mut self, element: &Element, label: &str, attribute: &str, parse: Parse<Formula>) -> Option<Formula> {
        let path = format!("rule {label}");
        if let Some(text) = element.attribute(attribute).filter(|text| has_predicate_variable(text)) {
            let message = "this rule is left out, since a variable that stands for a predicate is not supported";
            self.diagnostics.push(Diagnostic::warning(&self.place(&path, text), message));
            return None;
        }
        self.formula(element, &path, attribute, parse)
    }

    /// The conclusion is text, with the formulas that it is made of.
    fn theorem(
        &mut self,
        (rule, label): (&Element, &str),
        variables: &Metavariables,
        conditions: &[Formula],
        (conclusion, parts): (String, &[&Formula]),
    ) -> Labelled {
        let free = Vec::from_iter(conditions.iter().chain(parts.iter().copied()).flat_map(Formula::free_identifiers));
        let used = variables.iter().filter(|(variable, _)| free.iter().any(|it| it.name == variable.name));
        let declared = Vec::from_iter(used.map(|(it, ty)| format!("{} ⦂ {}", it.name, enclosed(ty, Level::Atom))));
        let given = Vec::from_iter(conditions.iter().map(|it| enclosed(it, Level::Negation)));
        let closed = |parts: Vec<String>, opening: &str, separator, closing| match parts.is_empty() {
            true => String::new(),
            false => format!("{opening}{}{closing}", parts.join(separator)),
        };
        let text = closed(declared, "∀", ", ", " · ") + &closed(given, "", " ∧ ", " ⇒ ") + &conclusion;
        let (path, comment) = (format!("rule {label}"), comment(rule));
        let (label, place) = (Label { text: label.into(), place: self.place(&path, label) }, self.place(&path, &text));
        Labelled { label, formula: self.keep(parse_predicate(&place)), place, theorem: true, comment }
    }
}

fn has_predicate_variable(text: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && c != '$' && c != '_').any(|word| word.starts_with('$'))
}

/// Its text, in parentheses unless it binds at least so tightly.
fn enclosed(formula: &Formula, loosest: Level) -> String {
    let own = match formula.shape {
        Shape::Op(op) => level(op),
        Shape::Identifier(_) | Shape::Integers | Shape::Booleans | Shape::Call | Shape::Holds => Level::Atom,
        Shape::Integer(_) => Level::Sum,
        _ => Level::Quantifier,
    };
    // A binder at its end would take in what follows.
    let mut last = std::iter::successors(Some(formula), |it| {
        it.operands.last().filter(|last| last.place.span().end == it.place.span().end)
    });
    let text = formula.place.text();
    if own < loosest || last.any(|it| matches!(it.shape, Shape::Binder(..) | Shape::Typed)) {
        format!("({text})")
    } else {
        text.into()
    }
}

//! Theories: contexts with no constant, which define operators and state lemmas.

use maquette_kernel::{BigInt, Op};

use super::pieces::PieceKind;
use super::scanner::{Next, THEORY_KEYWORDS};
use super::{Reader, append};
use crate::component::{Body, Case, Context, Declared, Definition, Labelled, Rule, Theory};
use crate::diagnostic::Diagnostic;
use crate::formula::build::{Variable, declaration, distinct, identifier};
use crate::formula::spelling::Token;
use crate::formula::tree::{Formula, Identifier, Shape};
use crate::formula::{parse_expression, parse_formula, parse_predicate};
use crate::read::declared;
use crate::source::Place;

impl Reader<'_> {
    pub(super) fn theory(&mut self) -> Context {
        self.scanner.keywords = THEORY_KEYWORDS;
        let (mut context, mut theory) = (Context::new(self.header(), self.scanner.comment()), Theory::default());
        loop {
            match self.scanner.next() {
                Next::Keyword("end" | "context" | "machine" | "theory") | Next::EndOfFile => break,
                Next::Keyword("imports") => {
                    context.imports.extend(self.names());
                    append(&mut context.comment, self.scanner.comment());
                }
                Next::Keyword("sets") => context.sets.extend(self.declarations()),
                Next::Keyword("axioms" | "theorem") | Next::Label => context.axioms.extend(self.stated()),
                Next::Keyword(keyword @ ("rewrite" | "inference")) => {
                    let rule = if keyword == "rewrite" { Rule::Rewrite } else { Rule::Inference };
                    if let Some(theorem) = self.rule() {
                        theory.rules.insert(context.axioms.len(), rule);
                        context.axioms.push(theorem);
                    }
                }
                Next::Keyword(keyword @ ("operator" | "predicate" | "datatype")) => {
                    let definition = match keyword {
                        "datatype" => self.datatype(context.axioms.len()),
                        _ => self.definition(keyword == "predicate", context.axioms.len()),
                    };
                    let is_faulty = definition.is_err();
                    theory.is_incomplete |= is_faulty;
                    theory.definitions.extend(self.keep(definition));
                    if is_faulty {
                        self.skip_definition();
                    }
                }
                _ => self.skip_clause("`imports`, `sets`, `datatype`, `operator`, `predicate`, `theorem` or `end`"),
            }
        }
        self.close("theory", &context.name, &mut context.comment);
        Context { theory: Some(theory), ..context }
    }

    /// A forgotten `theorem` must not make an axiom, so the axioms end at the first theorem.
    fn stated(&mut self) -> Vec<Labelled> {
        let has_heading = self.take_keyword("axioms");
        let all = self.elements(true, parse_predicate);
        for axiom in all.iter().skip_while(|it| has_heading && !it.theorem).filter(|element| !element.theorem) {
            let error = Diagnostic::error(&axiom.label.place, "a theory assumes nothing, except right after `axioms`");
            let error = error.with_mend("write `theorem` before it, or `axioms`");
            let sign = axiom.label.place.source().place(0..axiom.label.place.span().start).find("@");
            self.report(sign.iter().fold(error, |error, sign| error.with_fix(sign, "theorem @")));
        }
        all
    }

    fn rule(&mut self) -> Option<Labelled> {
        self.scanner.take_token();
        let label = self.scanner.label();
        let label = self.keep(label);
        self.element(label, true, parse_predicate)
    }

    fn skip_definition(&mut self) {
        while matches!(self.scanner.next(), Next::Other | Next::Keyword("where" | "is" | "case")) {
            self.scanner.take_token();
            self.scanner.formula();
        }
    }

    fn definition(&mut self, is_predicate: bool, follows: usize) -> Result<Definition, Diagnostic> {
        let start = self.scanner.take_token();
        let mut definition = Definition::new(self.defined_name()?, follows, Body::Axiomatic(None));
        definition.traits.is_predicate = is_predicate;
        self.parameters(&mut definition)?;
        let result = self.result()?;
        while let Some((_, flag)) = definition.traits.words().into_iter().find(|(word, _)| self.scanner.at_word(word)) {
            self.scanner.take_token();
            *flag = true;
        }
        while self.take_keyword("where") {
            definition.conditions.push(parse_predicate(&self.scanner.formula())?);
        }
        let parse = if is_predicate { parse_predicate } else { parse_expression };
        definition.body = match (self.scanner.next(), definition.traits.is_axiomatic, result) {
            (Next::Keyword("case"), _, None) => self.cases(&definition, parse)?,
            (_, false, None) => Body::Direct(self.after("is", parse)?),
            (_, true, result) if result.is_none() == is_predicate => Body::Axiomatic(result),
            _ => {
                let message = "an axiomatic operator with no cases gives the type of its result, and nothing else does";
                let example = "write it like `operator root(x ⦂ ℤ) ⦂ ℤ axiomatic`";
                return Err(Diagnostic::error(&definition.name.place, message).with_mend(example));
            }
        };
        let name = Identifier { name: definition.name.name, place: definition.name.place.clone() };
        let previous = if let Body::Counted { previous, .. } = &definition.body { Some(previous) } else { None };
        distinct(
            [&name].into_iter().chain(definition.parameters.iter().map(|(it, _)| it)).chain(previous),
            "declared",
        )?;
        (definition.name.comment, definition.place) = (self.scanner.comment(), start.to(&self.scanner.last_taken()));
        Ok(definition)
    }

    fn defined_name(&mut self) -> Result<Declared, Diagnostic> {
        let Some((Token::Identifier(name), _)) = self.scanner.token() else {
            return Err(self.unexpected("a name and its parameters, as in `double(n)`"));
        };
        declared(name.as_str(), &self.scanner.take_token_as(PieceKind::Name), String::new())
    }

    /// `(a, b ⦂ T, c ∈ S)`, or nothing.
    fn parameters(&mut self, definition: &mut Definition) -> Result<(), Diagnostic> {
        let mut has_more = self.scanner.eat('(');
        while has_more {
            let written = parse_formula(&self.take_until(|token, _| matches!(token, Token::Comma | Token::Close)))?;
            let range = sides(&written, Op::In).map(|(parameter, set)| (parameter, set.clone()));
            let parameter = range.as_ref().map_or_else(|| declaration(&written), |(it, _)| Ok((it.clone(), None)))?;
            definition.parameters.push(parameter);
            definition.ranges.extend(range);
            has_more = self.scanner.eat(',');
            if !has_more && !self.scanner.eat(')') {
                return Err(self.unexpected("`,` or `)`"));
            }
        }
        Ok(())
    }

    /// `⦂ T`, or nothing.
    fn result(&mut self) -> Result<Option<Formula>, Diagnostic> {
        if !matches!(self.scanner.token(), Some((Token::OfType, _))) {
            return Ok(None);
        }
        self.scanner.take_token();
        parse_expression(&self.take_until(is_word)).map(Some)
    }

    /// Up to a token outside all brackets that passes the test, which is also told whether an operand has just ended.
    fn take_until(&mut self, is_end: impl Fn(Token, bool) -> bool) -> Place {
        let (start, mut depth, mut follows_operand) = (self.scanner.here(), 0_usize, false);
        while let Some((token, _)) = self.scanner.token() {
            let is_keyword = follows_operand && matches!(self.scanner.next(), Next::Keyword(_));
            match token {
                _ if depth == 0 && is_end(token, follows_operand)
                    || is_keyword
                    || self.scanner.next() == Next::Label =>
                {
                    break;
                }
                Token::Open | Token::OpenBracket | Token::OpenBrace => depth += 1,
                Token::Close | Token::CloseBracket | Token::CloseBrace => depth = depth.saturating_sub(1),
                _ => {}
            }
            follows_operand = token.ends_operand();
            self.scanner.take_token_as(PieceKind::Formula);
        }
        start.to(&self.scanner.last_taken())
    }

    fn datatype(&mut self, follows: usize) -> Result<Definition, Diagnostic> {
        let start = self.scanner.take_token();
        let (name, parameters) = self.signature()?;
        if self.scanner.at_word("axiomatic") && parameters.is_empty() {
            let place = start.to(&self.scanner.take_token());
            let name = Declared { comment: name.comment + &self.scanner.comment(), ..name };
            return Ok(Definition { place, ..Definition::new(name, follows, Body::AxiomaticType) });
        }
        if let Some(ty) = parameters.iter().find_map(|(_, ty)| ty.as_ref()) {
            return Err(Diagnostic::error(&ty.place, "the parameter of a datatype stands for a type, and has none"));
        }
        let mut constructors = Vec::new();
        while self.take_keyword("case") {
            let (constructor, fields) = self.signature()?;
            let field = |(Identifier { name, place }, ty): Variable| {
                let untyped =
                    || Diagnostic::error(&place, format!("expected a field with its type, as in `{name} ⦂ ℤ`"));
                Ok((declared(name.as_str(), &place, String::new())?, ty.ok_or_else(untyped)?))
            };
            constructors.push((constructor, fields.into_iter().map(field).collect::<Result<_, Diagnostic>>()?));
        }
        if constructors.is_empty() {
            return Err(self.unexpected("`case` and a constructor"));
        }
        let place = start.to(&self.scanner.last_taken());
        Ok(Definition { parameters, place, ..Definition::new(name, follows, Body::Datatype(constructors)) })
    }

    /// `name`, or `name(a, b ⦂ T)`.
    fn signature(&mut self) -> Result<(Declared, Vec<Variable>), Diagnostic> {
        let whole = parse_expression(&self.take_until(is_word))?;
        let (head, rest) = whole.head_and_arguments();
        let name = identifier(head).ok_or_else(|| Diagnostic::error(&head.place, "expected a name"))?;
        let name = declared(name.name.as_str(), &name.place, self.scanner.comment())?;
        Ok((name, rest.iter().map(declaration).collect::<Result<_, _>>()?))
    }

    pub(super) fn after(&mut self, keyword: &'static str, parse: super::Parse<Formula>) -> Result<Formula, Diagnostic> {
        if self.take_keyword(keyword) {
            parse(&self.scanner.formula())
        } else {
            Err(self.unexpected(&format!("`{keyword}`")))
        }
    }

    fn cases(&mut self, definition: &Definition, parse: super::Parse<Formula>) -> Result<Body, Diagnostic> {
        let first = self.after("case", parse_predicate)?;
        let is_parameter = |counter: &Identifier| definition.parameters.iter().any(|(it, _)| it.name == counter.name);
        let misshapen = |case: &Formula, form| Diagnostic::error(&case.place, format!("expected `{form}`"));
        let counter = sides(&first, Op::Equal).filter(|(counter, _)| is_parameter(counter));
        let (counter, pattern) = counter.ok_or_else(|| misshapen(&first, "PARAMETER = PATTERN".to_owned()))?;
        let base = self.after("is", parse)?;
        if !is_numeral(pattern, 0) || definition.traits.is_predicate {
            let mut cases = vec![Case { pattern: pattern.clone(), value: base }];
            while self.scanner.next() == Next::Keyword("case") {
                let next = self.after("case", parse_predicate)?;
                let pattern = sides(&next, Op::Equal).filter(|(again, _)| again.name == counter.name);
                let (_, pattern) = pattern.ok_or_else(|| misshapen(&next, format!("{} = PATTERN", counter.name)))?;
                cases.push(Case { pattern: pattern.clone(), value: self.after("is", parse)? });
            }
            return Ok(Body::Cases { counter, cases });
        }
        let second = self.after("case", parse_predicate)?;
        let previous = sides(&second, Op::Equal).filter(|(again, _)| again.name == counter.name);
        let previous = previous.and_then(|(_, sum)| sides(sum, Op::Add)).filter(|(_, one)| is_numeral(one, 1));
        let (previous, _) = previous.ok_or_else(|| misshapen(&second, format!("{} = NAME + 1", counter.name)))?;
        let step = self.after("is", parse_expression)?;
        Ok(Body::Counted { counter, previous, base, step })
    }
}

fn is_word(token: Token, follows_operand: bool) -> bool {
    follows_operand && matches!(token, Token::Identifier(_))
}

/// The operands of `identifier op formula`.
fn sides(formula: &Formula, wanted: Op) -> Option<(Identifier, &Formula)> {
    match (&formula.shape, &formula.operands[..]) {
        (Shape::Op(op), [left, right]) if *op == wanted => Some((identifier(left)?, right)),
        _ => None,
    }
}

fn is_numeral(formula: &Formula, wanted: u8) -> bool {
    matches!(&formula.shape, Shape::Integer(value) if *value == BigInt::from(wanted))
}

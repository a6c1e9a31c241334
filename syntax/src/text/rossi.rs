//! The clauses that rossi's dialect adds: `THEOREMS`, `STATUS`, `skip`, and `theorem` after a label.

use std::ops::Range;

use super::camillex::INITIALISATION;
use super::scanner::Next;
use super::{Parse, Reader};
use crate::component::{Convergence, Event, Label, Labelled};
use crate::diagnostic::Diagnostic;
use crate::formula::spelling::{Dialect, Token};
use crate::formula::{Assignment, lexer, parse_assignment, parse_predicate};
use crate::limits::check_name;
use crate::source::Place;

impl Reader<'_> {
    pub(super) fn theorems(&mut self) -> Vec<Labelled> {
        self.section(true, parse_predicate).into_iter().map(|it| Labelled { theorem: true, ..it }).collect()
    }

    /// Takes a `theorem` after a label, unless it can be the formula's first identifier.
    pub(super) fn theorem_after_label<T>(&mut self, parse: Parse<T>) -> bool {
        self.scanner.next() == Next::Keyword("theorem")
            && self.scanner.at_spelling("theorem")
            && !self.scanner.is_before_label()
            && self.scanner.trial(|scanner| parse(&scanner.formula()).is_err())
            && self.take_keyword("theorem")
    }

    pub(super) fn status(&mut self, event: &mut Event) {
        self.scanner.take_token();
        let (convergence, place) = (self.convergence(), self.scanner.take_token());
        if event.is_external || ![Convergence::Ordinary, convergence].contains(&event.convergence) {
            self.report(Diagnostic::error(&place, "this event has another status already"));
        }
        event.convergence = convergence;
    }

    /// To rossi, `INITIALISATION` is a keyword too.
    pub(super) fn respell_initialisation(&self, event: &mut Event) {
        let names = [&mut event.name].into_iter().chain(&mut event.refines);
        for name in names.filter(|name| name.place.text().eq_ignore_ascii_case(INITIALISATION)) {
            if self.scanner.surroundings.ignores_case {
                name.text = INITIALISATION.into();
            }
        }
    }

    /// A keyword, and any number of actions. A `skip` leaves none.
    pub(super) fn actions(&mut self) -> Vec<Labelled<Assignment>> {
        self.scanner.take_token();
        let mut all = if self.next_clause() == Next::Other { self.unlabelled_actions() } else { Vec::new() };
        for Labelled { label, formula, place, theorem, comment } in self.elements(false, parse_action) {
            if !matches!(formula, Some(None)) {
                all.push(Labelled { label, formula: formula.flatten(), place, theorem, comment });
            }
        }
        all
    }

    /// Each is named after its first variable, which no other action of the event may assign.
    /// Nothing is taken unless all of them are well formed.
    fn unlabelled_actions(&mut self) -> Vec<Labelled<Assignment>> {
        let parsed = |place: Place| parse_action(&place).map(|action| (action, place));
        let read = self.scanner.trial(|it| apart(&it.formula()).into_iter().map(parsed).collect::<Result<Vec<_>, _>>());
        let (Ok(actions), mut all) = (read, Vec::new()) else { return Vec::new() };
        self.scanner.formula();
        for (action, place) in actions {
            let Some(variable) = action.as_ref().and_then(|action| action.variables().first()) else { continue };
            let label = Label { text: format!("act_{}", variable.name), place: variable.place.clone() };
            self.keep(check_name(&label.text, &label.place));
            let warning =
                Diagnostic::warning(&place, format!("this action has no label, and is called `{}`", label.text));
            let warning = warning.with_mend(format!("write `@{}` before it", label.text));
            self.doubt(warning.with_fix(&place, format!("@{} {}", label.text, place.text())));
            all.push(Labelled { label, formula: action, place, theorem: false, comment: self.scanner.comment() });
        }
        all
    }
}

/// `None` for `skip`.
fn parse_action(place: &Place) -> Result<Option<Assignment>, Diagnostic> {
    if place.text().eq_ignore_ascii_case("skip") { Ok(None) } else { parse_assignment(place).map(Some) }
}

/// Cuts before what each sign of assignment but the first has on its left.
fn apart(whole: &Place) -> Vec<Place> {
    let tokens = Vec::from_iter(lexer::tokens(whole, Dialect::Text).filter(|(token, _)| *token != Token::Comment));
    let assigns = |token| matches!(token, Token::Becomes | Token::BecomesMember | Token::BecomesSuchThat);
    let signs = Vec::from_iter((0..tokens.len()).filter(|&index| assigns(tokens[index].0)));
    let cuts = signs.windows(2).filter_map(|pair| Some(pair[0] + 1 + start_of_targets(&tokens[pair[0] + 1..pair[1]])?));
    let bounds = Vec::from_iter([0].into_iter().chain(cuts).chain([tokens.len()]));
    let place = |pair: &[usize]| {
        let piece = &tokens[pair[0]..pair[1]];
        Some(whole.source().place(piece.first()?.1.start..piece.last()?.1.end))
    };
    bounds.windows(2).filter_map(place).collect()
}

/// Where the `x, y` or `f(x)` starts with which the tokens end.
fn start_of_targets(tokens: &[(Token, Range<usize>)]) -> Option<usize> {
    let mut start = tokens.len().checked_sub(1)?;
    if tokens[start].0 == Token::Close {
        let mut depth = 0;
        let opening = tokens.iter().rposition(|(token, _)| {
            depth += i64::from(*token == Token::Close) - i64::from(*token == Token::Open);
            depth == 0
        });
        return opening?.checked_sub(1);
    }
    while start >= 2 && tokens[start - 1].0 == Token::Comma {
        start -= 2;
    }
    Some(start)
}

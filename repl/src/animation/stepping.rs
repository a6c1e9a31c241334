//! The commands that list moves, take them and take them back.

use maquette_explorer::{Obstacle, Offers};
use maquette_syntax::Place;

use super::{Dialogue, Done, mistake, view};
use crate::{interrupt, screen};

/// For each event in the list of all, and for one that is asked about.
const FEW_MOVES: usize = 5;
const MANY_MOVES: usize = 100;
/// A random run shows no more than its last so many steps.
const MOST_SHOWN: usize = 30;

impl Dialogue<'_> {
    pub(super) fn list_all(&mut self) {
        self.listed.clear();
        let unchecked = self.animator.unchecked();
        unchecked.iter().skip(self.mentioned).for_each(|it| screen::warn(&format!("{it} cannot be evaluated")));
        self.mentioned = unchecked.len();
        let (trace, mut disabled, mut undecided) = (self.animator.trace(), Vec::new(), Vec::new());
        for (event, offers) in self.animator.offers(FEW_MOVES) {
            match offers {
                Ok(offers) => {
                    view::offers(&trace, &offers, self.listed.len());
                    self.listed.extend(offers.found);
                }
                Err(obstacle) if obstacle.is_certain => disabled.push(event),
                Err(_) => undecided.push(event),
            }
        }
        if !undecided.is_empty() {
            screen::aside(&format!("Not decided: {}", undecided.join(", ")));
        }
        match (self.listed.is_empty() && undecided.is_empty(), disabled.is_empty()) {
            (true, true) => screen::say("The run cannot go on. `back` takes back a step."),
            (true, false) => screen::say("No event is enabled. `why` gives the reasons."),
            (false, false) => screen::aside(&format!("Not enabled: {}", disabled.join(", "))),
            (false, true) => {}
        }
    }

    pub(super) fn list(&mut self, call: &Place) -> Done {
        let offers = self.offers(call, MANY_MOVES)?;
        view::offers(&self.animator.trace(), &offers, 0);
        self.listed = offers.found;
        Ok(())
    }

    pub(super) fn why(&self, call: &Place) -> Done {
        let trace = self.animator.trace();
        if !call.text().is_empty() {
            match self.animator.offers_for(call, 1)? {
                Ok(offers) => screen::say(&format!("It is enabled: {}", offers.found[0].step().call())),
                Err(obstacle) => view::refusal(call.text(), &obstacle, &trace),
            }
            return Ok(());
        }
        let refusals = self.animator.offers(1).into_iter().filter_map(|(event, offers)| Some((event, offers.err()?)));
        match &Vec::from_iter(refusals)[..] {
            [] => screen::say("No guard stands in the way of any event."),
            refusals => refusals.iter().for_each(|(event, obstacle)| view::refusal(event, obstacle, &trace)),
        }
        Ok(())
    }

    pub(super) fn step(&mut self, call: &Place) -> Done {
        let (offer, has_rivals) = match call.text().parse::<usize>() {
            Ok(number) => {
                let offer = number.checked_sub(1).and_then(|index| self.listed.get(index));
                let error = || mistake(format!("there is no move {number}")).with_mend("`events` lists the moves");
                (offer.ok_or_else(error)?.clone(), false)
            }
            Err(_) => self.offers(call, 2).map(|mut it| (it.found.remove(0), !it.found.is_empty()))?,
        };
        let breach = self.animator.take(&offer);
        if has_rivals {
            screen::aside("Several moves fit, and this is the first.");
        }
        self.arrive(1, breach);
        Ok(())
    }

    pub(super) fn random(&mut self, argument: &str) -> Done {
        let (wanted, mut taken, mut breach) = (count(argument)?, 0, None);
        while taken < wanted && breach.is_none() && !interrupt::is_raised() {
            let Some(broken) = self.animator.take_any(self.seed) else { break };
            (taken, breach) = (taken + 1, broken);
        }
        if taken > MOST_SHOWN {
            screen::aside(&format!("{}, which `trace` shows, and then:", screen::counted(taken - MOST_SHOWN, "step")));
        }
        self.arrive(taken.min(MOST_SHOWN), breach);
        Ok(())
    }

    pub(super) fn back(&mut self, argument: &str) -> Done {
        let length = self.animator.trace().steps.len();
        let kept = if argument == "all" { 0 } else { length.saturating_sub(count(argument)?) };
        if length == 0 {
            return Err(mistake("there is no step to take back"));
        }
        self.animator.truncate(kept);
        screen::say(&if kept == 0 {
            "Back before the initialisation.".into()
        } else {
            format!("Back after step {kept}.")
        });
        self.list_all();
        Ok(())
    }

    fn offers(&self, call: &Place, most: usize) -> Done<Offers> {
        self.animator.offers_for(call, most)?.map_err(|obstacle| {
            let error = mistake(view::verdict(call.text(), &obstacle));
            view::details(&obstacle, &self.animator.trace()).into_iter().fold(error, |error, it| error.with_note(it))
        })
    }

    /// Shows the last steps, what the very last breaks, and the moves from there.
    fn arrive(&mut self, shown: usize, breach: Option<Obstacle>) {
        let trace = self.animator.trace();
        (trace.steps.len() - shown..trace.steps.len()).for_each(|position| view::step(&trace, position));
        if let Some(breach) = breach {
            let formula = breach.clause.map(|clause| format!(": {}", screen::text_of(&clause.formula)));
            screen::warn(&format!("{}{}", breach.reason, formula.unwrap_or_default()));
        }
        if !self.animator.is_confirmed() {
            screen::warn("the evaluator rejects this run, which is a bug in maquette");
        }
        self.list_all();
    }
}

fn count(argument: &str) -> Done<usize> {
    let count = if argument.is_empty() { Some(1) } else { argument.parse().ok().filter(|count| *count > 0) };
    count.ok_or_else(|| mistake(format!("expected a number of steps, but found `{argument}`")))
}

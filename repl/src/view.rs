//! Goals and proofs as the user sees them.

use maquette_provers::script::{Assumption, Goal, ProofState};

use crate::screen::{self, counted, text_of};

/// How many other goals are shown unasked.
const OTHER_GOALS: usize = 6;

/// Labels are padded to the longest, but to no more than this.
const LABEL_COLUMN: usize = 14;

pub(crate) fn hypotheses(goal: &Goal, shown: &[&Assumption]) {
    let lead = |hypothesis: &&Assumption| match (goal.label_of(hypothesis), &hypothesis.label) {
        (Some(reference), _) => reference,
        (None, Some(label)) => format!("({label})"),
        (None, None) => "(WD)".into(),
    };
    let leads: Vec<_> = shown.iter().map(lead).collect();
    let column = leads.iter().map(|lead| lead.chars().count()).filter(|&length| length <= LABEL_COLUMN).max();
    for (lead, hypothesis) in leads.iter().zip(shown) {
        screen::formula(lead, column.unwrap_or(0) + 1, &hypothesis.term);
    }
}

fn goal(goal: &Goal, shown: &[&Assumption]) {
    let is_hidden = |given: &&Assumption| given.label.is_some() && !shown.iter().any(|s| std::ptr::eq(*s, *given));
    match goal.hypotheses().filter(is_hidden).count() {
        0 => {}
        hidden => screen::aside(&format!("  ({hidden} more: `show`, `show all`, `search`)")),
    }
    hypotheses(goal, shown);
    screen::formula("⊢", 0, goal.claim());
}

/// Which hypotheses to show.
#[derive(Clone, Copy)]
pub(crate) enum Detail<'a> {
    All,
    Relevant,
    /// Those that steps brought in, and the relevant ones that were not so for this earlier goal.
    Since(&'a Goal),
}

fn chosen<'a>(goal: &'a Goal, detail: Detail) -> Vec<&'a Assumption> {
    match detail {
        Detail::All => goal.hypotheses().collect(),
        Detail::Relevant => goal.worth_showing(),
        Detail::Since(earlier) => {
            let (seen, mut shown) = (chosen(earlier, Detail::Relevant), chosen(goal, Detail::Relevant));
            shown.retain(|given| given.is_introduced() || seen.iter().all(|old| old.term != given.term));
            shown
        }
    }
}

/// The first goal, and a line for each other.
pub(crate) fn state(state: &ProofState, detail: Detail) {
    let count = state.goals().len();
    let Some(first) = state.goals().next() else { return screen::success("No goal is left.") };
    if count > 1 {
        screen::heading(&format!("Goal 1 of {count}"));
    }
    goal(first, &chosen(first, detail));
    for (number, other) in (2..).zip(state.goals().skip(1).take(OTHER_GOALS)) {
        // Cases differ only in what they assume.
        let case = other.hypotheses().next_back().filter(|last| first.hypotheses().all(|h| h.term != last.term));
        let case = case.map(|last| text_of(&last.term) + " ").unwrap_or_default();
        screen::brief(&format!("Goal {number}: "), &format!("{case}⊢ {}", text_of(other.claim())));
    }
    if count > OTHER_GOALS + 1 {
        screen::aside(&format!("({}: `show goals`)", counted(count - OTHER_GOALS - 1, "more goal")));
    }
}

/// Each open goal, with what steps brought in.
pub(crate) fn goals(state: &ProofState) {
    for (number, open) in (1..).zip(state.goals()) {
        screen::heading(&format!("Goal {number} of {}", state.goals().len()));
        hypotheses(open, &open.hypotheses().filter(|given| given.is_introduced()).collect::<Vec<_>>());
        screen::formula("⊢", 0, open.claim());
    }
}

pub(crate) fn tree(state: &ProofState) {
    let lines = state.tree();
    // Only a fork indents, so that a long chain of steps stays on the screen.
    let mut margins = vec![(String::new(), String::new())];
    for (index, line) in lines.iter().enumerate() {
        margins.truncate(line.depth + 1);
        let (first, rest) = margins[line.depth].clone();
        let below = lines[index + 1..].iter().take_while(|later| later.depth > line.depth);
        let is_fork = below.filter(|later| later.depth == line.depth + 1).count() > 1;
        margins.push(if is_fork { (format!("{rest}- "), format!("{rest}  ")) } else { (rest.clone(), rest) });
        let step = line.tactic.map_or("OPEN".into(), |place| Vec::from_iter(place.text().split_whitespace()).join(" "));
        screen::brief(&first, &format!("{step}   ⊢ {}", text_of(line.goal.claim())));
    }
}

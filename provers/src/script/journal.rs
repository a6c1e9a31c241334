//! Which tactic was applied to which goal, so that a proof can be written with a branch for each goal.
//!
//! After `split then try auto`, which goals are left depends on how strong `auto` is. So the journal has `split` and
//! each `auto` that succeeded, and no step of it will meet another goal when `auto` gets stronger.

use rustc_hash::FxHashMap;

use super::tree::{Form, Tactic};
use crate::tactics::{Id, Tree};

#[derive(Clone, Default)]
pub(super) struct Journal {
    entries: Vec<Entry>,
    /// Whether a tactic that wavers has left goals open.
    is_fragile: bool,
}

#[derive(Clone)]
struct Entry {
    goal: Id,
    text: String,
    left: Vec<Id>,
}

impl Tactic {
    /// Whether the goals that it leaves depend on which of its parts succeed. A block counts, as it is no one step.
    fn wavers(&self) -> bool {
        match &*self.form {
            Form::Try(_) | Form::Else(_) | Form::Repeat(_) | Form::Block(_) => true,
            Form::Then(parts) => parts.iter().any(Tactic::wavers),
            _ => false,
        }
    }
}

impl Journal {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.entries.truncate(length);
    }

    /// The entries from `start` on are those of the tactic's parts.
    pub(super) fn enter(&mut self, start: usize, tactic: &Tactic, goal: Id, left: &[Id], text: impl Fn() -> String) {
        if tactic.wavers() {
            self.is_fragile |= !left.is_empty();
            return;
        }
        self.truncate(start);
        self.entries.extend((left != [goal]).then(|| Entry { goal, text: text(), left: left.to_vec() }));
    }

    /// Depth first, each with the number of goals that it leaves. `None` if a goal is open or no step is fragile.
    pub(super) fn steps(&self) -> Option<Vec<(&str, usize)>> {
        let by_goal = FxHashMap::from_iter(self.entries.iter().map(|entry| (entry.goal, entry)));
        let (mut steps, mut pending) = (Vec::new(), vec![Tree::ROOT]);
        while let Some(goal) = pending.pop() {
            let Entry { text, left, .. } = by_goal.get(&goal)?;
            steps.push((text.as_str(), left.len()));
            pending.extend(left.iter().rev());
        }
        self.is_fragile.then_some(steps)
    }
}

//! What a run did not look at, so that a partial run never passes for a whole one.

use serde::Serialize;

use crate::run::Run;
use crate::terminal::counted;

#[derive(Clone, Copy, Default, Serialize)]
pub struct Coverage {
    /// Before `--only` and `--shard`.
    pub obligations: usize,
    pub left_out: usize,
    /// Machines
    pub deadlock_off: usize,
    /// Files and folders that may hold models
    pub skipped: usize,
    pub excluded: usize,
    /// Their obligations are not known, and so are in none of the counts above.
    #[serde(skip_serializing_if = "is_zero")]
    pub skipped_components: usize,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Coverage {
    pub fn of(runs: &[Run]) -> Self {
        let sum = |count: fn(&Run) -> usize| runs.iter().map(count).sum();
        Self {
            obligations: sum(|run| run.tasks.len() + run.left_out),
            left_out: sum(|run| run.left_out),
            deadlock_off: sum(|run| run.deadlock_off),
            skipped: sum(|run| run.unread.skipped),
            excluded: sum(|run| run.unread.excluded),
            skipped_components: sum(|run| run.skipped().len()),
        }
    }

    pub fn component_gap(self) -> Option<String> {
        let skipped = counted(self.skipped_components, "component");
        (self.skipped_components > 0).then(|| format!("This run is partial: it skips {skipped} because of errors."))
    }

    pub fn selection_gap(self) -> Option<String> {
        let (left_out, all) = (self.left_out, counted(self.obligations, "obligation"));
        (left_out > 0).then(|| format!("This run is partial: it leaves out {left_out} of {all}."))
    }

    pub fn deadlock_gap(self) -> Option<String> {
        (self.deadlock_off > 0).then(|| format!("DEAD is off for {}.", counted(self.deadlock_off, "machine")))
    }

    pub fn file_gap(self) -> Option<String> {
        let paths = |count, fate| match count {
            0 => None,
            1 => Some(format!("1 file or folder was {fate}.")),
            _ => Some(format!("{count} files or folders were {fate}.")),
        };
        let both = [paths(self.skipped, "skipped"), paths(self.excluded, "excluded")];
        both.into_iter().flatten().reduce(|first, second| format!("{first} {second}"))
    }

    /// A sentence or two for each kind of gap.
    pub fn gaps(self) -> Vec<String> {
        [self.component_gap(), self.selection_gap(), self.deadlock_gap(), self.file_gap()]
            .into_iter()
            .flatten()
            .collect()
    }
}

//! Which obligations a run takes.

use std::num::NonZeroU32;
use std::str::FromStr;

use maquette_pog::Obligation;
use wildmatch::WildMatch;
use xxhash_rust::xxh3::xxh3_64;

use crate::project::{Project, Task};

/// The obligations that match any of some patterns, or all if there are none, and of those perhaps one shard.
///
/// A pattern matches `COMPONENT/NAME`, or its start up to a `/`. `*` stands for any text and `?` for one character.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    patterns: Vec<String>,
    shard: Option<Shard>,
}

/// One of several parts. It goes by name alone, so an obligation stays in its part, and near its cache, as others come
/// and go.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    index: u32,
    count: NonZeroU32,
}

/// What a selection makes of one project.
#[non_exhaustive]
pub struct Selected {
    pub tasks: Vec<Task>,
    /// How many of its obligations are not among them.
    pub left_out: usize,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("no obligation matches `{0}`")]
pub struct UnmatchedPattern(String);

#[derive(Clone, Debug, thiserror::Error)]
#[error("expected I/N with I from 1 to N, as in 2/4")]
pub struct BadShard;

impl FromStr for Shard {
    type Err = BadShard;

    fn from_str(text: &str) -> Result<Self, BadShard> {
        let (number, count) = text.split_once('/').ok_or(BadShard)?;
        let [number, count] = [number, count].map(|part| part.parse::<NonZeroU32>().ok());
        let (number, count) = number.zip(count).filter(|(number, count)| number <= count).ok_or(BadShard)?;
        Ok(Self { index: number.get() - 1, count })
    }
}

impl Selection {
    pub fn new(patterns: impl IntoIterator<Item = String>) -> Self {
        Self { patterns: patterns.into_iter().collect(), shard: None }
    }

    pub fn in_shard(self, shard: Option<Shard>) -> Self {
        Self { shard, ..self }
    }

    pub fn takes_all(&self) -> bool {
        self.patterns.is_empty() && self.shard.is_none()
    }

    /// Whether a run of these tasks answers for the component as a whole.
    pub fn covers(&self, component: &str, tasks: &[Task]) -> bool {
        if self.patterns.is_empty() {
            return self.is_in_shard(component);
        }
        tasks.iter().any(|task| &*task.obligation.component == component)
    }

    /// The selected tasks of each project. A pattern need match in only one of them.
    pub fn across<'a>(
        &self,
        projects: impl IntoIterator<Item = &'a Project>,
    ) -> Result<Vec<Vec<Task>>, UnmatchedPattern> {
        Ok(self.apply(projects)?.into_iter().map(|selected| selected.tasks).collect())
    }

    /// Like [`Selection::across`], and it counts what is left out.
    pub fn apply<'a>(
        &self,
        projects: impl IntoIterator<Item = &'a Project>,
    ) -> Result<Vec<Selected>, UnmatchedPattern> {
        let projects = Vec::from_iter(projects);
        let mut all: Vec<_> = projects.iter().map(|it| Selected { tasks: it.all_tasks(), left_out: 0 }).collect();
        if self.takes_all() {
            return Ok(all);
        }
        let matchers: Vec<_> = self.patterns.iter().map(|pattern| WildMatch::new(&format!("{pattern}/*"))).collect();
        let may_be_for_skipped = |pattern: &String| projects.iter().any(|project| may_match_skipped(pattern, project));
        let mut is_used = Vec::from_iter(self.patterns.iter().map(may_be_for_skipped));
        let mut is_taken = |Obligation { component, name, .. }: &Obligation| {
            let (title, mut matches) = (format!("{component}/{name}/"), matchers.is_empty());
            for (_, is_used) in matchers.iter().zip(&mut is_used).filter(|(matcher, _)| matcher.matches(&title)) {
                (*is_used, matches) = (true, true);
            }
            matches && self.is_in_shard(&title)
        };
        for Selected { tasks, left_out } in &mut all {
            let before = tasks.len();
            tasks.retain(|task| is_taken(&task.obligation));
            *left_out = before - tasks.len();
        }
        match is_used.iter().position(|is_used| !is_used) {
            Some(index) => Err(UnmatchedPattern(self.patterns[index].clone())),
            None => Ok(all),
        }
    }

    fn is_in_shard(&self, name: &str) -> bool {
        self.shard
            .is_none_or(|Shard { index, count }| xxh3_64(name.as_bytes()) % u64::from(count.get()) == u64::from(index))
    }
}

/// The obligations of a skipped component are not known, so only the start of the pattern can be judged.
fn may_match_skipped(pattern: &str, project: &Project) -> bool {
    let start = pattern.split_inclusive('*').next().unwrap_or_default().split('/').next().unwrap_or_default();
    let start = WildMatch::new(start);
    project.skipped().iter().any(|skipped| start.matches(&skipped.name))
}

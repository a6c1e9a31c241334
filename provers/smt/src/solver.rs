//! Runs a solver as a process, one for each query.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use crate::encoding::Query;
use crate::guess::{self, Guess};
use crate::instances::{self, Instance};

/// In each solver's own units of work, which do not depend on the machine.
pub(crate) const Z3_RESOURCES: u64 = 3_000_000;
const CVC5_RESOURCES: u64 = 200_000;

pub(crate) const Z3_MEGABYTES: u64 = 2048;

const MOST_OUTPUT: u64 = 8 << 20;
const POLL: Duration = Duration::from_millis(5);

#[derive(Clone, Debug)]
pub struct Solver {
    program: PathBuf,
    kind: Kind,
    patience: Duration,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Z3,
    Cvc5,
    /// This program, run again as a worker.
    #[cfg(feature = "z3")]
    Linked,
    Other,
}

/// What a run is to show for `unsat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    Core,
    Instances,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// With the positions of the hypotheses that it needed.
    Unsatisfiable(Vec<usize>),
    /// `unknown`, or `sat`, which shows nothing since the query says only part of what holds of sets.
    Inconclusive(Option<Guess>),
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot find the SMT solver {0}; install one, name it as `solver` in the settings, or use `--smt off`")]
pub struct MissingSolver(String);

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {
    #[error("the solver could not be run ({0})")]
    Io(#[from] io::Error),
    #[error("the solver was stopped by the clock")]
    OutOfTime,
    #[error("the solver crashed ({0})")]
    Crashed(ExitStatus),
    #[error("the solver's answer makes no sense ({0:?})")]
    Nonsense(String),
}

impl Solver {
    /// The solvers that are looked for when none is named, in order.
    pub const KNOWN: [&str; 2] = ["z3", "cvc5"];

    /// A bare name is looked for on the `PATH`, and a relative path starts at `folder`. `patience` is for each query.
    /// With no name, the linked z3 comes first, if there is one.
    pub fn find(name: Option<&str>, folder: &Path, patience: Duration) -> Result<Self, MissingSolver> {
        #[cfg(feature = "z3")]
        if let (None, Some(program)) = (name, crate::linked::worker()) {
            return Ok(Self { program, kind: Kind::Linked, patience });
        }
        let on_path = |name: &str| {
            let file = format!("{name}{}", env::consts::EXE_SUFFIX);
            env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(&file)).find(|path| is_program(path))
        };
        let program = match name {
            Some(path) if path.contains(std::path::is_separator) => Some(folder.join(path)).filter(|p| is_program(p)),
            Some(name) => on_path(name),
            None => Self::KNOWN.into_iter().find_map(on_path),
        };
        let missing = || MissingSolver(name.map_or("`z3` or `cvc5` on the PATH".into(), |name| format!("`{name}`")));
        let program = program.ok_or_else(missing)?;
        let kind = match program.file_name().unwrap_or_default().to_string_lossy() {
            name if name.starts_with("z3") => Kind::Z3,
            name if name.starts_with("cvc5") => Kind::Cvc5,
            _ => Kind::Other,
        };
        Ok(Self { program, kind, patience })
    }

    pub fn ask(&self, query: &Query) -> Result<Answer, SolverError> {
        let (text, status) = self.run(query, Evidence::Core)?;
        read_answer(&text, status, query)
    }

    /// The instances of hypotheses that a refutation uses, from a run of its own. Any failure gives none.
    pub fn instances(&self, query: &Query) -> Vec<Instance> {
        if query.quantifiers.is_empty() {
            return Vec::new();
        }
        self.run(query, Evidence::Instances).map(|(text, _)| instances::read(query, &text)).unwrap_or_default()
    }

    fn run(&self, query: &Query, evidence: Evidence) -> Result<(String, ExitStatus), SolverError> {
        let script = match (evidence, self.kind) {
            #[cfg(feature = "z3")]
            (_, Kind::Linked) => query.text().to_owned(),
            (Evidence::Core, _) => format!("{}(get-unsat-core)\n", query.text()),
            (Evidence::Instances, Kind::Cvc5) => query.text().to_owned(),
            (Evidence::Instances, _) => format!("(set-option :produce-proofs true)\n{}(get-proof)\n", query.text()),
        };
        // Files and not pipes, so that no solver can block us by not reading, or by keeping its output open.
        let (mut input, mut output) = (tempfile::tempfile()?, tempfile::tempfile()?);
        input.write_all(script.as_bytes())?;
        input.rewind()?;
        let mut command = Command::new(&self.program);
        command.args(self.arguments(query, evidence)).stdin(input).stdout(output.try_clone()?).stderr(Stdio::null());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let status = Running(command.spawn()?).wait(&output, self.patience)?;
        let mut bytes = Vec::new();
        output.rewind()?;
        output.take(MOST_OUTPUT).read_to_end(&mut bytes)?;
        Ok((String::from_utf8_lossy(&bytes).into_owned(), status))
    }

    /// A solver's own clock ends it if maquette is killed first. Models are asked for here, since `(get-model)` would
    /// put an error after `unsat`.
    #[cfg_attr(not(feature = "z3"), expect(unused_variables))]
    fn arguments(&self, query: &Query, evidence: Evidence) -> Vec<String> {
        let seconds = self.patience.as_secs().saturating_add(2);
        let line = match self.kind {
            Kind::Z3 => format!("-smt2 -in -model -T:{seconds} -memory:{Z3_MEGABYTES} rlimit={Z3_RESOURCES}"),
            Kind::Cvc5 => {
                let wanted = match evidence {
                    Evidence::Core => "--dump-models",
                    // Without the last two, it renames or drops variables.
                    Evidence::Instances => {
                        "--produce-proofs --dump-instantiations --miniscope-quant=off --no-var-elim-quant"
                    }
                };
                format!("--lang=smt2 --enum-inst --tlimit={seconds}000 --rlimit-per={CVC5_RESOURCES} {wanted}")
            }
            #[cfg(feature = "z3")]
            Kind::Linked => crate::linked::arguments(seconds, query.hypotheses, evidence),
            Kind::Other => String::new(),
        };
        line.split_whitespace().map(str::to_owned).collect()
    }
}

fn is_program(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| {
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::mode(&metadata) & 0o111 == 0 {
            return false;
        }
        metadata.is_file()
    })
}

/// Dropping it ends the solver, and the processes that the solver started.
struct Running(Child);

impl Running {
    fn wait(mut self, output: &File, patience: Duration) -> Result<ExitStatus, SolverError> {
        let start = Instant::now();
        loop {
            let status = self.0.try_wait()?;
            if output.metadata()?.len() > MOST_OUTPUT {
                return Err(SolverError::Nonsense("more than 8 megabytes of text".into()));
            }
            match status {
                Some(status) => return Ok(status),
                None if start.elapsed() > patience => return Err(SolverError::OutOfTime),
                None => thread::sleep(POLL),
            }
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // These fail only where nothing is left to end.
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::KILL,
        );
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A solver carries on after an error, so `unsat` counts only with a core, a clean exit and no other word.
fn read_answer(text: &str, status: ExitStatus, query: &Query) -> Result<Answer, SolverError> {
    let (first, rest) = text.trim().split_once('\n').unwrap_or((text.trim(), ""));
    let core = || -> Option<Vec<usize>> {
        let names = rest.trim().strip_prefix('(')?.strip_suffix(')')?.split_whitespace();
        names.map(|name| name.strip_prefix('h')?.parse().ok().filter(|&index| index < query.hypotheses)).collect()
    };
    match (first.trim(), core()) {
        ("sat" | "unknown", _) => Ok(Answer::Inconclusive(guess::read(query, rest))),
        // z3 may reach its limit while it reads the query or works out the core.
        _ if text.contains("resource limit exceeded") => Ok(Answer::Inconclusive(None)),
        ("unsat", Some(mut core)) if status.success() => {
            core.sort_unstable();
            core.dedup();
            Ok(Answer::Unsatisfiable(core))
        }
        _ if !status.success() && !first.starts_with("(error") => Err(SolverError::Crashed(status)),
        _ => Err(SolverError::Nonsense(text.trim().chars().take(120).collect())),
    }
}

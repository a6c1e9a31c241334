//! Runs Event-B machines: a model checker, traces to failing obligations, and animation.
//!
//! A machine becomes formulas for what it does and claims (`semantics`), which are compiled for one instance of its
//! sets and constants (`instance`, `compile`, `words`) and searched (`search`). None of that is trusted: no verdict
//! rests on it, and the evaluator replays each run before it is shown (`run`).

mod animation;
mod compile;
mod diagnosis;
mod dot;
mod exploration;
mod fault;
mod instance;
mod properties;
mod pursuit;
mod run;
mod sampling;
mod scenario;
mod search;
mod semantics;
mod trace;
mod words;

pub use animation::{Animator, Obstacle, Offer, Offers};
pub use exploration::{Exploration, Limit, Settings, explore};
pub use fault::{Clause, Fault, Role};
pub use instance::{NoInstance, Wishes};
pub use pursuit::{Failure, Pursuit, pursue};
pub use sampling::{Probe, Samples, View};
pub use scenario::{Halt, Replay, Scenario, ScenarioPart};
pub use semantics::Stopping;
pub use trace::{Named, Step, Trace};

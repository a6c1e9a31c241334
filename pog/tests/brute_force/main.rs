//! The static checks and the obligations against a search of the state graph, on seeded random machines.
//!
//! Most machines are tables, which the generator of obligations sees only as text. Half of the cases have an argument
//! that is meant to be right. The others have a false claim and an argument with one flaw, so that they nearly pass.
//! `MAQUETTE_BRUTE_FORCE_CASES` multiplies the number of cases, and `--nocapture` shows the counts.

mod argument;
mod chains;
mod convergence;
mod decomposition;
mod descent;
mod flattening;
mod helpful_events;
mod inclusion;
mod inheritance;
mod instantiation;
mod names;
mod namesakes;
mod oracle;
mod partial;
mod pinned;
mod property;
mod ranking;
mod refinement;
mod space;
mod steps;
mod system;
mod trial;
mod validity;
mod well_definedness;

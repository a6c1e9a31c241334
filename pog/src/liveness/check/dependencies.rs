//! What each temporal property rests on. No property may rest on itself.

use std::collections::BTreeSet;
use std::sync::Arc;

use maquette_syntax::Diagnostic;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use super::setting::Setting;
use crate::liveness::model::{Dependencies, Temporal};
use crate::plain::check::reporting::quoted;

/// One for each statement. The first are those that an instance has already.
pub(super) fn of(setting: &Setting, temporal: &Temporal) -> Result<Vec<Dependencies>, Diagnostic> {
    let machine = &setting.plain.machine;
    let (mut graph, mut all) = (DiGraphMap::<&str, ()>::new(), FxHashMap::<&str, Dependencies>::default());
    for (index, statement) in temporal.statements.iter().enumerate() {
        let label = graph.add_node(&statement.label);
        let above = setting.abstraction.iter().filter(|_| statement.source.is_some()).map(|above| above.temporal);
        let mut inherited =
            above.flat_map(|it| it.statements.iter().zip(&it.dependencies)).filter(|(it, _)| *it.label == *label);
        if let Some((_, Dependencies { fairness, proofs })) = inherited.next() {
            for proof in
                temporal.proofs.iter().filter(|proof| proof.keeps().is_some_and(|event| fairness.contains(event)))
            {
                graph.add_edge(label, &proof.label, ());
            }
            all.insert(label, Dependencies { fairness: Vec::new(), proofs: proofs.clone() });
        }
        all.extend(temporal.dependencies.get(index).map(|copied| (label, copied.clone())));
    }
    for proof in &temporal.proofs {
        let label = graph.add_node(&proof.label);
        proof.argument.uses().for_each(|cited| _ = graph.add_edge(label, &cited.statement.label, ()));
        let fairness = proof.argument.helpers.iter().map(|helper| helper.fairness.event.name.clone()).collect();
        // An inherited claim about steps may have a proof here too.
        let own = all.entry(label).or_default();
        own.fairness = fairness;
        own.proofs.push((machine.name.clone(), proof.label.clone()));
    }
    for mut group in tarjan_scc(&graph) {
        group.sort_unstable();
        let label = group[0];
        if group.len() > 1 || graph.contains_edge(label, label) {
            let proof = temporal.proofs.iter().find(|proof| group.contains(&&*proof.label));
            let message = format!("the argument for {} is circular", quoted(&group));
            return Err(Diagnostic::error(proof.map_or(&machine.place, |it| &it.place), message)
                .with_mend("to use a property at smaller values, give it a variant"));
        }
        let parts = || graph.neighbors(label).chain([label]).filter_map(|node| all.get(node));
        let fairness: BTreeSet<Arc<str>> = parts().flat_map(|it| it.fairness.clone()).collect();
        let proofs: BTreeSet<_> = parts().flat_map(|it| it.proofs.clone()).collect();
        all.insert(
            label,
            Dependencies { fairness: fairness.into_iter().collect(), proofs: proofs.into_iter().collect() },
        );
    }
    Ok(temporal.statements.iter().map(|it| all.get(&*it.label).cloned().unwrap_or_default()).collect())
}

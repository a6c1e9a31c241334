//! States the library's lemmas at the types at which their triggers could match.

use maquette_kernel::{Literal, Op, Term};
use rustc_hash::FxHashSet;

use super::Index;
use crate::library::head_name;
use crate::search::Search;
use crate::search::clauses::Source;
use crate::search::nodes::Distance;

impl Search {
    pub(super) fn state_lemmas(&mut self, index: &Index) {
        let mut uses = Vec::new();
        let lemmas = self.quantifiers.lemmas;
        let heads = [Op::Apply, Op::In].into_iter().filter(|_| lemmas.has_theories()).flat_map(|op| index.with_op(op));
        let names: FxHashSet<_> = heads.filter_map(|&id| head_name(&self.nodes[id].term)).collect();
        for (position, lemma) in lemmas.iter().enumerate() {
            let possible = lemma.triggers.iter().filter(|trigger| {
                trigger.ops.iter().all(|op| index.by_op.contains_key(op))
                    && trigger.names.iter().all(|name| names.contains(name))
            });
            for trigger in possible {
                let anchors = trigger.anchor.op().map_or(&[][..], |op| index.with_op(op));
                self.own_work += anchors.len() as u64;
                for lemma_use in anchors.iter().filter_map(|&id| lemma.fitted(&trigger.anchor, &self.nodes[id].term)) {
                    if self.quantifiers.stated_lemmas.insert((position, lemma_use.carriers.clone()))
                        && lemma_use.is_usable(lemmas)
                    {
                        uses.push(lemma_use);
                    }
                }
            }
        }

        for lemma_use in uses {
            let retype =
                |terms: &[Term]| terms.iter().map(|term| term.at_types(&lemma_use.carriers)).collect::<Vec<_>>();
            let detour = u32::from(lemma_use.lemma.is_like_a_hypothesis());
            let lit =
                self.nodes.lit(&Literal::holds(&lemma_use.statement()), Distance { detour, ..Distance::default() });
            let patterns = lemma_use.lemma.triggers.iter().filter(|trigger| !trigger.terms.is_empty());
            let patterns: Vec<_> = patterns.map(|trigger| retype(&trigger.terms)).collect();
            if !patterns.is_empty() {
                self.learn_quantifier(lit, &retype(&lemma_use.lemma.variables()), &patterns);
            }
            self.require(&[lit], Source::Lemma(lemma_use), &[]);
        }
    }
}

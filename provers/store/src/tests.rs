use maquette_kernel::{Axiom, Op, Theorem};
use maquette_provers::{Effort, auto};

use crate::records::{AXIOMS, OPS, Tables, TermRecord, TypeRecord};
use crate::{Kind, Reader, TheoremId, Unreadable, Writer};

const MODEL: &str = "context c sets S constants a b d f n axioms
  @parts partition(S, {a}, {b}, {d})
  @f f ∈ S → ℕ
  @n n > 100000000000000000000
  theorem @logic ∀x·x ∈ S ⇒ (∃y·x ↦ y ∈ f <+ {a ↦ 1})
  theorem @apart a ≠ b
  theorem @count card({a, b}) = 2
  theorem @half n ÷ 2 < n
  theorem @sets {x·x ∈ S ∣ f(x)} ⊆ (⋃x·x ∈ S ∣ 0‥f(x)) ∧ id[{a}] ≠ ∅
end";

fn stored() -> (Vec<Theorem>, Vec<u8>) {
    let obligations = maquette_pog::obligations_of("c.eventb", MODEL).unwrap();
    let theorems: Vec<_> = obligations.iter().map(|it| auto(it, Effort::default()).unwrap()).collect();
    let mut writer = Writer::default();
    let ids: Vec<_> = theorems.iter().map(|theorem| writer.add(theorem).unwrap()).collect();
    let bytes = writer.finish(Kind::Proofs, &ids).unwrap();
    (theorems, bytes)
}

fn read(bytes: &[u8]) -> Result<(Reader, Vec<TheoremId>), Unreadable> {
    Reader::new(Kind::Proofs, bytes)
}

#[test]
fn theorems_come_back_and_are_written_alike() {
    let (theorems, bytes) = stored();
    let (reader, ids) = read(&bytes).unwrap();
    let again: Vec<_> = ids.iter().map(|&id| reader.theorem(id).unwrap()).collect();
    assert!(again.iter().map(Theorem::sequent).eq(theorems.iter().map(Theorem::sequent)));
    let mut writer = Writer::default();
    // The copies add nothing, since lemmas are shared by content.
    again.iter().chain(&theorems).for_each(|theorem| assert!(ids.contains(&writer.add(theorem).unwrap())));
    assert_eq!(writer.finish(Kind::Proofs, &ids).unwrap(), bytes);
}

#[test]
fn every_operator_and_axiom_has_a_code() {
    assert_eq!(OPS.len(), Op::Second as usize + 1);
    assert!(OPS.is_sorted_by(|a, b| a < b));
    assert!(Axiom::ALL.iter().all(|axiom| AXIOMS.contains(axiom)));
}

#[test]
fn the_envelope_says_what_is_wrong() {
    let bytes = stored().1;
    assert_eq!(read(b"proof a/THM").err(), Some(Unreadable::Foreign));
    assert_eq!(read(b"maquette proofs 12\n").err(), Some(Unreadable::Later(12)));
    assert_eq!(read(&bytes[..bytes.len() - 1]).err(), Some(Unreadable::Damaged));
}

#[test]
fn a_few_records_cannot_stand_for_something_enormous() {
    let sum = |a, b| TermRecord::Apply { op: Op::Add as u8, operands: [a, b].into() };
    let chain = |links: u32, link: &dyn Fn(u32) -> TermRecord| {
        let terms = [TermRecord::Integer(vec![1])].into_iter().chain((0..links).map(link)).collect();
        Tables { terms, ..Tables::default() }
    };
    let types = [TypeRecord::Integer].into_iter().chain((0..60).map(|id| TypeRecord::Product(id, id))).collect();
    let is_read =
        |tables| read(&Kind::Proofs.seal(&postcard::to_stdvec(&(tables, [(); 0].as_slice())).unwrap())).is_ok();
    assert!(is_read(chain(10, &|id| sum(id, id))));
    assert!(!is_read(chain(60, &|id| sum(id, id))), "doubling");
    assert!(!is_read(chain(30_000, &|id| sum(id, 0))), "deep");
    assert!(!is_read(chain(1, &|id| sum(id + 1, 0))), "circular");
    assert!(!is_read(Tables { types, ..Tables::default() }), "a doubling type");
}

/// Each forgery has a right checksum. Set `FORGERIES` for a longer run.
#[test]
fn forgeries_are_refused_without_a_panic() {
    let payload = Kind::Proofs.unseal(&stored().1).unwrap().to_vec();
    let mut seed = 1u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    let (mut unreadable, mut rejected) = (0, 0);
    for _ in 0..std::env::var("FORGERIES").map_or(300, |count| count.parse().unwrap()) {
        let mut forged = payload.clone();
        for _ in 0..=below(3) {
            let at = below(forged.len());
            forged[at] = [below(256) as u8, forged[at].wrapping_add(1), forged[at] ^ 1, 0][below(4)];
        }
        match read(&Kind::Proofs.seal(&forged)) {
            Ok((reader, ids)) => rejected += usize::from(ids.iter().any(|&id| reader.theorem(id).is_err())),
            Err(_) => unreadable += 1,
        }
    }
    assert!(unreadable > 10 && rejected > 10, "{unreadable} unreadable, {rejected} rejected");
}

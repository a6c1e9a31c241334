//! Damages well-formed files at random, and takes each through its reader to the obligations.
//!
//! `MAQUETTE_FUZZ_ROUNDS` sets the number of rounds, and `MAQUETTE_FUZZ_SEED` the first seed.

use std::io::{Cursor, Write};
use std::panic::catch_unwind;
use std::path::Path;
use std::{env, fs, thread};

use maquette_project::{Options, Project, STACK_BYTES, Selection};
use maquette_syntax::{
    Diagnostic, Environment, Format, Notation, StoredProofs, print_component, print_term, read_file,
};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::archives::{gzipped, tarred};
use crate::{COUNTDOWN_XML, Folder, axiomatic, notation, plug_in};

const TEXT: &str = r#"context c sets S constants a, b f // é
axioms @a partition(S, {a}, {b}) @"b c": f ∈ S → ℕ /* ∀ */
  theorem @t ∀x ⦂ S · f(x) ÷ 2 ≥ min({y · y ∈ ran(f) ∣ −y}) ∨ (λz ↦ w · z ∈ ℕ ∧ w = a ∣ z ^ 2) ≠ ∅
end
machine m sees c variables n s
invariants @n n : NAT @s s <: S & finite(s)
variant card(S ∖ s)
events
  event INITIALISATION then @a n, s := 0, {} end
  convergent event add any x where @g x ∉ s then @a s ≔ s ∪ {x} @b n :∣ n' > n mod 3 end
end
machine r refines m sees c variables s g
invariants @g g ∈ s ⇸ BOOL ∧ (⋃y ∣ y ⊆ dom(g ; id)) ⊆ s
events
  event INITIALISATION with @n' n' = 0 then @a s ≔ ∅ @b g :∈ {∅} end
  event add refines add with @x x = a @n' n' = 3 then @a s ≔ s ∪ {a} @b g(a) ≔ bool(g∼[{TRUE}] = ∅) end
end
"#;

const BUILT: &str = r#"theory t sets T datatype L(A) case nil case cons(head ⦂ A, tail ⦂ L(A))
operator size(l ⦂ L(T)) case l = nil is 0 case l = cons(x, r) is 1 + size(r) end
context g imports t sets S constants k d axioms @k k ∈ L(S) @d d = size(k) end
context c instantiates g as i with @S BOOL @k cons(TRUE, nil) end
machine a sees g variables n v invariants @n n ∈ ℕ ∧ v ∈ ℤ
  event INITIALISATION then @a n, v ≔ d, 0 end
  event e any p where @p p ∈ 1 ‥ n then @a n ≔ n − p end
  event f then @a v ≔ n end
  strong fairness e(p) weak fairness f
  property @low any p where @p p ∈ ℕ1 whenever n = p eventually n < p by e(1) when n > 0 via n = p end
  property @ends any p where @p p ∈ ℕ whenever n = p eventually n = 0 using low(p) variant p end
  property @rests eventually always n = 0 using ends relapses n end
  property @falls step n' < n on e end
end
machine r refines a sees g variables n v
  event e extends e end strong fairness e(p) inherits rests keep fairness e by e(p) end
end
machine m sees c instantiates a as i end
machine two includes m as x y event both synchronises x.e y.e where @same x_p = y_p end end
machine left part of a variables n shared variables n
  event INITIALISATION then @a n ≔ d end event e any p where @p p ∈ 1 ‥ n then @a n ≔ n − p end
end
machine right part of a variables n v shared variables n
  event INITIALISATION then @a n, v ≔ d, 0 end event f then @a v ≔ n end
  external event e any p where @p p ∈ 1 ‥ n then @a n ≔ n − p end
end
machine whole refines a sees g recomposes left right end
"#;

const CAMILLEX: &str = r#""é" context c set S cst n : ℕ = 3 "a \" b" axm @n is small: n < 9 thm @t: n > 0
record P field age : opt ℕ constraint @c: self ∈ dom(age) end end
machine a sees c vars "how" j invs @j: j ∈ S var k : ℕ = n rec R ihr P fld f : many S × S end
event INITIALISATION begin @a: j :∈ S @b: R, f ≔ ∅, ∅ end "go" event e any "x" p when @p: p ∈ S then @a: j ≔ p end end
machine b refines a sees c variables j k ext rec R end event INITIALISATION extends INITIALISATION end end
machine two includes
  lib.a as x y event both synchronises x.e synchronises y . e end
"#;

const ROSSI: &str = "Context c Constants n Axioms @a n ∈ ℕ @b theorem n ≥ 0 Theorems @t n + 1 > 0 End
MACHINE m SEES c VARIABLES k f INVARIANTS @k k ∈ ℕ ∧ f ∈ ℕ ⇸ ℕ THEOREMS @t k ≥ 0 VARIANT k EVENTS
EVENT INITIALISATION THEN k, f := n, {} END
EVENT e STATUS anticipated ANY p WHERE @p p ∈ 1 .. k THEN f(p) := k k :| k' = k - p END END
MACHINE r REFINES m SEES c VARIABLES k f EVENTS EVENT INITIALISATION EXTENDS INITIALISATION END
EVENT e STATUS anticipated REFINES e WITNESS @p p = 1 THEN @a skip END END
";

const SCRIPT: &str = r#"tactic both x, @h // é
  inst @h x as @i then try (simplify with <- @i in this else skip)
end
proof add/*/INV, "t/THM" /* why */
  have ∀y, z · y ↦ z ∈ f ⇒ z ≥ 0 as @k by
    intro y, z
    auto only @"b c", @(n ∈ ℕ)
  cases n = 0, n > 0
  - both a, @k
    obtain u from lemma(_, {1, 2})
  - induct n from 0 as m
    all repeat split
end
"#;

const SETTINGS: &str = "deadlock = \"report\" # é\neffort = 1.5\njobs = 1\nexclude = ['a*']\n\n[machines.m]\n\
    variant = 'optional'\nstops-when = \"s = S \\\\ {a} ∧ n > \\u0030\"\n[machines.'r']\nstops-when = '''g = ∅'''\n";

const STORED: &str = r#"<org.eventb.core.prFile version="1">
<org.eventb.core.prProof name="t" org.eventb.core.prFresh="x">
<org.eventb.core.prRule name="r0" org.eventb.core.prGoal="p0" org.eventb.core.prHyps="p0,p1">
<org.eventb.core.prExprRef name="e" org.eventb.core.prRef="e0,"/>
<org.eventb.core.prAnte name="0" org.eventb.core.prGoal="p1"><org.eventb.core.prIdent name="x" org.eventb.core.type="S"/>
<org.eventb.core.prHypAction name="F" org.eventb.core.prHyps="p0" org.eventb.core.prInfHyps="p1"/>
</org.eventb.core.prAnte></org.eventb.core.prRule>
<org.eventb.core.prPred name="p0" org.eventb.core.predicate="∀y⦂S·y∈S"/>
<org.eventb.core.prPred name="p1" org.eventb.core.predicate="x∈S"><org.eventb.core.prIdent name="x" org.eventb.core.type="S"/></org.eventb.core.prPred>
<org.eventb.core.prExpr name="e0" org.eventb.core.expression="1+1"/>
<org.eventb.core.prReas name="r0" org.eventb.core.prRID="org.eventb.core.seqprover.allI:0"/>
</org.eventb.core.prProof></org.eventb.core.prFile>"#;

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "(", ")", "{", "}", "[", "]", "\"", "'", "\\", "\\u{", "@", ",", ",,", "/*", "*/", "//", "\n", "\r", "\t", "\0", "- ",
    "end", "\nend\n", "theorem", "extends", "anticipated", "variant", "refines", "then", "by", "proof", "<", ">", "/>",
    "&#0;", "&#10;", "&amp;", "&#x301;", "<!--", "<![CDATA[", "=", "∀x·", "λ", "∣", "⦂", "−", "∼", "ℙ(", "∅", "id", "prj1",
    "99999999999999999999", "\u{feff}", "\u{200b}", "\u{a0}", "\u{301}", "\u{338}", "\u{2028}", "\u{202e}", "𝑥", "ﬁ", "“",
];

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let mixed = (self.0 ^ self.0 >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (((mixed >> 32) * bound as u64) >> 32) as usize
    }

    fn bytes(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
        for _ in 0..=self.below(3) {
            let at = self.below(bytes.len());
            bytes[at] = [0, 0xff, self.below(256) as u8][self.below(3)];
        }
        bytes
    }

    /// Mostly by whole words or characters, so that much of what comes out gets past the first checks.
    fn text(&mut self, text: &str) -> Vec<u8> {
        let mut parts: Vec<_> = match self.below(8) {
            0 => return self.bytes(text.into()),
            1..=3 => text.split_inclusive(|_| true).collect(),
            _ => text.split_inclusive([' ', '\n', '"']).collect(),
        };
        for _ in 0..=self.below(2) * self.below(4) {
            let [at, other] = [(); 2].map(|()| self.below(parts.len()));
            let mut stretch = |from: usize| from..parts.len().min(from + 1 + self.below(2) * self.below(12));
            let (here, there) = (stretch(at), stretch(other));
            let new = match self.below(5) {
                0 => Vec::new(),
                1 => parts[there].to_vec(),
                2 => [&parts[there], &parts[here.clone()]].concat(),
                3 => vec![PIECES[self.below(PIECES.len())]],
                _ => [&[PIECES[self.below(PIECES.len())]], &parts[here.clone()]].concat(),
            };
            parts.splice(here, new);
        }
        parts.concat().into()
    }
}

fn zipped() -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, method) in [("A/c.eventb", CompressionMethod::Stored), ("B/d.eventb", CompressionMethod::Deflated)] {
        zip.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(b"context c end").unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Whether it is well formed. If it is not, it must say why.
fn take_through(folder: &Path, name: &str, bytes: &[u8]) -> bool {
    if name.ends_with(".bpr") {
        let mut environment = Environment::with_carriers(&["S"]);
        environment.infer("x = 1").unwrap();
        return StoredProofs::read(name, bytes).is_ok_and(|stored| stored.proof("t", &environment).is_some());
    }
    let mut options = Options::default();
    options.jobs = Some(std::num::NonZeroUsize::MIN);
    fs::write(folder.join(name), bytes).unwrap();
    let mut is_well_formed = true;
    for opened in Project::open_each(folder, &options) {
        assert_eq!(opened.project.is_none(), opened.diagnostics.iter().any(Diagnostic::is_error));
        let faults = opened.project.as_ref().map_or(&[][..], |project| project.scripts().faults());
        assert!(opened.diagnostics.iter().chain(faults).all(|diagnostic| !diagnostic.to_string().contains("kernel")));
        is_well_formed &= opened.project.is_some() && faults.is_empty();
        for task in opened.project.iter().flat_map(|project| project.tasks(&Selection::default()).unwrap()) {
            let (goal, mut environment) = (task.obligation.sequent().goal, task.obligation.scope.environment());
            assert_eq!(environment.infer(&print_term(&goal, Notation::Unicode)), Ok(goal));
        }
    }
    fs::remove_file(folder.join(name)).unwrap();
    let format = [
        (".eventb", Format::Text),
        (".bumx", Format::Text),
        (".bum", Format::RodinXml),
        (".tuf", Format::RodinXml),
        (".dtf", Format::RodinXml),
    ]
    .into_iter()
    .find(|(end, _)| name.ends_with(end));
    if let Some((_, format)) = format.filter(|_| is_well_formed) {
        for component in read_file(name, bytes, format).components {
            let again = read_file("printed.eventb", print_component(&component).as_bytes(), Format::Text);
            assert_eq!(again.diagnostics.iter().find(|diagnostic| diagnostic.is_error()), None);
        }
    }
    is_well_formed
}

fn fuzz() {
    let number = |name, default| env::var(name).map_or(default, |text: String| text.parse::<u64>().unwrap());
    let (first, rounds) = (number("MAQUETTE_FUZZ_SEED", 0), number("MAQUETTE_FUZZ_ROUNDS", 300));
    let (empty, model) = (Folder::with(&[]), Folder::with(&[("m.eventb", TEXT)]));
    let (source, deployed, path) =
        (plug_in::xml(plug_in::PILE), plug_in::xml(plug_in::DEPLOYED), plug_in::path("/P/Pile"));
    let piles = Folder::with(&[("Pile.tuf", &source), ("c.eventb", "context c axioms theorem @t capacity > 0 end")]);
    let targets = [
        (&empty, "m.eventb", TEXT),
        (&empty, "built.eventb", BUILT),
        (&empty, "m.bum", COUNTDOWN_XML),
        (&empty, "forms.eventb", notation::FORMS),
        (&empty, "axioms.eventb", axiomatic::AXIOMS),
        (&empty, "Pile.tuf", &source),
        (&empty, "Pile.dtf", &deployed),
        (&piles, "path.tul", &path),
        (&model, "m.proof", SCRIPT),
        (&model, "maquette.toml", SETTINGS),
        (&empty, "m.bpr", STORED),
        (&empty, "m.bumx", CAMILLEX),
        (&empty, "rossi.eventb", ROSSI),
        (&empty, "p.zip", ""),
        (&empty, "p.tar", ""),
        (&empty, "p.tgz", ""),
    ];
    let (tar, mut failures) =
        (tarred(&[(b"A/c.eventb", "context c end"), (b"B/\xe9.eventb", "context c end")]), Vec::new());
    for (folder, name, text) in targets {
        let archive = match name {
            "p.tar" => tar.clone(),
            "p.tgz" => gzipped(&tar),
            _ => zipped(),
        };
        let (folder, mut accepted) = (folder.0.path(), 0);
        assert!(take_through(folder, name, if text.is_empty() { &archive } else { text.as_bytes() }), "{name}");
        for seed in first..first + rounds {
            let bytes = if text.is_empty() { Dice(seed).bytes(archive.clone()) } else { Dice(seed).text(text) };
            match catch_unwind(|| take_through(folder, name, &bytes)) {
                Ok(is_well_formed) => accepted += u64::from(is_well_formed),
                Err(_) => failures.push(format!("{name}, seed {seed}:\n{}", String::from_utf8_lossy(&bytes))),
            }
        }
        _ = fs::remove_file(folder.join(name));
        println!("{name}: {accepted} of {rounds} are well formed");
        assert!(rounds < 300 || 0 < accepted && accepted < rounds, "{name} is damaged too much or too little");
    }
    assert!(failures.is_empty(), "{} failures, of which the first is {}", failures.len(), failures[0]);
}

#[test]
fn no_damage_to_a_file_causes_a_panic() {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(fuzz).unwrap().join().unwrap();
}

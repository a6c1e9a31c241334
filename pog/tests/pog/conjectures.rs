//! Invariants that a machine does not have.

use maquette_pog::{Obligation, check, obligations_of};
use maquette_syntax::{Format, read_file};

const MODEL: &str = "context c constants f axioms @f f ∈ ℤ ⇸ ℤ end
    machine a sees c variables x invariants @x x ∈ ℕ
    events event INITIALISATION then @s x :∈ ℕ end event up then @a x ≔ x + 1 end end
    machine m refines a sees c variables y invariants @y y ∈ ℤ ¶ @g f(y) = x ¶ theorem @t y ≥ 0 ¶
    events event INITIALISATION with @x' x' = y' then @s y :∈ ℕ end
    event up refines up where @g f(y) > 0 then @a y ≔ y + 1 end event idle end end";

#[test]
fn a_conjecture_gives_the_obligations_that_an_invariant_in_its_place_would() {
    let sequents = |all: Vec<Obligation>| {
        let mut named =
            Vec::from_iter(all.iter().filter(|it| &*it.component == "m").map(|it| (it.name.clone(), it.sequent())));
        named.sort_by(|a, b| a.0.cmp(&b.0));
        named
    };
    let reading = read_file("m.eventb", MODEL.replace('¶', "").as_bytes(), Format::Text);
    let development = check(&reading.components, reading.diagnostics).development.unwrap();
    let (component, pieces) = (development.components().last().unwrap(), Vec::from_iter(MODEL.split('¶')));
    let machine = component.as_machine().unwrap();
    for follows in 1..pieces.len() {
        let text = format!("{} @new f(x) ≤ y {}", pieces[..follows].concat(), pieces[follows..].concat());
        let real = obligations_of("m.eventb", &text).unwrap();
        let predicate = real.iter().find_map(|it| it.invariant().filter(|it| &*it.label == "new")).unwrap();
        let conjecture = machine.conjecture("new", predicate.term.clone(), follows);
        let all = [component.obligations(), vec![machine.deadlock()], conjecture.obligations().to_vec()].concat();
        let posed = all.iter().map(|it| if it.name == "new/WD" { it.clone() } else { it.assuming([&conjecture]) });
        assert_eq!(sequents(posed.collect()), sequents(real));
    }
}

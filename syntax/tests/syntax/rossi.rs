use crate::{clean, messages, printed, read};

#[test]
fn its_clauses_stand_for_ours() {
    for (text, plain) in [
        (
            "CONTEXT c CONSTANTS n THEOREMS @t ⊤ @u ⊤ AXIOMS @a n > 0 @b theorem n > 1 @c theorem (n > 2) THEOREMS theorem @v ⊤ END",
            "context c constants n axioms theorem @t ⊤ theorem @u ⊤ @a n > 0 theorem @b n > 1 theorem @c (n > 2) theorem @v ⊤ end",
        ),
        (
            "MACHINE m INVARIANTS @i k > 0 THEOREMS @t k > 1 EVENTS EVENT e REFINES a STATUS anticipated ANY p\n\
             WHERE @g theorem p > 0 WITH @x x = 1 WITNESS @y y = 2 THEN @a skip @b k := 1 END EVENT f THEN skip END END",
            "machine m invariants @i k > 0 theorem @t k > 1 anticipated event e refines a any p\n\
             where theorem @g p > 0 with @x x = 1 @y y = 2 then @b k := 1 end event f end end",
        ),
        (
            "Machine m Variables k Events Event Initialisation Extends initialisation End Event e Status Convergent End End\n\
             context c sets Sets end",
            "machine m variables k event INITIALISATION extends INITIALISATION end convergent event e end end\n\
             context c sets Sets end",
        ),
    ] {
        assert_eq!(printed(&clean(read(text))), printed(&clean(read(plain))), "{text}");
    }
}

#[test]
fn an_action_with_no_label_is_named_after_its_variable() {
    let reading = read("machine m event e then x, y := a, b f(g(1)) := 2\nz :| z' > x w :: S @l v := 1 end end");
    let plain = "machine m event e then @act_x x, y := a, b @act_f f(g(1)) := 2 @act_z z :| z' > x @act_w w :: S @l v := 1 end end";
    assert_eq!(printed(&reading.components), printed(&clean(read(plain))));
    let warnings = messages(&reading);
    assert!(warnings.len() == 4 && warnings[1].contains("write `@act_f` before it"), "{warnings:?}");
}

#[test]
fn its_words_are_still_names() {
    let text = "machine m variables theorems theorem @t theorems > 0 @u 0 <\ntheorems @v theorem(1) > 0\n\
        variables skip witness status convergent event e refines status witness any status\n\
        where @g 0 < witness @h status > 0 then @a skip ≔ status @b status ≔ witness @c witness ≔ skip end end";
    let plain = "machine m\nvariables\n  theorems\n  skip\n  witness\n  status\ninvariants\n  theorem @t theorems > 0\n  \
        @u 0 <\n      theorems\n  @v \"theorem\"(1) > 0\nevents\n  convergent event e refines status witness\n    any\n      \
        status\n    where\n      @g 0 < witness\n      @h status > 0\n    then\n      @a skip ≔ status\n      \
        @b status ≔ witness\n      @c witness ≔ skip\n  end\nend\n";
    assert_eq!(printed(&clean(read(text))), plain);
}

#[test]
fn what_could_lose_an_element_is_refused() {
    for (event, message) in [
        ("convergent event e STATUS ordinary", "another status already"),
        ("external event e STATUS convergent", "another status already"),
        ("event e with @x skip", "expected a predicate"),
        ("event e where skip", "expected a label"),
        ("event e where x > 0", "expected a label"),
        ("event e then skip x := 1", "expected a label"),
        ("event e then x := 1, y := 2", "expected a label"),
        ("event e then @a x := 1 y := 2", "expected an operator"),
        ("event e then @a theorem x := 1", "found the keyword `theorem`"),
        ("event e where @g ⊤ THEOREMS @t ⊥", "found `THEOREMS`"),
    ] {
        let reading = read(&format!("machine m {event} end end"));
        let error = reading.diagnostics.iter().find(|it| it.is_error()).map(ToString::to_string);
        assert!(error.as_ref().is_some_and(|error| error.contains(message)), "{event}: {error:?}");
    }
}

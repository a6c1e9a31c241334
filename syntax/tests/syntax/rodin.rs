use maquette_syntax::{Format, Reading, read_file};

use crate::{clean, messages, printed};

/// `~` stands for Rodin's prefix.
fn read(file: &str, xml: &str) -> Reading {
    read_file(file, xml.replace('~', "org.eventb.core.").as_bytes(), Format::RodinXml)
}

fn machine(body: &str) -> Reading {
    read("p/m 1.bum", &format!("<?xml version=\"1.0\"?>\n<~machineFile version=\"5\">\n{body}\n</~machineFile>"))
}

#[test]
fn a_context_is_read_in_any_order() {
    let xml = r#"<~contextFile version="3" ~comment="One&#13;&#10;Two">
        <~axiom ~label="a:1" ~predicate="or &lt; NAT&#10;∧ ⊤" ~theorem="true"/>
        <~constant ~identifier="or"/> <~carrierSet ~identifier="S" ~comment="Things"/>
        <!-- a remark --> <~extendsContext ~target="c0"/>
    </~contextFile>"#;
    let expected = "// One\n// Two\ncontext c.1 extends c0\nsets\n  // Things\n  S\nconstants\n  \"or\"\naxioms\n  \
        theorem @\"a:1\" \"or\" < \"NAT\"\n      ∧ ⊤\nend\n";
    assert_eq!(printed(&clean(read("c.1.buc", xml))), expected);
}

#[test]
fn a_machine_is_read_without_the_elements_of_plug_ins() {
    let body = r#"<~refinesMachine ~target="m0"/> <~seesContext ~target="c"/> <~variable ~identifier="f"/>
        <other.thing>text<~variable ~identifier="hidden"/></other.thing>
        <~variant ~expression="card(f)"/>
        <~event ~label="go&#10;on\" ~convergence="2" ~extended="true" other.mark="1">
            <~action ~label="a-" ~assignment="f ≔ f&#xe103;g"/> <~refinesEvent ~target="go"/>
            <~parameter ~identifier="g"/> <~guard ~label="g" ~predicate="g ⊆ f"/> <~witness ~label="p" ~predicate="⊤"/>
        </~event>"#;
    let expected = r#"machine "m 1" refines m0 sees c
variables
  f
variant
  card(f)
events
  anticipated event "go\non\\" extends go
    any
      g
    where
      @g g ⊆ f
    with
      @p ⊤
    then
      @"a-" f ≔ f <+ g
  end
end
"#;
    let reading = machine(body);
    assert_eq!(messages(&reading), ["p/m 1.bum: these elements belong to plug-ins, and are not read: `other.thing`"]);
    assert_eq!(printed(&reading.components), expected);
}

#[test]
fn a_wrong_prefix_is_not_taken_for_a_plug_in() {
    for (body, kind, name) in [
        (r#"<~invariant ~label="i" ~predicate="⊤" org.eventb.theorem="true"/>"#, "attributes", "org.eventb.theorem"),
        (r#"<~invariant ~label="i" ~predicate="⊤" core:theorem="true"/>"#, "attributes", "core:theorem"),
        (r#"<invariant ~label="i" ~predicate="⊥"/>"#, "elements", "invariant"),
        (r#"<org.eventb.invariant/>"#, "elements", "org.eventb.invariant"),
        (r#"<org.eventb.coreinvariant/>"#, "elements", "org.eventb.coreinvariant"),
    ] {
        let expected = format!("p/m 1.bum: these {kind} are not in Rodin's current format, and are not read: `{name}`");
        assert_eq!(messages(&machine(body)), [expected]);
    }
}

#[test]
fn no_ill_formed_element_is_dropped_in_silence() {
    let reading = machine(
        r#"<~variable ~identifier="a b"/>
<~invariant ~predicate="⊤"/>
<~invariant ~label="i" ~theorem="yes"/>
<~axiom ~label="a" ~predicate="⊤"/>
<~event ~label="e" ~convergence="3"><~action ~label="act1" ~assignment="é ≔ 1 +"/></~event>"#,
    );
    assert_eq!(
        messages(&reading),
        [
            "p/m 1.bum: variable a b, column 1: `a b` is not an identifier",
            "p/m 1.bum:4:1: this `invariant` element has no label",
            "p/m 1.bum: invariant i, column 1: the formula is missing",
            "p/m 1.bum:5:1: `theorem` is `yes`, not false or true",
            "p/m 1.bum:6:1: `axiom` cannot stand inside `machineFile`",
            "p/m 1.bum:7:1: `convergence` is `3`, not 0 or 1 or 2",
            "p/m 1.bum: event e, action act1, column 8: expected an operand, but the formula ends here",
        ]
    );
}

#[test]
fn attributes_that_are_not_read_are_named() {
    let reading =
        machine(r#"<~invariant ~label="i" ~predicate="⊥" theorem="true"/> <~event ~label="e" ~inherited="true"/>"#);
    let warning =
        "p/m 1.bum: these attributes are not in Rodin's current format, and are not read: `inherited`, `theorem`";
    assert_eq!(messages(&reading), [warning]);
}

#[test]
fn an_extended_event_that_refines_nothing_prints_as_a_new_one() {
    let components = clean(machine(r#"<~event ~label="e" ~extended="true"/>"#));
    assert_eq!(printed(&components), "machine \"m 1\"\nevents\n  event e\n  end\nend\n");
}

#[test]
fn a_damaged_file_is_one_error() {
    for (xml, message) in [
        ("", "no Rodin context or machine"),
        ("<html/>", "no Rodin context or machine"),
        ("<~machineFile><~event ~label='e'>", "ends inside an element"),
        ("<~machineFile></~contextFile>", "not well-formed"),
        ("<~machineFile/><~machineFile/>", "second root"),
        ("<~machineFile>\n=======\n</~machineFile>", "not well-formed"),
        ("<~machineFile ~comment='&x;'/>", "not well-formed"),
        ("<!DOCTYPE a [<!ENTITY x 'y'>]><~machineFile ~comment='&x;'/>", "entities are never expanded"),
        ("<~machineFile version='3'/>", "version 3"),
        ("<~machineFile/>", "version 0"),
        ("<~contextFile/>", "version 0"),
    ] {
        let reading = read("m.bum", xml);
        let found = messages(&reading);
        assert!(reading.components.is_empty() && found.len() == 1 && found[0].contains(message), "{xml}: {found:?}");
    }
}

#[test]
fn deep_xml_does_not_overflow_the_stack() {
    let nest = |tag: &str| machine(&(format!("<{tag}>").repeat(50_000) + &format!("</{tag}>").repeat(50_000)));
    assert_eq!(nest("other").components.len(), 1);
    assert!(!nest("~event").diagnostics.is_empty());
}

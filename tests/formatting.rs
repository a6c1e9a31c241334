//! `maquette fmt`

use crate::{COUNTDOWN_XML, Folder};

#[track_caller]
fn formats(file: &str, flags: &str, before: &str, after: &str) {
    let folder = Folder::with(&[(file, before)]);
    folder.run(&format!("fmt {file} {flags}")).exits(0);
    assert_eq!(folder.report(file), after);
    folder.run(&format!("fmt {file} {flags} --check")).exits(0);
}

#[test]
fn the_layout_follows_the_structure_and_keeps_lines_and_comments() {
    let before = "

  // The head.
machine   m refines a
variables x,y   // two
                // of them
\tinvariants
@x x∈ℕ∧(y>-x
⇒ f∼[{x}]={y↦1}) /* inside */∧
y-1 max2 (3)<2
theorem @t ¬x=1



events
convergent event e
any p
where @g p∈1‥3∧
p≠2
// Before the actions.
then
@a x:∈{k·k>p∣k}
// Last.
end
property @live
eventually x=0
by e( 1 )
end
end";
    let after = "// The head.
machine m refines a
variables x, y  // two
                // of them
invariants
  @x x ∈ ℕ ∧ (y > -x
    ⇒ f∼[{x}] = {y ↦ 1}) /* inside */ ∧
    y - 1 max2 (3) < 2
  theorem @t ¬x = 1

events
  convergent event e
    any p
    where @g p ∈ 1 ‥ 3 ∧
        p ≠ 2
    // Before the actions.
    then
      @a x :∈ {k · k > p ∣ k}
  // Last.
  end
property @live
  eventually x = 0
  by e(1)
end
end
";
    formats("m.eventb", "", before, after);
}

#[test]
fn a_notation_changes_operators_and_nothing_else() {
    let unicode = "context c // a ≤ b, x <= y\nconstants \"or\"\naxioms @a≤b: ¬\"or\" ∈ ℕ1 ∧ (∀x · x ⊆ ∅ ⦂ ℙ(ℤ) ⇒ x = ⋃y · y ∈ x ∣ {−y})\nend\n";
    let ascii = "context c // a ≤ b, x <= y\nconstants \"or\"\naxioms @a≤b: not \"or\" : NAT1 & (!x . x <: {} oftype POW(INT) => x = UNION y . y : x | {-y})\nend\n";
    formats("c.eventb", "--notation ascii", unicode, ascii);
    formats("c.eventb", "--notation unicode", ascii, unicode);
    formats("c.eventb", "", ascii, ascii);
    let camillex = "context c\n\"A comment\"\nconstant k : NAT = 1\nend\n";
    formats("c.bucx", "--notation unicode", camillex, &camillex.replace("NAT", "ℕ"));
}

#[test]
fn a_script_keeps_its_indentation() {
    let before = "proof */INV   \n    have x>=0 as @h by auto // x>=0\n\n\n    -   witness x+1,{}\nend";
    formats(
        "m.proof",
        "--notation unicode",
        before,
        "proof */INV\n    have x ≥ 0 as @h by auto // x>=0\n\n    -   witness x + 1, ∅\nend\n",
    );
}

#[test]
fn a_file_keeps_its_encoding_and_the_settings_choose_the_notation() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let folder = Folder::with(&[("p/maquette.toml", "notation = 'unicode'")]);
    folder.write("p/c.eventb", &utf16("\u{feff}context c\r\naxioms @a 1<=2\r\nend"));
    assert!(folder.run("fmt . --check").exits(1).out.ends_with("c.eventb\n1 of 1 file would change.\n"));
    folder.run("fmt p").exits(0);
    assert_eq!(
        std::fs::read(folder.0.path().join("p/c.eventb")).unwrap(),
        utf16("\u{feff}context c\r\naxioms @a 1 ≤ 2\r\nend\r\n")
    );
}

#[test]
fn what_cannot_be_formatted_is_left_and_said() {
    let (broken, fine) = ("context  c axioms @a 1 < end", "context  d end");
    let folder = Folder::with(&[("p/c.eventb", broken), ("p/d.eventb", fine), ("q/m.bum", COUNTDOWN_XML)]);
    folder.run("fmt p").exits(2).says("c.eventb:1:");
    assert_eq!([folder.report("p/c.eventb"), folder.report("p/d.eventb")], [broken, "context d end\n"]);
    folder.run("fmt q").exits(2).says("there is no model in text");
    folder.run("fmt nowhere.eventb").exits(2).says("cannot be read");
}

#[test]
fn comments_keep_their_shape() {
    let before = "// Head.
 context c
      /* One,
       * two. */
constants a bb
axioms
    @a a=1+2+3 // one
    @b bb=2    // two
    // Of the axioms.
end";
    let after = "// Head.
context c
/* One,
 * two. */
constants a bb
axioms
  @a a = 1 + 2 + 3 // one
  @b bb = 2        // two
  // Of the axioms.
end
";
    formats("c.eventb", "", before, after);
}

#[test]
fn no_doubt_is_silenced_and_none_is_raised() {
    let doubtful = "context c constants n axioms @n n = 0 theorem @a:n − 1 ≤ 0 end\n";
    formats("c.eventb", "", doubtful, doubtful);
    let named = |sign: &str| format!("context c constants \"NAT\" axioms @a \"NAT\" {sign} ℕ end\n");
    formats("c.eventb", "--notation ascii", &named("∈"), &named(":"));
    formats(
        "c.proof",
        "",
        "proof a\n  let y=n+1\n  inst @h _,1 ,_ as @k\nend",
        "proof a\n  let y = n + 1\n  inst @h _, 1, _ as @k\nend\n",
    );
}

//! What helps to read a model: hovering, definitions, references, the outline, completion and colours.

use serde_json::Value;

use super::client::Editor;
use super::{GARAGE, SCRIPT, SETTINGS};

const MODEL: &str = "p/garage.eventb";
const LOWER: &str = "p/lower.eventb";
const REFINEMENT: &str = "machine lower refines garage sees site
variables bay
invariants @some ∀c·c ∈ dom(bay) ⇒ bay(c) > 0
events
  event INITIALISATION extends INITIALISATION end
  event arrive extends enter where @low spot < 9 end
end
";

fn editor() -> Editor {
    let trace = "maquette trace 1\nmachine lower\nstep INITIALISATION\nstep arrive(spot = 1)\n";
    let mut editor =
        Editor::with(&[(MODEL, GARAGE), (LOWER, REFINEMENT), SETTINGS, ("p/site.proof", SCRIPT), ("p/a.trace", trace)]);
    editor.open(LOWER);
    editor
}

fn each(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap().into()).collect()
}

#[test]
fn hovering_gives_the_kind_the_comment_and_the_type() {
    let mut editor = editor();
    for (file, cursor, shown) in [
        (MODEL, "∈ 1 ‥ capa¦city", "constant of `site`: How many bays there are.\ncapacity ∈ ℤ"),
        (LOWER, "dom(b¦ay)", "variable of `garage`\nbay ∈ ℙ(CAR×ℤ)"),
        (LOWER, "bay(¦c)", "bound variable of `lower`\nc ∈ CAR"),
        (LOWER, "¦spot", "parameter of `enter`\nspot ∈ ℤ"),
    ] {
        assert_eq!(editor.ask_at("textDocument/hover", file, cursor)["contents"]["value"], shown);
    }
}

#[test]
fn a_name_is_followed_through_refinements_and_traces() {
    let mut editor = editor();
    let root = editor.uri("p/");
    let shown = |it: &Value| format!("{}:{}", &it["uri"].as_str().unwrap()[root.len()..], it["range"]["start"]["line"]);
    assert_eq!(shown(&editor.ask_at("textDocument/definition", LOWER, "¦spot")), "garage.eventb:17");
    let found = editor.ask_at("textDocument/references", LOWER, "¦spot");
    let expected = ["a.trace:3", "garage.eventb:17", "garage.eventb:20", "garage.eventb:21", "lower.eventb:5"];
    assert_eq!(Vec::from_iter(found.as_array().unwrap().iter().map(shown)), expected);
    let outline = editor.ask_at("textDocument/documentSymbol", LOWER, "¦machine");
    assert_eq!(each(&outline[0]["children"], "name"), ["bay", "@some", "INITIALISATION", "arrive"]);
}

#[test]
fn completion_offers_what_is_in_scope() {
    let mut editor = editor();
    editor.open("p/site.proof");
    editor.replace("p/site.proof", "  auto", "  auto with @\n  wi");
    editor.replace(LOWER, "spot < 9", "spot < ca");
    for (file, cursor, offered, withheld) in [
        (LOWER, "< ca¦", &["car", "capacity", "card"][..], "enter"),
        (LOWER, "bay(¦c)", &["bay"], "car"),
        (LOWER, "extends en¦ter", &["enter"], "arrive"),
        (LOWER, "sees ¦site", &["site"], "garage"),
        ("p/site.proof", "with @¦", &["capacity"], "bay"),
        ("p/site.proof", "wi¦\n", &["witness"], "capacity"),
        ("p/site.proof", "proof ro¦", &["root/THM"], "enter/bay/INV"),
    ] {
        let labels = each(&editor.ask_at("textDocument/completion", file, cursor), "label");
        let has = |label: &str| labels.iter().any(|it| it == label);
        assert!(offered.iter().all(|label| has(label)) && !has(withheld), "{cursor}: {labels:?}");
    }
}

#[test]
fn a_word_is_coloured_by_what_it_is_there() {
    let text = "context c /* 𝔸\nb */ constants part\naxioms @a part ∈ ℕ end";
    let mut editor = Editor::with(&[(MODEL, text)]);
    let data = editor.ask_at("textDocument/semanticTokens/full", MODEL, "¦context")["data"].take();
    let numbers = Vec::from_iter(data.as_array().unwrap().iter().map(|it| it.as_u64().unwrap()));
    let [keyword, comment, operator, namespace, variable, function, label] = [0, 1, 2, 4, 6, 8, 10];
    #[rustfmt::skip]
    assert_eq!(Vec::from_iter(numbers.chunks(5)), [
        [0, 0, 7, keyword, 0], [0, 8, 1, namespace, 1], [0, 2, 5, comment, 0],
        [1, 0, 4, comment, 0], [0, 5, 9, keyword, 0], [0, 10, 4, variable, 3],
        [1, 0, 6, keyword, 0], [0, 7, 2, label, 0], [0, 3, 4, variable, 2], [0, 5, 1, operator, 0], [0, 2, 1, function, 0],
        [0, 2, 3, keyword, 0],
    ]);
}

//! The life cycle, encodings, cancellation, and what goes wrong.

use serde_json::{Value, json};

use super::client::{Editor, framed};
use super::{GARAGE, SCRIPT, SETTINGS};
use crate::Folder;

const MODEL: &str = "p/garage.eventb";

#[test]
fn the_life_cycle_is_that_of_the_specification() {
    let mut editor = Editor::bare(Folder::of(GARAGE));
    let start = json!({"capabilities": {}});
    assert_eq!(editor.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(editor.ask("initialize", start.clone())["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(editor.request("initialize", start.clone())["error"]["code"], -32600);
    assert_eq!(editor.request("$/unknown", Value::Null)["error"]["code"], -32601);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.request("textDocument/hover", Value::Null)["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut editor = Editor::bare(Folder::of(GARAGE));
    editor.ask("initialize", start);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn positions_are_in_the_first_encoding_that_both_know() {
    let file = "a folder/cafe\u{301} é.eventb";
    for (offered, column) in [(json!(["utf-8", "utf-16"]), 28), (json!(["utf-7", "utf-32"]), 22), (Value::Null, 23)] {
        let mut editor =
            Editor::bare(Folder::with(&[(file, "context c axioms\r\n/* 𝔸 e\u{301} */ @a 1 ∈ {2, x} end")]));
        editor.ask("initialize", json!({"capabilities": {"general": {"positionEncodings": offered}}}));
        editor.open(file);
        let news = editor.until(|it| it["method"] == "textDocument/publishDiagnostics")["params"].take();
        assert_eq!(news["uri"], editor.uri(file));
        assert_eq!(news["diagnostics"][0]["range"]["start"], json!({"line": 1, "character": column}));
    }
}

#[test]
fn a_malformed_message_costs_only_itself() {
    let mut editor = Editor::with(&[(MODEL, GARAGE), SETTINGS]);
    for (bytes, code) in [
        (framed("{\"id\": 1, "), -32700),
        (framed("[1]"), -32600),
        (framed(r#"{"id": 1.5, "method": "shutdown"}"#), -32600),
        (framed(r#"{"id": 2, "method": "textDocument/hover", "params": 7}"#), -32602),
        ("noise\nContent-Length: 99999999999999\r\n\r\n{}".into(), -32700),
    ] {
        editor.send_bytes(bytes.as_bytes());
        assert_eq!(editor.until(|it| it.get("error").is_some())["error"]["code"], code, "{bytes}");
        editor.notify("textDocument/didChange", json!({"textDocument": 3}));
        assert!(editor.ask_at("textDocument/definition", MODEL, "dom(¦bay)").is_object());
    }
}

#[test]
fn every_request_is_answered_at_every_place_of_a_text_that_is_cut_short() {
    let (script, trace) = ("p/site.proof", "p/a.trace");
    let run = "maquette trace 1\nmachine garage\nstep INITIALISATION\nstep enter(spot = 1)\n";
    let mut editor = Editor::with(&[(MODEL, GARAGE), SETTINGS, (script, SCRIPT), (trace, run)]);
    let methods = "hover definition references documentSymbol completion semanticTokens/full codeAction formatting onTypeFormatting";
    for (file, whole) in [(script, SCRIPT), (trace, run), (MODEL, GARAGE)] {
        editor.open(file);
        for (end, _) in whole.char_indices().step_by(if file == MODEL { 7 } else { 3 }) {
            editor.set(file, whole[..end].into());
            let parameters = editor.at(file, &format!("{}¦", &whole[..end]));
            methods.split(' ').for_each(|method| _ = editor.ask(&format!("textDocument/{method}"), parameters.clone()));
        }
    }
    assert!(editor.heard.iter().all(|it| it["method"] != "window/showMessage" && it["method"] != "window/logMessage"));
}

#[test]
fn a_search_ends_when_it_is_cancelled_or_its_text_changes() {
    let hard = "machine m variables x y invariants @x x ∈ ℕ @y y ∈ ℕ @never y ≠ 1000003 events
        event INITIALISATION then @a x, y ≔ 0, 0 end event e then @a x, y ≔ x + 1, y + 3 ∗ x ∗ x + 3 ∗ x + 1 end end";
    let mut editor = Editor::with(&[(MODEL, hard), ("p/maquette.toml", "effort = 1000")]);
    let command =
        json!({"command": "maquette.addInvariants", "arguments": [{"uri": editor.uri(MODEL), "machine": "m"}]});
    for (id, code) in [(1, -32800), (2, -32801)] {
        editor.send(json!({"id": id, "method": "workspace/executeCommand", "params": command}));
        editor.until(|it| it["method"] == "window/showMessage");
        if id == 1 {
            editor.notify("$/cancelRequest", json!({"id": id}))
        } else {
            editor.replace(MODEL, "@a", "@b")
        }
        assert_eq!(editor.until(|it| it["id"] == id)["error"]["code"], code);
    }
    assert_eq!(editor.heard.iter().filter(|it| it["id"] == 1).count(), 1);
}

#[cfg(target_os = "linux")]
fn engine(editor: &Editor) -> String {
    let pid = editor.server.id();
    let threads = std::fs::read_dir(format!("/proc/{pid}/task")).unwrap().flatten();
    String::from_iter(threads.filter_map(|it| std::fs::read_to_string(it.path().join("children")).ok())).trim().into()
}

#[cfg(target_os = "linux")]
#[test]
fn an_engine_that_dies_is_replaced_with_the_unsaved_text() {
    let mut editor = Editor::with(&[(MODEL, GARAGE), SETTINGS]);
    editor.replace(MODEL, "car ∉ dom(bay)", "car ∈ CAR ∧ bay = ∅");
    editor.settle(MODEL);
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -9 {}", engine(&editor))])
            .status()
            .unwrap()
            .success()
    );
    editor.until(|it| it["method"] == "window/logMessage");
    assert_eq!(editor.settle(MODEL)["counts"]["proved"], 2);
}

#[cfg(target_os = "linux")]
#[test]
fn an_engine_that_has_grown_is_replaced_and_leaves_its_proofs() {
    let mut editor =
        Editor::with_options(&[(MODEL, GARAGE), SETTINGS, ("p/site.proof", SCRIPT)], json!({"spareMemory": 0}));
    let (first, verdicts) = (engine(&editor), editor.settle(MODEL));
    for round in 0.. {
        let names = Vec::from_iter((0..20_000).map(|number| format!("name_{round}_{number}")));
        editor.set(MODEL, format!("{GARAGE}context big constants {} end", names.join(" ")));
        editor.settle(MODEL);
        editor.set(MODEL, GARAGE.into());
        assert_eq!(editor.settle(MODEL)["marks"], verdicts["marks"]);
        // It is judged only when it is idle.
        std::thread::sleep(std::time::Duration::from_secs(1));
        if engine(&editor) != first {
            break;
        }
        assert!(round < 60);
    }
    assert!(editor.focus(MODEL, "@ro¦ot").contains("root/THM"));
    let report = editor.folder.run("prove p --only site --format json").json();
    assert_eq!(report["obligations"][0]["cached"], true);
}

#[test]
fn a_request_is_about_the_text_that_came_before_it() {
    let mut editor = Editor::with(&[(MODEL, GARAGE), SETTINGS]);
    let request = json!({"id": 1, "method": "textDocument/definition", "params": editor.at(MODEL, "dom(¦bay)")});
    let change = json!({"textDocument": {"uri": editor.uri(MODEL), "version": 9}, "contentChanges": [{"text": ""}]});
    let change = json!({"method": "textDocument/didChange", "params": change});
    editor.send_bytes((framed(&request.to_string()) + &framed(&change.to_string())).as_bytes());
    assert_eq!(editor.until(|it| it["id"] == 1)["result"]["range"]["start"]["line"], 10);
}

#[test]
fn an_editor_that_cannot_refresh_hints_gets_none_but_hears_the_count() {
    let mut editor = Editor::bare(Folder::with(&[(MODEL, GARAGE), SETTINGS]));
    let offer = editor.ask("initialize", json!({"capabilities": {"window": {"workDoneProgress": true}}}));
    assert_eq!(offer["capabilities"]["inlayHintProvider"], false);
    editor.open(MODEL);
    assert_eq!(
        editor.until(|it| it["params"]["value"]["kind"] == "end")["params"]["value"]["message"],
        "1 of 3 proved"
    );
}

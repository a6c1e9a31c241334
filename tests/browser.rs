//! The page in a real browser. `browser.js` is added to a copy of it, uses it as a reader would, and notes what it sees.

use std::process::Command;

use serde_json::{Value, json};

use crate::{COUNTDOWN, Folder};

const MARKUP: &str = "</script><img src=x onerror=document.title='ran'><!--]]>";

fn observe(folder: &Folder, scenario: &str) -> Value {
    let driver = format!("<script>{}\nreport({scenario}, faults);</script></body>", include_str!("browser.js"));
    let listener = "<head><script>faults = []; onerror = message => faults.push(message);</script>";
    let page = folder.report("r.html").replacen("<head>", listener, 1).replace("</body>", &driver);
    folder.write("driven.html", page.as_bytes());
    let is_there = |name: &&str| Command::new(name).arg("--version").output().is_ok();
    let browser = ["chromium", "chromium-browser", "google-chrome"].into_iter().find(is_there);
    let mut command = Command::new(browser.expect("chromium is on PATH"));
    command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync", "--dump-dom"]);
    command.args(["--disable-background-networking", "--disable-component-update", "--window-size=1400,900"]);
    // Chromium refuses to run its sandbox as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.0.path().metadata().unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    let root = folder.0.path().display();
    let output = command.args([format!("--user-data-dir={root}/profile"), format!("file://{root}/driven.html")]);
    let output = output.output().unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let (_, rest) = dom.split_once(r#"<script id="seen" type="application/json">"#).unwrap_or_else(|| {
        panic!("the driver did not run\n{}", String::from_utf8_lossy(&output.stderr));
    });
    let mut report: Value = serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap();
    assert_eq!(report["faults"], json!([]));
    report["seen"].take()
}

#[test]
#[ignore = "needs chromium"]
fn the_graph_filters_and_details_work_and_markup_stays_text() {
    let contexts = format!(
        "context base constants k j axioms @k k > 5 @j j = 0 theorem @\"{MARKUP}\" k > 1 end context more extends base end"
    );
    let refinement = "machine again refines countdown sees more variables n events
        event INITIALISATION extends INITIALISATION end event tick extends tick end end";
    let script = format!("proof */THM\n  // {MARKUP}\n  auto\nend");
    let folder = Folder::with(&[
        ("p/contexts.eventb", &contexts),
        ("p/base.proof", &script),
        // No run reaches the deadlock, so the page shows a counterexample and not a trace.
        ("p/countdown.eventb", &COUNTDOWN.replace("n − 1", "n + 1")),
        ("p/again.eventb", refinement),
        ("p/maquette.toml", "[machines.again]\ndeadlock = 'off'"),
    ]);
    folder.run("prove p --html r.html").exits(1);
    let (theorem, dead) = (format!("base/{MARKUP}/THM"), "countdown/DEAD");
    let (start, tick) = ("countdown/INITIALISATION/natural/INV", "countdown/tick/natural/INV");
    let expected = json!({
        "nodes": [
            "context base, 1 proved",
            "context more, extends base",
            "machine countdown, 1 refuted, 2 proved",
            "machine again, refines countdown, sees more",
        ],
        "colours": 3,
        "arrows": 3,
        "all": [dead, theorem, start, tick],
        "clicked": [dead, start, tick],
        "clickedAgain": 4,
        "byKey": [theorem],
        "byWords": [tick],
        "byGoal": [start],
        "byKind": [start, tick],
        "byStatus": [dead],
        "counterexample": ["state n = 0", "false n > 0"],
        "sequent": ["used base/k k > 5", "base/j j = 0", "⊢ k > 1"],
        "onlyUsed": ["used base/k k > 5", "⊢ k > 1"],
        "script": script,
        "detailsAfterClosing": 1,
        "images": 0,
        "title": "Failed: p – maquette",
    });
    let seen = observe(&folder, "small");
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&seen[name], value, "{name}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_large_page_is_small_and_draws_on_demand() {
    let axioms = String::from_iter((0..200).map(|n| format!("@a{n} k > −{n} ")));
    let theorems = String::from_iter((0..300).map(|n| format!("theorem @t{n} k > −{n} ")));
    let folder = Folder::with(&[("p/c.eventb", &format!("context c constants k axioms {axioms}{theorems} end"))]);
    folder.run("prove p --html r.html").exits(0);
    assert!(folder.report("r.html").len() < 200_000);
    let expected =
        json!({"first": 200, "count": "300 of 300 obligations", "all": 300, "found": ["c/t299/THM"], "lines": 500});
    assert_eq!(observe(&folder, "large"), expected);
}

#[test]
#[ignore = "needs chromium"]
fn an_ill_formed_project_shows_its_errors() {
    let folder = Folder::with(&[("p/c.eventb", &format!("context c axioms @a lost > 0 end // {MARKUP}"))]);
    folder.run("prove p --html r.html").exits(2);
    let seen = observe(&folder, "illFormed");
    let text = seen["text"].as_str().unwrap();
    assert!(text.contains("`lost`") && text.contains(MARKUP) && !text.contains("Obligations"), "{text}");
    assert_eq!(seen["images"], 0);
}

#[test]
#[ignore = "needs chromium"]
fn a_trace_is_stepped_through_beside_its_event() {
    let xml = crate::COUNTDOWN_XML.replace("n ≔ 10", "n ≔ 1").replace("n &gt; 0", "n ≥ 0");
    let text = COUNTDOWN.replace("n ≔ 10", "n ≔ 1").replace("n > 0", "n ≥ 0");
    for (name, model) in [("p/countdown.bum", xml), ("p/countdown.eventb", text)] {
        let folder = Folder::with(&[(name, &model)]);
        folder.run("prove p --deadlock off --html r.html").exits(1);
        let expected = json!({
            "cause": "the model is wrong",
            "source": "event tick\nwhere\n  @more n ≥ 0\nthen\n  @less n ≔ n − 1\nend",
            "atFirst": ["Step 3 of 3", "event tick", "new n −1 was 0"],
            "first": ["Step 1 of 3", "event INITIALISATION", "new n 1"],
            "next": ["Step 2 of 3", "event tick", "new n 0 was 1"],
            "byKeys": ["Step 2 of 3", "event tick", "new n 0 was 1"],
        });
        assert_eq!(observe(&folder, "traced"), expected);
    }
}

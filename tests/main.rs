//! Runs the built `maquette` as a user would.

mod animation;
mod archives;
mod axiomatic;
mod browser;
mod cache;
mod causes;
mod commands;
mod counterexamples;
mod datatypes;
mod decomposition;
mod dialects;
mod editor;
mod encodings;
mod examples;
mod exploration;
mod export;
mod export_theories;
mod faults;
mod files;
mod formatting;
mod fuzzing;
mod import;
mod inclusion;
mod instances;
#[cfg(unix)]
mod interruption;
mod keeping_going;
#[cfg(unix)]
mod keyboard;
mod lasting;
mod limits;
mod liveness;
mod namesakes;
mod notation;
mod plug_in;
mod renaming;
mod repl;
mod reports;
mod scenarios;
mod scripts;
mod settings;
#[cfg(unix)]
mod smt;
mod suggestion;
mod summaries;
mod terminal;
mod theories;
mod tutorial;
mod twins;
mod unread;
mod vacuity;
mod verify;

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// It counts down to 0 and then stops. All but `DEAD` holds.
const COUNTDOWN: &str = "machine countdown
variables n
invariants
  @natural n ∈ ℕ
events
  event INITIALISATION then @start n ≔ 10 end
  event tick where @more n > 0 then @less n ≔ n − 1 end
end
";

/// The same machine as Rodin saves it.
const COUNTDOWN_XML: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<org.eventb.core.machineFile org.eventb.core.configuration="org.eventb.core.fwd" version="5">
<org.eventb.core.variable name="1" org.eventb.core.identifier="n"/>
<org.eventb.core.invariant name="2" org.eventb.core.label="natural" org.eventb.core.predicate="n ∈ ℕ"/>
<org.eventb.core.event name="3" org.eventb.core.convergence="0" org.eventb.core.extended="false" org.eventb.core.label="INITIALISATION">
<org.eventb.core.action name="1" org.eventb.core.label="start" org.eventb.core.assignment="n ≔ 10"/>
</org.eventb.core.event>
<org.eventb.core.event name="4" org.eventb.core.convergence="0" org.eventb.core.extended="false" org.eventb.core.label="tick">
<org.eventb.core.guard name="1" org.eventb.core.label="more" org.eventb.core.predicate="n &gt; 0"/>
<org.eventb.core.action name="2" org.eventb.core.label="less" org.eventb.core.assignment="n ≔ n − 1"/>
</org.eventb.core.event>
</org.eventb.core.machineFile>
"#;

const COUNTDOWN_OBLIGATIONS: [&str; 3] =
    ["countdown/INITIALISATION/natural/INV", "countdown/tick/natural/INV", "countdown/DEAD"];

/// A scratch folder, in which commands run. By convention the project is its subfolder `p`.
struct Folder(TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder
    }

    /// The project `p`, with one file.
    fn of(model: &str) -> Self {
        Self::with(&[("p/model.eventb", model)])
    }

    /// What `prove` leaves of the project `p`, `DEAD` apart.
    #[track_caller]
    fn left(&self) -> Vec<String> {
        self.run("prove p --deadlock off --format json").undischarged()
    }

    #[track_caller]
    fn is_refused(&self, fault: &str) {
        self.run("check p").exits(2).says(fault);
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn run(&self, line: &str) -> Run {
        run_in(self.0.path(), line)
    }
}

fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_maquette"));
    command.current_dir(folder).args(line.split_whitespace());
    command
}

fn run_in(folder: &Path, line: &str) -> Run {
    let output = command(folder, line).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

impl Run {
    #[track_caller]
    fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "\n{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "{text:?} is not in\n{}", self.err);
        self
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}\n{}\n{}", self.out, self.err))
    }

    /// `COMPONENT/NAME` for the obligations in the JSON that pass a test.
    fn titles(&self, keep: impl Fn(&Value) -> bool) -> Vec<String> {
        let title = |o: &Value| format!("{}/{}", o["component"].as_str().unwrap(), o["name"].as_str().unwrap());
        self.json()["obligations"].as_array().unwrap().iter().filter(|o| keep(o)).map(title).collect()
    }

    fn all(&self) -> Vec<String> {
        self.titles(|_| true)
    }

    /// `COMPONENT/NAME STATUS` for each property in the JSON.
    fn properties(&self) -> Vec<String> {
        let line = |it: &Value| format!("{}/{} {}", it["component"], it["name"], it["status"]).replace('"', "");
        self.json()["properties"].as_array().unwrap().iter().map(line).collect()
    }

    fn undischarged(&self) -> Vec<String> {
        self.titles(|obligation| obligation["status"] != "proved")
    }
}

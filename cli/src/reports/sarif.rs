//! SARIF 2.1.0: a result for each diagnostic, and for each obligation that is not proved.

use std::io::{self, Write};
use std::path::{Component, Path};

use maquette_project::explaining::trace::{ending, step_line};
use maquette_project::{Trace, Verdict};
use maquette_syntax::{Diagnostic, Notation, Place, Severity};
use serde_json::{Value, json};
use xxhash_rust::xxh3::xxh3_64;

use super::entries::{Occurrences, TRUSTED, explanation, full_name, remarks};
use super::location::{Location, Locator, Region};
use crate::coverage::Coverage;
use crate::run::Run;
use crate::summary::{Attempt, interruption};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

struct Rule {
    id: &'static str,
    level: &'static str,
    title: &'static str,
    meaning: &'static str,
    help: &'static str,
}

const REFUTED: Rule = Rule {
    id: "obligation/refuted",
    level: "error",
    title: "Refuted obligation",
    meaning: "The obligation is false: evaluation confirmed a counterexample.",
    help: "If there is a trace, mend an event. If the state cannot be reached, add an invariant that rules it out.",
};
const OPEN: Rule = Rule {
    id: "obligation/open",
    level: "error",
    title: "Open obligation",
    meaning: "Neither a proof nor a counterexample was found. The obligation may be true or false.",
    help: "If the goal is true, prove it in `maquette repl` and save the script.",
};
const TRUSTED_PROOF: Rule = Rule {
    id: "obligation/trusted",
    level: "note",
    title: "Trusted obligation",
    meaning: TRUSTED,
    help: "Prove it in `maquette repl`, to have a proof that the kernel checks.",
};
const ERROR: Rule = Rule {
    id: "diagnostic/error",
    level: "error",
    title: "Error in the project",
    meaning: "A model or the settings are ill formed, or a script is broken.",
    help: "Mend what the message names. Only with `--keep-going` is the rest of an ill-formed project attempted.",
};
const WARNING: Rule = Rule {
    id: "diagnostic/warning",
    level: "warning",
    title: "Likely mistake in the project",
    meaning: "Something is allowed but suspect, such as contradictory axioms or a script with no obligation.",
    help: "Mend what the message names. `--deny-warnings` makes a run fail on warnings.",
};
const NOTE: Rule = Rule {
    id: "diagnostic/note",
    level: "note",
    title: "Note on the project",
    meaning: "Something that may be unexpected, such as a file that was skipped.",
    help: "Nothing need be done if this is as intended.",
};
const RULES: [Rule; 6] = [REFUTED, OPEN, TRUSTED_PROOF, ERROR, WARNING, NOTE];

pub fn write(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let (mut log, mut results) = (Log::default(), Vec::new());
    for run in runs {
        results.extend(run.diagnostics.iter().map(|diagnostic| log.of_diagnostic(run, diagnostic)));
        results.extend(run.results().into_iter().filter_map(|attempt| log.of_obligation(run, attempt)));
    }
    let rules = RULES.map(|Rule { id, level, title, meaning, help }| {
        json!({
            "id": id,
            "shortDescription": { "text": title },
            "fullDescription": { "text": meaning },
            "help": { "text": help },
            "defaultConfiguration": { "level": level },
        })
    });
    let version = env!("CARGO_PKG_VERSION");
    let mut run = json!({
        "tool": { "driver": { "name": "maquette", "version": version, "semanticVersion": version, "rules": rules } },
        "columnKind": "unicodeCodePoints",
        "results": results,
    });
    // These are about the run and have no place, so they are not results.
    let stopped = interruption(runs);
    let gaps = Vec::from_iter(stopped.iter().cloned().chain(Coverage::of(runs).gaps()));
    if !gaps.is_empty() {
        let skipped = runs.iter().flat_map(Run::skipped).map(|it| {
            json!({ "level": "warning", "message": message(&it.to_string()), "locations": [log.location(&it.place)] })
        });
        let gaps = gaps.iter().map(|gap| json!({ "level": "warning", "message": message(gap) }));
        let notifications = Value::from_iter(gaps.chain(skipped));
        run["invocations"] =
            json!([{ "executionSuccessful": stopped.is_none(), "toolExecutionNotifications": notifications }]);
        run["properties"] = json!({ "coverage": crate::json::coverage(runs) });
        if let Some(skipped) = crate::json::skipped_components(runs) {
            run["properties"]["skipped_components"] = skipped;
        }
    }
    if let Some(assumptions) = crate::json::assumptions(runs) {
        run["properties"]["assumptions"] = assumptions;
    }
    writeln!(out, "{:#}", json!({ "$schema": SCHEMA, "version": "2.1.0", "runs": [run] }))
}

#[derive(Default)]
struct Log {
    locator: Locator,
    identities: Occurrences,
}

impl Log {
    fn of_obligation(&mut self, run: &Run, (task, outcome): Attempt) -> Option<Value> {
        let (rule, verdict) = match outcome.verdict {
            Verdict::Proved => return None,
            _ if outcome.interruption.is_some() => return None,
            Verdict::Trusted => (TRUSTED_PROOF, format!("is trusted. {TRUSTED}")),
            Verdict::Refuted { .. } => (REFUTED, "is refuted.".into()),
            _ => (OPEN, "is open.".into()),
        };
        let is_excused = !task.is_required && !outcome.verdict.is_discharged();
        let (obligation, remark) = (&task.obligation, if is_excused { " It is not required." } else { "" });
        let name = full_name(run, obligation);
        let lines = [vec![format!("{name} {verdict}{remark}")], explanation(run, (task, outcome))];
        let mut result = self.result(run, &rule, &obligation.place, &name, &lines.concat());
        result["properties"]["obligation"] = json!(format!("{}/{}", obligation.component, obligation.name));
        result["properties"]["required"] = json!(task.is_required);
        if let Some(cause) = outcome.cause(obligation) {
            result["properties"]["cause"] = json!(cause.as_str());
        }
        if let Some(trace) = &outcome.trace {
            result["codeFlows"] = json!([self.code_flow(trace)]);
        }
        if is_excused {
            result["level"] = json!("warning");
        }
        Some(result)
    }

    fn code_flow(&mut self, trace: &Trace) -> Value {
        let steps = Value::from_iter(trace.steps.iter().enumerate().map(|(position, step)| {
            let mut location = self.location(&step.place);
            location["message"] = message(&step_line(trace, position, Notation::Unicode));
            let mut entry = json!({ "location": location, "executionOrder": position + 1 });
            if let Some(state) = &step.state {
                entry["state"] = values(state);
            }
            entry
        }));
        let title = format!("A run of {} from its initialisation.", trace.machine);
        json!({
            "message": message(&Vec::from_iter([title].into_iter().chain(ending(trace))).join(" ")),
            "threadFlows": [{ "immutableState": values(trace.sets.iter().chain(&trace.constants)), "locations": steps }],
        })
    }

    fn of_diagnostic(&mut self, run: &Run, diagnostic: &Diagnostic) -> Value {
        let rule = match diagnostic.severity {
            Severity::Error => ERROR,
            Severity::Warning => WARNING,
            Severity::Note => NOTE,
        };
        let place = &diagnostic.place;
        let is_exact = matches!(self.locator.locate(place).region, Some(Region::Span { .. }));
        let first = if is_exact { diagnostic.message.clone() } else { format!("{place}: {}", diagnostic.message) };
        let mut result =
            self.result(run, &rule, place, &diagnostic.message, &[vec![first], remarks(diagnostic)].concat());
        let related = diagnostic.related.iter().enumerate().map(|(id, (place, text))| {
            let mut location = self.location(place);
            (location["id"], location["message"]) = (json!(id + 1), message(text));
            location
        });
        if !diagnostic.related.is_empty() {
            result["relatedLocations"] = related.collect();
        }
        result
    }

    /// `subject` tells the result from the others in its file, and stays the same when lines move.
    fn result(&mut self, run: &Run, rule: &Rule, place: &Place, subject: &str, lines: &[String]) -> Value {
        let location = self.location(place);
        let identity = format!("{}{subject}", location["physicalLocation"]["artifactLocation"]["uri"]);
        let fingerprint = format!("{:016x}:{}", xxh3_64(identity.as_bytes()), self.identities.next(identity));
        let mut fingerprints = json!({ "subjectHash/v1": fingerprint });
        // GitHub reads only this key. Its action computes it from the line, if there is one, and warns of another value.
        if location["physicalLocation"]["region"].is_null() {
            fingerprints["primaryLocationLineHash"] = json!(fingerprint);
        }
        let mut result = json!({
            "ruleId": rule.id,
            "ruleIndex": RULES.iter().position(|known| known.id == rule.id),
            "level": rule.level,
            "message": message(&lines.join("\n")),
            "locations": [location],
            "partialFingerprints": fingerprints,
        });
        if let Some(project) = &run.name {
            result["properties"]["project"] = json!(project);
        }
        result
    }

    fn location(&mut self, place: &Place) -> Value {
        let Location { path, region } = self.locator.locate(place);
        let mut physical = json!({ "artifactLocation": artifact(&path) });
        match region {
            Some(Region::Span { start, end }) => {
                physical["region"] =
                    json!({ "startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1 });
            }
            Some(Region::Line(line)) => physical["region"] = json!({ "startLine": line }),
            None => {}
        }
        let mut location = json!({ "physicalLocation": physical });
        if let Some(element) = place.source().element() {
            let whole = format!("{}: {element}", place.source().file());
            location["logicalLocations"] = json!([{ "name": element, "fullyQualifiedName": whole, "kind": "element" }]);
        }
        location
    }
}

/// SARIF reads `{0}` as a placeholder and `[r](1)` as a link, and both are also Event-B.
fn message(text: &str) -> Value {
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    json!({ "text": text })
}

fn values<'a>(named: impl IntoIterator<Item = &'a (String, String)>) -> Value {
    Value::Object(named.into_iter().map(|(name, value)| (name.clone(), message(value))).collect())
}

fn artifact(path: &Path) -> Value {
    let encode = |byte: &u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"-._~".contains(byte) => char::from(*byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let segments = path.components().filter_map(|part| match part {
        Component::RootDir => None,
        Component::Prefix(drive) => Some(drive.as_os_str().to_string_lossy().trim_start_matches(['\\', '?']).into()),
        _ => Some(part.as_os_str().as_encoded_bytes().iter().map(encode).collect::<String>()),
    });
    match Vec::from_iter(segments).join("/") {
        uri if path.is_absolute() => json!({ "uri": format!("file:///{uri}") }),
        uri => json!({ "uri": if uri.is_empty() { "." } else { &uri }, "uriBaseId": "%SRCROOT%" }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_is_neither_a_placeholder_nor_a_link() {
        assert_eq!(message("r[s] = {0}")["text"], "r[s] = {{0}}");
        assert_eq!(message("r[s](1)")["text"], r"r\[s\](1)");
    }
}

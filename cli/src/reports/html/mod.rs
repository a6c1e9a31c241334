//! One page that needs nothing else. The results are in it as JSON, and its script draws what the reader asks for.

mod data;
mod traces;

use std::io::{self, Write};
use std::path::Path;

use maquette_project::SkippedComponent;
use maquette_project::explaining::advice;
use maquette_syntax::{Notation, print_term};

use super::entries::{full_name, qualified};
use super::xml::Text;
use crate::coverage::Coverage;
use crate::run::{self, Run};
use crate::status::Status;
use crate::terminal::counted;
use crate::{assumptions, summary};

/// Even a fault in the page could not reach the network.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn write(out: &mut dyn Write, project: &Path, runs: &[Run]) -> io::Result<()> {
    let (project, conclusion) = (project.display().to_string(), summary::conclusion(runs));
    let (project, conclusion) = (Text(&project), Text(&conclusion));
    let (class, word) = match run::status(runs) {
        _ if runs.iter().any(|run| run.is_interrupted) => ("open", "Interrupted"),
        Status::Discharged if Coverage::of(runs).left_out > 0 => ("open", "Partial"),
        Status::Discharged => ("proved", "Discharged"),
        _ => ("refuted", "Failed"),
    };
    let (style, body, version) = (include_str!("page.css"), include_str!("body.html"), env!("CARGO_PKG_VERSION"));
    write!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="maquette {version}">
<link rel="icon" href="data:,">
<title>{word}: {project} – maquette</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>{project}</h1>
<p id="conclusion"><strong class="badge {class}">{word}</strong> {conclusion}</p>
</header>
"#
    )?;
    skipped(out, runs)?;
    assumed(out, runs)?;
    fallback(out, runs)?;
    // Without a `<`, no text can end the element or start a comment in it.
    let data = serde_json::to_string(&data::Page::new(runs))?.replace('<', "\\u003c");
    writeln!(out, "{body}<script id=\"data\" type=\"application/json\">{data}</script>")?;
    let scripts = [
        include_str!("dom.js"),
        include_str!("graph.js"),
        include_str!("trace.js"),
        include_str!("details.js"),
        include_str!("page.js"),
    ];
    writeln!(out, "<script>\n\"use strict\";\n{}</script>\n</body>\n</html>", scripts.join("\n"))
}

fn skipped(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let count = Coverage::of(runs).skipped_components;
    if count == 0 {
        return Ok(());
    }
    writeln!(out, "<details id=\"skipped\" open><summary>{}</summary>\n<ul>", counted(count, "skipped component"))?;
    for run in runs {
        for SkippedComponent { name, reason, place, .. } in run.skipped() {
            let (text, place) = (format!("{}: {reason}", qualified(run, name)), place.to_string());
            let badge = r#"<span class="badge excused">skipped</span>"#;
            writeln!(out, r#"<li>{badge} {} <span class="aside">{}</span></li>"#, Text(&text), Text(&place))?;
        }
    }
    writeln!(out, "</ul>\n</details>")
}

fn assumed(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let Some(caveat) = assumptions::caveat(runs) else { return Ok(()) };
    writeln!(out, "<details id=\"assumed\"><summary>{caveat}</summary>\n<ul>")?;
    for run in runs {
        for (axiom, _) in assumptions::of(run) {
            let name = qualified(run, &format!("{}/{}", axiom.component, axiom.label));
            let formula = print_term(&axiom.term, Notation::Unicode);
            writeln!(out, r#"<li>{} <span class="aside">{}</span></li>"#, Text(&name), Text(&formula))?;
        }
    }
    writeln!(out, "</ul>\n</details>")
}

/// Some CI servers show a page without running its script, which would have removed this.
fn fallback(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    writeln!(
        out,
        "<section id=\"fallback\">\n<p>The graph and the table need JavaScript. Save the page and open it.</p>\n<ul>"
    )?;
    for run in runs {
        for diagnostic in &run.diagnostics {
            let severity = crate::diagnostics::word(diagnostic.severity);
            writeln!(out, "<li>{severity}: {}</li>", Text(&diagnostic.to_string()))?;
        }
        for (task, outcome) in run.results().iter().filter(|(_, outcome)| summary::is_failure(outcome)) {
            let cause = outcome.cause(&task.obligation).map(|cause| format!(" ({})", advice::headline(cause)));
            let (verdict, name) = (outcome.verdict.as_str(), full_name(run, &task.obligation));
            writeln!(out, "<li>{verdict}: {}{}</li>", Text(&name), cause.unwrap_or_default())?;
        }
    }
    writeln!(out, "</ul>\n</section>")
}

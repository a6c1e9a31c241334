//! The count of a run as the protocol's progress, so that an editor with no marks can tell "proved" from "not yet".

use serde_json::json;

use super::outbox::{ask, notify, unique};
use crate::features::verdicts::Counts;

/// It has a token while a run is shown.
#[derive(Default)]
pub(super) struct Gauge(Option<String>);

impl Gauge {
    pub fn show(&mut self, counts: &Counts) {
        let token = self.0.get_or_insert_with(|| {
            let token = unique();
            ask("window/workDoneProgress/create", json!({"token": token}));
            notify(
                "$/progress",
                json!({"token": token, "value": {"kind": "begin", "title": "Proving", "percentage": 0}}),
            );
            token
        });
        let (message, percentage) = (counts.to_string(), 100 - 100 * counts.pending / counts.total.max(1));
        notify(
            "$/progress",
            json!({"token": token, "value": {"kind": "report", "message": message, "percentage": percentage}}),
        );
        if counts.done {
            self.end(&message);
        }
    }

    pub fn end(&mut self, message: &str) {
        if let Some(token) = self.0.take() {
            notify("$/progress", json!({"token": token, "value": {"kind": "end", "message": message}}));
        }
    }
}

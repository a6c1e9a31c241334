//! What the engine sends.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};

use lsp_server::{Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use crate::features::Refusal;

/// If the front has gone, the input is about to end.
fn tell(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

pub fn notify(method: &str, parameters: impl serde::Serialize) {
    tell(Notification::new(method.into(), parameters));
}

pub(super) fn complain(message: &str) {
    notify("window/showMessage", json!({"type": 1, "message": message}));
}

pub(super) fn answer(id: RequestId, result: Result<Value, Refusal>) {
    tell(match result {
        Ok(value) => Response::new_ok(id, value),
        Err(refusal) => Response::new_err(id, refusal.code() as i32, refusal.to_string()),
    });
}

/// No other engine gives the same, so an answer to an earlier one is not taken for ours.
pub(super) fn unique() -> String {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    format!("{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed))
}

pub(super) fn ask(method: &str, parameters: Value) -> RequestId {
    let id = RequestId::from(unique());
    tell(Request::new(id.clone(), method.into(), parameters));
    id
}

//! Ctrl-C. The first asks the work to stop and report what it has, and the second ends the process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};

use signal_hook::consts::SIGINT;

static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on Ctrl-C raises the flag, which is never lowered.
pub fn listen() -> &'static AtomicBool {
    static HANDLERS: Once = Once::new();
    // They run in this order, so the first sees only an earlier Ctrl-C. Without them Ctrl-C ends the process at once.
    HANDLERS.call_once(|| {
        let _ = signal_hook::flag::register_conditional_default(SIGINT, FLAG.clone())
            .and_then(|_| signal_hook::flag::register(SIGINT, FLAG.clone()));
    });
    &FLAG
}

pub fn is_raised() -> bool {
    FLAG.load(Ordering::Relaxed)
}

/// For when there is nothing to report: a raised flag ends the process as if nobody had listened.
pub fn end_if_raised() {
    if is_raised() {
        let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
    }
}

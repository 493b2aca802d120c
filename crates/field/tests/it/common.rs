//! The back ends that the tests can reach.

use std::io::Write;
use std::sync::Once;

use weftcode_field::Instructions;

/// The sets that this processor has. The others are named once, past the capture of test output.
pub(crate) fn instruction_sets() -> impl Iterator<Item = Instructions> {
    static NOTICE: Once = Once::new();
    NOTICE.call_once(|| {
        let lacking = Instructions::all().filter(|set| !set.is_available());
        let names: Vec<_> = lacking.map(|set| set.to_string()).collect();
        let notice = format!("skipped, as this processor lacks them: {}\n", names.join(", "));
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    });
    Instructions::available()
}

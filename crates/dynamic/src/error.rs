use std::fmt;

use weftcode_core::InputError;
use weftcode_sim::SimError;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// What an [`Error`] blames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The description of a code, the tuning of a decoder or the plan of a sweep.
    Setting,
    /// A message or word that does not fit the code.
    Input,
    /// Stored results that are damaged, or belong to another run.
    Results,
    /// Nothing: a callback cancelled the work.
    Cancelled,
}

/// Why a request was refused. Its text names the settings at fault in backticks; see [`respell`].
///
/// ```
/// use weftcode_dynamic::{Code, ErrorKind, RsDescription};
///
/// let error = Code::new(&RsDescription::new("7".parse()?, 9, vec![2]).into()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Setting);
/// assert_eq!(error.to_string(), "`n`: the length is 9, but the field has only 7 elements");
/// # Ok::<(), weftcode_dynamic::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    text: String,
}

impl Error {
    /// What it blames.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, text: String) -> Self {
        Self { kind, text }
    }

    /// A fault of the setting with this name.
    pub(crate) fn of_setting(name: &str, cause: &dyn fmt::Display) -> Self {
        Self::new(ErrorKind::Setting, format!("`{name}`: {cause}"))
    }

    pub(crate) fn of_input(error: InputError) -> Self {
        Self::new(ErrorKind::Input, error.to_string())
    }

    pub(crate) fn of_simulation(error: SimError) -> Self {
        let name = match error {
            SimError::Rank { .. } => "rank",
            SimError::UnsupportedChannel => "channel",
            SimError::Part { .. } => "part",
            SimError::FailureLimitInParts => "max_failures",
            SimError::Threads { .. } => "threads",
            SimError::Endless => {
                let text =
                    "nothing would end the run: give `trials`, `max_failures` or `time_limit`";
                return Self::new(ErrorKind::Setting, text.to_owned());
            }
            _ => return Self::new(ErrorKind::Setting, error.to_string()),
        };
        Self::of_setting(name, &error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Error {}

/// Returns an error of an [`ErrorKind`], with a formatted text.
macro_rules! refuse {
    ($kind:ident, $($text:tt)+) => {
        return Err($crate::Error::new($crate::ErrorKind::$kind, format!($($text)+)))
    };
}
pub(crate) use refuse;

/// Rewrites the settings in an error, explanation or warning as a front end spells them.
///
/// A setting stands in backticks, as `name` or `name=value`, and is named like its field in a
/// description, [`Tuning`](crate::Tuning), [`Noise`](crate::Noise) or [`Plan`](crate::Plan).
/// `spell` is given the name and the value.
///
/// ```
/// let flag = |name: &str, value: Option<&str>| format!("--{name} {}", value.unwrap_or("X"));
/// let text = weftcode_dynamic::respell("`decoder=power` needs `radius`", &flag);
/// assert_eq!(text, "--decoder power needs --radius X");
/// ```
pub fn respell(text: &str, spell: &dyn Fn(&str, Option<&str>) -> String) -> String {
    let mut spelled = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('`') {
        spelled.push_str(before);
        if let Some((name, value, remainder)) = leading_setting(after) {
            spelled.push_str(&spell(name, value));
            rest = remainder;
        } else {
            spelled.push('`');
            rest = after;
        }
    }
    spelled + rest
}

/// The name and value before the next backtick, if they are a setting, and the text after it.
fn leading_setting(text: &str) -> Option<(&str, Option<&str>, &str)> {
    let (setting, rest) = text.split_once('`')?;
    let (name, value) = match setting.split_once('=') {
        Some((name, value)) => (name, Some(value)),
        None => (setting, None),
    };
    let is_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_lowercase() || c == '_');
    is_name.then_some((name, value, rest))
}

//! Exceptions for the libraries' errors.

use std::fmt::Display;
use std::io;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

/// A text of the library, with the settings that it names spelled as keywords.
pub(crate) fn with_keywords(text: &str) -> String {
    weftcode_dynamic::respell(text, &|name, value| match value {
        Some(number) if number.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("{name}={number}")
        }
        Some(word) => format!("{name}={word:?}"),
        None => format!("`{name}`"),
    })
}

pub(crate) fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(with_keywords(&error.to_string()))
}

/// The subclass of `OSError` for `source`, which came while doing what `context` says. An exception
/// that a Python file raised stays as it is.
pub(crate) fn os_error(context: &str, source: io::Error) -> PyErr {
    if source.get_ref().is_some_and(|inner| inner.is::<PyErr>()) {
        return source.into();
    }
    let text = format!("{context}: {source}");
    match source.raw_os_error() {
        Some(number) if cfg!(unix) => PyOSError::new_err((number, text)),
        _ => io::Error::new(source.kind(), text).into(),
    }
}

/// The value that `name` stands for, among the `choices` of a keyword.
pub(crate) fn choose<T: Copy>(keyword: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(own, _)| *own == name);
    found.map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        value_error(format!("`{keyword}` is {name:?}; there are {}", names.join(", ")))
    })
}

/// Reads settings that the package has written as JSON.
pub(crate) fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> PyResult<T> {
    serde_json::from_str(text).map_err(value_error)
}

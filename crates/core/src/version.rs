use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The version field of a stored format: it is written as `N`, and any other number is refused.
///
/// ```
/// use weftcode_core::FormatVersion;
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Settings {
///     version: FormatVersion<1>,
///     depth: usize,
/// }
///
/// let text = serde_json::to_string(&Settings { version: FormatVersion, depth: 5 })?;
/// assert_eq!(text, r#"{"version":1,"depth":5}"#);
/// assert!(serde_json::from_str::<Settings>(r#"{"version":2,"depth":5}"#).is_err());
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FormatVersion<const N: u32>;

impl<const N: u32> Serialize for FormatVersion<N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        N.serialize(serializer)
    }
}

impl<'de, const N: u32> Deserialize<'de> for FormatVersion<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            version if version == N => Ok(Self),
            version => Err(D::Error::custom(format_args!(
                "format version {version} is unknown; this release reads {N}"
            ))),
        }
    }
}

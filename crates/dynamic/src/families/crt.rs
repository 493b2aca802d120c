use std::sync::Arc;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use weftcode_codes_crt::{CodeError, Crt, Method};
use weftcode_core::{Code as _, InputError, Word};
use weftcode_sim::ResidueModel;

use super::{Description, Family, Outline, Recipe, Symbols};
use crate::decoder::{Assembly, Request};
use crate::erased::{Residues, TypedCode};
use crate::error::{Error, Result, refuse};
use crate::stored::{Version, decimals};
use crate::summary::collapsed;
use crate::{Code, DecoderKind, Message, Summary};

/// Describes an interleaved Chinese remainder code. Give `moduli`, or `primes_from` and `n`; and
/// give `k` or `bound`.
///
/// ```
/// use weftcode_dynamic::{Code, CrtDescription, Message};
///
/// let mut description = CrtDescription::default();
/// description.moduli = vec![3, 5, 7, 11, 13];
/// description.k = vec![2];
/// let word = Code::new(&description.into())?.encode(&[Message::Integer(14u8.into())])?;
/// assert_eq!(word.row(0), [2, 4, 0, 3, 1]);
/// # Ok::<(), weftcode_dynamic::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CrtDescription {
    version: Version,
    /// Pairwise coprime moduli, in any order.
    pub moduli: Vec<u64>,
    /// The moduli are consecutive primes from this number on.
    pub primes_from: Option<u64>,
    /// The number of moduli.
    pub n: Option<usize>,
    /// Messages lie below the product of the k least moduli; for every row, or for each.
    pub k: Vec<usize>,
    /// Messages lie below this integer; for every row, or for each.
    #[serde(with = "decimals")]
    pub bound: Vec<BigUint>,
    /// The number of rows. The default is the number of dimensions or bounds.
    pub rows: Option<usize>,
}

impl CrtDescription {
    fn refusal(&self, error: CodeError) -> Error {
        let name = match error {
            CodeError::Length { .. } if self.primes_from.is_some() => "n",
            CodeError::TooFewPrimes { .. } => "primes_from",
            CodeError::Rows { .. } => "rows",
            CodeError::Dimension { .. }
            | CodeError::Bound { .. }
            | CodeError::DimensionCount { .. } => {
                if self.k.is_empty() {
                    "bound"
                } else {
                    "k"
                }
            }
            _ => "moduli",
        };
        Error::of_setting(name, &error)
    }
}

impl From<CrtDescription> for Description {
    fn from(description: CrtDescription) -> Self {
        Self::Crt(description)
    }
}

impl Recipe for CrtDescription {
    fn name(&self) -> &'static str {
        "crt"
    }

    fn decoders(&self) -> &'static [DecoderKind] {
        use DecoderKind::*;
        &[Syndrome, Rows, Joint, Auto, Power]
    }

    fn build(&self, _portable: bool) -> Result<Arc<dyn Family>> {
        let builder = match (self.moduli.len(), self.primes_from, self.n) {
            (0, Some(first), Some(length)) => Crt::on_primes(first, length),
            (0, ..) | (_, Some(_), _) => {
                refuse!(Setting, "give `moduli`, or `primes_from` and `n`")
            }
            (found, None, Some(length)) if found != length => {
                refuse!(Setting, "`moduli` has {found} moduli, but `n` is {length}")
            }
            _ => Crt::on_moduli(self.moduli.clone()),
        };
        let (builder, sizes) = match (self.k.len(), self.bound.len()) {
            (sizes @ 1.., 0) => (builder.dimensions(self.k.clone()), sizes),
            (0, sizes @ 1..) => (builder.bounds(self.bound.clone()), sizes),
            _ => refuse!(Setting, "give either `k` or `bound`"),
        };
        let code = builder.rows(self.rows.unwrap_or(sizes)).build();
        Ok(Remainders::erased(code.map_err(|error| self.refusal(error))?))
    }

    fn summarize(&self, code: &Code, summary: &mut Summary) {
        if let Symbols::Residues { moduli, bounds } = &code.outline().symbols {
            summary.moduli.clone_from(moduli);
            let bounds = collapsed(bounds.iter().collect());
            summary.bounds = bounds.into_iter().map(BigUint::to_string).collect();
        }
    }
}

struct Remainders {
    code: Arc<Crt>,
    typed: TypedCode<Residues>,
}

impl Remainders {
    fn erased(code: Crt) -> Arc<dyn Family> {
        let code = Arc::new(code);
        Arc::new(Self { typed: TypedCode::new(Residues, code.clone()), code })
    }
}

impl Family for Remainders {
    fn outline(&self) -> Outline {
        let code = &self.code;
        Outline {
            length: code.length(),
            distance: code.distance(),
            dimensions: code.dimensions().collect(),
            symbols: Symbols::Residues {
                moduli: code.moduli().to_vec(),
                bounds: code.bounds().collect(),
            },
        }
    }

    fn facts(&self) -> Vec<(&'static str, usize)> {
        let [guaranteed, probable] =
            self.code.decoder().locator_radii().map(|locator| locator.bits() as usize - 1);
        vec![
            ("distance", self.code.distance()),
            ("guaranteed_locator_bits", guaranteed),
            ("probable_locator_bits", probable),
        ]
    }

    fn with_rows(&self, rows: usize) -> Result<Arc<dyn Family>> {
        let code = self.code.with_rows(rows).map_err(|error| Error::of_setting("rows", &error))?;
        Ok(Self::erased(code))
    }

    fn encode(&self, messages: &[Message]) -> Result<Word<u128>, InputError> {
        self.typed.encode(messages)
    }

    fn decoder(&self, request: &Request) -> Result<Assembly> {
        let method = match request.kind {
            DecoderKind::Rows => Method::Rows,
            DecoderKind::Syndrome => Method::Syndrome,
            DecoderKind::Joint => Method::Joint,
            DecoderKind::Power => Method::Power,
            _ => Method::Auto,
        };
        if request.tuning.multiplicity.is_some_and(|multiplicity| multiplicity != 1) {
            refuse!(Setting, "`multiplicity` must be 1 for crt");
        }
        let mut decoder = self.code.decoder().with_method(method).with_radius_cap(request.cap());
        match request.tuning.powers {
            Some(0) => refuse!(Setting, "`powers` must be at least 1"),
            Some(powers) => decoder = decoder.with_most_powers(powers),
            None => {}
        }
        let powers = (method == Method::Power).then(|| decoder.powers());
        let model = ResidueModel::new(self.code.moduli(), self.code.bounds());
        Ok(Assembly { powers, ..Assembly::new(self.typed.engine(Arc::new(decoder), model)) })
    }
}

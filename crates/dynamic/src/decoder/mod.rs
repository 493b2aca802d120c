mod batch;
mod explain;
pub(crate) mod flat;
mod radius;
mod settings;
mod share;

use std::fmt;
use std::sync::Mutex;

use weftcode_codes_rs::Parameters;
use weftcode_core::{DecodeError, FailureProbability, Radius};
use weftcode_sim::Channel;

use crate::erased::{Engine, Scratch};
use crate::error::{Result, refuse};
use crate::text::enumerate;
use crate::{Code, Decoded, List, Received};
pub use radius::Metric;
pub(crate) use settings::Request;
pub use settings::{DecoderKind, Tuning};

type Lister = dyn Fn(&Received) -> Result<List, DecodeError> + Send + Sync;
type SymbolRadius = dyn Fn(usize) -> Option<Radius> + Send + Sync;
type OwnTheory = dyn Fn(Channel) -> Option<FailureProbability> + Send + Sync;

/// A decoder, and what only some decoders have.
pub(crate) struct Assembly {
    pub(crate) engine: Box<dyn Engine>,
    /// What the engine's radius counts.
    pub(crate) metric: Metric,
    /// In the rank metric, the most that one bad column adds to the rank.
    pub(crate) column_weight: usize,
    pub(crate) multiplicity: Option<usize>,
    pub(crate) powers: Option<usize>,
    pub(crate) list: Option<Box<Lister>>,
    /// The radius in wrong symbols, beside a number of erased ones.
    pub(crate) symbol_radius: Option<Box<SymbolRadius>>,
    /// The chance of failing on a channel whose errors are not columns.
    pub(crate) own_theory: Option<Box<OwnTheory>>,
}

impl Assembly {
    /// A decoder of bad columns.
    pub(crate) fn new(engine: Box<dyn Engine>) -> Self {
        Self {
            engine,
            metric: Metric::Columns,
            column_weight: 1,
            multiplicity: None,
            powers: None,
            list: None,
            symbol_radius: None,
            own_theory: None,
        }
    }

    pub(crate) fn with(self, parameters: Option<Parameters>) -> Self {
        Self {
            multiplicity: parameters.map(|parameters| parameters.multiplicity),
            powers: parameters.map(|parameters| parameters.powers),
            ..self
        }
    }
}

/// A decoder of a [`Code`]. It can be shared between threads.
///
/// ```
/// use weftcode_dynamic::{Code, DecoderKind, Received, RsDescription, Tuning, Word};
///
/// let code = Code::new(&RsDescription::new("11".parse()?, 10, vec![2]).into())?;
/// let received = Received::new(Word::from_rows([[3, 3, 3, 3, 3, 7, 7, 7, 7, 0]])?);
///
/// let decoder = code.decoder(DecoderKind::Auto, &Tuning::default())?;
/// let error = decoder.decode(&received).unwrap_err();
/// assert!(decoder.explain(&received, &error).contains("`decoder=list` reaches 6 bad columns"));
///
/// let list = code.decoder(DecoderKind::List, &Tuning::default())?.list(&received)?;
/// assert_eq!([list.entries[0].codeword.row(0), list.entries[1].codeword.row(0)], [[3; 10], [7; 10]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Decoder {
    code: Code,
    request: Request,
    parts: Assembly,
    /// For single words: growing new working memory takes as long as decoding a short one.
    scratch: Mutex<Scratch>,
}

impl Code {
    /// The decoders that the code's family has.
    pub fn decoders(&self) -> &'static [DecoderKind] {
        self.recipe().decoders()
    }

    /// A decoder for any words. The parameters of power and list decoding are chosen for words
    /// without erasures.
    ///
    /// # Errors
    ///
    /// If the family has no such decoder, or no decoder of that kind meets the tuning.
    pub fn decoder(&self, kind: DecoderKind, tuning: &Tuning) -> Result<Decoder> {
        self.decoder_with_erasures(kind, tuning, 0)
    }

    /// A decoder whose parameters are chosen for words with this many erased columns.
    ///
    /// # Errors
    ///
    /// As [`Self::decoder`].
    pub fn decoder_with_erasures(
        &self,
        kind: DecoderKind,
        tuning: &Tuning,
        erased: usize,
    ) -> Result<Decoder> {
        tuning.check(&[kind])?;
        self.decoder_beside(kind, tuning, erased)
    }

    /// A decoder whose parameters are chosen for the erasures of this word.
    ///
    /// # Errors
    ///
    /// As [`Self::decoder`].
    pub fn decoder_for(
        &self,
        kind: DecoderKind,
        tuning: &Tuning,
        received: &Received,
    ) -> Result<Decoder> {
        let erasures = received.erasures.symbols();
        let erased = if kind == DecoderKind::List {
            (0..self.rows()).map(|row| erasures.in_row(row).count()).fold(0, usize::max)
        } else {
            erasures.touched_columns().len()
        };
        self.decoder_with_erasures(kind, tuning, erased)
    }

    /// A decoder that is planned for `erased` columns, and ignores tuning that it has no use for.
    pub(crate) fn decoder_beside(
        &self,
        kind: DecoderKind,
        tuning: &Tuning,
        erased: usize,
    ) -> Result<Decoder> {
        if !self.decoders().contains(&kind) {
            let (family, others) = (self.recipe().name(), enumerate(self.decoders()));
            refuse!(Setting, "`decoder={kind}` does not apply to {family}; there are {others}");
        }
        let erased = erased.min(self.outline().distance - 1);
        let request = Request { kind, tuning: *tuning, erased };
        let parts = self.family().decoder(&request)?;
        Ok(Decoder { code: self.clone(), request, parts, scratch: Mutex::default() })
    }
}

impl Decoder {
    /// The code that it decodes.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Its algorithm.
    pub fn kind(&self) -> DecoderKind {
        self.request.kind
    }

    /// Finds the codeword near a word. A list decoder returns the nearest.
    ///
    /// # Errors
    ///
    /// If the word does not fit the code, or is damaged beyond repair. [`Self::explain`] says more.
    pub fn decode(&self, received: &Received) -> Result<Decoded, DecodeError> {
        let Received { word, erasures } = &*self.code.admit(received)?;
        let mut outcomes = Vec::with_capacity(1);
        // No thread waits for another's memory.
        let (mut kept, mut own) = (self.scratch.try_lock(), Scratch::default());
        let scratch = kept.as_deref_mut().unwrap_or(&mut own);
        self.engine().decode(word.as_slice(), erasures, scratch, &mut outcomes);
        outcomes.pop().expect("every word has an outcome")
    }

    /// Every codeword within a list decoder's radius.
    ///
    /// Any other decoder is run as by [`Self::decode`], and lists its one answer. Its `radius` is
    /// then the number of that answer's bad columns.
    ///
    /// # Errors
    ///
    /// If the word does not fit the code or has too many erasures. For a decoder of another kind,
    /// also if it finds nothing, since that does not prove an empty list.
    pub fn list(&self, received: &Received) -> Result<List, DecodeError> {
        if let Some(list) = &self.parts.list {
            return list(&*self.code.admit(received)?);
        }
        let found = self.decode(received)?;
        Ok(List { radius: found.report.error_positions.len(), entries: vec![found] })
    }

    pub(crate) fn engine(&self) -> &dyn Engine {
        &*self.parts.engine
    }

    /// The multiplicity and the highest power, where it has them.
    pub(crate) fn parameters(&self) -> (Option<usize>, Option<usize>) {
        (self.parts.multiplicity, self.parts.powers)
    }

    /// The chance of failing on a channel, where theory gives one.
    pub(crate) fn failure_probability(&self, channel: Channel) -> Option<FailureProbability> {
        let own = self.parts.own_theory.as_ref().and_then(|theory| theory(channel));
        if own.is_some() || self.metric() != Metric::Columns {
            return own;
        }
        let by_columns = |errors, erased| self.engine().theory().failure_beside(errors, erased);
        channel.failure_probability(self.code.rows(), self.code.length(), by_columns)
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Decoder({} for {})", self.kind(), self.code.summary())
    }
}

//! What to tell a person about a failure, or about an answer that deserves doubt.

use weftcode_core::{Certainty, DecodeError, Radius, Report};

use super::{Decoder, DecoderKind, Metric, Tuning};
use crate::text::join;
use crate::{Code, Received};

/// From this chance of accepting noise on, an answer comes with a warning.
const DOUBTFUL_FALSE_ACCEPT: f64 = 1e-3;

impl Code {
    /// Reasons to doubt the decoding of a word: that noise would often be accepted as well, or that
    /// the word has no error in the code of another program. `report` is `None` if it failed.
    ///
    /// This can take as long as building the code, so it is no part of decoding.
    pub fn warnings(&self, received: &Received, report: Option<&Report>) -> Vec<String> {
        let mut warnings = Vec::new();
        if report.is_none_or(|report| report.symbol_errors > 0)
            && let Ok(received) = self.admit(received)
        {
            warnings.extend(self.recipe().mistaken_code(self, &received));
        }
        warnings.extend(report.and_then(caution));
        warnings
    }
}

fn caution(report: &Report) -> Option<String> {
    let chance = report.false_accept.value();
    let is_doubtful = chance >= DOUBTFUL_FALSE_ACCEPT && !report.is_clean();
    // An unverified answer says that much itself.
    (is_doubtful && report.certainty != Certainty::Unverified).then(|| {
        format!(
            "take this {} answer with caution: up to {:.1}% of all words, pure noise included, \
             lie as near to a codeword",
            report.certainty,
            100.0 * chance
        )
    })
}

fn reach_in_words(radius: Radius, metric: Metric) -> String {
    let always = metric.amount(radius.guaranteed());
    if radius.probable() > radius.guaranteed() {
        format!("{always} and usually {}", radius.probable())
    } else {
        always
    }
}

impl Decoder {
    /// Why a word was not decoded, with each number in its unit, and which settings reach further.
    ///
    /// This may build and run other decoders, so it is no part of decoding.
    pub fn explain(&self, received: &Received, error: &DecodeError) -> String {
        let mut sentences = match *error {
            DecodeError::Malformed(ref error) => return self.code.explain_input(received, error),
            DecodeError::TooManyErrors { guaranteed, probable } => {
                if let Some(explanation) = self.explain_without_cap(received) {
                    return explanation;
                }
                self.too_many_errors(received, Radius::new(guaranteed, probable))
            }
            _ => vec![error.to_string()],
        };
        sentences.extend(self.code.recipe().advice(self, error));
        if matches!(error, DecodeError::TooManyErasuresInAll { .. }) && self.auto_decodes(received)
        {
            sentences.push("`decoder=auto` decodes this word".to_owned());
        }
        join(&sentences, "; ")
    }

    /// Erasures that are too many for all rows together may be few enough in each.
    fn auto_decodes(&self, received: &Received) -> bool {
        let auto = self.code.decoder(DecoderKind::Auto, &Tuning::default());
        auto.expect("every family has a default decoder").decode(received).is_ok()
    }

    /// If the radius was capped: either the cap is to blame, or the decoder fails without it too.
    fn explain_without_cap(&self, received: &Received) -> Option<String> {
        let cap = self.request.tuning.radius?;
        let tuning = Tuning { radius: None, ..self.request.tuning };
        let free = self.code.decoder_beside(self.kind(), &tuning, self.request.erased).ok()?;
        // The radius of these decoders may be more than their default, and so no cap.
        if self.kind().has_parameters() && free.radius(self.request.erased)?.probable() <= cap {
            return None;
        }
        Some(match free.decode(received) {
            Err(error) => free.explain(received, &error),
            Ok(found) => {
                let weight = match self.metric() {
                    Metric::Columns => found.report.error_positions.len(),
                    Metric::Symbols => found.report.symbol_errors,
                    Metric::Rank => found.report.error_rank.expect("a rank decoder gives the rank"),
                };
                format!(
                    "too many errors for `radius={cap}`: without it, a codeword is found at {}",
                    self.metric().amount(weight)
                )
            }
        })
    }

    fn too_many_errors(&self, received: &Received, reported: Radius) -> Vec<String> {
        let erasures = received.erasures.symbols();
        let erased = erasures.touched_columns().len();
        let own = match self.metric() {
            Metric::Symbols => None,
            // With two metrics, the error does not say which of them it reports.
            _ if self.parts.symbol_radius.is_some() => self.radius(erased),
            _ => Some(reported),
        };
        let symbols = self.symbol_radius(erasures.count(self.code.rows()));
        let mut reaches = Vec::new();
        reaches.extend(symbols.map(|radius| reach_in_words(radius, Metric::Symbols)));
        reaches.extend(own.map(|radius| reach_in_words(radius, self.metric())));
        if reaches.is_empty() {
            reaches.push(reach_in_words(reported, self.metric()));
        }
        let mut sentences = vec![format!(
            "too many errors: the decoder always corrects {}, and found no codeword that near",
            join(&reaches, ", or ")
        )];
        let is_one_sided = matches!(
            self.kind(),
            DecoderKind::Rows | DecoderKind::Joint | DecoderKind::Scattered | DecoderKind::Syndrome
        );
        if is_one_sided && self.code.rows() > 1 {
            sentences.push("`decoder=auto` corrects both bursts and scattered errors".to_owned());
        }
        if let Some(own) = own {
            sentences.extend(self.further_decoders(erased, own.probable()));
        }
        sentences
    }

    /// Names the slower decoders whose defaults correct more than `reached` bad columns.
    fn further_decoders(&self, erased: usize, reached: usize) -> Vec<String> {
        let reach = |kind: DecoderKind| {
            let decoder = self.code.decoder_beside(kind, &Tuning::default(), erased).ok()?;
            let radius = decoder.radius(erased)?.probable();
            let amount = Metric::Columns.amount(radius);
            (radius > reached).then(|| format!("`decoder={kind}` reaches {amount}"))
        };
        let others = self.code.decoders().iter().filter(|&&kind| kind != self.kind());
        others.filter(|kind| kind.has_parameters()).filter_map(|&kind| reach(kind)).collect()
    }
}

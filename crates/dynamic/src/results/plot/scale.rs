//! The x axis: whole numbers, or probabilities on a linear or logarithmic scale.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;

/// Probabilities that span this factor get a logarithmic axis.
const LEAST_LOGARITHMIC_SPAN: f64 = 3.0;

const MOST_TICKS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Counts,
    Linear,
    Logarithmic,
}

/// Its coordinates are the values themselves, or their logarithms to base 10.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    kind: Kind,
    /// The coordinates of the outermost values.
    left: f64,
    right: f64,
}

impl Scale {
    pub(super) fn new(values: &[f64], are_probabilities: bool) -> Self {
        let most = values.iter().copied().fold(0.0, f64::max);
        let least = values.iter().copied().fold(most, f64::min);
        if !are_probabilities {
            Self { kind: Kind::Counts, left: least, right: most }
        } else if least > 0.0 && most >= LEAST_LOGARITHMIC_SPAN * least {
            Self { kind: Kind::Logarithmic, left: least.log10(), right: most.log10() }
        } else {
            Self { kind: Kind::Linear, left: least, right: most }
        }
    }

    pub(super) fn is_logarithmic(self) -> bool {
        self.kind == Kind::Logarithmic
    }

    pub(super) fn coordinate(self, value: f64) -> f64 {
        if self.is_logarithmic() { value.log10() } else { value }
    }

    pub(super) fn most_labels(self) -> usize {
        match self.kind {
            Kind::Counts => ((self.right - self.left) as usize).saturating_add(3).min(20),
            _ => 10,
        }
    }

    pub(super) fn label(self, coordinate: f64) -> String {
        match self.kind {
            Kind::Counts if coordinate.fract() != 0.0 => String::new(),
            Kind::Counts => coordinate.to_string(),
            Kind::Linear => (coordinate as f32).to_string(),
            Kind::Logarithmic if coordinate == 0.0 => "1".to_owned(),
            Kind::Logarithmic => format!("{:.0e}", 10f64.powf(coordinate)),
        }
    }

    /// The finest of the usual subdivisions of a decade that gives few enough ticks.
    fn logarithmic_ticks(self) -> Vec<f64> {
        let range = self.range();
        let decades = range.start.floor() as i32..=range.end.floor() as i32;
        let mut ticks = Vec::new();
        for digits in [&[1, 2, 3, 4, 5, 6, 7, 8, 9][..], &[1, 2, 5], &[1]] {
            ticks.clear();
            for decade in decades.clone() {
                ticks.extend(
                    digits.iter().map(|&digit| f64::from(decade) + f64::from(digit).log10()),
                );
            }
            ticks.retain(|tick| range.contains(tick) && *tick <= 0.0);
            if ticks.len() <= MOST_TICKS {
                return ticks;
            }
        }
        ticks.iter().copied().step_by(ticks.len().div_ceil(MOST_TICKS)).collect()
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if self.is_logarithmic() && hint.max_num_points() > 0 {
            self.logarithmic_ticks()
        } else {
            RangedCoordf64::from(self.range()).key_points(hint)
        }
    }

    fn range(&self) -> Range<f64> {
        let least_margin = match self.kind {
            Kind::Counts => 0.5,
            Kind::Linear => self.right * 0.02 + 1e-9,
            Kind::Logarithmic => 0.0,
        };
        let margin = ((self.right - self.left) * 0.04).max(least_margin);
        self.left - margin..self.right + margin
    }
}

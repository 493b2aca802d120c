//! What a plot shows: its x axis, and a curve for each decoder and value of the other quantities.

use crate::error::{Result, refuse};
use crate::results::point::Axis;
use crate::results::{DecoderRecord, Level, Point, Run};

pub(super) struct Curve<'a> {
    pub(super) label: String,
    /// The guaranteed and the probable radius, if the x axis counts what they count.
    pub(super) radii: Option<[usize; 2]>,
    /// The points that have trials, each with its x, ascending.
    pub(super) points: Vec<(f64, &'a Point)>,
}

pub(super) struct Chart<'a> {
    pub(super) axis: Axis,
    pub(super) x_title: String,
    pub(super) curves: Vec<Curve<'a>>,
}

fn value(axis: Axis, run: &Run, point: &Point) -> f64 {
    axis.of(&run.channel.complete(point.level())).expect("the runs share their kind of errors")
}

fn varies(axis: Axis, runs: &[&Run]) -> bool {
    let mut values = runs.iter().flat_map(|run| run.points.iter().map(|p| value(axis, run, p)));
    values.next().is_some_and(|first| values.any(|other| other != first))
}

/// Whether a decoder's radii are in the unit of the channel's errors.
fn counts_errors(run: &Run, decoder: &DecoderRecord) -> bool {
    if decoder.metric.is_some() {
        return !decoder.too_many_erasures;
    }
    match run.channel.name.as_str() {
        name if run.code.family == "gabidulin" => name == "rank-metric",
        "scattered" | "burst" => run.code.rows == 1 || decoder.name == "scattered",
        name => matches!(name, "columns" | "rank") && decoder.name != "scattered",
    }
}

impl<'a> Chart<'a> {
    pub(super) fn new(runs: &[&'a Run]) -> Result<Self> {
        let Some(first) = runs.first() else { refuse!(Results, "there is nothing to plot") };
        let levels = || runs.iter().flat_map(|run| &run.points).map(Point::level);
        let has_all = |axis: &Axis| levels().all(|level| axis.of(&level).is_some());
        let Some(errors) = [Axis::Errors, Axis::ErrorProbability].into_iter().find(has_all) else {
            refuse!(Results, "numbers of errors and error probabilities cannot share an axis")
        };
        let swept = runs.iter().find_map(|run| run.swept().first().copied());
        let sweeps_errors = runs.iter().any(|&run| varies(errors, &[run]));
        let axis = swept.filter(|_| !sweeps_errors).unwrap_or(errors);

        let mut settings = Vec::new();
        let same_channel = runs.iter().all(|run| run.channel_label() == first.channel_label());
        if same_channel {
            settings.push(format!("channel {}", first.channel_label()));
        }
        let errors_tell_apart = axis != errors && varies(errors, runs);
        if axis != errors && !errors_tell_apart {
            settings.extend(levels().next().map(|level| errors.amount(level.of_errors())));
        }
        let x_title = match &settings[..] {
            [] => axis.name(),
            _ => format!("{} ({})", axis.name(), settings.join(", ")),
        };

        let mut chart = Self { axis, x_title, curves: Vec::new() };
        let same_code = runs.iter().all(|run| run.code == first.code);
        for run in runs {
            let mut context = String::new();
            if !same_code {
                context += &format!("; {}", run.code);
            }
            if !same_channel {
                context += &format!("; {}", run.channel_label());
            }
            let mut others = run.swept();
            others.retain(|&other| other != axis);
            others.extend(errors_tell_apart.then_some(errors));
            for decoder in &run.decoders {
                chart.add_curves(run, decoder, &context, &others);
            }
        }
        Ok(chart)
    }

    /// Adds a decoder's curve for each combination of values on the `others` axes.
    fn add_curves(
        &mut self,
        run: &'a Run,
        decoder: &DecoderRecord,
        context: &str,
        others: &[Axis],
    ) {
        let start = self.curves.len();
        let fewest = run.channel.complete(Level::default());
        for point in run.points.iter().filter(|point| point.decoder == decoder.name) {
            let mut label = decoder.label() + context;
            for &other in others {
                label += &format!("; {}", other.amount(value(other, run, point)));
            }
            let known = self.curves[start..].iter().position(|curve| curve.label == label);
            let index = known.map_or(self.curves.len(), |offset| start + offset);
            if known.is_none() {
                let has_fewest = |&axis: &Axis| axis.of(&fewest) == Some(value(axis, run, point));
                let shows_radii = self.axis == Axis::Errors
                    && counts_errors(run, decoder)
                    && others.iter().all(has_fewest);
                let radii = [decoder.guaranteed_radius, decoder.probable_radius];
                let radii = shows_radii.then_some(radii);
                self.curves.push(Curve { label, radii, points: Vec::new() });
            }
            if point.trials > 0 {
                let (x, points) = (value(self.axis, run, point), &mut self.curves[index].points);
                points.insert(points.partition_point(|(other, _)| *other <= x), (x, point));
            }
        }
    }
}

//! Lists whose items are values or ranges: `A..B` with both ends, or `A..B:STEP`.

use anyhow::{Context, Result, ensure};

/// As many as a sweep can have.
const MOST_POINTS: usize = 10_000;

/// The two ends and the step of an item. A single value is both ends.
fn split(item: &str) -> (&str, &str, Option<&str>) {
    let (range, step) = match item.split_once(':') {
        Some((range, step)) => (range, Some(step.trim())),
        None => (item, None),
    };
    let (first, last) =
        range.split_once("..=").or(range.split_once("..")).unwrap_or((range, range));
    (first.trim(), last.trim(), step)
}

fn expand<T>(items: &[String], flag: &str, one: fn(&str) -> Result<Vec<T>>) -> Result<Vec<T>> {
    let mut values = Vec::new();
    for item in items {
        values.extend(one(item).with_context(|| flag.to_owned())?);
        ensure!(values.len() <= MOST_POINTS, "{flag}: there can be at most {MOST_POINTS} points");
    }
    Ok(values)
}

/// The whole numbers that a flag lists.
pub(crate) fn counts(items: &[String], flag: &str) -> Result<Vec<usize>> {
    expand(items, flag, |item| {
        let (first, last, step) = split(item);
        let parse = |text: &str| {
            let number = text.parse::<usize>().ok();
            number.with_context(|| format!("`{item}` is not a number or a range such as 9..13"))
        };
        let (first, last, step) = (parse(first)?, parse(last)?, step.map_or(Ok(1), parse)?);
        ensure!(first <= last, "the range {item} runs backwards");
        ensure!(step > 0, "the step of {item} must be above 0");
        Ok((first..=last).step_by(step).take(MOST_POINTS + 1).collect())
    })
}

/// The probabilities that a flag lists. A range without a step has 1, 2 and 5 times each power of
/// ten between its ends, and the step `xF` multiplies by F.
pub(crate) fn probabilities(items: &[String], flag: &str) -> Result<Vec<f64>> {
    expand(items, flag, |item| {
        let (first, last, step) = split(item);
        let parse = |text: &str| {
            let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
            number.with_context(|| format!("`{item}` is not a number or a range such as 1e-4..0.1"))
        };
        let (first, last) = (parse(first)?, parse(last)?);
        ensure!(first <= last, "the range {item} runs backwards");
        if first == last {
            return Ok(vec![first]);
        }
        ensure!(first >= 0.0 && last <= 1.0, "the range {item} must lie from 0 to 1");
        let factor = step.and_then(|step| step.strip_prefix('x')).map(parse).transpose()?;
        if let (Some(step), None) = (step, factor) {
            let step = parse(step)?;
            ensure!(step > 0.0, "the step of {item} must be above 0");
            return Ok(up_to(last, &|index| first + step * f64::from(index)));
        }
        ensure!(first > 0.0, "a range from 0 needs a step to add, such as 0..0.1:0.02");
        let Some(factor) = factor else { return Ok(decades(first, last)) };
        ensure!(factor > 1.0, "the factor of {item} must be above 1");
        Ok(up_to(last, &|index| first * factor.powi(index)))
    })
}

/// The number as it would be typed. A point's random numbers depend on every bit of it.
fn rounded(value: f64) -> f64 {
    format!("{value:.11e}").parse().expect("a printed number can be read")
}

fn up_to(last: f64, term: &dyn Fn(i32) -> f64) -> Vec<f64> {
    let terms = (0..=MOST_POINTS as i32).map(|index| rounded(term(index)));
    terms.take_while(|&value| value <= last).collect()
}

fn decades(first: f64, last: f64) -> Vec<f64> {
    let mut values = vec![first];
    for exponent in first.log10().floor() as i32..=0 {
        let steps = [1.0, 2.0, 5.0].map(|digit| rounded(digit * 10f64.powi(exponent)));
        values.extend(steps.into_iter().filter(|&value| first < value && value < last));
    }
    values.push(last);
    values
}

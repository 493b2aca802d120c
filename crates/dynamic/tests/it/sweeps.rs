use std::ops::ControlFlow;

use serde_json::{Value, json};
use weftcode_dynamic::{ChannelKind, Code, DecoderKind, Plan, Results, Sweep, Tuning};

use crate::{SMALL_CODES, code};

const TWO_ROWS: &str = r#"{"rs": {"q": 17, "n": 16, "k": [7, 7]}}"#;

fn plan(errors: &[usize], erasures: &[usize], trials: u64) -> Plan {
    let mut plan = Plan::default();
    plan.noise.errors = errors.to_vec();
    plan.noise.erasures = erasures.to_vec();
    plan.trials = Some(trials);
    plan
}

fn run(code: &Code, plan: &Plan) -> Results {
    let mut sweep = Sweep::new(code, plan).unwrap();
    sweep.run(&mut |_| ControlFlow::Continue(())).unwrap();
    sweep.results().clone()
}

fn as_json(results: &Results) -> Value {
    serde_json::from_str(&results.to_json()).unwrap()
}

#[test]
fn counts_are_those_of_decoding_each_replayed_trial() {
    let (code, plan) = (code(TWO_ROWS), plan(&[6], &[], 150));
    let decoder = code.decoder(DecoderKind::Auto, &Tuning::default()).unwrap();
    let is_lost = |&number: &u64| {
        let trial = code.replay(&plan.noise, plan.seed, number).unwrap();
        !decoder.decode(&trial.received).is_ok_and(|found| found.codeword == trial.sent)
    };
    let lost = (0..150).filter(is_lost).count() as u64;
    assert!(lost > 0);
    assert_eq!(run(&code, &plan).counts()[0].word_errors(), lost);
}

#[test]
fn a_cancelled_sweep_resumes_to_the_counts_of_a_whole_one() {
    let (code, plan) = (code(TWO_ROWS), plan(&[5, 6], &[], 3000));
    let mut first = Sweep::new(&code, &plan).unwrap();
    first
        .run(&mut |progress| {
            assert!(progress.point == "auto at 5" && progress.done < 0.5);
            ControlFlow::Break(())
        })
        .unwrap();
    let stored = Results::from_json(&first.results().to_json()).unwrap();
    assert!(!stored.is_complete() && stored.counts()[0].trials > 0);

    let mut second = Sweep::new(&code, &plan).unwrap();
    second.resume("first", &stored).unwrap();
    assert_eq!(second.results().counts(), stored.counts());
    second.run(&mut |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(second.results().to_json(), run(&code, &plan).to_json());
}

#[test]
fn a_sweep_of_erasures_has_the_counts_of_single_runs_and_resumes_them() {
    let code = code(TWO_ROWS);
    let swept = plan(&[4, 5], &[0, 1, 3], 200);
    let singles = [0, 1, 3].map(|erasures| run(&code, &plan(&[4, 5], &[erasures], 200)));
    let whole = run(&code, &swept);
    assert_eq!(whole.counts(), singles.iter().flat_map(Results::counts).collect::<Vec<_>>());
    assert_eq!(as_json(&whole)["points"][4]["erasures"], 3);

    let mut sweep = Sweep::new(&code, &swept).unwrap();
    sweep.resume("single", &singles[2]).unwrap();
    let trials: Vec<u64> = sweep.results().counts().iter().map(|point| point.trials).collect();
    assert_eq!(trials, [0, 0, 0, 0, 200, 200]);
    let mut narrower = Sweep::new(&code, &plan(&[4, 5], &[1], 200)).unwrap();
    let error = narrower.resume("whole", &whole).unwrap_err().to_string();
    assert!(error.contains("a point at 4 with 0 erasures that this run lacks"), "{error}");
    assert!(Results::merge(&[("a", &whole), ("b", &singles[0])], true).is_err());
}

#[test]
fn a_guaranteed_radius_holds_on_the_channel_that_it_is_given_for() {
    use ChannelKind::*;
    let side_by_side = r#"{"gabidulin": {"q": 2, "m": 12, "n": 12, "k": [2, 2]}}"#;
    for json in [SMALL_CODES[4], SMALL_CODES[7], SMALL_CODES[9], SMALL_CODES[10], side_by_side] {
        let code = code(json);
        let quick = |kind: &&DecoderKind| !matches!(kind, DecoderKind::Power | DecoderKind::List);
        for &kind in code.decoders().iter().filter(quick) {
            for (channel, metric) in
                [(Columns, "columns"), (Scattered, "symbols"), (Burst, "symbols")]
            {
                for erasures in [0, 2] {
                    let mut plan = plan(&[0], &[erasures], 20);
                    plan.decoders = vec![kind];
                    plan.noise.channel = Some(channel);
                    let header = as_json(Sweep::new(&code, &plan).unwrap().results());
                    assert_eq!(header["decoders"][0]["metric"], metric);
                    let radius = header["decoders"][0]["guaranteed_radius"].as_u64().unwrap();
                    plan.noise.errors = vec![radius as usize];
                    let lost = run(&code, &plan).counts()[0].word_errors();
                    assert_eq!(lost, 0, "{json} {kind} {channel} {radius} {erasures}");
                }
            }
        }
    }
}

#[test]
fn radii_count_what_the_errors_count() {
    use ChannelKind::*;
    let radii = |json: &str, kind, channel, erasures| {
        let mut plan = plan(&[0], &[erasures], 1);
        plan.decoders = vec![kind];
        plan.noise.channel = Some(channel);
        let decoder =
            as_json(Sweep::new(&code(json), &plan).unwrap().results())["decoders"][0].clone();
        json!([
            decoder["guaranteed_radius"],
            decoder["probable_radius"],
            decoder["too_many_erasures"]
        ])
    };
    let one_row = r#"{"rs": {"q": 17, "n": 16, "k": [7]}}"#;
    assert_eq!(radii(one_row, DecoderKind::Auto, Scattered, 3), json!([3, 3, null]));
    assert_eq!(radii(one_row, DecoderKind::Auto, Columns, 10), json!([0, 0, true]));
    assert_eq!(radii(TWO_ROWS, DecoderKind::Joint, Columns, 0), json!([4, 6, null]));
    assert_eq!(radii(TWO_ROWS, DecoderKind::Joint, Burst, 0), json!([7, 11, null]));
    assert_eq!(radii(TWO_ROWS, DecoderKind::Joint, Scattered, 0), json!([4, 4, null]));
}

#[test]
fn results_keep_version_1_unless_its_readers_would_mistake_them() {
    let version = |json: &str, kind, erasures: &[usize]| {
        let mut plan = plan(&[1], erasures, 1);
        plan.decoders = vec![kind];
        let results = run(&code(json), &plan);
        assert_eq!(Results::from_json(&results.to_json()).unwrap().to_json(), results.to_json());
        as_json(&results)["version"].clone()
    };
    assert_eq!(version(TWO_ROWS, DecoderKind::Joint, &[1]), 1);
    assert_eq!(version(TWO_ROWS, DecoderKind::Auto, &[1]), 2);
    assert_eq!(version(TWO_ROWS, DecoderKind::Joint, &[1, 2]), 2);
    assert_eq!(version(SMALL_CODES[1], DecoderKind::Joint, &[1]), 2);
    assert_eq!(version(SMALL_CODES[3], DecoderKind::Joint, &[1]), 2);
}

/// The x of each text in an image that is exactly one of `labels`.
fn label_positions(svg: &str, labels: [&str; 3]) -> [f64; 3] {
    labels.map(|label| {
        let is_on_x_axis = |text: &&str| text.contains(r#"text-anchor="middle""#);
        let mut texts = svg.split("<text x=\"").filter(is_on_x_axis);
        let text = texts.find(|text| text.contains(&format!(">\n{label}\n</text>"))).expect(label);
        text.split('"').next().unwrap().parse().unwrap()
    })
}

#[test]
fn plots_take_the_axis_that_varies_and_a_logarithmic_one_for_probabilities() {
    let code = code(TWO_ROWS);
    let plot = |plan: &Plan| Results::plot(&[&run(&code, plan)]).unwrap();
    let mut chances = plan(&[], &[], 10);
    chances.noise.error_probability = vec![1e-4, 1e-3, 0.3];
    let [a, b, c] = label_positions(&plot(&chances), ["1e-4", "1e-3", "1e-2"]);
    assert!(b - a > 100.0 && ((b - a) - (c - b)).abs() <= 1.0);
    chances.noise.error_probability = vec![0.0, 0.1, 0.3];
    label_positions(&plot(&chances), ["0", "0.1", "0.2"]);

    let svg = plot(&plan(&[2], &[0, 4, 8], 10));
    assert!(svg.contains("erasures (channel columns, 2 errors)"));
    label_positions(&svg, ["0", "4", "8"]);
    let svg = plot(&plan(&[2, 3], &[0, 1], 10));
    assert!(svg.contains("auto; 0 erasures") && svg.contains("auto; 1 erasure\n"));
}

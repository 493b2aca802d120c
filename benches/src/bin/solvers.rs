//! Times the four shift-register solvers on random sequences, and draws where each wins.

use std::time::{Duration, Instant};

use anyhow::Result;
use plotters::prelude::SeriesLabelPosition;
use weftcode::field::{Binary16, FiniteField, Prime32};
use weftcode::keyeq::{RegisterSynthesizer, Solver};
use weftcode_benches::inputs::{elements, seeded};
use weftcode_benches::plot::{Axis, Panel, draw};

const SOLVERS: [Solver; 5] = [Solver::Spi, Solver::Bma, Solver::Geea, Solver::Hgeea, Solver::Auto];

fn panel<F: FiniteField>(f: &F, count: usize) -> Panel {
    let title = format!("{f}, L = {count}");
    let mut lines = SOLVERS.map(|solver| (format!("{solver:?}").to_lowercase(), Vec::new()));
    println!("{title}: microseconds for {SOLVERS:?}");
    for log_len in 4..=15 {
        let (mut rng, mut synthesizer) = (seeded(), RegisterSynthesizer::default());
        let sequences: Vec<_> = (0..count).map(|_| elements(f, &mut rng, 1 << log_len)).collect();
        let (mut least, start) = ([f64::INFINITY; SOLVERS.len()], Instant::now());
        while start.elapsed() < Duration::from_millis(300) {
            for (solver, least) in SOLVERS.into_iter().zip(&mut least) {
                let start = Instant::now();
                synthesizer.synthesize(f, solver, count, |i| &sequences[i]);
                *least = least.min(start.elapsed().as_secs_f64() * 1e6);
            }
        }
        println!("{:8} {least:12.1?}", 1 << log_len);
        let best = least.into_iter().fold(f64::INFINITY, f64::min);
        for ((_, points), time) in lines.iter_mut().zip(least) {
            points.push((f64::from(log_len), (time / best).log2()));
        }
    }
    Panel { title, lines: lines.into() }
}

fn main() -> Result<()> {
    let (prime, binary) = (Prime32::new(998_244_353)?, Binary16::new(16)?);
    let panels = [panel(&prime, 1), panel(&prime, 3), panel(&binary, 1), panel(&binary, 3)];
    let label = |log: &f64| if log.fract() == 0.0 { log.exp2().to_string() } else { String::new() };
    let x = Axis { title: "terms per sequence", label };
    let y = Axis { title: "time over that of the fastest", label };
    draw("solvers", &x, &y, SeriesLabelPosition::UpperMiddle, &panels)
}

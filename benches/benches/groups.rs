//! The same runners under criterion, for following one change with statistics:
//! `cargo bench -p weftcode-benches --features criterion,rs`.

use criterion::Criterion;
use weftcode_benches::groups::GROUPS;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for contest in GROUPS.iter().flat_map(|(_, contests)| contests()) {
        let mut group = criterion.benchmark_group(contest.title);
        group.sample_size(10);
        for mut runner in contest.runners {
            group.bench_function(runner.name.clone(), |bencher| {
                bencher.iter_custom(|iterations| (0..iterations).map(|_| runner.run()).sum());
            });
        }
    }
    criterion.final_summary();
}

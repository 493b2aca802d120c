//! Shard sets against reed-solomon-erasure, ISA-L and zfec.

use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use reed_solomon_erasure::galois_8::ReedSolomon;
use weftcode::formats::shards::{Keep, Layout, SetOptions, ShardCode, ShardError, ShardFiles};

use crate::inputs::{Rng, garble, noise, seeded};
use crate::peers::isal::{Isal, Kernels};

const SHAPES: [(usize, usize); 8] =
    [(1, 1), (2, 2), (4, 2), (5, 5), (10, 4), (17, 3), (32, 16), (200, 56)];

/// Data shards of noise, and parity shards of zeros.
fn unencoded(rng: &mut Rng, data: usize, parity: usize) -> Vec<Vec<u8>> {
    (0..data + parity)
        .map(|shard| if shard < data { noise(rng, 1001) } else { vec![0; 1001] })
        .collect()
}

/// Checks that we encode as the peer did, and repair its set with r - 1 shards overwritten.
fn check_set(layout: Layout, data: usize, theirs: &[Vec<u8>], rng: &mut Rng) -> Result<()> {
    let (total, parity) = (theirs.len(), theirs.len() - data);
    let code = ShardCode::new(layout, data, parity)?;
    ensure!(
        code.split(&theirs[..data].concat()) == theirs,
        "{layout} {data}+{parity}: the shards differ"
    );
    let mut shards: Vec<_> = theirs.iter().cloned().map(Some).collect();
    rand::seq::index::sample(rng, total, parity - 1)
        .into_iter()
        .for_each(|shard| shards[shard] = Some(noise(rng, 1001)));
    code.repair(&mut shards)?;
    ensure!(shards.iter().flatten().eq(theirs), "{layout} {data}+{parity}: the repair is wrong");
    Ok(())
}

pub(super) fn libraries() -> Result<String> {
    let mut rng = seeded();
    for (data, parity) in SHAPES {
        let mut shards = unencoded(&mut rng, data, parity);
        ReedSolomon::new(data, parity)?.encode(&mut shards)?;
        check_set(Layout::Backblaze, data, &shards, &mut rng)?;
        Isal::cauchy(data, parity, Kernels::Best).run(&mut shards);
        check_set(Layout::Cauchy, data, &shards, &mut rng)?;
    }
    let mut shards = unencoded(&mut rng, 10, 4);
    Isal::vandermonde(10, 4).run(&mut shards);
    for &layout in Layout::ALL {
        let refusal = ShardCode::new(layout, 10, 4)?
            .repair(&mut shards.iter().cloned().map(Some).collect::<Vec<_>>());
        let names_it = matches!(&refusal, Err(error @ ShardError::Undecodable(_)) if error.to_string().contains("gf_gen_rs_matrix"));
        ensure!(names_it, "a gf_gen_rs_matrix set is not refused as {layout}");
    }
    Ok(format!("{} shapes each, equal and repaired; gf_gen_rs_matrix refused", SHAPES.len()))
}

fn run(folder: &Path, program: &str, arguments: &[&str]) -> Result<Vec<u8>> {
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    let output =
        output.with_context(|| format!("cannot run {program}; `pip install zfec` provides it"))?;
    ensure!(
        output.status.success(),
        "{program} failed: {}",
        String::from_utf8_lossy(&[output.stderr, output.stdout].concat())
    );
    Ok(output.stdout)
}

fn zfec_blocks(data: usize, parity: usize, rng: &mut Rng) -> Result<()> {
    const SCRIPT: &str = "import sys, zfec
k, m = map(int, sys.argv[1:])
with open('data', 'rb') as data:
    sys.stdout.buffer.write(b''.join(zfec.Encoder(k, m).encode([data.read(1001) for _ in range(k)])))";
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("data"), noise(rng, data * 1001))?;
    let blocks = run(
        folder.path(),
        "python3",
        &["-c", SCRIPT, &data.to_string(), &(data + parity).to_string()],
    )?;
    check_set(Layout::Zfec, data, &blocks.chunks(1001).map(Vec::from).collect::<Vec<_>>(), rng)
}

fn zfec_files(data: usize, parity: usize, length: usize, rng: &mut Rng) -> Result<()> {
    let (folder, original) = (tempfile::tempdir()?, noise(rng, length));
    let folder = folder.path();
    fs::write(folder.join("file"), &original)?;
    run(
        folder,
        "zfec",
        &["-q", "-k", &data.to_string(), "-m", &(data + parity).to_string(), "file"],
    )?;
    let options = SetOptions::new(Layout::Zfec);
    let ours = ShardFiles::create(
        options.shards(data, parity),
        Cursor::new(&original),
        &folder.join("ours"),
        "file",
        |_| {},
    )?;
    let names: Vec<&str> = ours.paths().filter_map(|path| path.file_name()?.to_str()).collect();
    let theirs: Vec<PathBuf> = names.iter().map(|name| folder.join(name)).collect();
    let all_equal = || -> Result<bool> {
        ours.paths()
            .zip(&theirs)
            .try_fold(true, |equal, (a, b)| Ok(equal && fs::read(a)? == fs::read(b)?))
    };
    ensure!(all_equal()?, "the share files differ");

    // The first share is deleted, and r - 2 more are overwritten, header and all.
    fs::remove_file(&theirs[0])?;
    for path in theirs.iter().skip(1).take(parity.saturating_sub(2)) {
        let mut bytes = fs::read(path)?;
        garble(rng, &mut bytes);
        fs::write(path, bytes)?;
    }
    let (set, mut joined) = (ShardFiles::open(&theirs[1..], options)?, Vec::new());
    set.join(None, &mut joined, |_| {})?;
    ensure!(joined == original, "joining gives other data");
    set.repair(Keep::Nothing, |_| {})?;
    ensure!(all_equal()?, "the repaired share files differ");
    // It asks for two files even where one would do.
    run(folder, "zunfec", &[&["-o", "restored"], &names[..data.max(2)]].concat())?;
    ensure!(fs::read(folder.join("restored"))? == original, "zunfec gives other data");
    Ok(())
}

pub(super) fn zfec() -> Result<String> {
    let (mut rng, mut sets) = (seeded(), 0);
    for (data, parity) in SHAPES {
        zfec_blocks(data, parity, &mut rng)?;
        for length in [0, 100 * data + 1, 4096 * data, 70_000 * data.min(20) + 7] {
            zfec_files(data, parity, length, &mut rng)
                .with_context(|| format!("{data}+{parity}, {length} bytes"))?;
            sets += 1;
        }
    }
    Ok(format!(
        "{} shapes of blocks and {sets} file sets equal, repaired, and read by zunfec",
        SHAPES.len()
    ))
}

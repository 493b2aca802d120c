//! Vectors that bchlib wrote, and the sizes of the BCH codes of DVB-S2.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use weftcode::alternant::{Alternant, PackedBch, PackedScratch};
use weftcode::field::{Binary8, Binary16};
use weftcode::{Code, Decoder};

use crate::inputs::{noise, seeded};

#[derive(Deserialize)]
struct Vector {
    name: String,
    m: u32,
    t: usize,
    prim_poly: String,
    swap_bits: bool,
    ecc_bits: usize,
    generator: String,
    data: String,
    ecc: String,
    flips_as_errloc: Vec<usize>,
    erased_page_mask: String,
}

fn read(folder: &Path, name: &str) -> Result<String> {
    std::fs::read_to_string(folder.join("bch").join(name)).with_context(|| format!("bch/{name}"))
}

fn from_hex(text: &str) -> Result<Vec<u8>> {
    let digits = text.trim_start_matches("0x");
    let padded = format!("{}{digits}", "0".repeat(digits.len() % 2));
    let byte = |pair| Ok(u8::from_str_radix(std::str::from_utf8(pair)?, 16)?);
    padded.as_bytes().chunks(2).map(byte).collect()
}

fn bits(bytes: &[u8], low_bit_first: bool) -> Vec<u8> {
    let place = |index: usize| if low_bit_first { index % 8 } else { 7 - index % 8 };
    (0..8 * bytes.len()).map(|index| bytes[index / 8] >> place(index) & 1).collect()
}

fn parity(code: &PackedBch, data: &[u8]) -> Result<Vec<u8>> {
    let mut parity = vec![0; code.parity_bytes()];
    code.encode(data, &mut parity)?;
    Ok(parity)
}

/// The same code on single bits.
fn general(code: &PackedBch) -> Result<Alternant<Binary8>> {
    let field = Binary16::with_modulus(code.degree(), code.modulus().into())?;
    let length = code.data_bits() + code.parity_bits();
    Ok(Alternant::bch(Binary8::new(1)?, field, length).errors(code.errors()).build()?)
}

/// The packed code must find exactly these ascending positions.
fn check_correction(code: &PackedBch, data: &[u8], positions: &[usize]) -> Result<()> {
    let sent = [data, &parity(code, data)?].concat();
    let mut sector = sent.clone();
    positions.iter().for_each(|position| sector[position / 8] ^= 1 << (position % 8));
    let ((data, parity), mut scratch) = (sector.split_at_mut(data.len()), PackedScratch::default());
    let report = code.correct(data, parity, &mut scratch)?;
    ensure!(report.error_positions == positions && sector == sent, "other bits are corrected");
    Ok(())
}

impl Vector {
    fn check(&self) -> Result<()> {
        let (data, ecc) = (from_hex(&self.data)?, from_hex(&self.ecc)?);
        let modulus = u32::from_str_radix(self.prim_poly.trim_start_matches("0x"), 16)?;
        let builder = PackedBch::builder(self.m, self.t).modulus(modulus);
        let builder = builder.data_bytes(data.len()).swap_bits(self.swap_bits);
        let mask = from_hex(&self.erased_page_mask)?;
        let masked: Vec<u8> = ecc.iter().zip(&mask).map(|(byte, mask)| byte ^ mask).collect();
        for portable in [false, true] {
            for (has_mask, expected) in [(false, &ecc), (true, &masked)] {
                let code = builder.portable(portable).erased_page_mask(has_mask).build()?;
                ensure!(code.parity_bits() == self.ecc_bits, "the number of parity bits differs");
                ensure!(parity(&code, &data)? == *expected, "the parity differs");
                check_correction(&code, &data, &self.flips_as_errloc)?;
            }
        }

        let general = general(&builder.build()?)?;
        let mut generator = bits(&from_hex(&self.generator)?, false);
        generator.reverse();
        ensure!(general.generator() == generator.get(..=self.ecc_bits), "the generator differs");
        let word = general.encode(&[bits(&data, self.swap_bits)])?;
        let expected = bits(&[data, ecc].concat(), self.swap_bits);
        ensure!(expected.starts_with(word.row(0)), "the code on single bits has other parity");
        Ok(())
    }
}

pub(super) fn vectors(folder: &Path) -> Result<String> {
    let vectors: Vec<Vector> = serde_json::from_str(&read(folder, "bchlib_vectors.json")?)?;
    ensure!(!vectors.is_empty(), "the file has no vectors");
    for (index, vector) in vectors.iter().enumerate() {
        vector.check().with_context(|| format!("vector {index} ({})", vector.name))?;
    }
    Ok(format!("{} vectors: generator, parity, erased-page mask and positions", vectors.len()))
}

/// Both kinds of code must have the standard's size, agree on the parity and correct t errors.
fn check_dvb_s2(frame: &str, [dimension, length, errors]: [usize; 3]) -> Result<()> {
    let modulus: u32 = match frame {
        "normal" => 0x1002d,
        "medium" => 0x802d,
        "short" => 0x402b,
        _ => bail!("the frame is unknown"),
    };
    let builder = PackedBch::builder(modulus.ilog2(), errors).modulus(modulus);
    let code = builder.data_bits(dimension).build()?;
    ensure!(dimension + code.parity_bits() == length, "the length differs");

    let mut rng = seeded();
    let data = noise(&mut rng, code.data_bytes());
    let mut positions = rand::seq::index::sample(&mut rng, dimension / 8 * 8, errors).into_vec();
    positions.sort_unstable();
    check_correction(&code, &data, &positions)?;

    let (general, messages) = (general(&code)?, [bits(&data, false)[..dimension].to_vec()]);
    let mut word = general.encode(&messages)?;
    let packed = bits(&parity(&code, &data)?, false);
    ensure!(packed.starts_with(&word.row(0)[dimension..]), "the two kinds of code differ");
    positions.iter().for_each(|&column| word[(0, column)] ^= 1);
    ensure!(general.decoder().decode(&word)?.messages == messages, "decoding gives other bits");
    Ok(())
}

pub(super) fn dvb_s2(folder: &Path) -> Result<String> {
    let (text, mut codes) = (read(folder, "dvbs2_parameters.txt")?, BTreeSet::new());
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        let [frame, _rate, k, n, t] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            bail!("`{line}` does not have five columns");
        };
        let sizes = [k.parse()?, n.parse()?, t.parse()?];
        if codes.insert((frame, sizes)) {
            check_dvb_s2(frame, sizes).with_context(|| line.to_owned())?;
        }
    }
    ensure!(!codes.is_empty(), "the file has no codes");
    Ok(format!("{} different codes have their sizes and correct t errors", codes.len()))
}

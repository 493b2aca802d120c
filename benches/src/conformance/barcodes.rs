//! The QR, Data Matrix, Aztec and PDF417 codewords of the ZXing project's tests.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use rand::RngExt;
use serde::Deserialize;
use weftcode::field::{AnyField, FieldVisitor, FiniteField};
use weftcode::rs::ReedSolomon;
use weftcode::{Code, Decoder};

use crate::inputs::seeded;

#[derive(Deserialize)]
struct Vector {
    symbology: String,
    field_size: u128,
    poly: Option<u128>,
    alpha: u128,
    fcr: u64,
    prim: u128,
    data: Vec<u128>,
    parity: Vec<u128>,
}

impl FieldVisitor for &Vector {
    type Output = Result<()>;

    fn visit<F: FiniteField>(self, f: F) -> Result<()> {
        let element = |&number: &u128| f.element(number).context("a symbol is outside the field");
        let data: Vec<_> = self.data.iter().map(element).collect::<Result<_>>()?;
        let parity: Vec<_> = self.parity.iter().map(element).collect::<Result<_>>()?;
        let (length, alpha) = (data.len() + parity.len(), f.pow(element(&self.alpha)?, self.prim));
        let code = ReedSolomon::cyclic(f.clone(), length, alpha, self.fcr)
            .dimension(data.len())
            .build()?;
        let messages = [data];
        let mut word = code.encode(&messages)?;
        ensure!(word.row(0)[messages[0].len()..] == parity, "the parity differs");

        let mut rng = seeded();
        for column in rand::seq::index::sample(&mut rng, length, parity.len() / 2) {
            word[(0, column)] =
                f.add(word[(0, column)], element(&rng.random_range(1..=f.units()))?);
        }
        ensure!(code.decoder().decode(&word)?.messages == messages, "decoding gives other data");
        Ok(())
    }
}

pub(super) fn vectors(folder: &Path) -> Result<String> {
    let text =
        std::fs::read_to_string(folder.join("zxing_vectors.json")).context("zxing_vectors.json")?;
    let vectors: Vec<Vector> = serde_json::from_str(&text)?;
    ensure!(!vectors.is_empty(), "the file has no vectors");
    for (index, vector) in vectors.iter().enumerate() {
        let (prime, degree) = AnyField::split_order(vector.field_size)?;
        let field = AnyField::new(prime, degree, vector.poly)?;
        field.visit(vector).with_context(|| format!("vector {index} ({})", vector.symbology))?;
    }
    Ok(format!("{} codewords encoded, and decoded at half the distance", vectors.len()))
}

use num_bigint::BigUint;
use weftcode_core::{Code, Erasures, Word};

use crate::damage::{Alphabet, Damage, DamageScratch};
use crate::{Channel, Model, SimError, Stream};

/// Uniform integers as messages and additive errors, for Chinese remainder codes.
///
/// ```
/// use weftcode_codes_crt::Crt;
/// use weftcode_sim::{Channel, Link, ResidueModel, Simulation};
///
/// let code = Crt::on_primes(101, 10).dimension(4).build()?;
/// let link = Link::new(code.decoder(), ResidueModel::new(code.moduli(), code.bounds()));
/// let counts = Simulation::new(1).trials(20).run(&link, Channel::Columns { errors: 2, erasures: 0 })?;
/// assert_eq!(counts.word_errors(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ResidueModel {
    moduli: Vec<u64>,
    bounds: Vec<BigUint>,
}

impl ResidueModel {
    /// A model with one modulus per column, whose messages lie below these bounds.
    pub fn new(moduli: &[u64], bounds: impl IntoIterator<Item = BigUint>) -> Self {
        Self { moduli: moduli.to_vec(), bounds: bounds.into_iter().collect() }
    }
}

impl Alphabet for ResidueModel {
    type Symbol = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn add(&self, column: usize, a: u64, b: u64) -> u64 {
        ((u128::from(a) + u128::from(b)) % u128::from(self.moduli[column])) as u64
    }

    fn fill(&self, column: usize, stream: &mut Stream, out: &mut [u64]) {
        out.fill_with(|| stream.below(self.moduli[column]));
    }
}

fn below(stream: &mut Stream, bound: &BigUint) -> BigUint {
    let words = bound.bits().div_ceil(32);
    loop {
        let digits = (0..words).map(|_| stream.bits() as u32).collect();
        let number = BigUint::new(digits) >> (32 * words - bound.bits());
        if number < *bound || words == 0 {
            return number;
        }
    }
}

impl<C: Code<Symbol = u64, Message = BigUint>> Model<C> for ResidueModel {
    type Erasures = Erasures;
    type Scratch = DamageScratch<u64>;

    fn check(&self, code: &C, channel: Channel) -> Result<(), SimError> {
        let fits =
            self.moduli.len() == code.length() && self.moduli.iter().all(|&modulus| modulus > 1);
        if !fits || matches!(channel, Channel::Rank { .. }) {
            return Err(SimError::UnsupportedChannel);
        }
        channel.check(code.rows(), code.length())
    }

    fn draw_messages(&self, stream: &mut Stream, messages: &mut Vec<BigUint>) {
        *messages = self.bounds.iter().map(|bound| below(stream, bound)).collect();
    }

    fn corrupt(
        &self,
        channel: Channel,
        stream: &mut Stream,
        word: &mut Word<u64>,
        scratch: &mut Self::Scratch,
    ) -> Erasures {
        let mut erasures = Erasures::none();
        Damage { alphabet: self, stream, word, erasures: &mut erasures, scratch }.apply(channel);
        erasures
    }
}

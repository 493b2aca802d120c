//! Packets cross a network whose nodes forward random sums of what they get. Some are lost and
//! some are forged, and one forged packet taints nearly all that arrive. The receiver reads the
//! erasures off the headers, as in Silva, Kschischang and Kötter, "A Rank-Metric Approach to Error
//! Control in Random Network Coding".

use std::error::Error;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weftcode::field::{Binary64, Extension};
use weftcode::gabidulin::Gabidulin;
use weftcode::{Code, Decoder, RankErasures, Word};

const PACKETS: usize = 24;
const TEXT: &[u8; 96] = b"Every packet that arrives is a sum of those that were sent, and of some that nobody should have.";

/// The header says which of the source's packets were summed.
#[derive(Clone, Copy, Default)]
struct Packet {
    header: u32,
    payload: u64,
}

impl Packet {
    fn plus(self, other: Self) -> Self {
        Self { header: self.header ^ other.header, payload: self.payload ^ other.payload }
    }
}

/// One layer of nodes, which passes on `count` random sums.
fn forward(rng: &mut Rng, packets: &[Packet], count: usize) -> Vec<Packet> {
    let sum =
        |_| packets.iter().copied().filter(|_| rng.random()).fold(Packet::default(), Packet::plus);
    (0..count).map(sum).collect()
}

/// Eliminates on the headers. A packet that no header leads with is a column erasure, and a
/// payload without a header is a row erasure.
fn receive(packets: Vec<Packet>) -> Result<(Word<u64>, RankErasures<u64>), Box<dyn Error>> {
    let (mut leading, mut erasures) = ([Packet::default(); PACKETS], RankErasures::default());
    for mut packet in packets {
        for (index, &other) in leading.iter().enumerate() {
            packet = if packet.header >> index & 1 == 1 { packet.plus(other) } else { packet };
        }
        if packet.header == 0 {
            erasures.add_row_erasure(None, packet.payload);
            continue;
        }
        let index = packet.header.trailing_zeros();
        leading
            .iter_mut()
            .filter(|other| other.header >> index & 1 == 1)
            .for_each(|other| *other = other.plus(packet));
        leading[index as usize] = packet;
    }
    for lost in (0..PACKETS).filter(|&index| leading[index].header == 0) {
        let share = |(index, packet): (usize, &Packet)| {
            u64::from(index == lost || packet.header >> lost & 1 == 1)
        };
        erasures.add_column_erasure(None, leading.iter().enumerate().map(share).collect());
    }
    Ok((Word::from_rows([leading.map(|packet| packet.payload)])?, erasures))
}

fn main() -> Result<(), Box<dyn Error>> {
    let code = Gabidulin::of_length(Extension::new(Binary64::new(64)?, 2)?, PACKETS)
        .dimension(12)
        .build()?;
    let message = TEXT.as_chunks::<8>().0.iter().map(|&bytes| u64::from_le_bytes(bytes)).collect();
    let codeword = code.encode(&[message])?;
    let sent: Vec<_> = codeword
        .row(0)
        .iter()
        .zip(0..)
        .map(|(&payload, i)| Packet { header: 1 << i, payload })
        .collect();

    let mut rng = Rng::seed_from_u64(2008);
    for (narrowest, forged, arriving) in [(19, 2, 30), (40, 4, 40), (40, 5, 24)] {
        let mut middle = forward(&mut rng, &sent, narrowest);
        middle.extend((0..forged).map(|_| Packet {
            header: rng.random::<u32>() >> (32 - PACKETS),
            payload: rng.random(),
        }));
        let (word, erasures) = receive(forward(&mut rng, &middle, arriving))?;
        let decoded = code.decoder().decode_with_erasures(&word, &erasures)?;
        let text: Vec<u8> =
            decoded.messages[0].iter().flat_map(|symbol| symbol.to_le_bytes()).collect();
        println!(
            "{forged} forged packets, {} headers missing, rank {} left unexplained:\n  {}",
            erasures.column_erasures().len(),
            decoded.report.error_rank.unwrap_or(0),
            String::from_utf8_lossy(&text)
        );
        assert_eq!(text, TEXT);
    }
    Ok(())
}

#[test]
fn the_text_crosses_the_network() {
    main().unwrap();
}

//! Checks against outside programs and public data. Each returns what it found.

mod barcodes;
mod bch;
mod c;
mod frames;
mod receivers;
mod shards;

use std::path::Path;

use anyhow::Result;

type PeerCheck = fn() -> Result<String>;
type DataCheck = fn(&Path) -> Result<String>;

/// The checks that need only the peers.
pub const PEER_CHECKS: &[(&str, PeerCheck)] = &[
    ("frame encoders equal libfec", frames::encoders),
    ("scattered errors against libfec", frames::scattered_errors),
    ("shards of reed-solomon-erasure and ISA-L", shards::libraries),
    ("blocks and share files of zfec", shards::zfec),
    ("C library against libfec, inside the radius", c::inside_the_radius),
    ("C library against libfec, beyond the radius", c::beyond_the_radius),
    ("unchanged programs for libfec", c::unchanged_programs),
    ("C headers and linking", c::installation),
    ("C library under valgrind", c::valgrind),
    ("examples of docs/c.md", c::manual),
];

/// The checks that read a folder of public data.
pub const DATA_CHECKS: &[(&str, DataCheck)] = &[
    ("satellite frames", frames::satellites),
    ("receiver streams", receivers::streams),
    ("hex dumps", receivers::hex_dumps),
    ("DVB streams of GNU Radio", receivers::dvb),
    ("barcode vectors", barcodes::vectors),
    ("BCH vectors of bchlib", bch::vectors),
    ("BCH codes of DVB-S2", bch::dvb_s2),
];

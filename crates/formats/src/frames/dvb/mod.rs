//! The stages that DVB puts around its code: energy dispersal before it, an interleaver after it.

mod dispersal;
mod interleaver;

pub(super) use dispersal::{GROUP, Undisperser, disperse};
pub(super) use interleaver::{DELAY, Interleaver, SPAN, deinterleave};

/// The bytes of a packet without its parity, and with it.
pub(super) const PACKET_LEN: usize = 188;
pub(super) const CODED_LEN: usize = 204;

/// The first byte of a packet.
pub(super) const SYNC: u8 = 0x47;

/// The first byte of a group of dispersed packets.
pub(super) const GROUP_SYNC: u8 = !SYNC;

pub(super) fn is_sync(byte: u8) -> bool {
    byte == SYNC || byte == GROUP_SYNC
}

/// Sets the transport error indicator, and the sync byte that a demultiplexer needs to see it.
pub(super) fn mark_as_bad(packet: &mut [u8]) {
    packet[0] = SYNC;
    packet[1] |= 0x80;
}

/// The packet that carries nothing.
pub(super) fn null_packet() -> [u8; PACKET_LEN] {
    let mut packet = [0xFF; PACKET_LEN];
    packet[..4].copy_from_slice(&[SYNC, 0x1F, 0xFF, 0x10]);
    packet
}

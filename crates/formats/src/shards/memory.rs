//! Shard sets in memory.

use super::mend::{Block, mend};
use super::plan::Plan;
use super::source::Slices;
use super::streams::{Striping, join, locate};
use super::{Findings, ShardCode, ShardError};

fn common_length(lengths: impl Iterator<Item = usize>) -> Result<usize, ShardError> {
    let mut first = None;
    for (shard, found) in lengths.enumerate() {
        let expected = *first.get_or_insert(found);
        if found != expected {
            return Err(ShardError::UnequalLengths { shard, expected, found });
        }
    }
    Ok(first.unwrap_or(0))
}

impl ShardCode {
    fn slices<'a>(&self, shards: &'a [Option<impl AsRef<[u8]>>]) -> Result<Slices<'a>, ShardError> {
        self.check_total("shards", shards.len())?;
        Ok(Slices(shards.iter().map(|shard| shard.as_ref().map(AsRef::as_ref)).collect()))
    }

    /// Overwrites the parity shards of a set, whose shards must be equally long.
    pub fn encode(&self, shards: &mut [impl AsMut<[u8]>]) -> Result<(), ShardError> {
        self.check_total("shards", shards.len())?;
        let mut shards: Vec<&mut [u8]> = shards.iter_mut().map(AsMut::as_mut).collect();
        let len = common_length(shards.iter().map(|shard| shard.len()))?;
        let (data, parity) = shards.split_at_mut(self.data_shards());
        let data: Vec<&[u8]> = data.iter().map(|shard| &**shard).collect();
        self.encoder.compute(self.field(), &data, 0..len, parity);
        Ok(())
    }

    /// Cuts data into contiguous shards, pads the end with zeros, and adds the parity shards.
    pub fn split(&self, data: &[u8]) -> Vec<Vec<u8>> {
        let len = data.len().div_ceil(self.data_shards());
        let mut shards = vec![vec![0; len]; self.total_shards()];
        for (shard, piece) in shards.iter_mut().zip(data.chunks(len.max(1))) {
            shard[..piece.len()].copy_from_slice(piece);
        }
        self.encode(&mut shards).expect("the shards were made to fit");
        shards
    }

    /// Whether a complete set of equally long shards is consistent. It stops at the first fault.
    pub fn verify(&self, shards: &[impl AsRef<[u8]>]) -> Result<bool, ShardError> {
        self.check_total("shards", shards.len())?;
        let shards: Vec<&[u8]> = shards.iter().map(AsRef::as_ref).collect();
        let len = common_length(shards.iter().map(|shard| shard.len()))?;
        Ok(self.encoder.first_violation(self.field(), &shards, 0..len).is_none())
    }

    /// Finds the damage in a set. `None` is a missing shard, and the others may have any lengths.
    pub fn locate(&self, shards: &[Option<impl AsRef<[u8]>>]) -> Result<Findings, ShardError> {
        let mut source = self.slices(shards)?;
        let plan = Plan::new(self, &mut source)?;
        locate(self, &mut source, &plan)
    }

    /// Replaces the damaged and missing shards. If any part is undecodable, nothing is changed.
    pub fn repair(&self, shards: &mut [Option<Vec<u8>>]) -> Result<Findings, ShardError> {
        let mut source = self.slices(shards)?;
        let plan = Plan::new(self, &mut source)?;
        let mut repaired: Vec<Option<Vec<u8>>> = vec![None; shards.len()];
        let mut collect = |block: Block<'_>| {
            for (shard, repaired) in repaired.iter_mut().enumerate() {
                if block.changed[shard] && repaired.is_none() {
                    let right_so_far =
                        &shards[shard].as_deref().unwrap_or_default()[..block.offset as usize];
                    repaired
                        .insert(Vec::with_capacity(plan.shard_len as usize))
                        .extend_from_slice(right_so_far);
                }
                if let Some(repaired) = repaired {
                    repaired.extend_from_slice(block.shards[shard]);
                }
            }
            Ok(())
        };
        let findings = mend(self, &mut source, &plan, &mut collect)?.findings.repairable()?;
        for (shard, repaired) in shards.iter_mut().zip(repaired) {
            *shard = repaired.or(shard.take());
            shard.get_or_insert_default().truncate(plan.shard_len as usize);
        }
        Ok(findings)
    }

    /// The corrected data of a set made by [`Self::split`], cut to `length` if that is given.
    pub fn join(
        &self,
        shards: &[Option<impl AsRef<[u8]>>],
        length: Option<u64>,
    ) -> Result<(Vec<u8>, Findings), ShardError> {
        let mut data = Vec::new();
        let findings =
            join(self, &mut self.slices(shards)?, Striping::Contiguous, |_| length, &mut data)?;
        Ok((data, findings))
    }
}

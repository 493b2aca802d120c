//! Shard sets in memory.

use super::decision::Decision;
use super::mend::Block;
use super::source::Slices;
use super::streams::{Striping, join};
use super::{Findings, ShardCode, ShardError};

/// The length that all these shards have, given as their numbers and lengths.
pub(super) fn common_length(
    lengths: impl Iterator<Item = (usize, usize)>,
) -> Result<usize, ShardError> {
    let mut first = None;
    for (shard, found) in lengths {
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
    ///
    /// # Errors
    /// If the list does not have every shard, or their lengths differ.
    pub fn encode(&self, shards: &mut [impl AsMut<[u8]>]) -> Result<(), ShardError> {
        self.check_total("shards", shards.len())?;
        let mut shards: Vec<&mut [u8]> = shards.iter_mut().map(AsMut::as_mut).collect();
        let len = common_length(shards.iter().map(|shard| shard.len()).enumerate())?;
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
    ///
    /// # Errors
    /// If the list does not have every shard, or their lengths differ.
    pub fn verify(&self, shards: &[impl AsRef<[u8]>]) -> Result<bool, ShardError> {
        self.check_total("shards", shards.len())?;
        let shards: Vec<&[u8]> = shards.iter().map(AsRef::as_ref).collect();
        let len = common_length(shards.iter().map(|shard| shard.len()).enumerate())?;
        Ok(self.encoder.first_violation(self.field(), &shards, 0..len).is_none())
    }

    /// Finds the damage in a set. `None` is a missing shard, and the others may have any lengths.
    ///
    /// # Errors
    /// If the list does not have an entry for every shard.
    pub fn locate(&self, shards: &[Option<impl AsRef<[u8]>>]) -> Result<Findings, ShardError> {
        let mut source = self.slices(shards)?;
        Decision::new(self, &self.hints, &mut source)?.findings(self, &mut source)
    }

    /// Replaces the damaged and missing shards.
    ///
    /// # Errors
    /// [`ShardError::Undecodable`] if no answer fits or it is refused; nothing is changed then. Also
    /// if the list does not have an entry for every shard.
    pub fn repair(&self, shards: &mut [Option<Vec<u8>>]) -> Result<Findings, ShardError> {
        if let Some(decision) = Decision::presumed(self, &self.hints, &mut self.slices(shards)?)? {
            match self.repair_as(&decision, shards) {
                Err(ShardError::Changed { .. }) => {}
                outcome => return outcome,
            }
        }
        self.repair_as(&Decision::new(self, &self.hints, &mut self.slices(shards)?)?, shards)
    }

    /// Changes the shards only once every row has been mended.
    fn repair_as(
        &self,
        decision: &Decision,
        shards: &mut [Option<Vec<u8>>],
    ) -> Result<Findings, ShardError> {
        let mut source = self.slices(shards)?;
        if decision.bad_shards(self, &source)?.is_empty() {
            return decision.findings(self, &mut source);
        }
        let shard_len = decision.plan.survey.shard_len as usize;
        let mut repaired: Vec<Option<Vec<u8>>> = vec![None; shards.len()];
        let mut collect = |block: Block<'_>| {
            for (shard, repaired) in repaired.iter_mut().enumerate() {
                if block.changed.contains(shard) && repaired.is_none() {
                    let right_so_far =
                        &shards[shard].as_deref().unwrap_or_default()[..block.offset as usize];
                    repaired.insert(Vec::with_capacity(shard_len)).extend_from_slice(right_so_far);
                }
                if let Some(repaired) = repaired {
                    repaired.extend_from_slice(block.shards[shard]);
                }
            }
            Ok(())
        };
        let findings = decision.carry_out(self, &mut source, &mut collect)?.repairable()?;
        for (shard, repaired) in shards.iter_mut().zip(repaired) {
            *shard = repaired.or(shard.take());
            shard.get_or_insert_default().truncate(shard_len);
        }
        Ok(findings)
    }

    /// The corrected data of a set made by [`Self::split`], cut to `length` if that is given.
    ///
    /// # Errors
    /// As for [`Self::repair`], and if `length` is more than the data shards hold.
    pub fn join(
        &self,
        shards: &[Option<impl AsRef<[u8]>>],
        length: Option<u64>,
    ) -> Result<(Vec<u8>, Findings), ShardError> {
        let mut data = Vec::new();
        let source = &mut self.slices(shards)?;
        let decision = Decision::new(self, &self.hints, source)?;
        let findings = join(self, source, &decision, Striping::Contiguous, length, &mut data)?;
        Ok((data, findings))
    }
}

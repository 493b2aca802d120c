//! What a new file takes over from the one that it replaces: owner, permissions, ACL and extended
//! attributes.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;

/// The file that a new one is modelled on.
#[derive(Clone, Copy)]
pub(super) enum Model<'a> {
    /// The same shard, whose attributes all carry over.
    Itself(&'a Path),
    /// Another shard. Only who may use it carries over, since other attributes may describe it alone.
    Neighbour(&'a Path),
}

impl Model<'_> {
    pub(super) fn copy_to(self, file: &File) -> io::Result<()> {
        let (Self::Itself(path) | Self::Neighbour(path)) = self;
        let Ok(metadata) = fs::metadata(path) else { return Ok(()) };
        copy_owner(&metadata, file);
        // Setting an attribute needs write permission, which the next step may take away.
        #[cfg(unix)]
        copy_extended(path, file, matches!(self, Self::Itself(_)))?;
        file.set_permissions(metadata.permissions())
    }
}

#[cfg(unix)]
fn copy_owner(like: &Metadata, file: &File) {
    use std::os::unix::fs::{MetadataExt, fchown};
    // Only root may give a file away; others may still manage the group.
    let _ = fchown(file, Some(like.uid()), Some(like.gid()))
        .or_else(|_| fchown(file, None, Some(like.gid())));
}

#[cfg(not(unix))]
fn copy_owner(_like: &Metadata, _file: &File) {}

#[cfg(unix)]
fn copy_extended(like: &Path, file: &File, is_same_shard: bool) -> io::Result<()> {
    use xattr::FileExt;

    const ACL: &str = "system.posix_acl_access";
    let Ok(names) = xattr::list_deref(like) else { return Ok(()) };
    // The folder may have given the new file an ACL that the old one does not have.
    let _ = file.remove_xattr(ACL);
    for name in names.filter(|name| is_same_shard || name == ACL) {
        let Some(value) = xattr::get_deref(like, &name)? else { continue };
        // The system itself sets security labels, and another disk may have no attributes at all.
        let is_optional = |error: &io::Error| {
            name.as_encoded_bytes().starts_with(b"security.")
                || error.kind() == io::ErrorKind::Unsupported
        };
        match file.set_xattr(&name, &value) {
            Err(error) if !is_optional(&error) => return Err(error),
            _ => {}
        }
    }
    Ok(())
}

/// Lets whoever may use the folder `like` use `folder`, even if root made it.
pub(super) fn share_folder(like: &Path, folder: &Path) {
    if let (Ok(like), Ok(folder)) = (fs::metadata(like), File::open(folder)) {
        copy_owner(&like, &folder);
        let _ = folder.set_permissions(like.permissions());
    }
}

/// Whether a file takes less room on the disk than its length.
#[cfg(unix)]
pub(super) fn has_holes(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).is_ok_and(|file| file.blocks() * 512 < file.len())
}

#[cfg(not(unix))]
pub(super) fn has_holes(_path: &Path) -> bool {
    false
}

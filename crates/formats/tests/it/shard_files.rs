//! What a repair does to files beside their bytes, and when other programs write meanwhile.

use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use weftcode_formats::shards::*;

const SHARD_LEN: usize = 1 << 18;

fn options() -> SetOptions {
    SetOptions::new(Layout::Cauchy).shards(2, 3)
}

/// A set that is empty but for its first bytes.
fn create(folder: &Path, start: &[u8]) -> Vec<PathBuf> {
    let mut data = start.to_vec();
    data.resize(2 * SHARD_LEN, 0);
    let set = ShardFiles::create(options(), Cursor::new(data), folder, "f", drop).unwrap();
    set.paths().map(Path::to_owned).collect()
}

fn contents(paths: &[PathBuf]) -> Vec<Option<Vec<u8>>> {
    paths.iter().map(|path| fs::read(path).ok()).collect()
}

#[test]
fn files_that_change_during_a_repair_are_not_overwritten() {
    // The damaged shard, the missing one, or one that the repair relies on.
    for changed in [1, 4, 0] {
        let folder = tempfile::tempdir().unwrap();
        let paths = create(folder.path(), b"the first version");
        let newer = create(&folder.path().join("new"), b"a later one");
        fs::write(&paths[1], b"cut").unwrap();
        fs::remove_file(&paths[4]).unwrap();

        let mut expected = None;
        let intrude = |_| {
            expected.get_or_insert_with(|| {
                fs::rename(&newer[changed], &paths[changed]).unwrap();
                contents(&paths)
            });
        };
        let repaired = ShardFiles::open(&paths, options()).unwrap().repair(Keep::Nothing, intrude);
        assert!(matches!(repaired, Err(ShardError::File { path, .. }) if path == paths[changed]));
        assert!(Some(contents(&paths)) == expected);
    }
}

#[cfg(unix)]
#[test]
fn holes_and_attributes_are_kept_where_the_file_system_has_them() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    let folder = tempfile::tempdir().unwrap();
    fs::set_permissions(&folder, fs::Permissions::from_mode(0o770)).unwrap();
    let paths = create(folder.path(), b"only a few bytes");
    let good = contents(&paths);
    fs::write(&paths[0], b"damaged").unwrap();
    fs::File::options().write(true).open(&paths[0]).unwrap().set_len(SHARD_LEN as u64).unwrap();
    fs::remove_file(&paths[3]).unwrap();

    // A POSIX ACL as Linux stores it: owner rw, user 1234 r, group none, mask r, others none.
    let entries = [
        (1u16, 6u16, u32::MAX),
        (2, 4, 1234),
        (4, 0, u32::MAX),
        (16, 4, u32::MAX),
        (32, 0, u32::MAX),
    ];
    let mut acl = 2u32.to_le_bytes().to_vec();
    for (tag, rights, id) in entries {
        acl.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    }
    let attributes = [("user.origin", b"rack 7".to_vec()), ("system.posix_acl_access", acl)];
    let stored =
        attributes.map(|(name, value)| xattr::set(&paths[0], name, &value).ok().map(|()| value));
    let is_sparse = |path: &Path| fs::metadata(path).unwrap().blocks() * 512 < SHARD_LEN as u64 / 2;
    let was_sparse = is_sparse(&paths[0]);

    let repair = ShardFiles::open(&paths, options()).unwrap().repair(Keep::Replaced, drop).unwrap();
    assert!(contents(&paths) == good);
    assert_eq!([is_sparse(&paths[0]), is_sparse(&paths[3])], [was_sparse; 2]);
    let read = |path: &Path| {
        ["user.origin", "system.posix_acl_access"].map(|name| xattr::get(path, name).ok().flatten())
    };
    assert_eq!(read(&paths[0]), stored);
    assert_eq!(read(&paths[3]), [None, stored[1].clone()]);

    let access = |path: &Path| fs::metadata(path).map(|m| (m.uid(), m.gid(), m.mode())).unwrap();
    assert_eq!(access(repair.kept[0].parent().unwrap()), access(folder.path()));
}

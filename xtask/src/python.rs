//! Builds and checks the Python package.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{cargo, succeeds, workspace};

/// The tests' profile optimizes only the kernels, which takes a fraction of a release build's time.
const QUICK_PROFILE: &str = "test";

/// What every installation must do, with the package and with its command.
const RECOVERY: &str = "
import pathlib, subprocess, sys, weftcode
sample, scripts = sys.argv[1], pathlib.Path(sys.executable).parent
assert pathlib.Path(sys.prefix) in pathlib.Path(weftcode.__file__).parents
frames = weftcode.Frames(standard='ccsds', depth=5, marker=True, randomized=True)
found = frames.decode(pathlib.Path(sample).read_bytes())
assert (found.corrected, found.failed, found.corrected_bytes) == (4, 0, 415), found
flags = 'frames decode --standard ccsds --depth 5 --marker --randomized'.split()
assert subprocess.check_output([scripts / 'weftcode', *flags, sample]) == found.data
";

fn package() -> PathBuf {
    workspace().join("crates/python")
}

fn target() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or(workspace().join("target"), PathBuf::from)
}

fn run(command: &mut Command) -> Result<()> {
    ensure!(succeeds(command)?, "{command:?} failed");
    Ok(())
}

/// A virtual environment.
struct Environment(PathBuf);

impl Environment {
    fn create(folder: PathBuf) -> Result<Self> {
        run(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
        Ok(Self(folder))
    }

    /// The one with the tools and the peers. They are installed again when their list changes.
    fn for_development() -> Result<Self> {
        let (folder, list) = (target().join("python/venv"), package().join("requirements-dev.txt"));
        let (wanted, installed) = (fs::read(&list)?, folder.join("requirements-dev.txt"));
        if fs::read(&installed).is_ok_and(|installed| installed == wanted) {
            return Ok(Self(folder));
        }
        let environment = Self::create(folder)?;
        run(environment.install().arg("--requirement").arg(list))?;
        fs::write(installed, wanted)?;
        Ok(environment)
    }

    fn python(&self) -> PathBuf {
        self.0.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
    }

    fn module(&self, name: &str) -> Command {
        let mut command = Command::new(self.python());
        command.args(["-m", name]);
        command
    }

    fn install(&self) -> Command {
        let mut pip = self.module("pip");
        pip.args(["install", "--quiet", "--disable-pip-version-check"]);
        pip
    }
}

/// Builds the module, and puts it into the package `weftcode` that lies in `folder`.
fn build(profile: &str, folder: &Path) -> Result<()> {
    let mut build = cargo("build");
    build.args(["--package", "weftcode-python", "--features", "extension", "--profile", profile]);
    run(build.env("PYO3_BUILD_EXTENSION_MODULE", "1"))?;
    let output = if profile == QUICK_PROFILE { "debug" } else { profile };
    let library = target().join(output).join(format!("{DLL_PREFIX}weftcode_python{DLL_SUFFIX}"));
    let module = folder.join(if cfg!(windows) {
        "weftcode/_native.pyd"
    } else {
        "weftcode/_native.abi3.so"
    });
    // Writing into a library that a running Python has loaded would crash that.
    let new = module.with_extension("new");
    fs::copy(&library, &new).with_context(|| format!("cannot copy {}", library.display()))?;
    Ok(fs::rename(new, module)?)
}

/// The Python files that git knows, or would add.
fn python_files() -> Result<Vec<PathBuf>> {
    let mut git = Command::new("git");
    git.args(["ls-files", "--cached", "--others", "--exclude-standard", "*.py", "*.pyi"]);
    let listing = git.current_dir(workspace()).output().context("cannot run git")?;
    ensure!(listing.status.success(), "git cannot list the Python files");
    let files = String::from_utf8(listing.stdout)?;
    Ok(files.lines().map(|file| workspace().join(file)).filter(|file| file.exists()).collect())
}

/// Runs every check, even after one has failed.
pub(crate) fn check_all(installs: bool) -> Result<bool> {
    let environment = Environment::for_development()?;
    let (source, settings) = (package().join("python"), package().join("pyproject.toml"));
    build(QUICK_PROFILE, &source)?;

    let files = python_files()?;
    // The tests pass wrong types on purpose.
    let typed = files.iter().filter(|file| !file.starts_with(package().join("tests")));
    let caches = target().join("python");
    let tool = |name: &str| {
        let mut command = environment.module(name);
        command.current_dir(package()).env("PYTHONPATH", &source);
        command
            .env("RUFF_CACHE_DIR", caches.join("ruff"))
            .env("MYPY_CACHE_DIR", caches.join("mypy"));
        command
    };
    let mut passed = true;
    for action in [&["check"][..], &["format", "--check"]] {
        passed &= succeeds(tool("ruff").args(action).arg("--config").arg(&settings).args(&files))?;
    }
    passed &= succeeds(tool("mypy").env_remove("PYTHONPATH").args(typed))?;
    passed &= succeeds(tool("mypy.stubtest").arg("weftcode._native").env("MYPYPATH", &source))?;
    passed &= succeeds(tool("pytest").args(["--quiet", "-p", "no:cacheprovider"]))?;
    if installs {
        check_installs(&environment)?;
    }
    Ok(passed)
}

/// Installs the package in each way into a new environment outside the workspace.
fn check_installs(tools: &Environment) -> Result<()> {
    let outside = tempfile::tempdir()?;
    // Cargo would take these copies' artifacts for the workspace's own, so they get another folder.
    let unoptimized = |mut command: Command| {
        command.env("CARGO_TARGET_DIR", outside.path().join("target"));
        command.env("CARGO_INCREMENTAL", "0").env("CARGO_PROFILE_DEV_DEBUG", "0");
        command.env("MATURIN_PEP517_ARGS", "--profile dev");
        command
    };
    let pack = |arguments: &[&str]| -> Result<PathBuf> {
        let folder = outside.path().join(arguments[0]);
        let mut maturin = unoptimized(tools.module("maturin"));
        run(maturin.args(arguments).arg("--out").arg(&folder).current_dir(package()))?;
        Ok(fs::read_dir(folder)?.next().context("maturin wrote no file")??.path())
    };
    let sources = [
        ("wheel", pack(&["build", "--profile", "dev"])?.into_os_string()),
        ("sdist", pack(&["sdist"])?.into_os_string()),
        ("git", format!("git+file://{}#subdirectory=crates/python", workspace().display()).into()),
    ];
    for (name, source) in sources {
        let environment = Environment::create(outside.path().join(format!("from-{name}")))?;
        run(unoptimized(environment.install())
            .arg("--no-cache-dir")
            .arg(source)
            .current_dir(&outside))?;
        let mut python = Command::new(environment.python());
        python.args(["-I", "-c", RECOVERY]).arg(workspace().join("docs/samples/pass.bits"));
        run(python.current_dir(&outside))?;
        println!("installed from the {name}: the frames are recovered");
    }
    Ok(())
}

/// Builds the optimized package, and tells a benchmark which Python has it beside the peers.
pub(crate) fn prepare_bench(bench: &mut Command) -> Result<()> {
    let environment = Environment::for_development()?;
    let folder = target().join("python/optimized");
    let copy = folder.join("weftcode");
    fs::create_dir_all(&copy)?;
    for entry in fs::read_dir(package().join("python/weftcode"))? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|extension| extension == "py") {
            fs::copy(entry.path(), copy.join(entry.file_name()))?;
        }
    }
    build("bindings", &folder)?;
    bench.env("WEFTCODE_PYTHON", environment.python()).env("PYTHONPATH", folder);
    Ok(())
}

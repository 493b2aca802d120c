//! The C library, through C and C++ programs.

mod toolchain;

use std::collections::BTreeSet;
use std::fs;

use anyhow::{Result, ensure};

use toolchain::{C99, CPP, MOVED, SHARED, STATIC, Toolchain, VALGRIND};

const KARN: &str = "-DWEFTCODE_FEC_KARN";

/// `words.c` prints libfec's tables before its words.
const TABLES: usize = 5;

/// Runs `words.c` against libfec and against both our dialects, and returns the one transcript.
fn transcript(damage: &str, words: usize) -> Result<Vec<String>> {
    let tools = Toolchain::new()?;
    let run = |program: &str, arguments: &[&str]| {
        tools.compile(C99, program, arguments)?;
        tools.run(&format!("./{program} {damage} {words}"))
    };
    let [libfec, debian, karn] = std::thread::scope(|scope| {
        [
            scope.spawn(|| run("libfec", &["words.c -lfec"])),
            scope.spawn(|| run("debian", &[MOVED, "words.c", SHARED])),
            scope.spawn(|| run("karn", &[MOVED, KARN, "words.c", SHARED])),
        ]
        .map(|thread| thread.join().expect("running a program does not panic"))
    });
    let expected = libfec?;
    for (dialect, found) in [("Debian", debian?), ("Karn", karn?)] {
        ensure!(found.lines().count() == TABLES + words, "{dialect}'s dialect lacks lines");
        for (ours, theirs) in found.lines().zip(expected.lines()) {
            ensure!(ours == theirs, "{dialect}'s dialect gives\n{ours}\nbut libfec\n{theirs}");
        }
    }
    ensure!(expected.lines().count() == TABLES + words, "libfec's transcript lacks lines");
    Ok(expected.lines().skip(TABLES).map(str::to_owned).collect())
}

pub(super) fn inside_the_radius() -> Result<String> {
    let lines = transcript("inside", 100_000)?;
    let codes: BTreeSet<_> = lines.iter().map(|line| line.split(')').next()).collect();
    Ok(format!(
        "{} words of {} codes have the same data, counts and positions, in both dialects",
        lines.len(),
        codes.len()
    ))
}

pub(super) fn beyond_the_radius() -> Result<String> {
    let lines = transcript("beyond", 30_000)?;
    let failed = lines.iter().filter(|line| line.ends_with("failed")).count();
    Ok(format!(
        "{failed} words fail untouched, and {} go to the same near codeword as in libfec",
        lines.len() - failed
    ))
}

/// Programs that were written for libfec build without an edit, and use none of its decoders.
pub(super) fn unchanged_programs() -> Result<String> {
    let tools = Toolchain::new()?;
    // Without system headers, as on a machine that lacks libfec.
    tools.write("alone.c", "#include <fec.h>\nint main(void) { return Taltab[0]; }\n")?;
    let programs: [&[&str]; 5] = [
        &[MOVED, "viterbi.c -lfec", SHARED],
        &[MOVED, KARN, "viterbi.c", SHARED, "-lfec"],
        &[MOVED, "-DSYMBOL=unsigned prototypes.c", SHARED],
        &[MOVED, KARN, "-DWEFTCODE_FEC_NO_PROTOTYPES -DSYMBOL=int prototypes.c", SHARED],
        &[MOVED, "-nostdinc alone.c", SHARED],
    ];
    // g++ defines _GNU_SOURCE itself.
    let compilers = [C99, &format!("{CPP} -U_GNU_SOURCE -D_GNU_SOURCE=")];
    for (compiler, arguments) in compilers.iter().flat_map(|it| programs.map(|args| (it, args))) {
        tools.compile(compiler, "program", arguments)?;
        tools.run("./program")?;
        let is_libfecs = |name: &String| {
            let is_reed_solomon = ["_rs_", "Tal", "CCSDS"].iter().any(|part| name.contains(part));
            is_reed_solomon && !name.starts_with("weftcode_")
        };
        let left = tools.symbols("--dynamic program")?.into_iter().find(is_libfecs);
        ensure!(left.is_none(), "{arguments:?} still uses libfec's {left:?}");
    }
    tools.compile(C99, "program", &[MOVED, "viterbi.c", STATIC, "-lfec"])?;
    tools.run("./program")?;
    Ok(format!(
        "{} programs build as C99 and as C++, and one also with both archives",
        programs.len()
    ))
}

/// The headers, the exported names, and both ways of linking.
pub(super) fn installation() -> Result<String> {
    let tools = Toolchain::new()?;
    let exported = tools.symbols(r#"--dynamic --defined-only "$LIB/libweftcode.so""#)?;
    let stray = exported.iter().find(|name| !name.starts_with("weftcode_"));
    ensure!(stray.is_none(), "the shared library exports {stray:?}");
    let archived = tools.symbols(r#"--extern-only --defined-only "$LIB/libweftcode.a""#)?;
    ensure!(archived == exported, "the archive exports other names: {archived:?}");

    for header in ["weftcode.h", "weftcode/fec.h"] {
        tools.write("header.c", &format!("#include <{header}>\n#include <{header}>\n"))?;
        for compiler in [C99, &format!("{CPP} -std=c++98"), &format!("{CPP} -std=c++20")] {
            tools.compile(
                compiler,
                "header.o",
                &["-c header.c $(pkg-config --cflags weftcode)"],
            )?;
        }
    }

    let version = tools.run("pkg-config --modversion weftcode")?;
    for (compiler, linking, needs) in
        [(C99, SHARED, true), (CPP, SHARED, true), (C99, STATIC, false)]
    {
        tools.compile(compiler, "program", &["-pthread interface.c", linking])?;
        ensure!(tools.run("./program")? == version, "weftcode.pc has another version");
        let names_soname = tools.run("readelf --dynamic program")?.contains("[libweftcode.so.1]");
        ensure!(names_soname == needs, "`{linking}` is wrong about the shared library");
    }
    Ok(format!("{} exported names; C99 and C++, shared and static", exported.len()))
}

pub(super) fn valgrind() -> Result<String> {
    let tools = Toolchain::new()?;
    tools.compile(C99, "interface", &["-pthread interface.c", SHARED])?;
    tools.compile(C99, "words", &[MOVED, "words.c", SHARED])?;
    let runs = ["interface", "words inside 120", "words beyond 40"];
    runs.iter().try_for_each(|run| tools.run(&format!("{VALGRIND} ./{run}")).map(drop))?;
    Ok(format!("no bad access and no leak in {} runs", runs.len()))
}

/// Every block of C in the manual is a program, which prints the block of text that follows it.
pub(super) fn manual() -> Result<String> {
    let (tools, page) = (Toolchain::new()?, fs::read_to_string(crate::docs().join("c.md"))?);
    let blocks: Vec<_> = page.split("```").skip(1).step_by(2).collect();
    let mut examples = 0;
    for (index, block) in blocks.iter().enumerate() {
        let Some(source) = block.strip_prefix("c\n") else { continue };
        tools.write("example.c", source)?;
        tools.compile(C99, "example", &[MOVED, "example.c", SHARED])?;
        let printed = tools.run("./example")?;
        let shown = blocks.get(index + 1).and_then(|block| block.strip_prefix("text\n"));
        ensure!(shown == Some(&printed), "an example prints\n{printed}but the page has {shown:?}");
        examples += 1;
    }
    ensure!(examples > 0, "docs/c.md has no example");
    Ok(format!("{examples} examples print what the page shows"))
}

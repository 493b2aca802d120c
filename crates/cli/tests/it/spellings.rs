//! Word files as people and other programs write them.

use crate::common::run;
use serde_json::json;

/// With k = n every word is a codeword, so `decode` shows what it read.
const ANY_WORD: &str = "decode rs --q 65537 --n 4 --k 4 --json";

#[track_caller]
fn read(arguments: &str, input: impl AsRef<[u8]>) -> serde_json::Value {
    run(arguments, input).expect(0, "").json()["codeword"].take()
}

#[test]
fn a_matrix_reads_the_same_in_every_notation() {
    for text in [
        "5 0 171 12\n9 8 7 1000\n",
        "\n5,0,0xAB,0XC,,\n,,,,\n\n9;8;7;1000;\n",
        "\"5\",\"0\",\" 171 \",'12',\"\"\n“9”,“8”,“7”,“1000”",
        "\"5 0 171 12\"\n\"9,8,7,1000\",,",
        "Frame 7\nExported 2026-01-05 10:00\n\nc0,c1,c2,c3\n5,0,171,12\n9,8,7,1000",
        "sep=;\n\"a\";\"b\";\"c\";\"d\"\n5;0;171;12\n9;8;7;1000",
        "Received word of RS(4,4)\n--------\nfirst second third fourth\n5 0 171 12\n9 8 7 1000",
        "5.0 0.0 171.00 +12\n9. 8e0 70e-1 1000.0",
        "5.000 0.000 171.000 12.000\n9.000 8.000 7.000 1000.000",
        "5.000e+00 0.000e+00 1.710e+02 1.200E+01\n9.000e+00 8.000e+00 7.000e+00 1.000e+03",
        "[[5.0, 0.0, 171.0, 12.0], [9, 8, 7, 1.000e3]]",
        // NumPy and galois
        "[[   5    0  171   12]\n [   9    8    7 1000]]",
        "[[   5.    0.\n   171.   12.]\n [   9.    8.\n     7. 1000.]]",
        ">>> w\narray([[   5,    0,  171,   12],\n       [   9,    8,    7, 1000]], shape=(2, 4), dtype=uint16)",
        "w = np.array([[5, 0, 171, 12], [9, 8, 7, 1000],])",
        "[[np.int64(5), np.int64(0), np.int64(171), np.int64(12)], [9, 8, 7, 1000]]",
        "GF([[5, 0, 171, 12],\n    [9, 8, 7, 1000]], order=65537)",
        // SageMath
        "sage: M\n[   5    0  171   12]\n[   9    8    7 1000]",
        "[(5, 0, 171, 12), (9, 8, 7, 1000)]",
        "(5, 0, 171, 12)\n(9, 8, 7, 1000)",
        // MATLAB and Octave
        "[5 0 171 12;9 8 7 1000]",
        "'[5 0 171 12;9 8 7 1000]'",
        "% two rows\nA = [5, 0, ...\n 171, 12; % the first\n 9, 8, 7, 1000;\n];",
        "A = [5 0 171 12\n     9 8 7 1000]",
        ">> A\n\nA =\n\n  2×4 uint16 matrix\n\n      5      0    171     12\n      9      8      7   1000\n",
        "ans =\n\n  Columns 1 through 3\n\n  5  0  171\n  9  8  7\n\n  Column 4\n\n  12\n  1000\n",
        "A =\n\n Columns 1 and 2:\n\n  5  0\n  9  8\n\n Columns 3 and 4:\n\n  171  12\n  7  1000\n",
    ] {
        assert_eq!(read(ANY_WORD, text), json!([[5, 0, 171, 12], [9, 8, 7, 1000]]), "{text}");
    }
}

#[test]
fn every_encoding_and_line_end_gives_one_result() {
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = format!("Données reçues{end}5 0 171 12{end}9 8 7 1000{end}");
        let marked = format!("\u{FEFF}{text}");
        let mut files: Vec<Vec<u8>> = vec![text.chars().map(|c| c as u8).collect()];
        files.push(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        for text in [text, marked] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
        for file in files {
            let result = run(ANY_WORD, file).expect(0, "line 1 is skipped as a title: Données");
            assert_eq!(result.json()["codeword"], json!([[5, 0, 171, 12], [9, 8, 7, 1000]]));
        }
    }
    run(ANY_WORD, crate::common::noise(1, 300)).expect(2, "not text");
}

#[test]
fn the_longest_numbers_neither_wrap_nor_lose_digits() {
    let encode = |symbol: &str| run("encode rs --q 2^128 --n 1 --k 1", symbol);
    for symbol in
        [format!("0x{:x}", u128::MAX), format!("0x0{:X}", u128::MAX), u128::MAX.to_string()]
    {
        assert_eq!(encode(&symbol).expect(0, "").text(), format!("{}\n", u128::MAX));
    }
    encode(&format!("0x1{:032}", 0)).expect(2, "is too large");
    encode(&"9".repeat(39)).expect(2, "is too large");
}

#[test]
fn a_wrapped_vector_is_one_row() {
    for text in ["[5 0 171\n 12]", "array([5, 0,\n       171, 12])", "(5, 0,\n171, 12)"] {
        assert_eq!(read(ANY_WORD, text), json!([[5, 0, 171, 12]]));
    }
    let residues = read("encode crt --moduli 3,5,7 --k 2 --json", "[14 1\n 7]");
    assert_eq!(residues, json!([[2, 4, 0], [1, 1, 1], [1, 2, 0]]));
}

#[test]
fn sagemath_prints_extension_fields_as_polynomials() {
    let any_word = |q: u32| format!("decode rs --q {q} --n 3 --k 3 --json");
    let binary =
        "[z4^3 + z4 + 1            z4             0]\n[            1      z4^2 + 1          z4^3]";
    assert_eq!(read(&any_word(16), binary), json!([[11, 2, 0], [1, 5, 8]]));
    assert_eq!(read(&any_word(27), "(2*a^2 + a, 2*a + 2, a)"), json!([[21, 8, 3]]));
    run(&any_word(256), binary).expect(2, "column 2: `z4^3 + z4 + 1` is not");
    run(&any_word(16), "[a^4 a 1]").expect(2, "degree is at most 3");
    run(&any_word(16), "[a 1 2]").expect(2, "hex needs 0x");
}

#[test]
fn what_is_ambiguous_or_lossy_is_refused_with_its_place() {
    for (text, message) in [
        ("1 2 3 1.23e+04", "line 1, column 7: `1.23e+04` has lost precision"),
        ("1 2 3 4.5", "column 7: `4.5` is not a whole number"),
        ("1 2 3 4e-1", "`4e-1` is not a whole number"),
        ("1 2 3 9007199254740993.0", "exact only below 2^53"),
        ("1 2 3 5.000", "column 7: the point in `5.000` may be decimal or group thousands"),
        ("1,2,3,\"4,000\"", "`4,000` is not"),
        ("1,\"\",3,4", "column 5: a symbol is missing"),
        ("#N/A,2,3,4\n5,6,7,8", "line 1, column 1: `#N/A` is a spreadsheet's error"),
        ("1 2 NaN 4", "write ? for an erasure"),
        ("0,1,2,3\n5,6,7,8", "line 1, column 1: this line counts the columns"),
        // A bad first row is never taken for a title.
        ("l 2 3 4\n5 6 7 8", "line 1, column 1: `l`"),
        ("x x x x\n5 6 7 8", "line 1, column 1: `x`"),
        ("ff 1a c0 de\n5 6 7 8", "hex needs 0x"),
        ("nan nan nan nan\n5 6 7 8", "line 1, column 1: `nan`"),
        ("the first row is 1 2 3 4\n5 6 7 8", "line 1, column 1: `the`"),
        ("1 2 3 4\nthe end", "line 2, column 1: `the`"),
        ("[[1 2 3 4]\n ...\n [5 6 7 8]]", "line 2, column 2: `...` stands for symbols"),
        ("A =\n  1.0e+04 *\n  0.0001 0 0 1", "line 2, column 3: a common factor"),
        ("[1 2 3 4]'", "column 10: write the matrix out"),
        ("[1;2;3;4]", "transposed?"),
        ("[1 2;3 4]", "row 0 has 2 symbols"),
        ("[1 2 3 4;5 6 7 8]\n[1 2 3 4]", "line 2, column 1: a second matrix"),
        ("[1 2 3 4] 5", "column 11: this symbol is outside"),
        ("[1 2 [3 4]]", "column 6: this bracket does not match"),
        ("[[[1 2 3 4]]]", "column 3: brackets are nested three deep"),
        ("[[[1,2,3,4]]]", "column 3: arrays are nested too deeply"),
        ("[1 2 3 4)", "column 9: this ) closes nothing"),
        ("1 2 \"3 4", "column 5: this quote is never closed"),
        ("flip([1 2 3 4])", "`flip`"),
        ("Columns 1 and 2\n1 2\nColumns 4 and 5\n3 4", "line 3, column 1: the rows above"),
        ("Columns 1 and 2\n1 2\nColumns 3 and 4\n3 4\n5 6", "the block has 2 rows"),
        (r#"{"received": [1,2,3,4], "received": [4,3,2,1]}"#, "is repeated at line 1"),
        (r#"{"received": [1,2,3,4], "erasures": [1]}"#, "\"erasures\" means nothing"),
    ] {
        run(ANY_WORD, text).expect(2, message);
    }
    assert_eq!(read(&format!("{ANY_WORD} --rows 2"), "0,1,2,3\n5,6,7,8")[0], json!([0, 1, 2, 3]));
    run("encode rs --q 7 --n 4 --k 3", "0,1,2\n4,5,6").expect(0, "may be a header");
    run("encode crt --primes-from 101 --n 9 --k 4", "1,000,000").expect(2, "group thousands");
}

//! The two columns of the targets: GFNI with AVX-512, and AVX2 alone.

use weftcode::field::Instructions;

use crate::contest::Target;

/// The best instructions of this processor and AVX2 alone, each with its target. A processor that
/// has only one of GFNI and AVX-512 is held to the target of AVX2.
pub fn columns(
    with_gfni_and_avx512: f64,
    with_avx2: f64,
) -> impl Iterator<Item = (Instructions, Target)> {
    let is_shown = |&set: &Instructions| set == Instructions::best() || set == Instructions::Avx2;
    Instructions::available().filter(is_shown).map(move |set| match set {
        Instructions::Avx512Gfni => (set, Target::AtLeast(with_gfni_and_avx512)),
        Instructions::Portable | Instructions::Neon => (set, Target::None),
        _ => (set, Target::AtLeast(with_avx2)),
    })
}

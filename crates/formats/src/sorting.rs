//! One sort for the whole crate. Each use of the standard one compiles to about 7 kB, and all our
//! lists are short.

use std::cmp::Ordering;

/// The indices below `len`, in ascending order of their items. Equal items keep their order.
fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..len).collect();
    indices.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    indices
}

/// Does what the slice's method of this name does.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if items.is_sorted_by_key(&key) {
        return;
    }
    let mut sources = order(items.len(), &|a, b| key(&items[a]).cmp(&key(&items[b])));
    for place in 0..items.len() {
        // An item from an earlier place has been swapped away from there.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
        items.swap(place, sources[place]);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_short_list_is_sorted_stably() {
        for digits in 0..4u32.pow(6) {
            let mut ours: Vec<_> = (0..6).map(|place| (digits >> (2 * place) & 3, place)).collect();
            let mut expected = ours.clone();
            expected.sort();
            super::sort_by_key(&mut ours, |item| item.0);
            assert_eq!(ours, expected);
        }
    }
}

//! One sort for items of any type. Each type and comparison that `slice::sort_by` meets adds its own copy to the download.

/// Smallest key first. Items with equal keys keep their order.
pub fn rank<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    for (place, source) in swaps(items.iter().map(key).collect()).into_iter().enumerate() {
        items.swap(place, source);
    }
}

/// For each place in turn, the place to swap it with.
#[inline(never)]
fn swaps(keys: Vec<f64>) -> Vec<usize> {
    let mut order: Vec<_> = keys.into_iter().zip(0_usize..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (mut holders, mut places): (Vec<_>, Vec<_>) = (0..order.len()).map(|item| (item, item)).unzip();
    let swap = |(place, (_, item)): (usize, (f64, usize))| {
        let (source, displaced) = (places[item], holders[place]);
        (holders[source], places[displaced]) = (displaced, source);
        source
    };
    order.into_iter().enumerate().map(swap).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_stable_sort() {
        for count in 0..60 {
            let mut items: Vec<_> = (0..count).map(|at| (f64::from((at * at * 7 + count) % 13) - 6.0, at)).collect();
            let mut wanted = items.clone();
            wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
            rank(&mut items, |item| item.0);
            assert_eq!(items, wanted);
        }
    }
}

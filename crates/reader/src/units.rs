//! Units of one quantity that differ by a factor, as dashboards mix them: `850 ms` and `1.10 s`.

use super::words::listed;

const DAY: f64 = 86_400.0;
const POUND: f64 = 453.592_37;

/// Names that are no prefix with a base, and their sizes in a base unit.
const NAMED: [(&str, f64, &str); 11] = [
    ("sec secs second seconds", 1.0, "s"),
    ("m min mins minute minutes", 60.0, "s"),
    ("h hr hrs hour hours", 3_600.0, "s"),
    ("d day days", DAY, "s"),
    ("w week weeks", 7.0 * DAY, "s"),
    ("y year years", 365.0 * DAY, "s"),
    ("byte bytes", 1.0, "B"),
    ("t", 1e6, "g"),
    ("lb lbs", POUND, "g"),
    ("oz", POUND / 16.0, "g"),
    ("L", 1.0, "l"),
];

const BASES: &str = "s B b bit bps Bps W Wh Wp VA var V A Ah J Hz Pa bar g m l L Ω";

const PREFIXES: [(&str, f64); 19] = [
    ("", 1.0),
    ("n", 1e-9),
    ("u", 1e-6),
    ("µ", 1e-6),
    ("μ", 1e-6),
    ("m", 1e-3),
    ("c", 1e-2),
    ("h", 1e2),
    ("k", 1e3),
    ("K", 1e3),
    ("M", 1e6),
    ("G", 1e9),
    ("T", 1e12),
    ("P", 1e15),
    ("Ki", (1u64 << 10) as f64),
    ("Mi", (1u64 << 20) as f64),
    ("Gi", (1u64 << 30) as f64),
    ("Ti", (1u64 << 40) as f64),
    ("Pi", (1u64 << 50) as f64),
];

/// Each size that a unit may have, with its base: `m` is a metre or a minute. Case matters, as in `mW` and `MW`.
#[inline(never)]
fn sizes(unit: &str) -> Vec<(f64, &str)> {
    let has = |list: &str, word: &str| list.split(' ').any(|entry| entry == word);
    let named = NAMED.iter().filter(|(names, ..)| has(names, unit)).map(|&(_, size, base)| (size, base));
    let prefixed = PREFIXES.iter().filter_map(|&(prefix, size)| {
        let base = unit.strip_prefix(prefix).filter(|base| has(BASES, base))?;
        Some((size, if base == "L" { "l" } else { base }))
    });
    named.chain(prefixed).collect()
}

/// `kB/s` is `kB` per `s`.
fn split_rate(unit: &str) -> (&str, &str) {
    unit.split_once('/').unwrap_or((unit, ""))
}

pub(crate) fn is_known(unit: &str) -> bool {
    !sizes(split_rate(unit).0).is_empty()
        || unit.starts_with('°')
        || listed("mph psi ppm ppb rpm pcs m³ m3 m² m2", unit)
}

/// What a value in one unit is multiplied by to give it in another, if they measure the same.
pub(crate) fn factor(from: &str, to: &str) -> Option<f64> {
    if from == to {
        return Some(1.0);
    }
    let ((from, from_per), (to, to_per)) = (split_rate(from), split_rate(to));
    let targets = sizes(to);
    let ratio = |(size, base)| targets.iter().find(|target| target.1 == base).map(|target| size / target.0);
    sizes(from).into_iter().find_map(ratio).filter(|_| from_per == to_per)
}

/// 1.1 times 1,000 is 1100.0000000000002 in binary.
pub(crate) fn converted(value: f64, factor: f64) -> f64 {
    let product = value * factor;
    if factor != 1.0 && (1e-2..1e6).contains(&product.abs()) { (product * 1e9).round() / 1e9 } else { product }
}

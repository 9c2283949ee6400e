//! Sizes past which input is refused, chosen so that everything fits in a 32-bit wasm memory.

pub const MAX_FILE_BYTES: usize = 300_000_000;
/// A workbook's XML is about five times the size of the same cells as CSV.
pub const MAX_UNPACKED_BYTES: u64 = 1_000_000_000;
/// Cells in a file, with its names, dates and empty cells.
pub const MAX_FILE_CELLS: usize = 100_000_000;
pub const MAX_FILE_COLUMNS: usize = 100_000;
/// Room for a long name in each of those columns.
pub const MAX_LINE_BYTES: usize = 20_000_000;
/// JSON is held whole while it is read, at about 40 bytes a value.
pub const MAX_JSON_VALUES: usize = 20_000_000;
pub const MAX_ROWS: usize = 25_000_000;
pub const MAX_SERIES: usize = 20_000;
/// Time steps times series, once absent steps are filled in.
pub const MAX_VALUES: usize = 50_000_000;
pub const LONGEST_SEASON: usize = 100_000;

/// Says which limit a table of this shape would pass.
pub fn excess(steps: u64, series: usize) -> Option<String> {
    if series > MAX_SERIES {
        Some(format!("{series} series, and the limit is {MAX_SERIES}"))
    } else if steps > MAX_ROWS as u64 {
        Some(format!("{steps} time steps, and the limit is {MAX_ROWS}"))
    } else if steps * series as u64 > MAX_VALUES as u64 {
        Some(format!("{steps} time steps of {series} series, and the limit is {MAX_VALUES} values"))
    } else {
        None
    }
}

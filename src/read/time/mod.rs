//! From one cell's text (`tokens`, `stamp`, `numeric`) to a column (`column`) to the times of a table (`timeline`).

pub mod column;
pub mod numeric;
pub mod part;
pub mod refine;
pub mod stamp;
pub mod timeline;
mod tokens;

//! From one cell (`tokens`, `written`, `numeric`) to a column (`column`) to the times of a table (`main_column`).

pub mod column;
pub mod fiscal;
pub mod instants;
pub mod main_column;
pub mod numeric;
pub mod part;
pub mod refine;
pub mod stamp;
pub mod timeline;
pub mod tokens;
pub mod written;

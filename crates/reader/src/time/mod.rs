//! From one cell (`tokens`, `written`, `numeric`) to a column (`column`) to the times of a table (`main_column`).

pub(crate) mod column;
pub(crate) mod fiscal;
pub(crate) mod instants;
pub(crate) mod main_column;
pub(crate) mod numeric;
pub(crate) mod part;
pub(crate) mod refine;
pub(crate) mod stamp;
pub(crate) mod timeline;
pub(crate) mod tokens;
pub(crate) mod written;

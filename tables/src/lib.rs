//! Tables, their calendars and the file reader. They are a crate of their own so that they can be built for size.

pub mod error;
pub mod read;
pub mod table;

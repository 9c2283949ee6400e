//! The file reader, and the calendars that it shares with the model.

mod calendars;
mod clutter;
mod dialects;
mod exports;
mod layouts;
mod numbers;
mod properties;
mod refusals;
mod regular;
mod support;
mod times;
mod workbooks;
mod xlsx;

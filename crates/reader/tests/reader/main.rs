//! The file reader, and the calendars that it shares with the model.

mod archives;
mod calendars;
mod clutter;
mod dialects;
mod events;
mod exports;
mod fiscal;
mod json;
mod layouts;
mod meaning;
mod measures;
mod numbers;
mod old_workbooks;
mod partial;
mod properties;
mod refusals;
mod regular;
mod support;
mod times;
mod workbooks;
mod xlsx;
mod zones;

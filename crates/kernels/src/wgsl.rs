//! Text for WGSL kernels, so that a loss or a batch can keep its GPU twin beside it.

use std::fmt::Write;

/// WGSL in the making: constants from Rust, then the files that use them.
#[derive(Clone, Default)]
pub struct Source(String);

impl Source {
    pub fn counts(mut self, counts: &[(&str, usize)]) -> Self {
        counts.iter().for_each(|(name, value)| _ = writeln!(self.0, "const {name} = {value}u;"));
        self
    }

    pub fn numbers(mut self, numbers: &[(&str, f32)]) -> Self {
        numbers.iter().for_each(|(name, value)| _ = writeln!(self.0, "const {name} = {value:?}f;"));
        self
    }

    /// A constant array of `u32` or `f32`.
    pub fn list<T: std::fmt::Debug>(mut self, name: &str, kind: &str, values: &[T]) -> Self {
        let items = format!("{values:?}");
        _ = writeln!(self.0, "const {name} = array<{kind}, {}>({});", values.len(), items.trim_matches(['[', ']']));
        self
    }

    pub fn text(mut self, text: &str) -> Self {
        self.0.push_str(text);
        self
    }

    pub fn with(self, other: &Self) -> Self {
        self.text(&other.0)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

//! Writes `pkg/src/engine-types.ts` from the types that the engine reads its options into.

use std::collections::BTreeMap;

use scoregrad_forecast::evaluate::{AlarmOptions, BacktestOptions};
use scoregrad_forecast::options::{FitOptions, SampleOptions};
use scoregrad_reader::{Aggregate, ReadOptions};
use ts_rs::{Config, TS, TypeVisitor};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../pkg/src/engine-types.ts");
const HEADING: &str = "// The options as the engine reads them. `cargo test -p scoregrad-typescript` writes this file.
import type { PackedTable } from './table.js';
";

/// By name.
#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let config = Config::new().with_large_int("number");
        let is_built_in = T::output_path().is_none();
        if is_built_in || self.0.contains_key(&T::ident(&config)) {
            return;
        }
        let definition = match T::inline(&config) {
            // The engine has a default for every field.
            fields if fields.starts_with('{') => format!("Partial<{}>", one_to_a_line(&fields)),
            other => other,
        };
        self.0.insert(T::ident(&config), definition);
        T::visit_dependencies(self);
    }
}

/// Without their comments, so that rewording one does not outdate the file.
fn one_to_a_line(fields: &str) -> String {
    let code: String = fields.lines().filter(|line| !line.trim_start().starts_with(['/', '*'])).collect();
    let mut lines = String::from("{");
    for piece in code.trim_start_matches("{ ").trim_end_matches(" }").split_inclusive(", ") {
        lines += if piece.contains(": ") { "\n  " } else { " " };
        lines += piece.trim();
    }
    lines + "\n}"
}

#[test]
fn the_package_has_the_engines_option_types() {
    let mut declarations = Declarations::default();
    declarations.visit::<FitOptions>();
    declarations.visit::<SampleOptions>();
    declarations.visit::<BacktestOptions>();
    declarations.visit::<AlarmOptions>();
    declarations.visit::<ReadOptions>();
    declarations.visit::<Aggregate>();
    let types = declarations.0.iter().map(|(name, definition)| format!("\nexport type {name} = {definition};\n"));
    let fresh = HEADING.to_owned() + &types.collect::<String>();
    if std::fs::read_to_string(PATH).ok().as_ref() != Some(&fresh) {
        std::fs::write(PATH, fresh).unwrap();
        panic!("pkg/src/engine-types.ts was out of date. It has been rewritten, so commit it.");
    }
}

//! The weights of the causal sequence encoders, which give the paper's feature F_t. A back end runs them.

use serde::{Deserialize, Serialize};

use super::layers::{Dense, Layout};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub enum EncoderKind {
    Smoothing,
    Gru,
    Lstm,
    Tcn,
    Attention,
}

#[derive(Clone, Debug)]
pub enum Layer {
    /// Has no memory of its own: it relies on the running averages among its inputs.
    Pointwise(Dense),
    Recurrent(Recurrent),
    Convolution(Convolution),
    Attention(Attention),
}

#[derive(Clone, Debug)]
pub struct Encoder {
    pub layers: Vec<Layer>,
}

impl Encoder {
    /// A TCN ignores `depth`, and stacks layers until it sees a `window` of steps.
    pub fn new(
        layout: &mut Layout,
        kind: EncoderKind,
        inputs: usize,
        width: usize,
        depth: usize,
        window: usize,
    ) -> Self {
        let depth =
            if kind == EncoderKind::Tcn { window.next_power_of_two().ilog2().clamp(1, 8) as usize } else { depth };
        let layer = |index: usize| {
            let name = format!("encoder.{index}");
            let inputs = if index == 0 { inputs } else { width };
            match kind {
                EncoderKind::Smoothing => Layer::Pointwise(layout.dense(&name, inputs, width, 1.4)),
                EncoderKind::Gru => Layer::Recurrent(Recurrent::gru(layout, &name, inputs, width)),
                EncoderKind::Lstm => Layer::Recurrent(Recurrent::lstm(layout, &name, inputs, width)),
                EncoderKind::Tcn => Layer::Convolution(Convolution::new(layout, &name, inputs, width, index)),
                EncoderKind::Attention => Layer::Attention(Attention::new(layout, &name, inputs, width)),
            }
        };
        Self { layers: (0..depth).map(layer).collect() }
    }
}

#[derive(Clone, Debug)]
pub struct Recurrent {
    pub from_input: Dense,
    pub from_hidden: Dense,
    pub has_cell: bool,
}

impl Recurrent {
    fn gru(layout: &mut Layout, name: &str, inputs: usize, width: usize) -> Self {
        Self::new(layout, name, inputs, width, false)
    }

    fn lstm(layout: &mut Layout, name: &str, inputs: usize, width: usize) -> Self {
        Self::new(layout, name, inputs, width, true)
    }

    fn new(layout: &mut Layout, name: &str, inputs: usize, width: usize, has_cell: bool) -> Self {
        let outputs = width * if has_cell { 4 } else { 3 };
        Self {
            from_input: layout.dense(&format!("{name}.input"), inputs, outputs, 0.6),
            from_hidden: layout.dense(&format!("{name}.hidden"), width, outputs, 0.6),
            has_cell,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Convolution {
    pub taps: Dense,
    pub dilation: usize,
}

impl Convolution {
    fn new(layout: &mut Layout, name: &str, inputs: usize, width: usize, depth: usize) -> Self {
        let gain = if depth == 0 { 1.4 } else { 0.4 };
        Self { taps: layout.dense(name, 2 * inputs, width, gain), dilation: 1 << depth }
    }
}

#[derive(Clone, Debug)]
pub struct Attention {
    pub embed: Dense,
    pub query: Dense,
    pub value: Dense,
    pub feed_forward: Dense,
}

impl Attention {
    fn new(layout: &mut Layout, name: &str, inputs: usize, width: usize) -> Self {
        Self {
            embed: layout.dense(&format!("{name}.embed"), inputs, width, 0.7),
            query: layout.dense(&format!("{name}.query"), width, width, 0.5),
            value: layout.dense(&format!("{name}.value"), width, width, 0.5),
            feed_forward: layout.dense(&format!("{name}.feed_forward"), width, width, 0.7),
        }
    }
}

//! A stack's forward pass as a WGSL function, for a kernel that runs it on one row in each thread.

use crate::gpu::Source;
use crate::nn::stack::{Layer, Stack};

impl Stack {
    /// Defines `STACK_INPUTS` and `apply_stack`, which read the first member from packed `weights`.
    pub fn wgsl(&self) -> Source {
        let mut body = String::new();
        for (index, &Layer { inputs, outputs, offset }) in self.layers.iter().enumerate() {
            let input = if index == 0 { "sums0[input]".into() } else { format!("max(sums{index}[input], 0.0)") };
            let (sums, biases) = (format!("sums{}", index + 1), offset + inputs * outputs);
            body += &format!(
                "var {sums}: array<f32, {outputs}>;
                for (var output = 0u; output < {outputs}u; output++) {{
                    var sum = weights[{biases}u + output];
                    for (var input = 0u; input < {inputs}u; input++) {{
                        sum += {input} * weights[{offset}u + input * {outputs}u + output];
                    }}
                    {sums}[output] = sum;
                }}\n"
            );
        }
        let (outputs, last) = (self.outputs(), self.layers.len());
        Source::default().counts(&[("STACK_INPUTS", self.inputs())]).text(&format!(
            "fn apply_stack(inputs: array<f32, STACK_INPUTS>) -> array<f32, {outputs}> {{
                var sums0 = inputs;
                {body}
                return sums{last};
            }}\n"
        ))
    }
}

//! A stack's forward pass as a WGSL function, for a kernel that runs it on one row in each thread.

use scoregrad_kernels::nn::stack::{Layer, Stack};
use scoregrad_kernels::wgsl::Source;

/// Defines `STACK_INPUTS` and `apply_stack`, which read the first member from packed `weights`.
pub fn forward_pass(stack: &Stack) -> Source {
    let mut body = String::new();
    for (index, &Layer { inputs, outputs, offset }) in stack.layers.iter().enumerate() {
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
    let (outputs, last) = (stack.outputs(), stack.layers.len());
    Source::default().counts(&[("STACK_INPUTS", stack.inputs())]).text(&format!(
        "fn apply_stack(inputs: array<f32, STACK_INPUTS>) -> array<f32, {outputs}> {{
                var sums0 = inputs;
                {body}
                return sums{last};
            }}\n"
    ))
}

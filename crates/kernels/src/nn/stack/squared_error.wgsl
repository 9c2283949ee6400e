fn row_loss(row: u32) -> f32 {
    let error = output_of(row, 0u) - label_of(row, 0u);
    set_slope(row, 0u, 2.0 * error * label_of(row, 1u));
    return error * error * label_of(row, 1u);
}

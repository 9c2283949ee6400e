// The twin of head.rs, for one row.

const SHIFT = CANDIDATES;
const FIRST_SHAPE = CANDIDATES + 1u;

fn logit(row: u32, candidate: u32) -> f32 {
    return output_of(row, candidate) + PRIOR_SHARPNESS * label_of(row, CANDIDATES + candidate);
}

// Over the rows of the same member.
fn mean_output(row: u32, output: u32) -> f32 {
    var sum = 0.0;
    for (var other = 0u; other < batch.rows; other++) {
        sum += output_of(row - row % batch.rows + other, output);
    }
    return sum / f32(batch.rows);
}

fn row_loss(row: u32) -> f32 {
    var top = logit(row, 0u);
    for (var candidate = 1u; candidate < CANDIDATES; candidate++) {
        top = max(top, logit(row, candidate));
    }
    var shares: array<f32, CANDIDATES>;
    var total = 0.0;
    var mixed = 0.0;
    for (var candidate = 0u; candidate < CANDIDATES; candidate++) {
        shares[candidate] = exp(max(logit(row, candidate) - top, -LARGEST_EXPONENT));
        total += shares[candidate];
        mixed += shares[candidate] * label_of(row, candidate);
    }
    mixed /= total;
    let shift = SHIFT_GAIN * output_of(row, SHIFT);

    var pieces: array<f32, PIECES>;
    for (var piece = 0u; piece < PIECES; piece++) {
        var log_slope = 0.0;
        for (var shape = 0u; shape < SHAPE_COUNT; shape++) {
            log_slope += output_of(row, FIRST_SHAPE + shape) * SHAPES[shape * PIECES + piece];
        }
        pieces[piece] = exp(clamp(log_slope, -LARGEST_EXPONENT, LARGEST_EXPONENT));
    }

    var loss = 0.0;
    var by_median = 0.0;
    var by_piece: array<f32, PIECES>;
    for (var quantile = 0u; quantile < QUANTILES; quantile++) {
        var over = mixed + shift - label_of(row, 2u * CANDIDATES);
        for (var piece = 0u; piece < PIECES; piece++) {
            over += pieces[piece] * LENGTHS[piece * QUANTILES + quantile];
        }
        let slope = (select(0.0, ABOVE[quantile], over > 0.0) - BELOW[quantile]) * label_of(row, 2u * CANDIDATES + 1u);
        loss += slope * over;
        by_median += slope;
        for (var piece = 0u; piece < PIECES; piece++) {
            by_piece[piece] += slope * pieces[piece] * LENGTHS[piece * QUANTILES + quantile];
        }
    }
    if batch.is_training == 0u {
        return loss;
    }

    for (var candidate = 0u; candidate < CANDIDATES; candidate++) {
        set_slope(row, candidate, shares[candidate] / total * (label_of(row, candidate) - mixed) * by_median);
    }
    set_slope(row, SHIFT, SHIFT_GAIN * (by_median + 2.0 * RESTRAINT * shift));
    loss += RESTRAINT * shift * shift;
    for (var shape = 0u; shape < SHAPE_COUNT; shape++) {
        let gap = output_of(row, FIRST_SHAPE + shape) - mean_output(row, FIRST_SHAPE + shape);
        var slope = 2.0 * RESTRAINT * gap;
        for (var piece = 0u; piece < PIECES; piece++) {
            slope += by_piece[piece] * SHAPES[shape * PIECES + piece];
        }
        set_slope(row, FIRST_SHAPE + shape, slope);
        loss += RESTRAINT * gap * gap;
    }
    return loss;
}

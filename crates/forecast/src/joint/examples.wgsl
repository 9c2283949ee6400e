// The twin of `Examples::draw` and `Levels::noised`. The data holds the size of the pool, each noise level, and then
// each `Example`.

const LEVEL_WORDS = 2u + LEVEL_INPUTS;
const CLEAN = CONDITIONS;
const PRESENT = CLEAN + NOISY_INPUTS;
const COUPLINGS = PRESENT + NOISY_INPUTS;
const WEIGHT = COUPLINGS + NEIGHBOURS + 1u;

fn draw(member: u32, noise: u32, row: u32) {
    let example = 1u + LEVELS * LEVEL_WORDS + child(child(noise, 0u), row) % data[0] * (WEIGHT + 1u);
    let level = 1u + child(child(child(noise, 1u), NOISY_INPUTS), row) % LEVELS * LEVEL_WORDS;
    var draws: array<f32, NOISY_INPUTS>;
    for (var at = 0u; at < NOISY_INPUTS; at++) {
        draws[at] = normal(child(child(noise, 1u), at), row);
    }
    draws[1] *= number(example + COUPLINGS + NEIGHBOURS);
    for (var at = 0u; at < NEIGHBOURS; at++) {
        draws[1] += draws[2u + at] * number(example + COUPLINGS + at);
    }

    for (var at = 0u; at < CONDITIONS; at++) {
        push(number(example + at));
    }
    for (var at = 0u; at < LEVEL_INPUTS; at++) {
        push(number(level + 2u + at));
    }
    let cosine = number(level);
    let sine = number(level + 1u);
    for (var at = 0u; at < NOISY_INPUTS; at++) {
        push((cosine * number(example + CLEAN + at) + sine * draws[at]) * number(example + PRESENT + at));
    }
    push(cosine * draws[0] - sine * number(example + CLEAN));
    push(number(example + WEIGHT));
}

// The twin of `Examples::draw`. The data holds where each member's list of cells starts and ends, the lists, and
// then every cell's row.

fn draw(member: u32, noise: u32, row: u32) {
    let cell = data[data[member] + child(noise, row) % (data[member + 1u] - data[member])];
    for (var column = 0u; column < COLUMNS; column++) {
        push(number(data[MEMBERS] + cell * COLUMNS + column));
    }
}

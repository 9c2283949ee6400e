// The wall clock of a time zone, as UTC fields, so that calendar arithmetic needs no other rules.

export interface Clock {
  wallOf: (time: number) => number;
  /** A wall time that a clock change skips or repeats gives an instant beside that change. */
  timeOf: (wall: number) => number;
}

/** Throws a RangeError for an unknown zone. */
export function clockOf(timeZone: string): Clock {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  function offsetAt(time: number): number {
    const [, sign, hours = 0, minutes = 0] = /GMT([+−-])(\d+):(\d+)/.exec(format.format(time)) ?? [];
    return (sign === '+' ? 60_000 : -60_000) * (60 * Number(hours) + Number(minutes));
  }
  return { wallOf: (time) => time + offsetAt(time), timeOf: (wall) => wall - offsetAt(wall - offsetAt(wall)) };
}

// Local clock readings, held as the epoch milliseconds at which a UTC clock shows the same.
export const DAY = 86_400_000;
const QUARTER_HOUR = 900_000;

/** Turns an instant into what the zone's clocks read then. */
export function wallClock(timeZone = 'UTC'): (time: number) => number {
  if (timeZone === 'UTC') return (time) => time;
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  // Clocks change on a quarter of an hour, and asking Intl is slow.
  let [quarter, offset] = [NaN, 0];
  return (time) => {
    if (Math.floor(time / QUARTER_HOUR) !== quarter) {
      quarter = Math.floor(time / QUARTER_HOUR);
      const [, sign, hours = 0, minutes = 0, seconds = 0] =
        /GMT([+\-−])(\d+):(\d+)(?::(\d+))?/.exec(format.format(time)) ?? [];
      offset = (sign === '+' ? 1000 : -1000) * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
    }
    return time + offset;
  };
}

/** Daily and slower rows at UTC midnight are dates, which no zone moves. */
export function areDates(times: ArrayLike<number>, frequency: string): boolean {
  return !frequency.includes('T') && Array.from(times).every((time) => time % DAY === 0);
}

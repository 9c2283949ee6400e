// Paints what lies under the line of observations: holidays, bands, paths, medians, alarms and the threshold.
import type uPlot from 'uplot';
import type { Alarm } from '../types.js';
import { DAY, type Fan, type Scene } from './scene.js';
import type { Theme } from './theme.js';

type Point = [time: number, value: number];

export function drawScene(plot: uPlot, scene: Scene, theme: Theme): void {
  const { ctx, bbox } = plot;
  const pixel = devicePixelRatio;
  const x = (time: number) => plot.valToPos(time, 'x', true);
  const y = (value: number) => plot.valToPos(value, 'y', true);

  function use(colour: string, opacity: number, width = 1): void {
    ctx.fillStyle = ctx.strokeStyle = colour;
    ctx.globalAlpha = opacity;
    ctx.lineWidth = width * pixel;
    ctx.beginPath();
  }

  /** A lone point becomes a short dash, so that a single step can be seen. */
  function trace(points: Point[]): void {
    const offsets = points.length === 1 ? [-4 * pixel, 4 * pixel] : [0];
    for (const [time, value] of points) for (const offset of offsets) ctx.lineTo(x(time) + offset, y(value));
  }

  function line(points: Point[], colour: string, opacity: number, width: number): void {
    use(colour, opacity, width);
    trace(points);
    ctx.stroke();
  }

  function band(times: number[], low: number[], high: number[], opacity: number): void {
    use(theme.forecast, opacity);
    if (times.length === 1) {
      ctx.rect(x(times[0]!) - 4 * pixel, y(high[0]!), 8 * pixel, y(low[0]!) - y(high[0]!));
    } else {
      trace(times.map((time, at) => [time, high[at]!]));
      trace(times.map((time, at): Point => [time, low[at]!]).reverse());
    }
    ctx.fill();
  }

  function dashed(points: Point[], opacity: number, width = 1): void {
    ctx.setLineDash([4 * pixel, 4 * pixel]);
    line(points, theme.text, opacity, width);
    ctx.setLineDash([]);
  }

  function drawFan({ steps, origin }: Fan): void {
    const all = origin ? [origin, ...steps] : steps;
    const times = all.map(({ time }) => time);
    const { min = 0, max = 0 } = plot.scales.y!;
    if (scene.fans.length <= 20)
      dashed(
        [
          [times[0]!, min],
          [times[0]!, max],
        ],
        0.3,
      );
    for (const part of ['outer', 'inner'] as const)
      band(
        times,
        all.map((step) => step[part][0]),
        all.map((step) => step[part][1]),
        theme.bands[part],
      );
    steps[0]!.paths.forEach((_, path) =>
      line(
        all.map(({ time, paths }) => [time, paths[path]!]),
        theme.forecast,
        0.4,
        0.8,
      ),
    );
    line(
      all.map(({ time, median }) => [time, median]),
      theme.forecast,
      1,
      2,
    );
  }

  function drawAlarm({ start, end, time, observed, lower, upper }: Alarm): void {
    const margin = 3 * pixel;
    use(theme.alarm, 0.13);
    ctx.fillRect(x(start) - margin, bbox.top, x(end) - x(start) + 2 * margin, bbox.height);
    band(time, lower, upper, theme.bands.inner);
    time.forEach((moment, at) => {
      if (!(observed[at]! < lower[at]! || observed[at]! > upper[at]!)) return;
      use(theme.alarm, 1);
      ctx.arc(x(moment), y(observed[at]!), margin, 0, 2 * Math.PI);
      ctx.fill();
    });
  }

  /** A daily row stands at the middle of its day's stripe, and finer rows run across it. */
  function drawHoliday(day: number): void {
    const start = scene.timeZone ? scene.clock.timeOf(day) : day - DAY / 2;
    const width = x(start + DAY) - x(start);
    // Years of stripes would hide the data, so from far away only a tick on the axis remains.
    const height = width < pixel ? 6 * pixel : bbox.height;
    use(theme.holiday, width < pixel ? 0.8 : 0.22);
    ctx.fillRect(x(start), bbox.top + bbox.height - height, Math.max(width, 1.5 * pixel), height);
  }

  const { min = 0, max = 0 } = plot.scales.x!;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.lineJoin = 'round';
  [...scene.holidays.keys()].filter((day) => day > min - 2 * DAY && day < max + DAY).forEach(drawHoliday);
  scene.fans.forEach(drawFan);
  dashed([...scene.baseline], 0.8, 1.5);
  scene.alarms.forEach(drawAlarm);
  if (scene.threshold !== undefined)
    dashed(
      [
        [min, scene.threshold],
        [max, scene.threshold],
      ],
      0.9,
    );
  ctx.restore();
}

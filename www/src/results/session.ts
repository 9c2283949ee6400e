// What the tabs of one set of results share.
import { backtest, type Backtest } from 'scoregrad-wasm';
import type { Combine, Measure } from '../data/measures.js';
import type { Outcome } from '../setup/plan.js';
import { createChartPanel } from '../ui/chart-panel.js';
import type { Child } from '../ui/dom.js';
import type { Reporting } from '../ui/task.js';

/** What results can ask of the rest of the page. */
export interface Requests {
  /** Forecasts again over this many steps, and comes back to the named tab. */
  lookAhead: (steps: number, tab: string) => void;
  /** Forecasts a sample, and opens the named tab. */
  runSample: (tab: string) => void;
}

/** Choices that outlast a new forecast of the same data. */
export interface Kept {
  subject?: string;
  period?: string;
}

export type Session = ReturnType<typeof createSession>;
export type Tab = (session: Session) => HTMLElement;

export function createSession(outcome: Outcome, requests: Requests, kept: Kept) {
  const { history, training, sampling, measures, frequency, timeZone, holidays } = outcome;
  const stops: (() => void)[] = [];
  const listeners: (() => void)[] = [];
  const announce = () => listeners.forEach((listener) => listener());
  let tested: Backtest | undefined;

  return {
    ...outcome,
    ...requests,
    kept,
    /** Takes whatever must stop when these results are replaced. */
    onClose: (stop: () => void) => void stops.push(stop),
    close: () => stops.splice(0).forEach((stop) => stop()),
    /** Hears of a finished backtest, and of a change to how a series is combined over time. */
    onUpdate: (listener: () => void) => void listeners.push(listener),

    measureOf: (name: string): Measure => measures.get(name)!,
    setCombine(name: string, combine: Combine): void {
      measures.get(name)!.combine = combine;
      announce();
    },

    tested: () => tested,
    /** Runs once, whichever tab asks first. */
    async test(reporting: Reporting): Promise<Backtest> {
      if (tested) return tested;
      tested = await backtest(history, { ...training, ...sampling, ...reporting });
      announce();
      return tested;
    },

    chartPanel(...extras: Child[]) {
      const panel = createChartPanel({ frequency, timeZone, holidays }, ...extras);
      stops.push(panel.destroy);
      return panel;
    },
  };
}

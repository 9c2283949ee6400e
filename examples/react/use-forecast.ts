import { useEffect, useState } from 'react';
import { type Forecast, forecast, type ParsedTable, type Progress, readTable } from 'scoregrad-wasm';

export type ForecastState =
  | { status: 'working'; progress?: Progress }
  | { status: 'failed'; message: string }
  | { status: 'done'; history: ParsedTable; forecast: Forecast };

export function useForecast(file: File, horizon: number): ForecastState {
  const [state, setState] = useState<ForecastState>({ status: 'working' });

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    // A cancelled run must not overwrite the state of the one that replaced it.
    const show = (next: ForecastState) => void (signal.aborted || setState(next));

    async function run() {
      show({ status: 'working' });
      const history = await readTable(file);
      const onProgress = (progress: Progress) => show({ status: 'working', progress });
      show({ status: 'done', history, forecast: await forecast(history, { horizon, signal, onProgress }) });
    }
    run().catch((error: Error) => show({ status: 'failed', message: error.message }));
    return () => controller.abort();
  }, [file, horizon]);

  return state;
}

import { useEffect, useRef } from 'react';
import type { Forecast, Table } from 'scoregrad-wasm';
import { createChart } from 'scoregrad-wasm/chart';

export function ForecastChart({ history, forecast, series }: { history: Table; forecast: Forecast; series: string }) {
  const element = useRef<HTMLDivElement>(null);

  useEffect(() => {
    const chart = createChart(element.current!, { history, forecast, series });
    return () => chart.destroy();
  }, [history, forecast, series]);

  return <div ref={element} />;
}

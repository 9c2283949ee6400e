import { StrictMode, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { ForecastChart } from './forecast-chart.js';
import { useForecast } from './use-forecast.js';

const format = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

function Result({ file, horizon }: { file: File; horizon: number }) {
  const state = useForecast(file, horizon);
  const [chosen, setChosen] = useState('');
  if (state.status === 'failed') return <p role="alert">{state.message}</p>;
  if (state.status === 'working')
    return <progress aria-label="Forecasting" value={state.progress?.done} max={state.progress?.total} />;

  const { history, forecast } = state;
  const series = forecast.series.includes(chosen) ? chosen : forecast.series[0]!;
  const total = forecast.total({ series: [series] });
  const [low, high] = [0.05, 0.95].map((level) => format.format(total.quantile(level)));
  return (
    <>
      <label>
        Series{' '}
        <select value={series} onChange={({ target }) => setChosen(target.value)}>
          {forecast.series.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </label>
      <p>
        Over the next {forecast.time.length} steps, {series} has a 90% chance of adding up to between {low} and {high}.
      </p>
      <ForecastChart history={history} forecast={forecast} series={series} />
      <ul>
        {[...history.notes, ...forecast.notes].map(({ message }, index) => (
          <li key={index}>{message}</li>
        ))}
      </ul>
    </>
  );
}

function App() {
  const [file, setFile] = useState<File>();
  const [horizon, setHorizon] = useState('14');
  return (
    <>
      <h1>Forecast a file</h1>
      <label>
        CSV or Excel file <input type="file" onChange={({ target }) => setFile(target.files?.[0])} />
      </label>
      <label>
        Steps ahead <input type="number" min={1} value={horizon} onChange={({ target }) => setHorizon(target.value)} />
      </label>
      {file && <Result file={file} horizon={Number(horizon)} />}
    </>
  );
}

createRoot(document.querySelector('#root')!).render(
  <StrictMode>
    <App />
  </StrictMode>,
);

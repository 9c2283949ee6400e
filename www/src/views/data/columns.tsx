// The list of columns, each with its role, beside a plot of the one that is picked and what it is taken to mean.
import { useState } from 'preact/hooks';
import type { Aggregate } from 'scoregrad-wasm';
import { READ_LABELS } from '../../messages.js';
import { type Column, grouped, hasKeys, measureOf, namesOf } from '../../state/data/columns.js';
import { isTable, type Reading } from '../../state/data/read.js';
import { correct } from '../../state/data/reading.js';
import { assign, driverCandidates, ended, roleOf, selection } from '../../state/data/selection.js';
import { type Role, savedModel } from '../../state/inputs.js';
import { quoted, span, whole } from '../../words.js';
import { ChartPanel } from '../ui/chart.js';
import { type Options, Select } from '../ui/fields.js';
import { Button, keepingFocus, Notice } from '../ui/layout.js';
import { List, PickRow } from '../ui/list.js';

const ROLES: Record<Role, string> = { target: 'Forecast', covariate: 'Known in advance', ignored: 'Ignore' };

const OVER_TIME: Options<Aggregate> = [
  ['sum', 'Add up (sales, rain)'],
  ['mean', 'Average (prices, staff)'],
  ['last', 'Last value (balances)'],
  ['max', 'Highest value (peaks)'],
  ['min', 'Lowest value'],
  ['first', 'First value'],
];

const roleOptions = () => Object.entries(ROLES).map(([value, text]) => <option value={value}>{text}</option>);

const RoleOffer = ({ text, action, names, role }: { text: string; action: string; names: string[]; role: Role }) => (
  <Notice text={text}>
    <Button class="small" onClick={keepingFocus(() => assign(names, role))}>
      {action}
    </Button>
  </Notice>
);

function DriverOffer({ of }: { of: Reading }) {
  const candidates = driverCandidates.value;
  if (of.source.sample || !candidates?.names.some((name) => roleOf.value(name) === 'target')) return null;
  const { names, rows } = candidates;
  const [ending, them] = names.length === 1 ? ['s', 'it'] : ['', 'them'];
  const text =
    rows > 0
      ? `${quoted(names)} run${ending} ${span(rows, of.table.frequency)} past the other columns, as a planned price or a holiday would.`
      : `${quoted(names)} may drive the other columns. If you can plan or look ${them} up, the forecast can follow ${them}.`;
  return <RoleOffer text={text} action={`Mark ${them} as known in advance`} names={names} role="covariate" />;
}

function EndedOffer() {
  const names = [...ended.value].filter((name) => roleOf.value(name) === 'ignored');
  const [verb, them] = names.length === 1 ? ['is', 'it'] : ['are', 'them'];
  const text = `${quoted(names)} ended long before the other columns, and ${verb} left out.`;
  return names.length > 0 ? (
    <RoleOffer text={text} action={`Forecast ${them} anyway`} names={names} role="target" />
  ) : null;
}

/** The reader asks only where it is in doubt. These controls correct any column. */
function Meaning({ of: { table, options }, column }: { of: Reading; column: Column }) {
  const { name, aggregate = 'sum', totalOf = [] } = column;
  const others = table.columns.filter(
    (other) => other !== column && other.additive !== false && !other.totalOf?.length,
  );
  const measures = grouped(others, measureOf);

  function combine(way: Aggregate): void {
    const before =
      typeof options.aggregate === 'string'
        ? table.columns.map((one) => [measureOf(one), options.aggregate])
        : Object.entries(options.aggregate ?? {});
    correct({ aggregate: Object.fromEntries([...before, [measureOf(column), way]]) as Record<string, Aggregate> });
  }

  type Place = { measure: string; parts: string[] };
  const places: Options<Place> = [
    [{ measure: measures.some(([measure]) => measure === name) ? `${name} alone` : name, parts: [] }, 'Stands alone'],
    ...measures.map(
      ([measure, columns]) => [{ measure, parts: [] }, `Is added to ${quoted(namesOf(columns), 2)}`] as [Place, string],
    ),
    ...measures.flatMap(([measure, columns]) =>
      columns.length > 1
        ? [[{ measure, parts: namesOf(columns) }, `Is the total of ${quoted(namesOf(columns), 2)}`] as [Place, string]]
        : [],
    ),
  ];
  const own = { measure: measureOf(column), parts: totalOf };
  const isListed = places.some(([{ measure, parts }]) => measure === own.measure && parts.join() === totalOf.join());
  const place = ({ measure, parts }: Place) =>
    correct({ measures: { ...options.measures, [name]: measure }, totals: { ...options.totals, [name]: parts } });
  return (
    <div class="inline meaning">
      <Select label="Over time" options={OVER_TIME} value={aggregate} onChange={combine} />
      {others.length > 0 && (!hasKeys(column) || measures.length === 1) && (
        <Select
          label={READ_LABELS.totals}
          options={
            isListed || totalOf.length === 0 ? places : [...places, [own, `Is the total of ${quoted(totalOf, 2)}`]]
          }
          value={own}
          onChange={place}
        />
      )}
    </div>
  );
}

export function Columns({ of }: { of: Reading }) {
  const { table } = of;
  const [pickedName, pick] = useState<string>();
  const picked = table.columns.find(({ name }) => name === pickedName) ?? table.columns[0]!;
  const [role, canAssign] = [roleOf.value, !savedModel.value];
  // The rows that hold only plans are no gaps.
  const past = picked.values.subarray(0, selection.value?.history.time.length);
  const gaps = past.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0);

  const row = ({ name }: Column, group: string) => (
    <div class="column-row" key={name}>
      <PickRow group={group} name={name} isPicked={name === picked.name} onPick={() => pick(name)} />
      <select
        aria-label={`Use of ${name}`}
        disabled={!canAssign}
        value={role(name)}
        onChange={({ currentTarget }) => assign([name], currentTarget.value as Role)}
      >
        {roleOptions()}
      </select>
    </div>
  );

  function assignAll(matches: Column[], menu: HTMLSelectElement): void {
    if (menu.value) assign(namesOf(matches), menu.value as Role);
    menu.value = '';
  }
  const forAll = (matches: Column[]) => (
    <select aria-label="Use of all listed columns" onChange={({ currentTarget }) => assignAll(matches, currentTarget)}>
      <option value="">Set all listed to…</option>
      {roleOptions()}
    </select>
  );

  return (
    <>
      {canAssign && <DriverOffer of={of} />}
      {canAssign && <EndedOffer />}
      <div class="split">
        {(table.columns.length > 1 || role(picked.name) !== 'target') && (
          <List
            label="columns"
            items={table.columns}
            nameOf={({ name }) => name}
            row={row}
            actions={canAssign && table.columns.length > 5 ? forAll : undefined}
          />
        )}
        <div class="stack tight">
          <ChartPanel
            series={picked.name}
            history={table}
            caption={gaps > 0 ? `No value in ${whole(gaps)} of ${whole(past.length)} rows.` : undefined}
          />
          {!isTable(of.source.contents) && role(picked.name) === 'target' && <Meaning of={of} column={picked} />}
        </div>
      </div>
    </>
  );
}

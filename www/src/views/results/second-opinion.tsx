// The backtest's verdict on the second opinion.
import { useEffect } from 'preact/hooks';
import type { Backtest } from 'scoregrad-wasm';
import { outcome } from '../../state/plan/outcome.js';
import { opinionVerdict, testingAlone } from '../../state/results/second-opinion.js';
import { messageOf } from '../../messages.js';
import { Stat } from '../ui/layout.js';

export function SecondOpinionStat({ result }: { result: Backtest }) {
  const { pretrained } = outcome.value!.model.info;
  useEffect(() => {
    if (pretrained && !testingAlone.result.peek() && !testingAlone.isRunning.peek()) void testingAlone.run();
  }, [result]);
  if (!pretrained) return null;
  const [alone, failure] = [testingAlone.result.value, testingAlone.failure.value];
  const pending = failure
    ? { figure: 'Unknown', meaning: `The test without it failed. ${messageOf(failure.error)}` }
    : { figure: 'Testing…', meaning: 'The same test is being run without it.' };
  return <Stat label="The second opinion" {...(alone ? opinionVerdict(result, alone, pretrained.weight) : pending)} />;
}

import assert from 'node:assert/strict';
import { ScoreGradError } from 'scoregrad-wasm';

/** For `assert.rejects` and `assert.throws`: a ScoreGradError with this code, whose message has each of `mentions`. */
export function failure(code, ...mentions) {
  return (error) => {
    assert.ok(error instanceof ScoreGradError, `not a ScoreGradError: ${error}`);
    assert.equal(error.code, code, error.message);
    for (const text of mentions) assert.ok(error.message.includes(text), `"${error.message}" does not mention ${text}`);
    return true;
  };
}

/** Each value is within `share` of its counterpart. */
export function assertClose(actual, expected, share, what = 'value') {
  assert.ok(expected.length > 0, `there is no ${what} to compare`);
  assert.equal(actual.length, expected.length);
  for (const [index, wanted] of expected.entries()) {
    assert.ok(
      Math.abs(actual[index] - wanted) <= share * Math.abs(wanted),
      `${what} ${index} is ${actual[index]}, not ${wanted}`,
    );
  }
}

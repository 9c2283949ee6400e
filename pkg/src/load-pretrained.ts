import { messageOf, ScoreGradError } from './error.js';

export const loadPretrained = () =>
  import('./pretrained.js').catch((cause: unknown) => {
    throw new ScoreGradError('load-failed', `Could not load the code for \`pretrained\` (${messageOf(cause)}).`, {
      cause,
    });
  });

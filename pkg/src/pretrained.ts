// The client's side of the second opinion. In browsers it is a file of its own, loaded on first use.
export { costOf, refuseLongJob } from './pretrained/cost.js';
export { withWeights } from './pretrained/weights.js';

// How many paths to draw.

/** With this many paths beyond a quantile, it moves by a few percent of the band's width from run to run. */
const PATHS_IN_A_TAIL = 50;
const USUAL_LEVEL = 0.95;
const FEWEST = 100;
/** Values in all paths: what is drawn unasked, in a few seconds, and what memory allows when more are asked for. */
const VALUES = { usual: 1e6, most: 2e7 };

/** The sampler works in groups of 20 paths. */
const inGroups = (paths: number) => 20 * Math.round(paths / 20);

function enough(level: number, valuesInAPath: number, values: number): number {
  return Math.max(FEWEST, inGroups(Math.min(PATHS_IN_A_TAIL / (1 - level), values / valuesInAPath)));
}

export const usualPaths = (valuesInAPath: number) => enough(USUAL_LEVEL, valuesInAPath, VALUES.usual);

/** The paths that a steady quantile at `level` needs. */
export const pathsFor = (level: number, valuesInAPath: number) => enough(level, valuesInAPath, VALUES.most);

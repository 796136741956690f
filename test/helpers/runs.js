/** `npm run test:long` sets LONG. `SEED` and `RUNS` in the environment widen a property test further. */
const IS_LONG = Boolean(process.env.LONG);

/** The settings of a property test that has `long` runs in the long suite, and `short` ones in `npm test`. */
function runs(long, short = Math.ceil(long / 10), seed = 1) {
  return {
    seed: Number(process.env.SEED ?? seed),
    numRuns: Number(process.env.RUNS ?? (IS_LONG ? long : short)),
  };
}

module.exports = { IS_LONG, runs };

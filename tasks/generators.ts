/** `jstatic/lib/jstatic.js`, for Gruntfiles in the `generators` dialect. */
import { libraries } from './load';

export const { registerGenerator, utils } = libraries.generators();

import type { Adapter, Options } from '../adapter';
import { withValues } from '../defaults';
import { general } from './general';

/** Its jstransformer keeps the values of each call for the next, so one page would show another's. */
export const lodash: Adapter = (source, setting) => {
  const template = general(source, setting);
  // It starts from the options.
  const resets: Options = {};
  return (locals) => {
    for (const key of Object.keys(locals)) resets[key] = setting.options[key];
    const lacking = Object.entries(resets).filter(([key]) => !Object.hasOwn(locals, key));
    return template(withValues(locals, Object.fromEntries(lacking)));
  };
};

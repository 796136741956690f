/** A page's derived fields, as its own formatters read them. */
import type { IndexedPage } from '../pages/site-index';
import { isPromise } from '../util/awaitable';
import { isList } from '../util/values';
import type { PassTwo } from './pass';

/** To record a `quick` field would take longer than to work it out. So what it reads counts as read by the page. */
export function ownField(page: IndexedPage, key: string, pass: PassTwo): unknown {
  const { views } = pass;
  const tracker = pass.queries.trackers.current;
  const { task, waits, outputs, fields } = tracker;
  const { quick, withoutOutputs } = page.derived?.get(key) ?? {};
  const asForOthers = (): unknown => views.of(page.context)[key];
  if (!quick || !task.isPage || task.page !== page) return asForOthers();
  if (fields?.has(key)) return fields.get(key);
  // The field must not be made from what the page has written.
  if (tracker.overlays) return asForOthers();

  const [waited, added] = [waits.length, outputs.length];
  const given = pass.derive(page, key);
  if (isPromise(given)) {
    given.catch(() => undefined);
    return asForOthers();
  }
  if (withoutOutputs) outputs.length = added;
  if (waits.length > waited) return '';
  // A list of its own needs no view.
  const isCopied = isList(given) && !views.sourceOf(given);
  const value = isCopied ? given.map((item) => views.of(item)) : views.of(given, key);
  (tracker.fields ??= new Map()).set(key, value);
  return value;
}

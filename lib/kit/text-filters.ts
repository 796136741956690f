/** Filters that need nothing but their input, for any template engine. */
import { escapeJson } from '../util/escape';
import { toText } from '../util/values';
import { amountOf } from './list-filters';

export function truncate(input: unknown, length: unknown, tail: unknown = '…'): string {
  const text = toText(input);
  const most = amountOf(length);
  if (text.length <= most) return text;
  let end = most;
  // Counted as a reader would, so that no accent or emoji is cut in two.
  if (/[^\0-\u02FF]/.test(text.slice(0, most + 1))) {
    let seen = 0;
    end = text.length;
    for (const { index } of new Intl.Segmenter('en').segment(text)) {
      if (seen++ < most) continue;
      end = index;
      break;
    }
  }
  return end === text.length ? text : text.slice(0, end).trimEnd() + toText(tail);
}

/** The result is safe in a `<script>`, and must not be escaped again. */
export function jsonStringify(input: unknown, indent?: unknown): string {
  return escapeJson(JSON.stringify(input ?? null, null, Number(indent) || 0));
}

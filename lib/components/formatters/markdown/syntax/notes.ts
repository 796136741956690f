/**
 * The converter knows neither the page nor the site, and its result is one text. What needs either
 * is left in that text as a note, between characters that Unicode keeps for a program's own use.
 */
import { escapeHtml, unescapeHtml } from '../../../../util/escape';

export const [START, NEXT, END] = ['\uFDD0', '\uFDD1', '\uFDD2'];

export interface Mistake {
  /** The text to look for in the source. */
  typed: string;
  message: string;
  remedy: string;
}

export function note(...fields: string[]): string {
  return START + fields.map(escapeHtml).join(NEXT) + END;
}

/** HTML that becomes a warning. */
export function warning({ typed, message, remedy }: Mistake): string {
  return `<!--${note(typed, message, remedy)}-->`;
}

/** Stands for syntax that leaves no text behind, so that a mistake spelt the same gets its own line. */
export function trace(typed: string): string {
  return `<!--${note(typed)}-->`;
}

/** For a text that is in no source, and so has no lines to report: the HTML without its warnings and traces. */
export function takeWarnings(html: string, take: (mistake: Mistake) => void): string {
  return html.replace(new RegExp(`<!--${START}([^${END}]*)${END}-->`, 'g'), (_, fields: string) => {
    const [typed = '', message, remedy = ''] = unescapeHtml(fields).split(NEXT);
    if (message !== undefined) take({ typed, message, remedy });
    return '';
  });
}

/**
 * What stands in the Markdown for a call while it is converted. A mark has the call's number, and none
 * of its arguments, which so are never read as Markdown or as a template.
 */

const WORD = 'zjcall';

/** Comments, which end a paragraph and get no `<p>`. */
export const blockMarks = (call: number): [open: string, close: string] => [
  `<!--${WORD}${call}(-->`,
  `<!--${WORD}${call})-->`,
];

/** marked stops at each `<`, and takes these for no tags. */
export const inlineMarks = (call: number): [open: string, close: string] => [
  `<${WORD}${call}(>`,
  `<${WORD}${call})>`,
];

/** For a call with no Markdown inside. A word can also be a link's target. */
export const wordMark = (call: number): string => `${WORD}${call}z`;

export const BLOCK_OPEN = `<!--${WORD}(?<call>\\d+)\\(-->`;
export const INLINE_OPEN = `<${WORD}(?<call>\\d+)\\(>`;

/** Any mark, also where marked has escaped it. The groups are its number and its side: `(`, `)` or `z`. */
export const ANY_MARK = `(?:(?:<|&lt;)(?:!--)?(?=${WORD}\\d+[()]))?${WORD}(\\d+)(z|[()](?=(?:--)?(?:>|&gt;)))(?:(?<!z)(?:--)?(?:>|&gt;))?`;

/** Stands for the setting `include` of a fence, and names the text that the fence is to show. */
export const codeMark = (file: number): string => `${WORD}=${file}`;
export const CODE_MARK = new RegExp(`${WORD}=(\\d+)`);

/** Around the number of a Swig tag while the calls run, so that no filter can change the tag. */
export const [TAG_START, TAG_END] = ['\uFDD4', '\uFDD5'];

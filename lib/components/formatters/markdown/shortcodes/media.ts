/** The built-in shortcodes for images and videos. */
import { plainText } from '../../../../formats/plain-text';
import { andThen } from '../../../../util/awaitable';
import { BuildError } from '../../../../util/error';
import { escapeHtml } from '../../../../util/escape';
import { caption, isOn, read, required, startTag } from './arguments';
import type { Call, Shortcode } from './call';

const linked = (html: string, link: { href?: string; target?: string; rel?: string }): string =>
  link.href && html ? `${startTag('a', link)}${html}</a>` : html;

export const figure: Shortcode = {
  inside: 'none',
  run(call, _, tools) {
    const names = 'src alt width height loading class link target rel title caption attr attrlink';
    const args = read(call, names.split(' '), tools);
    const { width, height, loading, target, rel } = args;
    const src = required(args.src, 'src', call);
    return andThen(caption(args.caption, tools), (text) =>
      andThen(caption(args.attr, tools), (credit) => {
        const img = startTag('img', {
          src,
          alt: args.alt ?? plainText(text),
          width,
          height,
          loading,
        });
        const title = args.title ? `<strong>${escapeHtml(args.title)}</strong>` : '';
        const below = [title, text, linked(credit, { href: args.attrlink })]
          .filter(Boolean)
          .join(' ');
        const lines = [
          startTag('figure', { class: args.class }),
          linked(img, { href: args.link, target, rel }),
          below && `<figcaption>${below}</figcaption>`,
          '</figure>',
        ];
        return lines.filter(Boolean).join('\n');
      }),
    );
  },
};

export const video: Shortcode = {
  inside: 'markdown',
  run(call, body, tools) {
    const names = 'src poster width height title class preload controls autoplay loop muted';
    const args = read(call, names.split(' '), tools);
    const { poster, width, height, title, preload = 'metadata' } = args;
    const src = required(args.src, 'src', call);
    const autoplay = isOn(args.autoplay);
    const tag = startTag('video', {
      ...{ src, poster, width, height, title, class: args.class, preload, autoplay },
      controls: isOn(args.controls, true),
      loop: isOn(args.loop),
      // Browsers start a video by itself only if it is silent and stays in the page.
      muted: autoplay || isOn(args.muted),
      playsinline: autoplay,
    });
    return `${tag}${body}</video>`;
  },
};

const PLAYER = ['id', 'title', 'class', 'loading', 'allowFullScreen'];

export const youtube: Shortcode = {
  inside: 'none',
  run(call, _, tools) {
    const args = read(
      call,
      [...PLAYER, 'autoplay', 'controls', 'start', 'end', 'loop', 'mute'],
      tools,
    );
    const id = idOf(args.id, call);
    const autoplay = isOn(args.autoplay);
    const settings = Object.entries({
      autoplay: autoplay && '1',
      controls: !isOn(args.controls, true) && '0',
      start: args.start,
      end: args.end,
      loop: isOn(args.loop) && '1',
      // The player repeats only a playlist.
      playlist: isOn(args.loop) && id,
      mute: (autoplay || isOn(args.mute)) && '1',
    }).flatMap(([name, value]) => (value ? `${name}=${encodeURIComponent(value)}` : []));
    const query = settings.length > 0 ? `?${settings.join('&')}` : '';
    return player(`https://www.youtube-nocookie.com/embed/${id}${query}`, 'YouTube video', args);
  },
};

export const vimeo: Shortcode = {
  inside: 'none',
  run(call, _, tools) {
    const args = read(call, PLAYER, tools);
    return player(
      `https://player.vimeo.com/video/${idOf(args.id, call)}?dnt=1`,
      'Vimeo video',
      args,
    );
  },
};

function idOf(given: string | undefined, call: Call): string {
  const id = required(given, 'id', call);
  if (/^[\w-]+$/.test(id)) return id;
  throw new BuildError(`"${id}" is no id of a video.`, {
    remedy: "Give only the id, which is the last part of the video's address.",
  });
}

/** With a class, its size is left to the stylesheet. */
function player(src: string, title: string, args: Partial<Record<string, string>>): string {
  const frame = startTag('iframe', {
    src,
    title: args.title || title,
    loading: args.loading ?? 'lazy',
    allow: 'autoplay; encrypted-media; picture-in-picture',
    allowfullscreen: isOn(args.allowFullScreen, true),
    referrerpolicy: 'strict-origin-when-cross-origin',
    style: args.class ? undefined : 'width: 100%; aspect-ratio: 16 / 9; border: 0',
  });
  return `${startTag('div', { class: args.class })}${frame}</iframe></div>`;
}

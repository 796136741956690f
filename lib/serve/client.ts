/** The script that the preview adds to each page. It reloads the page, and shows errors over it. */

export const CLIENT_PATH = '/__jstatic/client.js';
export const EVENTS_PATH = '/__jstatic/events';

/** What the server tells each page, when it connects and after every build. */
export interface Status {
  /** Differs whenever the site does. */
  version: string;
  /** Blocks of text to show over the page. */
  messages: string[];
}

export const CLIENT = `(() => {
  const { version } = document.currentScript.dataset;
  let overlay, events;

  function show(messages) {
    overlay?.remove();
    if (messages.length === 0) return;
    overlay = document.createElement('jstatic-overlay');
    const panel = overlay.attachShadow({ mode: 'open' }).appendChild(document.createElement('div'));
    panel.setAttribute('role', 'alert');
    panel.style.cssText = 'all: initial; position: fixed; inset: 0; z-index: 2147483647; overflow: auto;' +
      'padding: 1.5rem; background: rgb(24 20 20 / 0.94); color: #f4eeee';
    const close = panel.appendChild(document.createElement('button'));
    close.textContent = 'Hide';
    close.style.cssText = 'float: right; margin-left: 1rem; font: 14px sans-serif';
    close.onclick = () => overlay.remove();
    for (const message of messages) {
      const block = panel.appendChild(document.createElement('pre'));
      block.textContent = message;
      block.style.cssText = 'margin: 0 0 1.5rem; padding-left: 1rem; border-left: 4px solid #ff6b5e;' +
        'font: 14px/1.6 ui-monospace, monospace; white-space: pre-wrap; overflow-wrap: anywhere';
    }
    document.documentElement.append(overlay);
  }

  // A browser allows a host few connections, so a hidden tab gives its own up until it is shown.
  function connect() {
    events?.close();
    if (document.hidden) return;
    events = new EventSource('${EVENTS_PATH}');
    events.onmessage = ({ data }) => {
      const status = JSON.parse(data);
      if (status.version === version) show(status.messages);
      else location.reload();
    };
  }
  document.addEventListener('visibilitychange', connect);
  connect();
})();
`;

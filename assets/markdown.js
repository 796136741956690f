// Makes tabs of jstatic's `.markdown-tabs`, and has Mermaid draw each `pre.mermaid`. Load it with `defer`.
(() => {
  const here = document.currentScript.src;
  const groups = [...document.querySelectorAll('.markdown-tabs')].map(makeTabs);

  /** Gives the group's tabs, each as `{ label, button, panel }`. */
  function makeTabs(group, number) {
    const panels = [...group.querySelectorAll(':scope > .markdown-tab')];
    const list = document.createElement('div');
    list.setAttribute('role', 'tablist');
    const tabs = panels.map((panel, index) => {
      const label = panel.querySelector('.markdown-tab-title').textContent.trim();
      const button = Object.assign(document.createElement('button'), {
        type: 'button',
        id: `markdown-tab-${number}-${index}`,
        textContent: label,
      });
      panel.id ||= `${button.id}-panel`;
      button.setAttribute('role', 'tab');
      button.setAttribute('aria-controls', panel.id);
      panel.setAttribute('role', 'tabpanel');
      panel.setAttribute('aria-labelledby', button.id);
      list.append(button);
      return { label, button, panel };
    });

    tabs.forEach((tab, index) => {
      tab.button.addEventListener('click', () => choose(tabs, tab));
      tab.button.addEventListener('keydown', (event) => {
        const step = getComputedStyle(list).direction === 'rtl' ? -1 : 1;
        const to = { ArrowLeft: index - step, ArrowRight: index + step, Home: 0, End: -1 }[
          event.key
        ];
        if (to === undefined || event.altKey || event.metaKey) return;
        event.preventDefault();
        const next = tabs.at(to % tabs.length);
        choose(tabs, next);
        next.button.focus();
      });
      // The browser's own search has found something in it.
      tab.panel.addEventListener('beforematch', () => show(tabs, tab));
    });
    panels[0]?.before(list);
    show(tabs, tabs[0]);
    return tabs;
  }

  function show(tabs, shown) {
    for (const { button, panel } of tabs) {
      const isShown = panel === shown.panel;
      button.setAttribute('aria-selected', isShown);
      button.tabIndex = panel.tabIndex = isShown ? 0 : -1;
      panel.hidden = isShown ? false : 'until-found';
    }
  }

  /** Shows the tab with that label in every group, and keeps the chosen one in its place on the screen. */
  function choose(own, chosen) {
    const { top } = chosen.button.getBoundingClientRect();
    for (const tabs of groups) {
      const same = tabs === own ? chosen : tabs.find(({ label }) => label === chosen.label);
      if (same) show(tabs, same);
    }
    scrollBy({ top: chosen.button.getBoundingClientRect().top - top, behavior: 'instant' });
  }

  /** Opens the tabs around what the address leads to. */
  function followHash() {
    const target =
      document.querySelector(':target') ?? document.getElementById(location.hash.slice(1));
    if (!target?.closest('.markdown-tab')) return;
    for (const tabs of groups) {
      const around = tabs.find(({ panel }) => panel.contains(target));
      if (around) show(tabs, around);
    }
    target.scrollIntoView();
  }
  addEventListener('hashchange', followHash);
  addEventListener('load', followHash);

  // Mermaid is large, so only a page with a diagram loads it. Until then, and without it, the code is shown.
  if (document.querySelector('pre.mermaid')) {
    const script = document.createElement('script');
    script.src = new URL('mermaid.min.js', here);
    script.addEventListener('load', () => {
      window.mermaid.initialize({ startOnLoad: false });
      window.mermaid.run({ querySelector: 'pre.mermaid' });
    });
    document.head.append(script);
  }
})();

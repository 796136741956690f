title: Plot Nine
description: Notes from a small allotment
language: en
# Each item has the source of one of the site's pages, or the url of another site.
menu:
  - { label: Archive, source: content/archive.html }
  - { label: Guide, source: content/guide/index.md }
  - { label: About, source: content/about.md }

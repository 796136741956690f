title: Plot Nine
description: Notes from a small allotment
language: en
menu:
  - { label: Archive, source: content/archive.html }
  - { label: Guide, source: content/guide/index.md }
  - { label: About, source: content/about.md }

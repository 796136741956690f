'**':
  layout: plain

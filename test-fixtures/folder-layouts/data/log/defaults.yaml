'**':
  layout: entry

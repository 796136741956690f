'**/*.md':
  layout: page

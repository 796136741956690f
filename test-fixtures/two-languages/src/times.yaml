open: 9

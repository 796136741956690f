childSort: [Write to us]

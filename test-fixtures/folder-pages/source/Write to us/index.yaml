id: reach

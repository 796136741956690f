go: Send

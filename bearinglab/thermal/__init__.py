"""The thermal network of a bearing, and its heat balance. It is told the losses, wherever they come from."""

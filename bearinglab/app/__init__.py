"""The app: pages in the browser over one folder. It parses, calls and shows, and computes nothing of its own."""

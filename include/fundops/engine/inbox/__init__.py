"""From the inbox to stored rows: what was read, which rows each book takes, and which days a change makes stale."""

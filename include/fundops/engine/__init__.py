"""What all steps share: the order of days, inputs and their keys, shards, holds, filing and the outbox."""
